package campaign

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"sard/internal/base/problem"
)

// PowerState is a state in which the device sets its radios' powers differently.
type PowerState struct {
	Name string `json:"name" required:"true"`
	// Exposures are the conditions in which the device is in this state; all by default.
	Exposures []Exposure `json:"exposures,omitzero"`
	// Faces narrows them to some sides, such as a convertible's base.
	Faces []string `json:"faces,omitzero"`
	// SensorMM has the distance, for each side, within which a proximity sensor sets this state.
	SensorMM Distances `json:"sensor_mm,omitzero"`
	// WhileOn names the radios or groups whose transmission sets this state.
	WhileOn []string `json:"while_on,omitzero"`
}

// Distances has a distance in mm for some sides of the device.
type Distances struct {
	Front  float64 `json:"front,omitempty"`
	Back   float64 `json:"back,omitempty"`
	Left   float64 `json:"left,omitempty"`
	Right  float64 `json:"right,omitempty"`
	Top    float64 `json:"top,omitempty"`
	Bottom float64 `json:"bottom,omitempty"`
	Base   float64 `json:"base,omitempty"`
}

// ByFace has 0 for a side with no distance.
func (d Distances) ByFace() map[string]float64 {
	return map[string]float64{
		"front": d.Front, "back": d.Back, "left": d.Left, "right": d.Right, "top": d.Top, "bottom": d.Bottom, Base: d.Base,
	}
}

func (s *PowerState) hasSensor() bool { return s.SensorMM != Distances{} }

// Use is a state in which a radio is tested in a position.
type Use struct {
	// State is empty for the radio's default power.
	State string
	// SeparationMM is above the position's own where a sensor sets another state nearer to the body. Nearer names that state.
	SeparationMM float64
	Nearer       string
}

// Uses lists the states in which a radio can be on one antenna in a position.
func (c *Campaign) Uses(r *Radio, antenna string, at Position) (uses []Use) {
	if !slices.ContainsFunc(r.Powers, func(p Power) bool { return p.State != "" }) {
		return []Use{{SeparationMM: at.SeparationMM}}
	}
	face := cmp.Or(at.Face, at.Name)
	// reachMM is the distance up to which each state holds.
	reachMM := map[string]float64{}
	var plain, sensed, idle []string
	for i := range c.PowerStates {
		s := &c.PowerStates[i]
		own := slices.ContainsFunc(r.Powers, func(p Power) bool { return p.State == s.Name && p.isOn(antenna) })
		switch mm := s.SensorMM.ByFace()[face]; {
		case !at.Exposure.In(s.Exposures), len(s.Faces) > 0 && !slices.Contains(s.Faces, face):
		case len(s.WhileOn) > 0 && own:
			uses = append(uses, Use{State: s.Name, SeparationMM: at.SeparationMM})
		case len(s.WhileOn) > 0:
		case !s.hasSensor():
			plain, reachMM[s.Name] = append(plain, s.Name), math.Inf(1)
		case mm > 0 && mm >= at.SeparationMM && own:
			sensed, reachMM[s.Name] = append(sensed, s.Name), mm
		case mm > 0 && mm >= at.SeparationMM:
			idle, reachMM[s.Name] = append(idle, s.Name), mm
		}
	}
	if plain == nil {
		plain, reachMM[""] = []string{""}, math.Inf(1)
	}
	// A sensor with no power of its own for this antenna counts only if none has: it may be another antenna's.
	if sensed == nil && idle != nil {
		sensed = idle[:1]
	}
	return append(ladder(slices.Concat(sensed, plain), reachMM, at.SeparationMM), uses...)
}

// ladder tests each state 1 mm inside the distance at which a nearer one takes its place (KDB 616217 D04).
func ladder(states []string, reachMM map[string]float64, nearestMM float64) (uses []Use) {
	const marginMM = 1
	for _, state := range states {
		use := Use{State: state, SeparationMM: nearestMM}
		for _, other := range states {
			if mm := reachMM[other]; mm < reachMM[state] && mm-marginMM >= use.SeparationMM {
				use.SeparationMM, use.Nearer = mm-marginMM, other
			}
		}
		uses = append(uses, use)
	}
	return uses
}

// statesOf lists the states in which a radio is tested on an antenna. One with no positions is judged in every state.
func (c *Campaign) statesOf(r *Radio, antenna string) (states []string) {
	add := func(state string) {
		if !slices.Contains(states, state) {
			states = append(states, state)
		}
	}
	if len(r.Powers) > 0 && r.MPEDistanceMM == 0 {
		for _, at := range c.TestPositions() {
			for _, use := range c.Uses(r, antenna, at.Position) {
				if at.Exposure.In(r.Exposures) {
					add(use.State)
				}
			}
		}
	}
	if states != nil {
		return states
	}
	if r.TuneUpDBm != nil || !slices.ContainsFunc(r.Powers, func(p Power) bool { return p.isOn(antenna) }) {
		add("")
	}
	for _, p := range r.Powers {
		if p.isOn(antenna) {
			add(p.State)
		}
	}
	return states
}

// State returns the power state of that name, or nil.
func (c *Campaign) State(name string) *PowerState {
	if i := slices.IndexFunc(c.PowerStates, func(s PowerState) bool { return s.Name == name }); i >= 0 {
		return &c.PowerStates[i]
	}
	return nil
}

func (c *Campaign) validateState(s *PowerState, l *problem.List) {
	const minSensorMM, maxSensorMM = 1, 100
	validateExposures(l, s.Exposures)
	for i, face := range s.Faces {
		oneOf(l, problem.Index("faces", i), face, faces...)
	}
	distances := s.SensorMM.ByFace()
	for _, face := range slices.Sorted(maps.Keys(distances)) {
		if mm := distances[face]; mm != 0 {
			inRange(l, "sensor_mm."+face, mm, minSensorMM, maxSensorMM, "in mm")
		}
	}
	for i, name := range s.WhileOn {
		oneOf(l, problem.Index("while_on", i), name, c.radioAndGroupNames()...)
	}
	l.Require(!s.hasSensor() || len(s.WhileOn) == 0, "while_on", "a state follows a sensor or another radio, not both; remove one key")
}
