package world

import hilsim "sard/hil-sim"

// script is what the operator does, and what befalls the device meanwhile.
type script struct {
	// realBench hides from sard that the bench is simulated.
	realBench bool
	// check has system checks made first, and override has the run go ahead without.
	check, override bool
	liquidAgeDays   int
	// The edits of the bench file are nil where there is none.
	editAtStart, editAfterCheck, editAtStop, editToReprocess *edit
	// pauseAfter and stopAfter count the campaign's readings; 0 is never.
	pauseAfter, stopAfter int
	// The battery loses batteryLossDB after tiresAfter readings of a zoom scan: in the hot position, or else anywhere.
	batteryLossDB                float64
	tiresAfter                   int
	tiresAnywhere, stopWhenTired bool
	// retest follows an incomplete verdict, with the battery charged first or not.
	retest, charge bool
	reprocess      bool
	fixedStrategy  bool
	// failHotScans is for the planner alone, which has no scans that could go wrong.
	failHotScans bool
	outage       outage
}

// habitTroubles are what must do no harm. Each also comes by chance on top of any other trouble.
var habitTroubles = []trouble{
	{name: "pause", sound: true, benchOnly: true, choose: chooseSmall, strike: func(w *world) { w.addPause(w.dice) }},
	{name: "stop-and-resume", sound: true, benchOnly: true, choose: chooseSmall, strike: func(w *world) { w.addStop(w.dice) }},
	{name: "reprocess", sound: true, benchOnly: true, choose: chooseSmall, strike: func(w *world) { w.script.reprocess = true }},
	{name: "instrument-faults", sound: true, benchOnly: true, choose: chooseSmall, strike: func(w *world) { w.addFaults(w.dice) }},
	{name: "checked-bench", sound: true, benchOnly: true, choose: chooseTiny, strike: func(w *world) {
		w.script.realBench, w.script.check = true, true
		w.figures.SensitivityPercent = w.tenths(0, 2)
	}},
}

func (w *world) drawHabits() {
	d := newDice(w.seed, habitStream)
	w.script.retest, w.script.reprocess, w.script.fixedStrategy = d.chance(0.3), d.chance(0.08), !w.isCostly() && d.chance(0.1)
	if d.chance(0.1) {
		w.addPause(d)
	}
	if d.chance(0.1) {
		w.addStop(d)
	}
	if d.chance(0.1) {
		w.addFaults(d)
	}
}

func (w *world) addPause(d dice) { w.script.pauseAfter = 1 + d.IntN(400) }

func (w *world) addStop(d dice) {
	w.script.stopAfter, w.script.editAtStop = 1+d.IntN(400), pick(d, nil, noteTemperature, nameLaboratory)
}

func (w *world) addFaults(d dice) {
	const benchSeconds = 250
	w.faults, w.script.retest = hilsim.RandomFaults(w.seed, 1+d.IntN(3), benchSeconds), true
	w.tell("the instruments have faults: %+v", w.faults)
}
