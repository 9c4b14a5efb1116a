package world

import (
	"slices"

	hilsim "sard/hil-sim"
)

// spare is another battery or audio accessory of a push-to-talk radio, and its factor on the SAR.
type spare struct {
	name    string
	isAudio bool
	gain    float64
}

var wideUHF = band{"UHF", "generic", [2]float64{450, 512}, []float64{450, 462.4, 474.8, 487.2, 499.6, 512}, 0, 34, false, 22, nil, nil}

// pttTroubles are push-to-talk radios, of which reported SAR counts half the time.
var pttTroubles = []trouble{
	{name: "ptt-channels", sound: true, costly: true, choose: chooseWorkRadio, shape: func(w *world) {
		// KDB 643646 lets 4 W/kg stand for other channels, which is half the limit.
		for i := range w.radios[0].efficiency {
			w.radios[0].efficiency[i] = w.between(1, 2)
		}
	}, strike: listEveryChannel},
	{name: "ptt-accessories", sound: true, costly: true, extraDraws: 1, choose: func(w *world, r *recipe) {
		chooseWorkRadio(w, r)
		r.bands[0] = pick(w.dice, uhf, wideUHF)
	}, shape: addSpares},
	{name: "ptt-accessories-elsewhere", planOnly: true, choose: choosePTT, shape: addSpares},
	{name: "understated-duty", planOnly: true, choose: choosePTT, shape: func(w *world) { w.radios[0].signals[0].maxDuty = 0.5 },
		strike: func(w *world) {
			w.file.Radios[0].MaxDutyCycle = 0.25
			w.tell("the campaign says that the user talks a quarter of the time")
		}},
	{name: "sagging-radio", sound: true, benchOnly: true, choose: func(w *world, r *recipe) {
		w.become(r, pttRadio, headWorn, headWorn)
		w.alone(r, link868)
		w.occupational = false
		if r.ratio = w.drawRatio(0.6); r.ratio < margin {
			r.ratio *= 0.7 // the whole loss is made up for, though the scan had only a part of it
		}
	}, strike: func(w *world) {
		w.file.Drift, w.sag = "compensate", hilsim.Sag{DropDB: w.tenths(0.4, 1.3), AfterSeconds: steadySeconds, OverSeconds: w.tenths(20, 120)}
		w.tell("in %s the power sags after each keying: %+v", w.hot.name, w.sag)
	}},
}

func choosePTT(w *world, r *recipe) {
	w.become(r, pttRadio)
	w.alone(r, uhf)
}

func chooseWorkRadio(w *world, r *recipe) {
	w.become(r, pttRadio)
	w.rules, w.occupational = pick(w.dice, fccKDB, fcc2021), true
	*r = recipe{bands: []band{wideUHF}, ratio: w.drawRatio(0.6)}
}

func addSpares(w *world) {
	for _, s := range []spare{{name: "large battery"}, {name: "thin battery"}, {name: "earpiece", isAudio: true}} {
		if s.gain = w.between(0.8, 1.5); w.chance(0.6) {
			w.spares = append(w.spares, s)
		}
	}
	if w.namesAntennas = w.chance(0.3); w.namesAntennas && !w.onBench {
		w.addSecondAntenna(w.radios[0])
	}
}

func listEveryChannel(w *world) {
	r := w.radios[0]
	w.file.Radios[0].Channels = habit{true, w.chance(0.5)}.describeSignal(r, r.signals[0]).Channels
}

// sparesFor lists those that can be on the radio in a position. An audio accessory is for a radio that is worn.
func (w *world) sparesFor(r *radio, p *position) []spare {
	return slices.DeleteFunc(slices.Clone(w.spares), func(s spare) bool { return r.weak || s.isAudio && p.exposure != body })
}

func (w *world) worstSpare(r *radio, p *position) float64 {
	gain := 1.0
	for _, s := range w.sparesFor(r, p) {
		gain = max(gain, s.gain)
	}
	return gain
}
