package world

import (
	"fmt"
	"math"

	hilsim "sard/hil-sim"
)

// falloff is the factor on a field when the device is not at its position's distance.
func (p *position) falloff(separationMM float64) float64 {
	return math.Exp((p.separationMM - separationMM) / 25)
}

// names are those under which sard may ask for the position: as it is, with a headset, or at a distance of the coupling test.
func (p *position) names() []string {
	names := []string{p.name, p.name + " with headset"}
	for mm := 0; mm <= 10; mm += 5 {
		names = append(names, fmt.Sprintf("%s at %d mm", p.name, mm))
	}
	return names
}

// scene gives the simulator the world's fields.
func (w *world) scene() *hilsim.Scene {
	scene := &hilsim.Scene{Seed: w.seed, Bench: w.figures, Faults: w.faults}
	for _, r := range w.radios {
		for _, s := range r.signals {
			for channel := range r.channelsMHz {
				scene.Sources = append(scene.Sources, w.sourcesOf(r, s, channel)...)
			}
		}
	}
	return scene
}

func (w *world) sourcesOf(r *radio, s *signal, channel int) []hilsim.Source {
	// This one radiates nothing. It gives the meter the power, of a radio that has no fields too.
	port := hilsim.Source{
		Radio: r.name, Mode: s.name, FreqMHz: r.zone(channel), Field: "hotspot", DutyCycle: s.duty, ConductedDBm: &s.conductedDBm[channel],
	}
	if r.technology == "gsm" {
		port.FrameMS = 120.0 / 26
	}
	sources := []hilsim.Source{port}
	for _, p := range w.positions {
		for _, l := range r.fields[p].lobes {
			source := port
			source.Positions, source.OffsetMM, source.Watts = p.names(), l.at, l.peak*r.testedLevel(s, channel)
			source.Hotspot = hilsim.Hotspot{WidthMM: l.widthMM, DecayMM: l.decayMM}
			source.Falloff = []hilsim.Falloff{{SeparationMM: 0, Factor: p.falloff(0)}, {SeparationMM: 50, Factor: p.falloff(50)}}
			if r == w.radios[0] && p == w.hot {
				source.Sag = w.sag
			}
			sources = append(sources, source)
		}
	}
	return sources
}
