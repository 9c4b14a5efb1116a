package plan

import "slices"

// These let the tests of one band stand for another's on the same antenna.

// pairTwinBands lets the one of two twin bands that has more power stand for the other.
func (p *Plan) pairTwinBands() {
	for _, follower := range p.radios {
		twins := follower.Technology.Traits().Twins
		if twins == nil || follower.port == "" {
			continue
		}
		covered := func(r *radio) []*family {
			return slices.DeleteFunc(slices.Clone(r.families), func(f *family) bool { return f.Procedure != twins.Procedure })
		}
		isIn := func(r *radio, band [2]float64) bool {
			return isInside(r.edgesMHz, band) && len(covered(r)) > 0 && r.leader == nil && r.follower == nil
		}
		i := slices.IndexFunc(p.radios, func(r *radio) bool { return r.port == follower.port && isIn(r, twins.BandsMHz[1]) })
		if i < 0 || !isIn(follower, twins.BandsMHz[0]) {
			continue
		}
		leader := p.radios[i]
		if covered(follower)[0].SpecifiedDBm > covered(leader)[0].SpecifiedDBm {
			leader, follower = follower, leader
		}
		leader.follower, follower.leader = follower, leader
		leading := covered(leader)
		for _, f := range covered(follower) {
			if i := slices.IndexFunc(leading, func(o *family) bool { return o.state == f.state }); i >= 0 {
				f.gates = append(f.gates, gate{step: twins.Step, parents: leading[i : i+1]})
			}
		}
	}
}

func isInside(band, other [2]float64) bool { return band[0] >= other[0] && band[1] <= other[1] }

// coverBands finds the LTE and NR bands that lie inside another, and need no tests (KDB 941225 D05).
func (p *Plan) coverBands() {
	for _, r := range p.radios {
		if !r.Technology.Traits().WideChannels || r.OwnPath || r.port == "" || len(r.families) == 0 || p.rules.EveryMode {
			continue
		}
		for _, wider := range p.radios {
			if wider.Technology == r.Technology && wider.port == r.port && !wider.OwnPath && wider.edgesMHz != r.edgesMHz &&
				isInside(r.edgesMHz, wider.edgesMHz) && p.covers(wider, r) && (r.cover == nil || isInside(r.cover.edgesMHz, wider.edgesMHz)) {
				r.cover = wider
			}
		}
	}
}

// covers reports whether, in every position and state, the wider band has each mode of the other at no less power.
func (p *Plan) covers(wider, r *radio) bool {
	for _, place := range p.positions {
		own, others := r.seriesFor(place), wider.seriesFor(place)
		hasState := func(list []*series, state string) bool {
			return slices.ContainsFunc(list, func(s *series) bool { return s.family.state == state })
		}
		follows := slices.ContainsFunc(others, func(o *series) bool { return o.family.triggers != nil })
		for _, s := range own {
			// Where the wider band follows other radios, its usual power may be in no sum, and so stands for no such state.
			byUsual := !hasState(others, s.family.state) && (!follows || s.family.triggers == nil)
			matches := func(o *series) bool {
				inState := o.family.state == s.family.state || byUsual && o.family.triggers == nil
				return inState && o.family.standsFor(s.family)
			}
			// A state of the wider band's own could lower its power in a sum, where this band's stays up.
			lowers := func(o *series) bool { return o.family.triggers != nil && !hasState(own, o.family.state) }
			if !slices.ContainsFunc(others, matches) || slices.ContainsFunc(others, lowers) {
				return false
			}
		}
	}
	return true
}

// standsFor reports whether a family has the band, the settings and the power of another. One with no modulation may be any.
func (f *family) standsFor(o *family) bool {
	sameKind := o.Modulation == "" || f.Modulation == o.Modulation && f.Allocation == o.Allocation
	return sameKind && f.Aggregation == o.Aggregation && f.HighPower == o.HighPower && f.BandwidthMHz >= o.BandwidthMHz &&
		f.carriers[0].tdd == o.carriers[0].tdd && isInside(o.carriers[0].bandMHz, f.carriers[0].bandMHz) &&
		!slices.ContainsFunc(f.carriers, func(c *carrier) bool { return f.SpecifiedDBm-c.headroomDB < o.SpecifiedDBm-1e-9 })
}

// tested is the radio whose tests stand for this one: itself, or the band that covers it.
func (r *radio) tested() *radio {
	for r.cover != nil {
		r = r.cover
	}
	return r
}
