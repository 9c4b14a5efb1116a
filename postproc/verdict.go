package postproc

import (
	"fmt"
	"slices"
	"time"

	"sard/internal/base/date"
	"sard/internal/plan"
	"sard/record"
)

const unconfirmedRelaxed = "a zoom may have the relaxed steps of KDB 865664 on sard's own estimate of SAR, " +
	"by a method that the KDB does not name"

// qualify adds to the plan's verdict what only the bench can say.
func (j *campaignJob) qualify(v record.Verdict) record.Verdict {
	v.Reasons, v.Unconfirmed = slices.Clone(v.Reasons), slices.Clone(v.Unconfirmed)
	measured, penalty := false, j.uncertaintyPenalty()
	for result := range j.results {
		if result.Status.HasValues() && result.Measurement != nil && result.Measurement.RelaxedSteps {
			v.Unconfirmed = append(v.Unconfirmed, unconfirmedRelaxed)
		}
		v.Unconfirmed, measured = append(v.Unconfirmed, result.Unconfirmed...), measured || result.Status.HasValues()
	}
	if measured && penalty > 1 {
		v.Unconfirmed = append(v.Unconfirmed, unconfirmedPenalty)
	}
	if j.run.past.Start.Start.Parts != nil {
		v.Unconfirmed = append(v.Unconfirmed, unconfirmedSamples)
	}
	if j.run.Job().Part != nil && v.Outcome != record.OutcomeFail {
		v.Outcome, v.Codes = record.OutcomeIncomplete, append(slices.Clip(v.Codes), record.CodePart)
		v.Reasons = slices.Insert(v.Reasons, 0,
			"this is one part of a shared campaign, so the other parts' tests count as open; only the merged run can pass")
	}
	slices.Sort(v.Unconfirmed)
	v.Unconfirmed = slices.Compact(v.Unconfirmed)
	if v.Outcome != record.OutcomePass {
		return v
	}
	object := func(code string, reasons []string) {
		if len(reasons) > 0 {
			v.Outcome, v.Codes, v.Reasons = record.OutcomeIncomplete, append(v.Codes, code), append(v.Reasons, reasons...)
		}
	}
	object(plan.CodeLapse, j.lapses)
	a := j.plan.Assess()
	object(plan.CodeUncertainty, j.uncertaintyDoubts(&a))
	if measured {
		object(codeNoBudget, j.missingBudget())
		object(codePenalty, overWith(&a, penalty, "for an expanded uncertainty over 30 %", "lower the bench's uncertainty"))
		object(codeEarlierScaling, j.overWithRescaling(&a))
		object(codeUnsetUplink, j.uplinkDoubts())
	}
	return v
}

// uncalibrated names the equipment whose certificate does not cover a moment.
func (r *Run) uncalibrated(at time.Time) (reasons []string) {
	for _, e := range r.past.Bench.Equipment {
		switch day := date.Of(at); {
		case !e.Expires.IsZero() && day.DaysSince(e.Expires) > 0:
			reasons = append(reasons, fmt.Sprintf("the calibration of the bench's %s expired on %s; have it calibrated", e.Name, e.Expires))
		// A certificate's date is local, and may be a day ahead of the records'.
		case !e.Calibrated.IsZero() && e.Calibrated.DaysSince(day) > 1:
			reasons = append(reasons,
				fmt.Sprintf("the bench's %s was calibrated on %s, after the measurement; give the certificate that held then", e.Name, e.Calibrated))
		}
	}
	return reasons
}

// noteLapses remembers what was uncalibrated when a reading was taken. A later certificate does not mend that.
func (j *campaignJob) noteLapses(rec record.Record) {
	for _, lapse := range j.run.uncalibrated(rec.Time) {
		j.lapses = appendNew(j.lapses, lapse)
	}
}
