package postproc

import (
	"fmt"
	"slices"
	"time"

	"sard/exposure"
	"sard/internal/base/date"
	"sard/internal/plan"
	"sard/record"
)

// The uncertainty rule of KDB 865664 D01.
const (
	budgetFrom1g, budgetFrom10g = 1.5, 3.75
	maxExpandedPercent          = 30
)

// qualify adds to the plan's verdict what only the bench can say.
func (j *campaignJob) qualify(v record.Verdict) record.Verdict {
	v.Reasons, v.Unconfirmed = slices.Clone(v.Reasons), slices.Clone(v.Unconfirmed)
	for result := range j.results {
		v.Unconfirmed = append(v.Unconfirmed, result.Unconfirmed...)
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
	object(plan.CodeUncertainty, j.uncertaintyDoubts())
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

func (j *campaignJob) uncertaintyDoubts() []string {
	from := map[exposure.Metric]float64{exposure.SAR1g: budgetFrom1g, exposure.SAR10g: budgetFrom10g}
	high := slices.ContainsFunc(j.plan.Assess().Tests, func(row plan.Row) bool { return row.Measured >= from[row.Metric] })
	switch budget := j.run.past.Bench.Budget(); {
	case high && budget == nil:
		return []string{fmt.Sprintf("KDB 865664 D01: measured SAR from %g W/kg (1 g) or %g (10 g) needs an uncertainty budget; "+
			"add `uncertainty` to the bench file, and reprocess the run", budgetFrom1g, budgetFrom10g)}
	case high && max(budget.Expanded1g, budget.Expanded10g) > maxExpandedPercent:
		return []string{fmt.Sprintf("KDB 865664 D01: the expanded uncertainty is %.1f %%, and %d %% is the most",
			max(budget.Expanded1g, budget.Expanded10g), maxExpandedPercent)}
	}
	return nil
}
