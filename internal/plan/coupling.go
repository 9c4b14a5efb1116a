package plan

import (
	"cmp"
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
	return p.campaign.Device.Category == campaign.Module && p.rules.FCC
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
	step.failed = step.failed || len(c.SAR) == 0 ||
		slices.ContainsFunc(c.SAR, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
	p.at = row.position.index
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
	next, full *position
	reason     string
	fault      bool
}

func couplingOf(r *row) coupling {
	c := coupling{row: r}
	for _, place := range r.position.steps {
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
			c.reason = ruling.Reason
			if ruling.Holds && mm != r.position.SeparationMM {
				c.full = r.position.steps[int(mm/exposure.CouplingStepMM)]
			}
			return c
		}
	}
	c.fault, c.reason = true,
		fmt.Sprintf("in the coupling test the SAR had not halved at %d mm; check that the device was moved", maxCouplingMM)
	return c
}

// couplings lists the highest test of each of a radio's modes and positions.
func (r *radio) couplings() (list []coupling) {
	for s := range r.allSeries {
		if top := s.highest(); len(s.position.steps) > 0 && top != nil && top.hasSignal() {
			list = append(list, couplingOf(top))
		}
	}
	return list
}

func (p *Plan) demandCouplingTests(r *radio) {
	for _, c := range r.couplings() {
		if c.full != nil {
			p.like(c.row, c.full, 0).follow(exposure.Decision{Need: exposure.Required, Code: codeForCoupling, Reason: c.reason})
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
		if c.next != nil && (first == nil || cmp.Or(c.next.index-first.next.index, c.next.variant-first.next.variant) < 0) {
			first = &c
		}
	}
	if first == nil {
		return nil
	}
	return p.couplingTask(first.row, first.next.SeparationMM, first.reason)
}

func (p *Plan) couplingTask(r *row, separationMM float64, reason string) *CouplingTask {
	task, peak := r.task(cause{codeForCoupling, reason}), r.scan.Measurement.PeakMM
	task.Placement.SeparationMM = separationMM
	return &CouplingTask{Task: task, Point: record.Point{peak[0], peak[1], p.opts.CouplingDepthMM}, Readings: couplingReadings}
}
