package postproc

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"sard/internal/plan"
	"sard/record"
)

// Tolerance is how far today's maths may put an average from the one that an earlier method recorded:
// 1 % of it, and besides that toleranceWKg, for values in the noise.
const Tolerance = 0.01

const (
	toleranceWKg = 0.002
	// tolerancePeakMM is wide, since the top of a level peak moves far for a small change in the maths.
	tolerancePeakMM = 10
)

// firmCodes are the faults that every method has found. A valid result or a pass in spite of one was
// made by no release. Any other code is that of a later or stricter rule, or of a wish for more scans.
var firmCodes = []string{
	// Of the bench, and of the readings.
	"calibration-range", "calibration-expired", "liquid-range", "liquid-off-target", "liquid-depth", "liquid-temperature", "phantom",
	"system-check", "bench-changed", "call-dropped", "overload", "unreachable", codeMissing, "zero", "probe-angle", "position",
	"bad-data", "no-signal", "drift", "unsteady-power", codePowerLost, "changed", "noise", "depth-profile",
	"peak-at-edge", "cube-at-edge", "too-sharp", "too-many-peaks", "not-keyed", record.CodeLostSteps, "steps-unchecked",
	// Of the verdict.
	plan.CodeOverLimit, plan.CodeInvalid, plan.CodeUnsettled, plan.CodeScreening, plan.CodeInquiry, plan.CodeWholeBody,
	plan.CodeDensityOpen, plan.CodeSumOpen, plan.CodeLapse, plan.CodeUncertainty, plan.CodeAveragingOpen,
}

func isFirm(code string) bool { return slices.Contains(firmCodes, code) }

// review holds a decision of an earlier method against today's. A difference is something that the
// records cannot support, and a note something that today's method judges otherwise.
func review(run *Run, recorded record.Body, method int) (difference, note string) {
	if recorded.Verdict != nil {
		return reviewVerdict(*recorded.Verdict, run.job.recompute(recorded).Verdict)
	}
	was := figuresOf(recorded)
	var stricter []string
	if was.valid {
		run.soften = func(f record.Finding) record.Finding {
			if f.Severity != record.SeverityNote && !isFirm(f.Code) {
				stricter, f.Severity = append(stricter, f.Text), record.SeverityNote
			}
			return f
		}
		defer func() { run.soften = nil }()
	}
	run.scalesAsEarlier = method < firstMethodOfScaling
	defer func() { run.scalesAsEarlier = false }()
	today := run.job.recompute(recorded)
	now := figuresOf(today)
	job, _ := run.job.(*campaignJob)
	nowOver := job != nil && job.plan.IsOverLimit(today.Result) && !job.plan.IsOverLimit(recorded.Result)
	switch {
	case recorded.Result != nil && recorded.Result.Measurement == nil:
		return reviewUnscanned(recorded.Result, today.Result)
	case recorded.Result != nil && !was.valid && recorded.Result.Status != record.StatusInvalid:
		return fmt.Sprintf("it was scanned, and cannot be %s", recorded.Result.Status), ""
	case !was.valid && now.valid && (nowOver || !was.voided):
		return "it is recorded as invalid, but its readings are sound", ""
	case !was.valid && now.valid:
		return "", "it was invalid, and today its readings would stand"
	case !was.valid:
		return "", ""
	case !now.valid:
		return "it is recorded as valid, but " + cmp.Or(now.fault, unsupported), ""
	case nowOver:
		return compareFigures(was, now), "today's maths put it just over its limit"
	}
	if job != nil && recorded.Result != nil && run.scalesAsEarlier {
		stricter = append(stricter, job.rescalingNote(recorded.Result.Test))
	}
	return compareFigures(was, now), cmp.Or(stricter...)
}

func reviewUnscanned(was, today *record.Result) (difference, note string) {
	switch {
	case today == nil || !slices.Contains([]record.Status{record.StatusReduced, record.StatusExcluded, record.StatusInvalid}, was.Status):
		return unsupported, ""
	case was.Status != record.StatusInvalid && (today.Status == plan.StatusPending || today.Status == record.StatusInvalid):
		return "", fmt.Sprintf("it was %s, and today it would be %s: %s", was.Status, today.Status, today.Reason)
	}
	return "", ""
}

