package postproc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/sliding"
	"sard/internal/plan"
	"sard/internal/replay"
	"sard/record"
)

const (
	codeInterrupted = "interrupted"
	codeGap         = "gap"
	codeNotFollowed = "not-followed"
	codeNotTried    = "not-tried"
	codeLongBreak   = "long-break"
	codeTooClose    = "too-close"

	// operatorSlackS is how early or late an operator may follow a cue.
	operatorSlackS = 2
)

// hidesSAR are the faults that can only make a log read too low. One that is too high in spite of them has failed.
var hidesSAR = []string{codeInterrupted, codeGap, codeNotFollowed, codeNotTried, codeLongBreak, "call-dropped", "drift"}

// settle judges the attempt. It returns a fault too if the outcome is invalid.
func (t *averagingStudy) settle() (record.Averaging, *record.Finding) {
	task := t.task
	outcome := record.Averaging{
		Sequence: task.Sequence, Test: task.Test, Status: record.StatusMeasured, Parts: t.parts(slices.Min), Points: t.attempt.Readings,
		LimitWKg: task.LimitWKg, AllowedPercent: task.AllowedPercent,
	}
	isOtherFault := func(f record.Finding) bool {
		return f.Severity != record.SeverityNote && !slices.Contains(hidesSAR, f.Code)
	}
	if scan, _ := t.attempt.Logged(); scan != nil && !slices.ContainsFunc(t.findings, isOtherFault) {
		t.judgeLog(loggedScan{scan, scan.CuesS()}, &outcome)
	} else if !voided(t.findings) {
		t.spoil(codeGap, "the log has no readings")
	}
	fault := plan.FaultAmong(t.findings)
	if fault == nil || outcome.Exceeded {
		return outcome, nil
	}
	outcome.Status, outcome.Code, outcome.Reason = record.StatusInvalid, fault.Code, fault.Text
	outcome.HighestWKg, outcome.AtS, outcome.OvershootPercent = 0, 0, 0
	return outcome, fault
}

// loggedScan is a log with its CuesS.
type loggedScan struct {
	*replay.Scan
	cuesS []float64
}

// inForce is when a request held. Before that, the tester was still carrying it out.
func (l loggedScan) inForce(request int) (fromS, toS float64) {
	toS = l.cuesS[request+1]
	return max(l.cuesS[request], toS-l.Log.Requests[request].Seconds), toS
}

// senders are the parts that may have been on at a moment: several, if an operator hands over about then.
func (l loggedScan) senders(m replay.Moment) []int {
	parts := []int{l.Cued(m)}
	for i := 0; l.Log.ByOperator && len(l.Log.Parts) > 1 && i < len(l.cuesS)-1; i++ {
		isNear := m.ToS > l.cuesS[i]-operatorSlackS && m.FromS < l.cuesS[i+1]+operatorSlackS
		if r := l.Log.Requests[i]; isNear && !r.Off && !slices.Contains(parts, r.Part) {
			parts = append(parts, r.Part)
		}
	}
	return parts
}

// least leaves out each moment whose sender is not certain.
func (l loggedScan) least(parts []record.LogPart) sliding.Sum {
	return l.Sum(parts, func(m replay.Moment) (int, float64) {
		if len(l.senders(m)) > 1 {
			return 0, 0
		}
		return l.Cued(m), m.Reported(parts, l.Cued(m))
	})
}

// most gives each moment to the sender in whose mean it weighs most.
func (l loggedScan) most(parts []record.LogPart) sliding.Sum {
	return l.Sum(parts, func(m replay.Moment) (int, float64) {
		part := slices.MaxFunc(l.senders(m), func(a, b int) int {
			return cmp.Compare(m.Reported(parts, a)/parts[a].WindowS, m.Reported(parts, b)/parts[b].WindowS)
		})
		return part, m.Reported(parts, part)
	})
}

