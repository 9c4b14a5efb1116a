package procedure

import (
	"slices"

	"sard/record"
)

// outcome is how a step of a test ends.
type outcome int

const (
	proceed  outcome = iota // to the next step
	needScan                // the pending request must be carried out first
	void                    // a finding voids the values
	finished                // the values stand, and no later step applies
)

// A test takes these steps from the first each time, so each passes once its scans are in.
var (
	complianceSteps = []func(*attempt) outcome{
		(*attempt).checkSpec,
		(*attempt).checkCoverage,
		(*attempt).checkReadings,
		(*attempt).takeOutLag,
		(*attempt).sortScans,
		(*attempt).readReference,
		(*attempt).scanArea,
		(*attempt).measureLag,
		(*attempt).confirmSignal,
		(*attempt).fitArea,
		(*attempt).compareFirstReadings,
		(*attempt).confirmFirstPower,
		(*attempt).confirmFallAtCut,
		(*attempt).growArea,
		(*attempt).readBesideBumps,
		(*attempt).readNarrowLobes,
		(*attempt).locatePeak,
		(*attempt).acceptEstimate,
		(*attempt).evaluateZooms,
		(*attempt).zoomTargets,
		(*attempt).mendZooms,
		(*attempt).takeZoomValues,
		(*attempt).trySweep,
		(*attempt).checkPower,
		(*attempt).judgeZooms,
		(*attempt).noteLobes,
		(*attempt).compensate,
	}
	screeningSteps = []func(*attempt) outcome{
		(*attempt).checkSpec,
		(*attempt).checkCoverage,
		(*attempt).checkReadings,
		(*attempt).takeOutLag,
		(*attempt).sortScans,
		(*attempt).readReference,
		(*attempt).scanSparseGrid,
		(*attempt).measureLag,
		(*attempt).confirmSignal,
		(*attempt).fitArea,
		(*attempt).measureGridSag,
		(*attempt).readBesideBumps,
		(*attempt).narrowDown,
		(*attempt).takeIntervals,
		(*attempt).checkPower,
		(*attempt).judgeScreening,
		(*attempt).compensate,
	}
)

// Next takes one attempt at one test a step further, given the scans so far. It judges them
// on their merits, so they need not be those that it would have asked for. It ends in a measurement
// after a bounded number of requests. A finding above a note voids the values.
func Next(spec Spec, done []Scan) Step { return Review(spec, done, nil) }

// Review is Next for scans that an earlier method chose. A further scan that Next would ask for is
// a finding here, unless there are no values without it. soften may turn any finding into a note.
func Review(spec Spec, done []Scan, soften func(record.Finding) record.Finding) Step {
	t := &attempt{Spec: spec, rules: rulesAt(spec.FreqMHz), done: slices.Clone(done), soften: soften}
	steps := complianceSteps
	if spec.Strategy == Screen {
		steps = screeningSteps
	}
	for _, step := range steps {
		switch step(t) {
		case needScan:
			return Step{Request: t.pending}
		case void, finished:
			return Step{Measurement: &t.result}
		}
	}
	return Step{Measurement: &t.result}
}

// require asks for a scan without which the test has no values.
func (t *attempt) require(r Request) outcome {
	t.pending = &r
	return needScan
}

// ask asks for a scan that improves the values, or that today's rules call for.
func (t *attempt) ask(r Request) outcome {
	if t.soften == nil {
		return t.require(r)
	}
	t.lacksScan = true
	return t.find(codeScanWanted, record.SeverityInvalid, "a further %s scan is wanted: %s", r.Purpose, r.Reason)
}

// find records a finding. The test goes on only after a note.
func (t *attempt) find(code string, severity record.Severity, format string, args ...any) outcome {
	f := finding(code, severity, format, args...)
	if t.soften != nil {
		f = t.soften(f)
	}
	t.result.Findings = append(t.result.Findings, f)
	if f.Severity == record.SeverityNote {
		return proceed
	}
	return void
}
