package replay

import (
	"slices"
	"time"

	"sard/internal/base/geometry"
	"sard/record"
)

// Attempt is one try at a test, or at its part in a study.
type Attempt struct {
	// Order is the first for the probe, or else for the power meter. It names the test, the placement and the signal.
	*record.Order
	// Seq and Began are those of that order's record, and Revision is the number of the last record that changed the attempt.
	Seq, Revision int64
	Began         time.Time
	// Method is that of the first order.
	Method int
	// Why is the reason for the test, which only its first attempt is told.
	Why string
	// Bench, Instruments and Checks are as they were then.
	Bench       *Bench
	Instruments []record.Instrument
	Checks      []record.Check
	// Readings and Seconds count those of this attempt and of the ones that it follows.
	Readings int
	Seconds  float64

	// Scans leave out rechecks. The last may have been cut short.
	Scans      []*Scan
	AverageDBm *float64
	// FirstReference is the first reading of the test, in whichever attempt.
	FirstReference *geometry.Sample
	// Interrupted holds from an interruption until a recheck has been read, and Rechecked from that recheck on.
	Interrupted, Rechecked bool
	// Unchecked holds on a gantry that counts steps, from a reading until the next check of the count.
	Unchecked bool
	// StaysAtRest is set once a sweep has spoilt an attempt at the test.
	StaysAtRest bool
	// Carried is set in a reprocessed run.
	Carried *record.Carried
	// Findings are the faults that the records name, and whatever a caller has added with Flag.
	Findings []record.Finding

	// Outcome is the decision that ended it, or nil.
	Outcome *record.Record
	// Superseded is set once it no longer counts. SupersededBy is the order or the result that took its place, if one did.
	Superseded   bool
	SupersededBy *record.Record
	// Repeated is set once another attempt at the same test and study has begun.
	Repeated bool
}

// Scan is the points of an order and of those that continue it, with a sample for each that has been read.
type Scan struct {
	// Order is the first, and LastOrder the ID of the last.
	*record.Order
	LastOrder int
	Samples   []geometry.Sample
	// Moments are the samples of a log, which has any number of them at its one point.
	Moments []Moment
}

// NotFinished is the status of an attempt that nothing has settled.
const NotFinished record.Status = "not finished"

// Settled returns how the attempt ended, and what it measured if a decision says so.
// For a part of a volume scan that is the measurement of the sum.
func (a *Attempt) Settled() (record.Status, *record.Measurement) {
	validIf := func(valid bool) record.Status {
		if valid {
			return record.StatusMeasured
		}
		return record.StatusInvalid
	}
	switch o := a.Outcome; {
	case o == nil:
	case o.Result != nil && o.Result.Test == a.Test && o.Result.Measurement != nil:
		return o.Result.Status, o.Result.Measurement
	case o.Volume != nil:
		return o.Volume.Status, &o.Volume.Measurement
	case o.Coupling != nil:
		return validIf(len(o.Coupling.SAR) > 0), nil
	case o.Averaging != nil:
		return o.Averaging.Status, nil
	case o.Check != nil:
		return validIf(o.Check.SAR1g != 0), o.Check.Measurement
	case o.Verdict != nil && a.Purpose == record.PurposePoint:
		return validIf(len(o.Verdict.Reasons) == 0), nil
	}
	return NotFinished, nil
}

// Flag adds a finding, unless the attempt has one with its code.
func (a *Attempt) Flag(f record.Finding) {
	if !slices.ContainsFunc(a.Findings, func(known record.Finding) bool { return known.Code == f.Code }) {
		a.Findings = append(a.Findings, f)
	}
}

// IsSwept reports whether any of its scans is a sweep.
func (a *Attempt) IsSwept() bool {
	return slices.ContainsFunc(a.Scans, func(s *Scan) bool { return s.SweepPoints > 0 })
}

// Unfinished returns the last scan if it lacks readings, and else nil.
func (a *Attempt) Unfinished() *Scan {
	if n := len(a.Scans); n > 0 && len(a.Scans[n-1].Samples) < len(a.Scans[n-1].Points) {
		return a.Scans[n-1]
	}
	return nil
}

// With returns the scans that have one of the purposes.
func (a *Attempt) With(purposes ...record.Purpose) Scans {
	return slices.DeleteFunc(slices.Clone(a.Scans), func(s *Scan) bool { return !slices.Contains(purposes, s.Purpose) })
}

// Scans are some scans of one attempt.
type Scans []*Scan

// Samples are those of all the scans.
func (scans Scans) Samples() (samples []geometry.Sample) {
	for _, s := range scans {
		samples = append(samples, s.Samples...)
	}
	return samples
}

// Zoom is the scans of one zoom, and what they came to if they were evaluated.
type Zoom struct {
	Scans   Scans
	Summary *record.Zoom
}

// Zooms are those behind the measurement, in its order. If there is none, they are all that have readings.
func (a *Attempt) Zooms() (zooms []Zoom) {
	if _, m := a.Settled(); m != nil {
		for i, summary := range m.Zooms {
			z := Zoom{Summary: &m.Zooms[i]}
			for n, s := range a.Scans {
				if slices.Contains(summary.Scans, n) && len(s.Samples) > 0 {
					z.Scans = append(z.Scans, s)
				}
			}
			if z.Scans != nil {
				zooms = append(zooms, z)
			}
		}
	}
	if zooms != nil {
		return zooms
	}
	for _, s := range a.With(record.PurposeZoom) {
		// A strip or a few columns add to the zoom before them.
		const minLines = 4
		switch adds := min(len(s.Lines(0)), len(s.Lines(1))) < minLines; {
		case len(s.Samples) == 0:
		case adds && zooms != nil:
			zooms[len(zooms)-1].Scans = append(zooms[len(zooms)-1].Scans, s)
		default:
			zooms = append(zooms, Zoom{Scans: Scans{s}})
		}
	}
	return zooms
}

// Lines returns the different values that the scan's points have along an axis, in rising order.
func (s *Scan) Lines(axis int) []float64 {
	values := make([]float64, len(s.Points))
	for i, p := range s.Points {
		values[i] = p[axis]
	}
	slices.Sort(values)
	return slices.Compact(values)
}

// Snapshot can be read while the attempt goes on, since samples are only ever appended.
func (a *Attempt) Snapshot() *Attempt {
	c := *a
	c.Scans = nil
	for _, s := range a.Scans {
		c.Scans = append(c.Scans, new(*s))
	}
	return &c
}