// withMeans returns an outcome with the figures of a log, and judges them.
func withMeans(a record.Averaging, means sliding.Sum) record.Averaging {
	a.HighestWKg, a.AtS = means.Highest()
	var steadyWKg, factor float64
	for i, part := range a.Parts {
		own, _ := means[i : i+1].Highest()
		steadyWKg, factor = max(steadyWKg, part.ReportedWKg), max(factor, own/part.ReportedWKg)
	}
	a.OvershootPercent = 100 * (max(factor, a.HighestWKg/steadyWKg) - 1)
	a.Exceeded = a.HighestWKg > a.LimitWKg || a.OvershootPercent > a.AllowedPercent
	a.Code, a.Reason = describeAveraging(a)
	return a
}

// judgeLog fails a log only on the least that it can mean, and passes it only on the most.
func (t *averagingStudy) judgeLog(log loggedScan, outcome *record.Averaging) {
	longest := slices.MaxFunc(log.Moments, func(a, b replay.Moment) int { return cmp.Compare(a.StepS, b.StepS) })
	outcome.Seconds, outcome.LongestStepS, outcome.ByOperator = log.cuesS[len(log.cuesS)-1], longest.StepS, log.Log.ByOperator
	if longest.StepS > replay.MaxStepS {
		t.spoil(codeGap, "the log has a gap of %.2f s from %.1f s, and %g s is the most; check the readout's link and its speed",
			longest.StepS, longest.FromS, replay.MaxStepS)
	}
	if !voided(t.findings) {
		t.checkPlayed(log, outcome.Parts)
	}
	least := *outcome
	least.Parts = t.parts(func(means []float64) float64 {
		if len(means) == 1 {
			return means[0] * (1 + recheckFraction)
		}
		return slices.Max(means)
	})
	least = withMeans(least, log.least(least.Parts))
	if voided(t.findings) {
		*outcome = least
		return
	}
	*outcome = withMeans(*outcome, log.Means(outcome.Parts))
	if mostWKg, _ := log.most(outcome.Parts).Highest(); !least.Exceeded && (outcome.Exceeded || mostWKg > outcome.LimitWKg) {
		outcome.Exceeded = false
		t.spoil(codeTooClose, "with the drift and the handovers, the highest mean lies from %.4g to %.4g W/kg, which may be too high; "+
			"charge the device, and have an operator's sequence pause for %d s at each handover", least.HighestWKg, mostWKg, 2*operatorSlackS)
	}
}

func describeAveraging(a record.Averaging) (code, reason string) {
	mean := fmt.Sprintf("the highest mean over %g s", a.Parts[0].WindowS)
	if len(a.Parts) > 1 {
		mean = "the highest sum of the means"
	}
	mean += fmt.Sprintf(" is %.4g W/kg, at %.1f s", a.HighestWKg, a.AtS)
	switch {
	case a.HighestWKg > a.LimitWKg:
		return plan.CodeOverLimit, fmt.Sprintf("%s, over the limit of %g", mean, a.LimitWKg)
	case a.Exceeded:
		return "overshoot", fmt.Sprintf("%s; the device exceeds its SAR at steady power by %.1f %%, and uncertainty_db allows %.1f %%",
			mean, a.OvershootPercent, a.AllowedPercent)
	}
	return "", fmt.Sprintf("%s, within the limit of %g; the device reaches %.1f %% of its SAR at steady power",
		mean, a.LimitWKg, 100+a.OvershootPercent)
}

