package plan

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"sard/internal/input/campaign"
	"sard/record"
)

// usesAt lists the states in which a radio is tested on a side. A state that holds only beyond a sensor's distance
// needs no test if it has no more power than the one that is tested nearer.
func (p *Plan) usesAt(r *radio, s *position) []campaign.Use {
	if !s.exposure.In(r.Exposures) || s.required.OnlyNFC && !r.IsNFC() || p.mpeDistanceMM(r) > 0 {
		return nil
	}
	return slices.DeleteFunc(p.campaign.Uses(r.Radio, r.port, s.required.Position), func(use campaign.Use) bool {
		return use.SeparationMM > s.SeparationMM && !r.isStronger(use.State, use.Nearer)
	})
}

// isStronger reports whether any channel of any mode has a higher tune-up limit in one state than in another.
func (r *radio) isStronger(state, than string) bool {
	type channel struct {
		mode    string
		freqMHz float64
	}
	limits := map[channel]float64{}
	for _, c := range r.carriers {
		if c.signal.State == than {
			limits[channel{c.signal.Mode, c.signal.FreqMHz}] = c.signal.TuneUpDBm
		}
	}
	return slices.ContainsFunc(r.carriers, func(c *carrier) bool {
		dBm, known := limits[channel{c.signal.Mode, c.signal.FreqMHz}]
		return c.signal.State == state && (!known || c.signal.TuneUpDBm > dBm)
	})
}

// addSensorPositions adds to a side's ladder each distance at which some radio is tested.
func (p *Plan) addSensorPositions(near *position) {
	for _, r := range p.radios {
		for _, use := range p.usesAt(r, near) {
			if near.at(use.SeparationMM) != nil {
				continue
			}
			at := near.required
			at.SeparationMM, at.Clause = use.SeparationMM, "KDB 616217 D04: 1 mm inside the proximity sensor's distance"
			at.Unconfirmed = []string{"KDB 616217 needs sums both at the usual distance and at a sensor's"}
			s := newPosition(p.campaign, at)
			p.name(s, fmt.Sprintf("%s at %g mm", near.Position, use.SeparationMM))
			s.near, s.ladder, near.ladder = near, nil, append(near.ladder, s)
		}
	}
	slices.SortFunc(near.ladder, func(a, b *position) int { return cmp.Compare(a.SeparationMM, b.SeparationMM) })
}

// at returns the position of this side at a distance, or nil.
func (s *position) at(mm float64) *position {
	if i := slices.IndexFunc(s.near.ladder, func(o *position) bool { return o.SeparationMM == mm }); i >= 0 {
		return s.near.ladder[i]
	}
	return nil
}

// positionsByState lists the positions in which a radio is tested in each state, in the order of testing.
func (p *Plan) positionsByState(r *radio) map[string][]*position {
	positions := map[string][]*position{}
	for _, s := range p.positions {
		if s.near != s {
			continue
		}
		for _, use := range p.usesAt(r, s) {
			positions[use.State] = append(positions[use.State], s.at(use.SeparationMM))
		}
	}
	return positions
}

// seriesFor returns the series that hold for a radio in a position, one for each family. At a sensor's distance
// where the radio is not tested itself, those of the next nearer position stand for it.
func (r *radio) seriesFor(place *position) (found []*series) {
	farthest := place.near
	for _, at := range place.near.ladder {
		if at.SeparationMM <= place.SeparationMM && slices.ContainsFunc(r.families, func(f *family) bool { return f.seriesAt[at] != nil }) {
			farthest = at
		}
	}
	for _, f := range r.families {
		at := farthest
		if f.triggers != nil { // such a state follows no sensor
			at = place.near
		}
		if s := f.seriesAt[at]; s != nil {
			found = append(found, s)
		}
	}
	return found
}

// membersOf lists what the name of a radio or a group stands for.
func (p *Plan) membersOf(name string) (members []*radio) {
	for _, path := range p.campaign.PathsOf(name) {
		members = append(members, p.radioOf(record.Transmitter{Radio: path.Radio, Antenna: path.Antenna}))
	}
	return members
}

// requireStates finds the states that a radio has powers for, and that no position of the device would select.
func (p *Plan) requireStates() {
	positions := slices.Concat(p.campaign.RequiredPositions(), p.campaign.TestPositions())
	for _, state := range p.campaign.PowerStates {
		var radios []string
		for _, r := range p.campaign.Radios {
			if slices.ContainsFunc(r.Powers, func(row campaign.Power) bool { return row.State == state.Name }) {
				radios = append(radios, r.Name)
			}
		}
		if radios == nil || len(positions) == 0 {
			continue
		}
		lacksSide := func(face string) bool {
			return !slices.ContainsFunc(positions, func(at campaign.Requirement) bool {
				return at.Exposure.In(state.Exposures) && cmp.Or(at.Face, at.Name) == face
			})
		}
		for _, e := range state.Exposures {
			if p.lacksPosition(e) {
				text := fmt.Sprintf("the state %q is for %s use, for which the device has no position", state.Name, e)
				p.requireOnce(p.requirement(campaign.NeedsExposure, radios, e, text, positionRemedy))
			}
		}
		if len(state.Faces) > 0 && !slices.ContainsFunc(state.Faces, func(face string) bool { return !lacksSide(face) }) {
			text := fmt.Sprintf("the state %q is for sides that no position has in its exposures", state.Name)
			p.requireOnce(p.requirement(campaign.NeedsExposure, radios, "", text, "correct its faces"))
		}
		distances := state.SensorMM.ByFace()
		for _, face := range slices.Sorted(maps.Keys(distances)) {
			if distances[face] > 0 && lacksSide(face) {
				p.notices = append(p.notices, fmt.Sprintf("the state %q has a sensor on the %s side, which no position has", state.Name, face))
			}
		}
	}
}
