package world

import hilsim "sard/hil-sim"

// steadySeconds is how long the power holds after a keying. A loss that is over before the first reading cannot be seen.
const steadySeconds = 10

// benchTroubles are those that only the whole chain can meet: of the device's power, its reach, and the bench's calibration.
var benchTroubles = []trouble{
	{name: "droop", benchOnly: true, choose: chooseOffCentre, shape: moveIntoCorner, strike: func(w *world) {
		w.sag = hilsim.Sag{DropDB: w.tenths(1, 1.8), AfterSeconds: steadySeconds, OverSeconds: w.duringAreaScan(0.06, 0.14)}
		w.mayCompensate()
		w.tell("in %s the power droops after each keying: %+v", w.hot.name, w.sag)
	}},
	{name: "power-step", benchOnly: true, choose: chooseOffCentre, shape: moveIntoCorner, strike: func(w *world) {
		w.sag = hilsim.Sag{DropDB: w.tenths(1, 2), AfterSeconds: steadySeconds + w.duringAreaScan(0, 0.3)}
		w.mayCompensate()
		w.tell("in %s the power steps down after each keying: %+v", w.hot.name, w.sag)
	}},
	{name: "tired-battery", benchOnly: true, choose: chooseSmall, strike: func(w *world) {
		s := &w.script
		s.batteryLossDB, s.tiresAfter, s.tiresAnywhere = w.tenths(1, 2), 5+w.IntN(60), w.chance(0.3)
		s.retest, s.charge = true, w.chance(0.4)
		w.mayCompensate()
		if w.chance(0.3) {
			s.stopWhenTired, s.editAtStop = true, pick(w.dice, nil, noteTemperature)
		}
	}},
	{name: "head-overhang", benchOnly: true, choose: func(w *world, r *recipe) {
		w.become(r, handset)
		w.alone(r, link1920, link868)
		w.rules, w.hotspot, w.clip, w.headset, r.hotExposure = pick(w.dice, fccKDB, rss5), false, false, false, head
		w.sizeMM = [3]float64{round(w.between(235, 260), 0), 48, 20}
	}, shape: func(w *world) {
		r := w.radios[0]
		r.antennaMM = [3]float64{w.sizeMM[0]/2 - w.tenths(2, 12), 0, 0}
		r.sources = []source{{r.antennaMM, [2]float64{8, 8}, 1}, {[3]float64{-60, 0, 0}, [2]float64{16, 12}, w.between(0.1, 0.25)}}
		w.tell("the antenna lies beyond the reach of the head phantom")
	}},
	{name: "mistyped-calibration", benchOnly: true, choose: chooseTiny, strike: func(w *world) {
		w.script.realBench, w.script.check = true, true
		w.mistypeSometime(scaleSensitivity(w.between(1.3, 1.5)))
	}},
	{name: "mistyped-liquid", benchOnly: true, choose: func(w *world, r *recipe) {
		chooseTiny(w, r)
		r.ratio = w.between(1.105, 1.125)
	}, strike: func(w *world) {
		// The liquid is near one end of its tolerance, and is mistyped towards the other.
		w.script.realBench, w.script.check = true, true
		w.figures.ConductivityPercent, w.script.editAtStart = 9, scaleConductivity(1.045)
		w.mistypeSometime(scaleConductivity(0.955 / 1.045))
	}},
	{name: "failed-check", benchOnly: true, choose: chooseTiny, strike: func(w *world) {
		w.figures.SensitivityPercent = -w.tenths(20, 35)
		w.script.realBench, w.script.check, w.script.override = w.chance(0.4), true, true
		w.tell("the probe's sensitivity is off by %g %%", w.figures.SensitivityPercent)
	}},
	{name: "stale-liquid", benchOnly: true, choose: chooseTiny, strike: func(w *world) {
		// A check would show this much, so the operator makes none.
		w.figures.ConductivityPercent = w.tenths(20, 35)
		w.script.realBench, w.script.override, w.script.liquidAgeDays = w.chance(0.3), true, 30+w.IntN(400)
		w.tell("the liquid was measured %d days ago, and its conductivity has since risen by %g %%",
			w.script.liquidAgeDays, w.figures.ConductivityPercent)
	}},
}

// mayCompensate has some campaigns make up for a loss of power, in place of a new attempt.
func (w *world) mayCompensate() {
	if w.chance(0.3) {
		w.file.Drift = "compensate"
	}
}

func chooseSmall(w *world, r *recipe) {
	w.become(r, smallKinds...)
	w.alone(r, link868, link1920, lte13, lte13, umts2)
}

// chooseTiny has a single test, since a bench that is taken for real is driven in real time.
func chooseTiny(w *world, r *recipe) {
	w.become(r, headWorn)
	w.alone(r, link868, link1920, lte13)
	w.rules = pick(w.dice, fccKDB, fcc2021, rss5, rss6, icnirp)
}

// chooseOffCentre has a device so large that the middle of it is in the noise.
func chooseOffCentre(w *world, r *recipe) {
	w.become(r, tablet, handset, bodyWorn, bodyWorn, headWorn, headWorn, headWorn)
	w.alone(r, oneChannelBands...)
	if w.isCostly() {
		w.rules, w.hotspot = pick(w.dice, fccKDB, fcc2021, rss5), false
	} else {
		w.sizeMM[0], w.sizeMM[1] = round(w.between(150, 180), 0), round(w.between(100, 125), 0)
	}
}

// duringAreaScan draws a time, as a share of what the area scan of a face takes. A loss is hardest
// to see if it is over before that scan has come to the source.
func (w *world) duringAreaScan(low, high float64) (seconds float64) {
	const stepMM, secondsEach = 15, 0.5
	points := (w.sizeMM[0]/stepMM + 3) * (w.sizeMM[1]/stepMM + 3)
	return round(w.between(low, high)*points*secondsEach, 1)
}

func moveIntoCorner(w *world) {
	if w.chance(0.8) {
		hideSourceAtTheEnd(w)
		w.radios[0].sources = w.radios[0].sources[:1]
	}
}

// mistypeSometime has the bench file spoilt after the system check: before the run, during a stop, or for reprocessing.
func (w *world) mistypeSometime(e *edit) {
	switch s := &w.script; w.IntN(3) {
	case 0:
		s.editAfterCheck = e
	case 1:
		s.stopAfter, s.editAtStop = 1+w.IntN(3), e
	default:
		s.reprocess, s.editToReprocess = true, e
	}
}
