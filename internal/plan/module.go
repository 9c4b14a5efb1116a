package plan

import (
	"fmt"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// hostClass classifies a module by its tests in the positions proper. It is empty for other devices.
func (p *Plan) hostClass() (exposure.HostClass, string) {
	if category := p.campaign.Device.Category; !p.rules.FCC || category != campaign.Module && category != campaign.Dongle {
		return "", ""
	}
	var highest, farthestMM float64
	for r := range p.allRows {
		if r.position.variant == 0 {
			farthestMM = max(farthestMM, r.position.SeparationMM)
			if r.valid() {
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
			j.incomplete(CodeInvalid, "%s: %s", c.row.test.Name(), c.reason)
		} else if c.next != nil {
			j.wait(CodeMoreToMeasure, "the coupling test of KDB 447498 5.2.4 is not finished")
		}
		if c.full == nil {
			continue
		}
		if full := p.like(c.row, c.full, 0); full.valid() && full.scan.Reported1g > maxCoupledSAR {
			m.Reason = fmt.Sprintf("KDB 447498 5.2.2: %s, called for by the coupling test, reports %.4g > 0.45 W/kg",
				full.test.Name(), full.scan.Reported1g)
			m.Class = exposure.MultiplePlatforms
		}
	}
	for _, r := range p.radios {
		if top := r.top(func(o *row) float64 { return o.scan.Reported1g }, (*row).isJudged); top != nil {
			m.Highest1g = max(m.Highest1g, top.scan.Reported1g)
		}
	}
	if class, reason := exposure.ClassifyModule(m.Highest1g); class != exposure.AnyHost && class != exposure.MultiplePlatforms {
		m.Class, m.Reason = class, reason
	}
	return m
}
