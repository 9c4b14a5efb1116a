package console

import (
	"cmp"
	"math"
	"slices"
	"time"

	"sard/postproc"
	"sard/record"
)

const (
	// maxPoints, of 16 bytes each, is room for 500 tests on the finest grids. Beyond it the oldest scans go.
	maxPoints = 1 << 20
	// linger is how long a finished scan stays the present one, so that its peak and cubes are seen.
	linger = 1500 * time.Millisecond
)

// scanLabel says which scan this is.
type scanLabel struct {
	// ID is the number of the record that began it.
	ID    int64        `json:"id"`
	Test  record.Test  `json:"test"`
	Study record.Study `json:"study,omitempty"`
}

// scan is one attempt at a test, or at its part in a study.
type scan struct {
	scanLabel
	Attempt   int              `json:"attempt"`
	Placement record.Placement `json:"placement"`
	Passes    []pass           `json:"passes"`
	// Probe is where the last reading was taken, until the scan is settled.
	Probe       *record.Point       `json:"probe,omitempty"`
	Settled     bool                `json:"settled"`
	Measurement *record.Measurement `json:"measurement,omitempty"`

	tag string
}

// pass is the points of one order, of which the first len(SAR) have been read. SAR is in W/kg.
type pass struct {
	Purpose record.Purpose `json:"purpose"`
	Reason  string         `json:"reason,omitempty"`
	Points  [][3]float32   `json:"points"`
	SAR     []float32      `json:"sar"`
}

// snapshot can be read while the scan goes on, since readings are only ever appended.
func (s *scan) snapshot() *scan {
	c := *s
	c.Passes = slices.Clone(s.Passes)
	return &c
}

func (s *scan) points() (n int) {
	for _, p := range s.Passes {
		n += len(p.Points)
	}
	return n
}

// scans holds the last attempt of each test, oldest first.
type scans struct {
	list   []*scan
	points int
	// open is the scan of the last order, and read the last one to get a reading.
	open, read *scan
	// finished is the present one until lingerUntil.
	finished    *scan
	lingerUntil time.Time
}

// note takes in a record that the run has accepted, and reports whether the index has changed.
func (s *scans) note(r record.Record, live bool) (listed bool) {
	switch {
	case r.Order != nil && r.Order.Purpose != record.PurposePower:
		listed = s.addOrder(r.Seq, r.Order)
		s.open.tag = tagOf(r)
	case r.Reading != nil:
		s.open.tag = tagOf(r)
	case r.Kind.IsDecision() && r.Order == nil:
		s.settle(r, live)
	}
	return listed
}

func (s *scans) addOrder(seq int64, o *record.Order) (listed bool) {
	i := slices.IndexFunc(s.list, func(old *scan) bool { return old.Test == o.Test && old.Study == o.Study })
	if i >= 0 && (!s.list[i].Settled || o.Reopens) && s.list[i].Attempt == o.Attempt {
		s.open = s.list[i]
		s.open.Settled, s.open.Measurement = false, nil
	} else {
		if i >= 0 {
			s.drop(i)
		}
		s.open = &scan{scanLabel: scanLabel{seq, o.Test, o.Study}, Attempt: o.Attempt, Placement: *o.Placement, Passes: []pass{}}
		s.list, listed = append(s.list, s.open), true
	}
	if o.Continues != 0 || o.Purpose == record.PurposeRecheck {
		return listed
	}
	p := pass{Purpose: o.Purpose, Reason: o.Reason, Points: make([][3]float32, len(o.Points)), SAR: make([]float32, 0, len(o.Points))}
	for i, point := range o.Points {
		p.Points[i] = [3]float32{narrow(point[0]), narrow(point[1]), narrow(point[2])}
	}
	s.open.Passes = append(s.open.Passes, p)
	s.points += len(p.Points)
	for s.points > maxPoints && s.list[0] != s.open {
		s.drop(0)
		listed = true
	}
	return listed
}

// narrow keeps a wild value finite, which JSON needs.
func narrow(v float64) float32 { return float32(max(-math.MaxFloat32, min(v, math.MaxFloat32))) }

func (s *scans) drop(i int) {
	s.points -= s.list[i].points()
	s.list = slices.Delete(s.list, i, i+1)
}

func (s *scans) addSample(o *record.Order, sample postproc.Sample) {
	s.read, s.open.Probe = s.open, &record.Point{sample.X, sample.Y, sample.Z}
	if n := len(s.open.Passes); n > 0 && o.Purpose != record.PurposeRecheck {
		last := &s.open.Passes[n-1]
		last.SAR = append(last.SAR, narrow(sample.SAR))
	}
}

// settle closes every open scan, as any decision but an order does.
func (s *scans) settle(r record.Record, live bool) {
	for _, sc := range s.list {
		if sc.Settled {
			continue
		}
		// The parts of a study end on one record, so their tags need more than that.
		sc.Settled, sc.Probe, sc.tag = true, nil, sc.tag+"."
		switch {
		case r.Result != nil && r.Result.Test == sc.Test:
			sc.Measurement = r.Result.Measurement
		case r.Check != nil:
			sc.Measurement = r.Check.Measurement
		}
		if live {
			s.finished, s.lingerUntil = sc, time.Now().Add(linger)
		}
	}
}

// find returns the scan with this ID, or the present one for 0.
func (s *scans) find(id int64) *scan {
	switch {
	case id == 0 && time.Now().Before(s.lingerUntil):
		return s.finished
	case id == 0:
		return cmp.Or(s.read, s.open)
	}
	if i := slices.IndexFunc(s.list, func(sc *scan) bool { return sc.ID == id }); i >= 0 {
		return s.list[i]
	}
	return nil
}

func (s *scans) index() []scanLabel {
	labels := make([]scanLabel, len(s.list))
	for i, sc := range s.list {
		labels[i] = sc.scanLabel
	}
	return labels
}