func reviewVerdict(was record.Verdict, today *record.Verdict) (difference, note string) {
	if today == nil {
		// The job would go on today, so it can have shown nothing yet.
		today = &record.Verdict{Outcome: record.OutcomeIncomplete, Codes: []string{plan.CodeUnsettled}}
	}
	text := strings.TrimSuffix(fmt.Sprintf("%s: %s", today.Outcome, cmp.Or(today.Reasons...)), ": ")
	switch {
	case was.Outcome == today.Outcome:
		return "", ""
	case was.Outcome == record.OutcomePass && len(was.Reasons) == 0 && !slices.ContainsFunc(today.Codes, isFirm):
		return "", "today's rules are stricter, and make it " + text
	case was.Outcome == record.OutcomeIncomplete && len(was.Reasons) > 0 && today.Outcome == record.OutcomePass:
		return "", "today's rules would make it a pass"
	}
	return fmt.Sprintf("it is recorded as %s, but the results make it %s", was.Outcome, text), ""
}

// figures are what a decision draws from readings.
type figures struct {
	// voided is set if a finding voids the measurement, and fault is the reason if it is not valid.
	valid, voided bool
	fault         string
	// averages rest on the maths, and exact values only on arithmetic. Both are named by their keys.
	averages, exact map[string]float64
	peaksMM         []record.Point
}

func figuresOf(decision record.Body) figures {
	f := figures{averages: map[string]float64{}, exact: map[string]float64{}}
	var m *record.Measurement
	switch r, v, c := decision.Result, decision.Volume, decision.Check; {
	case r != nil && r.Measurement != nil:
		m, f.valid, f.fault = r.Measurement, r.Status.HasValues(), r.Reason
		f.exact = map[string]float64{
			"conducted_dbm": r.ConductedDBm, "tune_up_scale": r.TuneUpScale, "duty_scale": r.DutyScale,
			"reported_1g over sar_1g": r.Reported1g / m.SAR1g, "reported_10g over sar_10g": r.Reported10g / m.SAR10g,
			"estimated": oneIf(r.Status == record.StatusEstimated), "screening": oneIf(m.Screening),
		}
		if m.SAR8g > 0 {
			f.averages["sar_8g"], f.exact["reported_apd_4cm2 over sar_8g"] = m.SAR8g, r.ReportedAPD4cm2/m.SAR8g
		}
	case v != nil:
		m, f.valid, f.fault = &v.Measurement, v.Status.HasValues(), v.Reason
	case c != nil:
		m, f.valid, f.fault = c.Measurement, c.SAR1g != 0, c.Reason
		f.averages = map[string]float64{"sar_1g for 1 W": c.SAR1g, "sar_10g for 1 W": c.SAR10g}
		f.exact = map[string]float64{"passed": oneIf(c.Passed), "target_1g": c.Target1g, "target_10g": c.Target10g}
	case decision.Averaging != nil:
		a := decision.Averaging
		f.valid, f.voided, f.fault = a.Status.HasValues(), !a.Status.HasValues(), a.Reason
		f.averages["highest_w_kg"], f.exact["exceeded"] = a.HighestWKg, oneIf(a.Exceeded)
	case decision.Coupling != nil:
		f.valid, f.exact["the number of readings"] = len(decision.Coupling.SAR) > 0, float64(len(decision.Coupling.SAR))
		for i, sar := range decision.Coupling.SAR {
			f.averages[fmt.Sprintf("sar[%d]", i)] = sar
		}
	}
	if m != nil {
		f.voided = voided(m.Findings)
		f.averages["sar_1g"], f.averages["sar_10g"], f.peaksMM = m.SAR1g, m.SAR10g, []record.Point{m.PeakMM}
		for _, zoom := range m.Zooms {
			f.peaksMM = append(f.peaksMM, zoom.PeakMM)
		}
	}
	return f
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func isWithinTolerance(was, now float64) bool {
	return math.Abs(was-now) <= Tolerance*math.Abs(now)+toleranceWKg
}

func isSame(was, now float64) bool { return math.Abs(was-now) <= 1e-6*math.Abs(now)+1e-9 }

func compareFigures(was, now figures) string {
	compare := func(was, now map[string]float64, agree func(was, now float64) bool) string {
		for _, key := range slices.Sorted(maps.Keys(now)) {
			if !agree(was[key], now[key]) {
				return fmt.Sprintf("%s is recorded as %.6g, but comes out as %.6g", key, was[key], now[key])
			}
		}
		return ""
	}
	difference := cmp.Or(compare(was.averages, now.averages, isWithinTolerance), compare(was.exact, now.exact, isSame))
	if difference == "" && len(was.peaksMM) > 0 && !slices.ContainsFunc(now.peaksMM, func(p record.Point) bool {
		return math.Hypot(p[0]-was.peaksMM[0][0], p[1]-was.peaksMM[0][1]) <= tolerancePeakMM
	}) {
		return fmt.Sprintf("peak_mm is recorded as %.1f, but comes out as %.1f", was.peaksMM[0], now.peaksMM[0])
	}
	return difference
}
