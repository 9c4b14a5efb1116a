package postproc

import (
	"fmt"
	"slices"

	"sard/internal/plan"
	"sard/internal/replay"
	"sard/postproc/internal/procedure"
	"sard/record"
)

const (
	pointMS     = 200
	maxReadings = 10_000
)

// meterJob reads one point again and again, as a multimeter would.
type meterJob struct {
	run *Run
}

func newMeterJob(r *Run) (*meterJob, error) {
	m := r.Job().Meter
	if m.Readings < 1 || m.Readings > maxReadings || !(m.Signal.DutyCycle > 0 && m.Signal.DutyCycle <= 1) {
		return nil, fmt.Errorf("take 1 to %d readings, with a duty cycle above 0 and at most 1", maxReadings)
	}
	return &meterJob{run: r}, nil
}

// atOnePoint takes single-point readings. A point too close to the shell is moved out.
func atOnePoint(point record.Point, readings int) stepFunc {
	return func(spec procedure.Spec, done []procedure.Scan) procedure.Step {
		if len(done) > 0 {
			return procedure.Step{Measurement: &record.Measurement{}}
		}
		point[2] = max(point[2], spec.ClosestMM)
		return procedure.Step{Request: &procedure.Request{
			Purpose: record.PurposePoint, Points: slices.Repeat([]record.Point{point}, readings), IntegrationMS: pointMS,
		}}
	}
}

func sarOf(scans replay.Scans) (sar []float64) {
	for _, sample := range scans.Samples() {
		sar = append(sar, sample.SAR)
	}
	return sar
}

func (j *meterJob) decide() record.Body {
	m := j.run.Job().Meter
	s := subject{test: m.Signal.TestAt(m.Placement.Position), placement: &m.Placement, signal: m.Signal}
	p := j.run.advance(s, atOnePoint(m.Point, m.Readings))
	if p.order != nil {
		return record.Body{Order: p.order}
	}
	if fault := plan.FaultAmong(p.measurement.Findings); fault != nil {
		return incomplete(fault)
	}
	// Point SAR judges nothing, so even a sound run is no pass. It has no reasons.
	return record.Body{Verdict: &record.Verdict{Outcome: record.OutcomeIncomplete}}
}

func (j *meterJob) recompute(record.Body) record.Body { return j.decide() }

func (j *meterJob) note(record.Record) error { return nil }

func (j *meterJob) describe(results *Results) {
	if a := j.run.past.Attempt; a != nil {
		results.PointSAR = sarOf(a.Scans)
	}
}
