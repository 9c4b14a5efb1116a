package plan

import (
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
	"sard/record"
)

const (
	couplingReadings    = 3
	maxCouplingReadings = 9
	// maxCouplingMM bounds the test of a device whose field does not fall off.
	maxCouplingMM = 100
	// maxCoupledSAR is the most that a full test called for by the coupling test may report.
	maxCoupledSAR = 0.45
)

// CouplingTask asks for single-point readings at the peak of a test, with the device at the
// separation of its placement (KDB 447498 5.2.4).
type CouplingTask struct {
	Task
	Point    record.Point
	Readings int
}

// couplingStep is the readings of one test at one distance.
type couplingStep struct {
	record.Coupling
	failed bool
}

func (p *Plan) couplingEnabled() bool {
	if p.campaign.CouplingTest != nil {
		return *p.campaign.CouplingTest
	}
	return p.campaign.Device.Category == campaign.Module && p.rules().IsFCC()
}

// AddCoupling takes the readings that a CouplingTask asked for.
func (p *Plan) AddCoupling(c record.Coupling) {
	row := p.find(c.Test)
	if row == nil {
		return
	}
	s := row.series
	step := s.couplingAt(c.Test, c.SeparationMM)
	if step == nil {
		s.couplings = append(s.couplings, couplingStep{Coupling: record.Coupling{Test: c.Test, SeparationMM: c.SeparationMM}})
		step = &s.couplings[len(s.couplings)-1]
	}
	step.SAR = append(step.SAR, c.SAR...)
	step.failed = step.failed || len(c.SAR) == 0 || slices.ContainsFunc(c.SAR, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	p.at = row.spot.index
	s.family.radio.touch()
}

func (s *series) couplingAt(t record.Test, mm float64) *couplingStep {
	if i := slices.IndexFunc(s.couplings, func(c couplingStep) bool { return c.Test == t && c.SeparationMM == mm }); i >= 0 {
		return &s.couplings[i]
	}
	return nil
}

func (c *couplingStep) needsMore() bool {
	return len(c.SAR) < couplingReadings || len(c.SAR) < maxCouplingReadings && slices.Max(c.SAR) > 1.15*slices.Min(c.SAR)
}

// coupling is how far the coupling test of one configuration has come.
type coupling struct {
	row *row
	// highest has the highest reading at each distance so far.
	highest []float64
	// next is where readings are needed, and full where a full test is; fault is why it cannot go on.
	next, full *spot
	reason     string
	fault      bool
}

func couplingOf(r *row) coupling {
	c := coupling{row: r}
	for _, place := range r.spot.steps {
		step := r.series.couplingAt(r.test, place.SeparationMM)
		switch {
		case step != nil && (step.failed || place.SeparationMM == 0 && slices.Max(step.SAR) <= 0):
			c.fault, c.reason = true, fmt.Sprintf("the coupling test has no valid readings at %g mm", place.SeparationMM)
			return c
		case step == nil || step.needsMore():
			c.next, c.reason = place, "KDB 447498 5.2.4: single-point SAR from contact outwards, until it has halved"
			return c
		}
		c.highest = append(c.highest, slices.Max(step.SAR)*r.carrier.reportScale())
		if done, mm, ruling := exposure.Coupling(c.highest); done {
			if c.reason = ruling.Reason; ruling.Holds && mm != r.spot.SeparationMM {
				c.full = r.spot.steps[int(mm/exposure.CouplingStepMM)]
			}
			return c
		}
	}
	c.fault, c.reason = true, fmt.Sprintf("in the coupling test the SAR had not halved at %d mm; check that the device was moved", maxCouplingMM)
	return c
}

// couplings lists the highest test of each of a radio's modes and positions.
func (r *radio) couplings() (list []coupling) {
	for _, f := range r.families {
		for _, s := range f.series {
			if top := s.highest(); top != nil && len(s.spot.steps) > 0 {
				list = append(list, couplingOf(top))
			}
		}
	}
	return list
}

func (p *Plan) demandCouplingTests(r *radio) {
	for _, c := range r.couplings() {
		if c.full != nil {
			p.like(c.row, c.full, 0).follow(exposure.Decision{Need: exposure.Required, Reason: c.reason})
		}
	}
}

// couplings is empty unless the coupling test could still win the module an unrestricted approval.
func (p *Plan) couplings() (list []coupling) {
	if class, _ := p.hostClass(); class != exposure.AnyHost || p.opts.Screening {
		return nil
	}
	for _, r := range p.radios {
		list = append(list, r.couplings()...)
	}
	return list
}

// nextCoupling takes all radios at one distance before the device is moved.
func (p *Plan) nextCoupling() *CouplingTask {
	var first *coupling
	for _, c := range p.couplings() {
		if c.next != nil && (first == nil || c.next.index < first.next.index || c.next.index == first.next.index && c.next.variant < first.next.variant) {
			first = &c
		}
	}
	if first == nil {
		return nil
	}
	task, peak := first.row.task(first.reason), first.row.scan.Measurement.PeakMM
	task.Placement.SeparationMM = first.next.SeparationMM
	return &CouplingTask{Task: task, Point: record.Point{peak[0], peak[1], p.opts.CouplingDepthMM}, Readings: couplingReadings}
}

// hostClass classifies a module by its tests in the positions proper. It is empty for other devices.
func (p *Plan) hostClass() (exposure.HostClass, string) {
	if category := p.campaign.Device.Category; !p.rules().IsFCC() || category != campaign.Module && category != campaign.Dongle {
		return "", ""
	}
	var highest, farthestMM float64
	for r := range p.allRows {
		if r.spot.variant == 0 {
			if farthestMM = max(farthestMM, r.spot.SeparationMM); r.valid() {
				highest = max(highest, r.scan.Reported1g)
			}
		}
	}
	class, reason := exposure.ClassifyModule(highest)
	switch {
	case class != exposure.AnyHost:
	case farthestMM > 5:
		return exposure.MultiplePlatforms, reason + ", but not all tests are at 5 mm or less"
	case highest == 0:
		reason = "KDB 447498 5.2.2: no test has needed a measurement"
	case !p.couplingEnabled():
		return exposure.MultiplePlatforms, reason + ", but an unrestricted approval needs coupling_test: true"
	}
	return class, reason
}

// assessModule gives the class as it stands after the coupling test.
func (p *Plan) assessModule(j *judgement) *Module {
	class, reason := p.hostClass()
	if class == "" || len(p.rows) == 0 {
		return nil
	}
	m := &Module{Class: class, Reason: reason}
	for _, c := range p.couplings() {
		m.Couplings = append(m.Couplings, CouplingResult{Test: c.row.test, HighestSAR: c.highest, Reason: c.reason})
		if c.fault {
			j.incomplete("%s: %s", c.row.test.Name(), c.reason)
		} else if c.next != nil {
			j.wait("the coupling test of KDB 447498 5.2.4 is not finished")
		}
		if c.full == nil {
			continue
		}
		if full := p.like(c.row, c.full, 0); full.valid() && full.scan.Reported1g > maxCoupledSAR {
			m.Reason = fmt.Sprintf("KDB 447498 5.2.2: %s, called for by the coupling test, reports %.4g > 0.45 W/kg", full.test.Name(), full.scan.Reported1g)
			m.Class = exposure.MultiplePlatforms
		}
	}
	for _, r := range p.radios {
		if top := r.top(func(o *row) float64 { return o.scan.Reported1g }, func(*row) bool { return true }); top != nil {
			m.Highest1g = max(m.Highest1g, top.scan.Reported1g)
		}
	}
	if class, reason := exposure.ClassifyModule(m.Highest1g); class != exposure.AnyHost && class != exposure.MultiplePlatforms {
		m.Class, m.Reason = class, reason
	}
	return m
}
