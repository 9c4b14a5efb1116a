package world

import (
	"fmt"
	"slices"

	hilsim "sard/hil-sim"
)

// namesOf lists those under which sard may ask for a position: as it is, with a headset, at a distance of the
// coupling test, or just inside a sensor's.
func (w *world) namesOf(p *position) []string {
	distancesMM := []float64{0, 5, 10}
	for _, s := range w.states {
		distancesMM = append(distancesMM, s.SensorMM[p.side]-1)
	}
	names := []string{p.name}
	for _, mm := range distancesMM {
		names = append(names, fmt.Sprintf("%s at %g mm", p.name, mm))
	}
	return names
}

func withAccessory(names []string, accessory string) (with []string) {
	for _, name := range names {
		with = append(with, name+" with "+accessory)
	}
	return with
}

// scene gives the simulator the world's fields.
func (w *world) scene() *hilsim.Scene {
	scene := &hilsim.Scene{Seed: w.seed, Bench: w.figures, Faults: w.faults}
	for _, r := range w.radios {
		// A source with no state radiates in all. So on the bench, a device with states is always in one of them.
		states := []string{""}
		if slices.ContainsFunc(w.namesakes(r), (*radio).hasStates) {
			states = w.stateNames()
		}
		for _, state := range states {
			for _, s := range r.signalsIn(state) {
				for channel := range r.channelsMHz {
					scene.Sources = append(scene.Sources, w.sourcesOf(r, state, s, channel)...)
				}
			}
		}
	}
	return scene
}

func (w *world) sourcesOf(r *radio, state string, s *signal, channel int) []hilsim.Source {
	// This one radiates nothing. It gives the meter the power, of a radio that has no fields too.
	port := hilsim.Source{
		Radio: r.name, State: state, Mode: s.name, FreqMHz: r.zone(channel), Field: "hotspot", DutyCycle: s.duty,
		ConductedDBm: &s.conductedDBm[channel],
	}
	if len(w.namesakes(r)) > 1 {
		port.Antenna = r.antenna
	}
	if r.technology == "gsm" {
		port.FrameMS = 120.0 / 26
	}
	sources := []hilsim.Source{port}
	for _, p := range w.positions {
		names := w.namesOf(p)
		for _, l := range r.fields[p].lobes {
			source := port
			source.OffsetMM, source.Hotspot = l.at, hilsim.Hotspot{WidthMM: l.widthMM, DecayMM: l.decayMM}
			source.Falloff = []hilsim.Falloff{{SeparationMM: 0, Factor: r.falloff(p, 0)}, {SeparationMM: 50, Factor: r.falloff(p, 50)}}
			if r == w.radios[0] && p.sameSetup(w.hot) {
				source.Sag = w.sag
			}
			watts := l.peak * r.testedLevel(s, channel)
			source.Positions, source.Watts = append(withAccessory(names, "headset"), names...), watts
			sources = append(sources, source)
			for _, spare := range w.sparesFor(r, p) {
				source.Positions, source.Watts = withAccessory(names, spare.name), watts*spare.gain
				sources = append(sources, source)
			}
		}
	}
	return sources
}
