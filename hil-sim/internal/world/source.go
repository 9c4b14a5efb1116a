package world

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/hil-sim/internal/curve"
	"sard/hil-sim/internal/field"
)

// DipolePosition marks a source as the system-check dipole.
const DipolePosition = "dipole"

// Source is one of the scene's sources, ready for use.
type Source struct {
	// Positions is empty for any position.
	Positions                   []string
	Radio, Antenna, State, Mode string
	// FreqMHz is zero for any frequency.
	FreqMHz [2]float64
	// Field gives the time-averaged SAR at full power.
	Field              func(freqMHz float64) field.Func
	OffsetMM           [2]float64
	DutyCycle, FrameMS float64
	ConductedDBm       *float64
	// LogFalloff is the logarithm of a factor, by separation.
	LogFalloff curve.Linear
	Sag        Sag
}

// Sag is a loss of power in each transmission; hilsim.Sag describes it.
type Sag struct{ DropDB, AfterSeconds, OverSeconds float64 }

// factor is the share of the power that is left so long after the keying.
func (s Sag) factor(seconds float64) float64 {
	switch {
	case s.DropDB == 0 || seconds <= s.AfterSeconds:
		return 1
	case s.OverSeconds == 0:
		return FromDB(-s.DropDB)
	}
	return FromDB(s.DropDB * math.Expm1((s.AfterSeconds-seconds)/s.OverSeconds))
}

// IsDipole reports whether the generator feeds the source.
func (s Source) IsDipole() bool { return slices.Contains(s.Positions, DipolePosition) }

func (s Source) carries(t Transmission, freqMHz float64) bool {
	const slackMHz = 1e-6
	inRange := s.FreqMHz[1] == 0 || freqMHz >= s.FreqMHz[0]-slackMHz && freqMHz <= s.FreqMHz[1]+slackMHz
	fits := func(only, name string) bool { return only == "" || only == name }
	return inRange && fits(s.Radio, t.Radio) && fits(s.Antenna, t.Antenna) && fits(s.State, t.State) && fits(s.Mode, t.Mode)
}

// emission is the sources that radiate at one frequency in the present set-up.
type emission struct {
	freqMHz float64
	parts   []part
	frameMS float64
}

type part struct {
	at       field.Func
	offsetMM [2]float64
	crest    float64
	sag      Sag
}

func (w *World) emissionAt(freqMHz float64) *emission {
	if w.emission != nil && w.emission.freqMHz == freqMHz {
		return w.emission
	}
	e := &emission{freqMHz: freqMHz}
	gain := 1.0
	if w.stage == dipole {
		const bandwidth = 0.2
		detuning := (freqMHz/w.dipoleMHz - 1) / bandwidth
		gain = 1 / (1 + detuning*detuning)
	}
	position := w.fittedPosition(freqMHz)
	for _, s := range w.sources {
		here := slices.Contains(s.Positions, position) || len(s.Positions) == 0 && w.stage == placed
		if !here || !s.carries(w.radio, freqMHz) {
			continue
		}
		scale := gain
		if len(s.LogFalloff) > 0 {
			scale *= math.Exp(s.LogFalloff.Extended(w.separationMM))
		}
		e.parts = append(e.parts, part{s.Field(freqMHz).Scaled(scale), s.OffsetMM, 1 / cmp.Or(s.DutyCycle, 1), s.Sag})
		e.frameMS = cmp.Or(e.frameMS, s.FrameMS)
	}
	if w.stage == dipole && len(e.parts) == 0 {
		e.parts = []part{{at: field.Dipole(freqMHz).Scaled(gain), crest: 1}}
	}
	w.emission = e
	return e
}

// fittedPosition is a name such as "back with headset", if the transmitter has a source for that accessory, and else the plain one.
func (w *World) fittedPosition(freqMHz float64) string {
	for _, s := range w.sources {
		for _, name := range s.Positions {
			accessory, isVariant := strings.CutPrefix(name, w.position+" with ")
			if isVariant && strings.HasSuffix(" and "+w.accessory, " and "+accessory) && s.carries(w.radio, freqMHz) {
				return name
			}
		}
	}
	return w.position
}

// at returns the SAR so long after the keying, and the crest factor weighted by each source's part in it.
func (e *emission) at(local r3.Vec, seconds float64) (sar, crest float64) {
	for _, p := range e.parts {
		value := p.at(local.X-p.offsetMM[0], local.Y-p.offsetMM[1], local.Z) * p.sag.factor(seconds)
		sar, crest = sar+value, crest+value*p.crest
	}
	if sar == 0 {
		return 0, 1
	}
	return sar, crest / sar
}
