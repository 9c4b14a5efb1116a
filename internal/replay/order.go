package replay

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"sard/internal/base/geometry"
	"sard/record"
)

// Reading is a reading of the probe as SAR.
type Reading struct {
	geometry.Sample
	// Ordered is the point at which it was to be taken.
	Ordered record.Point
	// OffNormalDeg is the angle between the probe and the surface's normal.
	OffNormalDeg float64
	ZeroVolts    [3]float64
	raw          *record.Reading
}

func (r *Run) openOrder(rec record.Record) error {
	o := rec.Order
	if o.ID != r.Order.ID+1 {
		return fmt.Errorf("order %d follows order %d", o.ID, r.Order.ID)
	}
	a := cmp.Or(r.estimates.take(o), r.open[o.Test])
	if a == nil {
		a = &Attempt{Order: o}
	} else if a.Attempt != o.Attempt {
		r.supersede(a, &rec)
		a = &Attempt{Order: o, Why: a.Why, Readings: a.Readings, Seconds: a.Seconds, FirstReference: a.FirstReference,
			StaysAtRest: a.StaysAtRest || o.Code == record.CodeSweep}
	}
	a.Outcome, a.Revision, r.Scan = nil, rec.Seq, nil
	r.open[o.Test], r.Attempt, r.Order, r.orderIsOpen, r.pointsRead = a, a, *o, true, 0
	if o.Purpose == record.PurposePower || o.Purpose == record.PurposeHoming {
		return nil
	}
	return r.openScan(rec, a)
}

func (r *Run) openScan(rec record.Record, a *Attempt) error {
	o := rec.Order
	if o.Placement == nil || !(o.Signal.DutyCycle > 0) {
		return errors.New("it has no placement or no duty cycle")
	}
	converter, unfit := r.Bench.Converter(o.Placement.Phantom, o.Signal)
	if unfit != nil {
		return errors.New(unfit.Text)
	}
	if err := r.openLog(o); err != nil {
		return err
	}
	if a.Bench == nil {
		a.Order, a.Seq, a.Began, a.Why, a.Bench, a.Checks = o, rec.Seq, rec.Time, cmp.Or(a.Why, o.Reason), r.Bench, r.checks
		a.Method, a.Instruments = max(1, rec.Method), r.Session().Instruments
		r.remember(a)
	}
	scan := &Scan{Order: o, Samples: make([]geometry.Sample, 0, len(o.Points))}
	switch {
	case o.Purpose == record.PurposeRecheck:
		a.Rechecked = true
	case o.Continues == 0, o.Log != nil:
		a.Scans = append(a.Scans, scan)
		r.makeRoom(len(o.Points), a)
	default:
		scan = a.Unfinished()
		if scan == nil || len(scan.Points)-len(scan.Samples) != len(o.Points) {
			return fmt.Errorf("it does not continue order %d", o.Continues)
		}
	}
	scan.LastOrder, r.Scan, r.converter = o.ID, scan, converter
	return nil
}

func (r *Run) addReading(rec record.Record) error {
	o, a, reading := &r.Order, r.Attempt, rec.Reading
	switch {
	case r.Scan == nil || o.ID != reading.Order || reading.Point != r.pointsRead || r.pointsRead >= len(o.Points) || o.SweepPoints > 0:
		return fmt.Errorf("point %d of order %d is not the one that was due", reading.Point, reading.Order)
	case r.zero == nil:
		return errors.New("the probe was never zeroed")
	}
	sample, offNormalDeg := r.converter.sample(reading, r.zero.Volts)
	if math.IsNaN(sample.SAR+sample.Z) || math.IsInf(sample.SAR+sample.Z, 0) {
		return errors.New("its voltages or its pose are out of all range")
	}
	r.Reading = Reading{sample, o.Points[r.pointsRead], offNormalDeg, r.zero.Volts, reading}
	if o.Log == nil {
		r.pointsRead++
	} else if err := r.addMoment(rec); err != nil {
		return err
	}
	r.Scan.Samples = append(r.Scan.Samples, sample)
	a.Readings++
	a.Revision, a.Unchecked = rec.Seq, a.Unchecked || r.Bench.CountsSteps()
	if a.FirstReference == nil && r.IsFirstReference() {
		a.FirstReference = &sample
	}
	if r.IsEndOfRecheck() {
		a.Interrupted = false
	}
	return nil
}

// Convert evaluates an earlier reading of the present order's signal under the present bench file.
// One from a sweep stays as it is.
func (r *Run) Convert(earlier Reading) Reading {
	if earlier.raw == nil {
		return earlier
	}
	earlier.Sample, earlier.OffNormalDeg = r.converter.sample(earlier.raw, earlier.ZeroVolts)
	return earlier
}

// IsFirstReference reports whether the reading just applied is the first of its attempt, at the reference point.
func (r *Run) IsFirstReference() bool {
	return r.Order.Purpose == record.PurposeReference && len(r.Attempt.Scans) == 1 && len(r.Scan.Samples) == 1
}

// IsEndOfRecheck reports whether the reading just applied is the last of a recheck.
func (r *Run) IsEndOfRecheck() bool {
	return r.Order.Purpose == record.PurposeRecheck && r.pointsRead == len(r.Order.Points)
}

func (r *Run) addPower(power *record.Power) error {
	if !r.orderIsOpen || r.Order.ID != power.Order || r.Order.Purpose != record.PurposePower {
		return fmt.Errorf("order %d is not open for a power reading", power.Order)
	}
	r.Attempt.AverageDBm = &power.AverageDBm
	return nil
}

func (r *Run) endOrder(end *record.OrderEnd) error {
	if !r.orderIsOpen || r.Order.ID != end.Order {
		return fmt.Errorf("order %d is not open", end.Order)
	}
	if end.Fault != nil {
		r.Attempt.Flag(*end.Fault)
	}
	if r.Order.Purpose == record.PurposeHoming && (end.OffMM != nil || end.Fault != nil) {
		r.Attempt.Unchecked = false
	}
	r.Attempt.Carried, r.orderIsOpen, r.Scan = end.Carried, false, nil
	return nil
}
