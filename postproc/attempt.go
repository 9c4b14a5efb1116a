package postproc

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// attempt is what has been recorded of one try at one test.
type attempt struct {
	number int
	// points counts the readings of this attempt and of those before it.
	points int
	// scans may end with one that an interruption cut short; its order was lastOrder.
	scans      []*procedure.Scan
	lastOrder  int
	averageDBm *float64
	// interrupted holds from an interruption until a recheck has shown that nothing has changed.
	interrupted bool
	findings    []record.Finding
	// firstReference is the first reading of the test, in whichever attempt.
	firstReference *geometry.Sample
}

// openOrder is the order being carried out.
type openOrder struct {
	*record.Order
	attempt   *attempt
	scan      *procedure.Scan
	converter *converter
	read      int
}

func (a *attempt) flag(f record.Finding) {
	if !slices.ContainsFunc(a.findings, func(known record.Finding) bool { return known.Code == f.Code }) {
		a.findings = append(a.findings, f)
	}
}

// unfinished returns the last scan, if it lacks points.
func (a *attempt) unfinished() *procedure.Scan {
	if n := len(a.scans); n > 0 && len(a.scans[n-1].Samples) < len(a.scans[n-1].Points) {
		return a.scans[n-1]
	}
	return nil
}

func (r *Run) interrupt() {
	r.open, r.standing = nil, standing{}
	for _, a := range r.attempts {
		a.interrupted = len(a.scans) > 0 && len(a.scans[0].Samples) > 0
	}
}

func (r *Run) openOrder(o *record.Order) error {
	if o.ID != r.lastOrder.ID+1 {
		return fmt.Errorf("order %d follows order %d", o.ID, r.lastOrder.ID)
	}
	a := cmp.Or(r.standing.take(o), r.attempts[o.Test])
	if a == nil {
		a = &attempt{number: o.Attempt}
	} else if a.number != o.Attempt {
		a = &attempt{number: o.Attempt, points: a.points, firstReference: a.firstReference}
	}
	open := &openOrder{Order: o, attempt: a}
	if o.Purpose != record.PurposePower {
		if err := r.openScan(open); err != nil {
			return err
		}
	}
	r.attempts[o.Test], r.open, r.lastOrder = a, open, *o
	return nil
}

func (r *Run) openScan(o *openOrder) error {
	if o.Placement == nil || !(o.Signal.DutyCycle > 0) {
		return errors.New("it has no placement or no duty cycle")
	}
	var unfit *record.Finding
	o.converter, unfit = r.converter(o.Placement.Phantom, o.Signal)
	if unfit != nil {
		return errors.New(unfit.Text)
	}
	a := o.attempt
	o.scan = &procedure.Scan{Request: procedure.Request{Purpose: o.Purpose, Reason: o.Reason, Points: o.Points, IntegrationMS: o.IntegrationMS}}
	switch {
	case o.Purpose == record.PurposeRecheck:
		return nil
	case o.Continues == 0:
		a.scans = append(a.scans, o.scan)
	default:
		o.scan = a.unfinished()
		if o.scan == nil || len(o.scan.Points)-len(o.scan.Samples) != len(o.Points) {
			return fmt.Errorf("it does not continue order %d", o.Continues)
		}
	}
	a.lastOrder = o.ID
	return nil
}

func (r *Run) addReading(reading *record.Reading) error {
	o := r.open
	switch {
	case o == nil || o.scan == nil || o.ID != reading.Order || reading.Point != o.read || o.read >= len(o.Points):
		return fmt.Errorf("point %d of order %d is not the one that was due", reading.Point, reading.Order)
	case r.zero == nil:
		return errors.New("the probe was never zeroed")
	}
	sample, offNormalDeg := o.converter.sample(reading, r.zero.Volts)
	if math.IsNaN(sample.SAR+sample.Z) || math.IsInf(sample.SAR+sample.Z, 0) {
		return errors.New("its voltages or its pose are out of all range")
	}
	o.scan.Samples = append(o.scan.Samples, sample)
	o.read++
	o.attempt.points++
	r.judgeReading(o, sample, offNormalDeg)
	if o.Purpose == record.PurposeReference && len(o.attempt.scans) == 1 && len(o.scan.Samples) == 1 {
		o.attempt.judgeReference(sample)
	}
	if o.Purpose == record.PurposeRecheck && o.read == len(o.Points) {
		o.attempt.judgeRecheck(o.scan)
	}
	if r.OnSample != nil {
		r.OnSample(o.Order, Sample{X: sample.X, Y: sample.Y, Z: sample.Z, SAR: sample.SAR})
	}
	return nil
}

// strayMM is how far a reading may lie from the point ordered. The robot's own tolerance is tighter.
const strayMM = 2

func (r *Run) judgeReading(o *openOrder, sample geometry.Sample, offNormalDeg float64) {
	zero := r.zero.Volts
	if worst := max(math.Abs(zero[0]), math.Abs(zero[1]), math.Abs(zero[2])); worst > r.bench.Probe.MaxZeroVolts() {
		o.attempt.flag(finding(record.SeverityRetest, "zero", "the probe's zero is %.0f uV, above max_zero_uv; "+
			"a transmitter may have been on while it was zeroed", worst*1e6))
	}
	if limit := steepestDeg(o.Signal.FreqMHz); offNormalDeg > limit {
		o.attempt.flag(invalid("probe-angle", "at x %.0f, y %.0f mm the probe is %.0f degrees from the surface's normal, and %g is the most; "+
			"raise max_tilt_deg, or narrow the phantom's reach", sample.X, sample.Y, offNormalDeg, limit))
	}
	ordered := o.Points[o.read-1]
	if off := distance(sample, geometry.Sample{X: ordered[0], Y: ordered[1], Z: ordered[2]}); off > strayMM {
		o.attempt.flag(finding(record.SeverityRetest, "position", "a reading was taken %.1f mm from its point; check the robot", off))
	}
}

func distance(a, b geometry.Sample) float64 { return math.Hypot(math.Hypot(a.X-b.X, a.Y-b.Y), a.Z-b.Z) }

func (r *Run) addPower(power *record.Power) error {
	if r.open == nil || r.open.ID != power.Order || r.open.Purpose != record.PurposePower {
		return fmt.Errorf("order %d is not open for a power reading", power.Order)
	}
	r.open.attempt.averageDBm = &power.AverageDBm
	return nil
}

func (r *Run) endOrder(end *record.OrderEnd) error {
	if r.open == nil || r.open.ID != end.Order {
		return fmt.Errorf("order %d is not open", end.Order)
	}
	if end.Fault != nil {
		r.open.attempt.flag(*end.Fault)
	}
	r.open = nil
	return nil
}
