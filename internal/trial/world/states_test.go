package world

import (
	"math"
	"slices"
)

// state is a power state. triggers are the radios that its while_on stands for.
type state struct {
	stateEntry
	triggers []*radio
}

func (s *state) isPlain() bool { return s.SensorMM == nil && s.triggers == nil }

func (s *state) holdsIn(p *position) bool {
	return includes(s.Exposures, p.exposure) && includes(s.Faces, p.side)
}

func (r *radio) hasStates() bool { return len(r.inState) > 0 }

func (r *radio) hasPath() bool { return r.path != nil }

func (r *radio) signalsIn(state string) []*signal {
	if own := r.inState[state]; own != nil {
		return own
	}
	return r.signals
}

func (w *world) hasSensor() bool {
	return slices.ContainsFunc(w.states, func(s *state) bool { return s.SensorMM != nil })
}

func (w *world) stateNames() (names []string) {
	for _, s := range w.states {
		names = append(names, s.Name)
	}
	return names
}

// statesOf lists the states that a radio may be in, at a distance from the phantom and while some radios are on.
// Another radio's transmission goes before the nearest sensor, and that before the way of use.
func (w *world) statesOf(r *radio, p *position, mm float64, on []*radio) []string {
	var following, plain []string
	sensed, nearestMM := "", math.Inf(1)
	for _, s := range w.states {
		switch reachMM, own := s.SensorMM[p.side], r.inState[s.Name] != nil; {
		case !s.holdsIn(p):
		case s.isPlain():
			plain = append(plain, s.Name)
		case !own:
		case slices.ContainsFunc(on, func(o *radio) bool { return o != r && slices.Contains(s.triggers, o) }):
			following = append(following, s.Name)
		case reachMM > 0 && mm <= reachMM && reachMM < nearestMM:
			sensed, nearestMM = s.Name, reachMM
		}
	}
	switch {
	case following != nil:
		return following
	case sensed != "":
		return []string{sensed}
	case plain != nil:
		return plain
	}
	return []string{""}
}

// distancesMM are those at which a side can be at its worst: the nearest, and just beyond each sensor's reach.
func (w *world) distancesMM(p *position) []float64 {
	distances := []float64{p.separationMM}
	for _, s := range w.states {
		if mm := s.SensorMM[p.side]; mm > 0 && mm >= p.separationMM && s.holdsIn(p) {
			distances = append(distances, mm+1e-6)
		}
	}
	return distances
}

// addPlainStates parts the ways of use among some states. Through the planner alone, some may be left to the default power.
func (w *world) addPlainStates() {
	var entries []stateEntry
	if w.convertible {
		entries = []stateEntry{{Name: "open", Faces: []string{"base", "lid"}}, {Name: "folded", Faces: sixSides}}
	} else {
		entries = []stateEntry{{Name: "first use"}, {Name: "second use"}, {Name: "third use"}}
		for _, exposure := range w.exposures() {
			entry := &entries[w.IntN(len(entries))]
			entry.Exposures = append(entry.Exposures, exposure)
		}
	}
	for _, entry := range entries {
		if (entry.Exposures != nil || entry.Faces != nil) && (w.onBench || w.chance(0.8)) {
			w.addState(&state{stateEntry: entry}, 0.7, -1, 4, w.radios)
		}
	}
}

// addSensors gives some sides one sensor, or two that reach differently far.
func (w *world) addSensors() {
	for i, name := range []string{"near", "nearer"}[:pick(w.dice, 1, 1, 2)] {
		s := &state{stateEntry: stateEntry{Name: name, SensorMM: map[string]float64{}}}
		for _, side := range append(slices.Clone(sixSides), "base") {
			if slices.ContainsFunc(w.positions, func(p *position) bool { return p.side == side }) && w.chance(0.7) {
				s.SensorMM[side] = float64(2*(2+w.IntN(10)) + i) // the two never have the same
			}
		}
		if w.chance(0.3) {
			s.Exposures = []string{pick(w.dice, w.exposures()...)}
		}
		if len(s.SensorMM) > 0 {
			w.addState(s, 0.7, 2, 7, w.radios)
		}
	}
}

// addFollowingStates has the radios of a set's slot cut their power while some or all of another slot's are on.
func (w *world) addFollowingStates() {
	for _, name := range []string{"together", "with another"}[:pick(w.dice, 1, 1, 2)] {
		slots := pick(w.dice, w.sets...).slots
		order := w.Perm(len(slots))
		trigger, followers := slots[order[0]], slots[order[1]].radios
		if w.chance(0.3) {
			trigger = w.slotOf(pick(w.dice, trigger.radios...))
		}
		s := &state{stateEntry{Name: name, WhileOn: []string{trigger.name}}, trigger.radios}
		if w.chance(0.3) {
			s.Exposures = []string{pick(w.dice, w.exposures()...)}
		}
		w.addState(s, 0.85, 2, 7, slices.DeleteFunc(slices.Clone(followers), func(r *radio) bool { return slices.Contains(s.triggers, r) }))
	}
}

// addState gives a share of some radios a power of their own in a state, between two cuts in dB. A cut below 0 is a rise.
func (w *world) addState(s *state, share, minDB, maxDB float64, radios []*radio) {
	w.states = append(w.states, s)
	// A band that uses another's path comes last, so that it can have the same cut.
	for _, r := range slices.Concat(slices.DeleteFunc(slices.Clone(radios), (*radio).hasPath), w.radiosWhere((*radio).hasPath)) {
		// A sensor's state with no row has the default power. No device raises its power so, near the body.
		needsRow := s.SensorMM != nil && r.hasStates()
		switch {
		case r.weak || !slices.Contains(radios, r):
		case r.path != nil && !needsRow && w.chance(0.3):
		case r.path != nil && r.path.inState[s.Name] != nil && w.chance(0.7):
			r.setState(s.Name, w.cut(r, r.signals, highestDBm(r.path.signals)-highestDBm(r.path.inState[s.Name])))
		case needsRow || w.chance(share):
			r.setState(s.Name, w.cut(r, r.signals, w.tenths(minDB, maxDB)))
		}
	}
}

func (r *radio) setState(name string, signals []*signal) {
	if r.inState == nil {
		r.inState = map[string][]*signal{}
	}
	r.inState[name] = signals
}

// cut returns a radio's signals with less power: under a cap, or else each mode by about as much.
func (w *world) cut(r *radio, signals []*signal, dB float64) (weaker []*signal) {
	capDBm, uneven := round(highestDBm(signals)-dB, 1), r.path == nil && w.chance(0.3)
	for _, s := range signals {
		s = s.clone()
		weaker = append(weaker, s)
		switch {
		case r.uncapped != nil:
			for i, dBm := range s.tuneUpDBm {
				s.tuneUpDBm[i], s.conductedDBm[i] = min(dBm, capDBm), round(s.conductedDBm[i]-max(0, dBm-capDBm), 1)
			}
		case uneven:
			s.shift(-dB * w.between(0.3, 1))
		default:
			s.shift(-dB)
		}
	}
	return weaker
}

func highestDBm(signals []*signal) float64 {
	dBm := math.Inf(-1)
	for _, s := range signals {
		dBm = max(dBm, slices.Max(s.tuneUpDBm))
	}
	return dBm
}
