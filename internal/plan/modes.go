package plan

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// gate is an exposure.Gate between families.
type gate struct {
	step             exposure.Step
	parents, powerOf []*family
}

// groupModes makes the radio's families in the order of testing, and ties each to those that may stand for it.
func (r *radio) groupModes() {
	for _, c := range r.carriers {
		i := slices.IndexFunc(r.families, func(f *family) bool {
			return sameFamily(f.carriers[0].setting, c.setting) && f.carriers[0].part == c.part
		})
		if i < 0 {
			m := c.setting.Mode
			mode := exposure.Mode{Modulation: m.Modulation, Allocation: m.Allocation, BandwidthMHz: c.setting.BandwidthMHz, Secondary: m.Secondary}
			i, r.families = len(r.families), append(r.families, &family{radio: r, Mode: mode})
		}
		r.families[i].carriers = append(r.families[i].carriers, c)
	}
	byPart := map[int][]*family{}
	for _, f := range r.families {
		byPart[f.carriers[0].part] = append(byPart[f.carriers[0].part], f)
	}
	r.families = nil
	for _, part := range slices.Sorted(maps.Keys(byPart)) {
		r.arrange(byPart[part], part)
	}
}

// arrange adds the families of one part of the band.
func (r *radio) arrange(families []*family, part int) {
	var modes []*exposure.Mode
	familyOf := map[*exposure.Mode]*family{}
	for _, f := range families {
		f.SpecifiedDBm = 10 * math.Log10(highestMW(f.carriers, (*carrier).averageMW))
		for _, c := range f.carriers {
			c.headroomDB = f.SpecifiedDBm - 10*math.Log10(c.averageMW())
		}
		modes, familyOf[&f.Mode] = append(modes, &f.Mode), f
	}
	familiesOf := func(modes []*exposure.Mode) (families []*family) {
		for _, m := range modes {
			families = append(families, familyOf[m])
		}
		return families
	}
	r.Technology.Traits().Arrange(modes)
	r.families, r.unlisted = append(r.families, familiesOf(modes)...), append(r.unlisted, r.Technology.Traits().Unlisted(modes, part)...)
	for _, f := range families {
		for _, g := range f.Gates {
			f.gates = append(f.gates, gate{g.Step, familiesOf(g.Parents), familiesOf(g.PowerOf)})
		}
	}
}

func sameFamily(a, b *campaign.Setting) bool {
	return a == b || a.Mode.Allocation != "" && a.Mode.Allocation == b.Mode.Allocation &&
		a.Mode.Modulation == b.Mode.Modulation && a.BandwidthMHz == b.BandwidthMHz
}

// pairTwinBands lets the one of two twin bands that has more power on an antenna stand for the other.
func (p *Plan) pairTwinBands() {
	for _, follower := range p.radios {
		twins := follower.Technology.Traits().Twins
		if twins == nil || follower.Antenna == "" {
			continue
		}
		covered := func(r *radio) []*family {
			return slices.DeleteFunc(slices.Clone(r.families), func(f *family) bool { return f.Procedure != twins.Procedure })
		}
		isIn := func(r *radio, band [2]float64) bool {
			return r.BandMHz[0] >= band[0] && r.BandMHz[1] <= band[1] && len(covered(r)) > 0 && r.leader == nil && r.follower == nil
		}
		i := slices.IndexFunc(p.radios, func(r *radio) bool { return r.Antenna == follower.Antenna && isIn(r, twins.BandsMHz[1]) })
		if i < 0 || !isIn(follower, twins.BandsMHz[0]) {
			continue
		}
		leader := p.radios[i]
		if covered(follower)[0].SpecifiedDBm > covered(leader)[0].SpecifiedDBm {
			leader, follower = follower, leader
		}
		leader.follower, follower.leader = follower, leader
		for _, f := range covered(follower) {
			f.gates = append(f.gates, gate{step: twins.Step, parents: covered(leader)[:1]})
		}
	}
}

// excessDB is how much more power f has than the families that it is compared with.
func (g gate) excessDB(f *family) float64 {
	if g.powerOf == nil {
		// The highest result may be that of the weakest parent.
		weakest := slices.MinFunc(g.parents, func(a, b *family) int { return cmp.Compare(a.SpecifiedDBm, b.SpecifiedDBm) })
		return f.SpecifiedDBm - weakest.SpecifiedDBm
	}
	return strongestDBm(f) - strongestDBm(g.powerOf...)
}

func strongestDBm(families ...*family) float64 {
	dBm := math.Inf(-1)
	for _, f := range families {
		for _, c := range f.carriers {
			dBm = max(dBm, c.powerDBm)
		}
	}
	return dBm
}
