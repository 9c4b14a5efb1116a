package postproc

import (
	"fmt"
	"slices"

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
	// sar holds the readings of the last attempt.
	sar []float64
}

func newMeterJob(r *Run) (*meterJob, error) {
	m := r.start.Start.Meter
	if m.Readings < 1 || m.Readings > maxReadings || !(m.Signal.DutyCycle > 0 && m.Signal.DutyCycle <= 1) {
		return nil, fmt.Errorf("take 1 to %d readings, with a duty cycle above 0 and at most 1", maxReadings)
	}
	return &meterJob{run: r}, nil
}

// atOnePoint is the method of single-point readings. A point too close to the shell is moved out.
func atOnePoint(point record.Point, readings int) method {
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

func (p pursuit) readings() (sar []float64) {
	for _, scan := range p.scans {
		for _, sample := range scan.Samples {
			sar = append(sar, sample.SAR)
		}
	}
	return sar
}

func (j *meterJob) decide() (record.Body, error) {
	m := j.run.start.Start.Meter
	test := record.Test{Radio: m.Signal.Radio, Position: m.Placement.Position, Channel: m.Signal.Channel, FreqMHz: m.Signal.FreqMHz}
	p := j.run.pursue(subject{test: test, placement: &m.Placement, signal: m.Signal}, atOnePoint(m.Point, m.Readings))
	switch {
	case p.order != nil:
		return record.Body{Order: p.order}, nil
	case voided(p.measurement.Findings):
		return incomplete("%s", explain(p.measurement.Findings)), nil
	}
	// Point SAR judges nothing, so even a sound run is no pass. It has no reasons.
	return record.Body{Verdict: &record.Verdict{Outcome: record.OutcomeIncomplete}}, nil
}

func (j *meterJob) note(rec record.Record) error {
	switch open := j.run.open; {
	case rec.Order != nil && rec.Order.Purpose == record.PurposePoint && rec.Order.Continues == 0:
		j.sar = nil
	case rec.Reading != nil && open.Purpose == record.PurposePoint:
		j.sar = append(j.sar, open.scan.Samples[len(open.scan.Samples)-1].SAR)
	}
	return nil
}

func (j *meterJob) describe(results *Results) { results.PointSAR = j.sar }