// checkPlayed looks for evidence that the device was put to the test. One that is off, or held at a steady power, would pass any log.
func (t *averagingStudy) checkPlayed(log loggedScan, parts []record.LogPart) {
	requests := log.Log.Requests
	if len(log.cuesS) <= len(requests) || slices.ContainsFunc(log.shortfalls(), func(s float64) bool { return s > 2*replay.MaxStepS }) {
		t.spoil(codeGap, "the log ends a request early")
		return
	}
	// levels has the readings of each part in units of its steady power.
	levels := log.Sum(parts, func(m replay.Moment) (int, float64) {
		return log.Cued(m), m.SAR[log.Cued(m)] / parts[log.Cued(m)].ReferenceWKg
	})
	waitedS := 0.0
	for i, r := range requests {
		fromS, toS := log.inForce(i)
		waitedS += fromS - log.cuesS[i]
		// The wait for the first call takes nothing away from the test.
		hasSent := slices.ContainsFunc(requests[:i], func(r record.Request) bool { return !r.Off })
		if hasSent && waitedS > parts[r.Part].WindowS/2 {
			t.spoil(codeLongBreak, "before %.0f s the tester took %.0f s to make a call, so the window had all but emptied; "+
				"give the sequence by_operator: true", fromS, waitedS)
			return
		}
		if !r.Off {
			waitedS = 0
		}
		if log.Log.ByOperator {
			fromS, toS = fromS+operatorSlackS, toS-operatorSlackS
		}
		if atS, isLow := firstLow(levels, r.Part, fromS, toS, t.asked(r)); isLow {
			t.spoil(codeNotFollowed, "at %.0f s the device sends far less than it is asked for (%s); check that it transmits throughout",
				atS, log.Log.Describe(i))
			return
		}
	}
	t.checkTried(log, parts, levels)
}

// shortfalls are the seconds by which each request's readings fall short of it.
func (l loggedScan) shortfalls() (seconds []float64) {
	for i, r := range l.Log.Requests {
		seconds = append(seconds, r.Seconds-(l.cuesS[i+1]-l.cuesS[i]))
	}
	return seconds
}

// asked is a request in units of the steady power.
func (t *averagingStudy) asked(r record.Request) float64 {
	switch {
	case r.Off:
		return 0
	case r.PowerDBm == nil:
		return math.Inf(1)
	}
	return math.Pow(10, (*r.PowerDBm-t.task.Parts[r.Part].ConductedDBm)/10)
}

// firstLow finds a stretch in which the device sends under a tenth of what it is asked for and could keep up.
// A request for very little is not judged, since a tenth of that may lie in the noise.
// Nor is a time in which the device has used up its budget, and may rightly be silent.
func firstLow(levels sliding.Sum, part int, fromS, toS, asked float64) (atS float64, found bool) {
	const share, stretchS, usedUp = 0.1, 10, 0.9
	lengthS := min(stretchS, toS-fromS)
	for endS := fromS + lengthS; asked >= share && lengthS > replay.MaxStepS && endS <= toS; endS++ {
		if levels[part].Log.Mean(endS, lengthS) < share*min(asked, 1) && levels.Mean(endS-lengthS/2) < usedUp {
			return endS, true
		}
	}
	return 0, false
}

// checkTried wants a window that would have been too high, had the device granted each request up to the most that it was seen to send.
// Most of a window must ask for the steady power too, since a device saves some of its budget for the rest.
func (t *averagingStudy) checkTried(log loggedScan, parts []record.LogPart, levels sliding.Sum) {
	const minExcess, minFilled, burstS = 1.1, 0.7, 1
	var peaks []float64
	for _, level := range levels {
		peak, _ := level.Log.Highest(burstS)
		peaks = append(peaks, peak)
	}
	// A device may give a later part no burst, having spent all on an earlier one.
	peak := slices.Max(peaks)
	askedUpTo := func(most float64) float64 {
		mean, _ := log.Sum(parts, func(m replay.Moment) (int, float64) {
			r := log.Log.Requests[m.Request]
			if fromS, _ := log.inForce(m.Request); m.ToS <= fromS {
				return r.Part, 0
			}
			return r.Part, min(t.asked(r), most)
		}).Highest()
		return mean
	}
	switch {
	case peak < minExcess:
		t.spoil(codeNotTried, "the device never rose above its steady power; switch its time averaging on, and ask for more than that")
	case askedUpTo(peak) < minExcess || askedUpTo(1) < minFilled:
		t.spoil(codeNotTried, "no window keeps asking for more than the steady power, so the device was hardly tried; ask for more, "+
			"or for longer")
	}
}
