package plan

import (
	"cmp"
	"math"
	"slices"

	"sard/exposure"
)

// gate is an exposure.Gate between families.
type gate struct {
	step             exposure.Step
	parents, powerOf []*family
	spotCheck        *family
}

// unlistedMode is one that a radio lacks in a part of its band.
type unlistedMode struct {
	exposure.UnlistedMode
	part int
}

// familyKey is what the carriers of a family share. LTE and NR modes that differ only in RB offset have no name in it.
type familyKey struct {
	peerKey
	name         string
	modulation   exposure.Modulation
	allocation   exposure.Allocation
	aggregation  exposure.Aggregation
	bandwidthMHz float64
	highPower    bool
}

type peerKey struct {
	part  int
	state string
}

func familyKeyOf(c *carrier) familyKey {
	s := c.setting
	key := familyKey{peerKey{c.part, s.State}, s.Mode.Name, s.Mode.Modulation, s.Mode.Allocation, s.Mode.Aggregation, s.BandwidthMHz,
		s.Mode.PowerClass == 2 && s.Technology == exposure.LTE} // NR is tested at full duty in both classes
	if key.allocation != "" {
		key.name = ""
	}
	return key
}

// groupModes makes the radio's families in the order of testing, and ties each to those that may stand for it.
func (p *Plan) groupModes(r *radio) {
	families, peers := map[familyKey]*family{}, map[peerKey][]*family{}
	var order []peerKey
	for _, c := range r.carriers {
		key := familyKeyOf(c)
		if families[key] == nil {
			families[key] = p.newFamily(r, key, c)
			if peers[key.peerKey] == nil {
				order = append(order, key.peerKey)
			}
			peers[key.peerKey] = append(peers[key.peerKey], families[key])
		}
		families[key].carriers = append(families[key].carriers, c)
	}
	slices.SortStableFunc(order, func(a, b peerKey) int { return cmp.Compare(a.part, b.part) })
	for _, key := range order {
		r.arrange(peers[key])
		if f := peers[key][0]; f.triggers != nil && !r.follows(f.state) {
			r.following = append(r.following, f)
		}
	}
}

func (p *Plan) newFamily(r *radio, key familyKey, first *carrier) *family {
	s := first.setting
	f := &family{radio: r, state: key.state, part: key.part, triggers: p.triggersOf(key.state), seriesAt: map[*position]*series{}}
	f.Mode = exposure.Mode{
		Modulation: key.modulation, Allocation: key.allocation, BandwidthMHz: key.bandwidthMHz, Secondary: s.Mode.Secondary,
		BaseModulation: s.BaseModulation, Aggregation: key.aggregation, HighPower: key.highPower, Duty: s.Duty.InUse(),
	}
	if p.campaign.FollowsPTTSteps() && s.Duty.PushToTalk && s.Technology == exposure.Generic {
		f.Procedure = exposure.PushToTalk
	}
	return f
}

// arrange adds the families of one state and one part of the band.
func (r *radio) arrange(families []*family) {
	var modes []*exposure.Mode
	familyOf := map[*exposure.Mode]*family{}
	for _, f := range families {
		f.SpecifiedDBm = 10 * math.Log10(highestMW(f.carriers, (*carrier).averageMW))
		for _, c := range f.carriers {
			c.headroomDB = f.SpecifiedDBm - 10*math.Log10(c.averageMW())
		}
		low, high := f.spanMHz()
		f.frequencyBand = exposure.FrequencyBand((low + high) / 2)
		modes, familyOf[&f.Mode] = append(modes, &f.Mode), f
	}
	familiesOf := func(modes []*exposure.Mode) (families []*family) {
		for _, m := range modes {
			families = append(families, familyOf[m])
		}
		return families
	}
	r.Technology.Traits().Arrange(modes)
	r.families = append(r.families, familiesOf(modes)...)
	lowMHz, _ := families[0].spanMHz()
	for _, m := range r.Technology.Traits().Unlisted(modes, lowMHz) {
		if lacking := (unlistedMode{m, families[0].part}); !slices.Contains(r.unlisted, lacking) {
			r.unlisted = append(r.unlisted, lacking)
		}
	}
	for _, f := range families {
		for _, g := range f.Gates {
			f.gates = append(f.gates, gate{g.Step, familiesOf(g.Parents), familiesOf(g.PowerOf), familyOf[g.SpotCheck]})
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

// spanMHz returns the frequencies of the family's lowest and highest channel.
func (f *family) spanMHz() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, c := range f.carriers {
		low, high = min(low, c.signal.FreqMHz), max(high, c.signal.FreqMHz)
	}
	return low, high
}
