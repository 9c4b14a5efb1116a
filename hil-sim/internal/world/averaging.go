package world

import (
	"cmp"
	"maps"
	"math"
)

const (
	tickSeconds = 0.05
	// reserve is the share of the steady power that the device always keeps in hand, so that a call never falls silent.
	reserve = 0.5
)

// Averaging is the device's algorithm; hilsim.TimeAveraging describes it.
type Averaging struct {
	HeadroomDB, WindowSeconds, OvershootPercent float64
	Forgets                                     bool
}

// Request is a power that the operator asks for; hilsim.Request describes it.
type Request struct {
	Transmission *Transmission
	Seconds      float64
	PowerDBm     *float64
}

// averager grants, at each tick, as much of the power asked for as its budget allows. Powers are in units of the steady one.
type averager struct {
	Averaging
	startedAt float64
	tick      int
	// spent is the sum of the means, with the reserve counted as sent. leaving has what drops out of it at each tick.
	spent   float64
	leaving map[int]float64
	// window is in ticks. It and freqMHz are those of the last transmission, and isOn is set while that lasts.
	window  int
	freqMHz float64
	isOn    bool
	granted float64
	// script is what the operator has still to play, from scriptAt on.
	script   []Request
	scriptAt float64
}

// Average switches the algorithm on.
func (w *World) Average(a Averaging, script []Request) {
	now := w.Clock.Now()
	w.keyed, w.averager = nil, &averager{Averaging: a, startedAt: now, script: script, scriptAt: now}
}

// Steady switches it off.
func (w *World) Steady() { w.keyed, w.averager = nil, nil }

// IsAveraging reports whether it is on.
func (w *World) IsAveraging() bool { return w.averager != nil }

// catchUp runs the algorithm up to now. It must be called before the transmission changes, and before it is measured.
func (w *World) catchUp() {
	for a := w.averager; a != nil; a.tick++ {
		second := a.startedAt + float64(a.tick)*tickSeconds
		if second > w.Clock.Now() {
			return
		}
		w.playScript(second)
		a.step(w.asked(w.carrierAt(second)))
	}
}

func (w *World) playScript(second float64) {
	for a := w.averager; len(a.script) > 0 && a.scriptAt <= second; a.script = a.script[1:] {
		r := a.script[0]
		w.keyed, a.scriptAt = nil, a.scriptAt+r.Seconds
		if t := r.Transmission; t != nil {
			w.radio, w.emission, w.keyed = *t, nil, &Carrier{FreqMHz: t.FreqMHz, Level: 1, Since: second, AskedDBm: r.PowerDBm}
		}
	}
}

// asked returns 0 MHz if nothing transmits.
func (w *World) asked(c *Carrier) (power, freqMHz float64) {
	if c == nil {
		return 0, 0
	}
	power = FromDB(w.averager.HeadroomDB)
	if c.AskedDBm != nil {
		steadyDBm, _ := w.conducted(c.FreqMHz)
		power = min(power, FromDB(*c.AskedDBm-steadyDBm))
	}
	return power, c.FreqMHz
}

func (a *averager) step(asked, freqMHz float64) {
	if isNew := freqMHz > 0 && (!a.isOn || freqMHz != a.freqMHz); isNew {
		before := a.window
		a.freqMHz, a.window = freqMHz, int(math.Round(cmp.Or(a.WindowSeconds, fccWindowSeconds(freqMHz))/tickSeconds))
		if a.leaving == nil || a.Forgets {
			a.startAfresh()
		} else if a.window > before {
			a.stretch(before)
		}
	}
	a.isOn = freqMHz > 0
	if a.leaving == nil {
		return
	}
	a.spent -= a.leaving[a.tick]
	delete(a.leaving, a.tick)
	allowed := max(0, (1+a.OvershootPercent/100-a.spent)*float64(a.window))
	a.granted = min(asked, allowed)
	counted := min(max(a.granted, reserve), allowed) / float64(a.window)
	a.spent += counted
	a.leaving[a.tick+a.window] += counted
}

// startAfresh takes the last window to have been sent at the reserve.
func (a *averager) startAfresh() {
	a.spent, a.leaving = reserve, map[int]float64{}
	for i := range a.window {
		a.leaving[a.tick+i] = reserve / float64(a.window)
	}
}

// stretch spreads what is still to leave a shorter window over the present one, so that the reserve is there throughout.
func (a *averager) stretch(before int) {
	short := maps.Clone(a.leaving)
	for i := range a.window {
		if i < before {
			a.spent -= a.leaving[a.tick+i]
			a.leaving[a.tick+i] = 0
		}
		share := short[a.tick+i*before/a.window] * float64(before) / float64(a.window)
		a.spent, a.leaving[a.tick+i] = a.spent+share, a.leaving[a.tick+i]+share
	}
}

func fccWindowSeconds(freqMHz float64) float64 {
	switch {
	case freqMHz < 3000:
		return 100
	case freqMHz <= 6000:
		return 60
	}
	return 30
}
