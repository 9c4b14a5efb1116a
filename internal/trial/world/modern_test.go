package world

import "slices"

// modernDevices are well described as their makers do it: by band names, antennas, power states and groups.
var modernDevices = []trouble{
	modern("ladder", 3, features{radios: 1, modes: 1, antennas: 0.1, plain: 0.3, sensors: 0.1}),
	modern("power-states", 2, features{radios: 2, modes: 0.2, antennas: 0.5, plain: 1, following: 0.2}),
	modern("sensors", 3, features{radios: 3, modes: 0.15, antennas: 0.2, plain: 0.5, sensors: 1, following: 0.3}),
	modern("while-on", 3, features{radios: 4, modes: 0.1, antennas: 0.1, plain: 0.3, following: 1}),
	modern("groups", 2, features{radios: 5, modes: 0.05, antennas: 0.4, inner: 0.2, plain: 0.3, sensors: 0.1, following: 0.2}),
	modern("band-in-band", 3, features{radios: 3, modes: 0.1, antennas: 0.1, inner: 1, plain: 0.5, sensors: 0.2, following: 0.6}),
	modern("phablet", 2, features{kind: handset, radios: 2, modes: 0.15, antennas: 0.1, inner: 0.1, plain: 1, sensors: 0.2, following: 0.2}),
	modern("laptop", 1, features{kind: laptop, radios: 3, modes: 0.2, antennas: 0.4, inner: 0.2, plain: 0.5, sensors: 0.3, following: 0.2}),
	{name: "nonlinear-mode", sound: true, planOnly: true, choose: chooseSpotChecks, shape: func(w *world) {
		// The rules have one test in each way of use for just this.
		signals := w.radios[0].signals
		signals[len(signals)-1].gain = w.between(1.3, 3)
	}},
	{name: "hot-edge", sound: true, planOnly: true, choose: func(w *world, r *recipe) {
		w.become(r, handset, tablet)
		w.alone(r, oneChannelBands...)
		w.rules, r.hotExposure, r.ratio = icnirp, body, w.drawRatio(0.6) // the EU tests every side
	}},
	{name: "weak-middle-channel", sound: true, choose: func(w *world, r *recipe) {
		with(umts2, gsm1900, ism915, wifi2, lte4)(w, r)
		w.rules, w.hotspot, r.ratio = pick(w.dice, rss5, rss6, icnirp), false, w.drawRatio(0.6)
	}, shape: func(w *world) {
		// IEC 62209 tests the band's ends in its highest position, however low that is.
		w.radios[0].efficiency[pick(w.dice, 0, 2)] *= w.between(2.4, 3.5)
	}},
	{name: "exempt-source", sound: true, costly: true, choose: func(w *world, r *recipe) {
		w.become(r, bodyWorn)
		w.rules, *r = pick(w.dice, rss5, rss6), recipe{bands: []band{link1920, bluetooth}, inSet: 2, ratio: w.justOver()}
	}, shape: func(w *world) {
		// Canada's table stands for 0.4 W/kg, and has 3 or 4 mW here.
		first, exempt := w.radios[0], w.radios[1]
		first.sources = first.sources[:1]
		exempt.antennaMM, exempt.sources, exempt.sarPerWatt = first.antennaMM, first.sources, 90
		exempt.signals[0].level()
		exempt.signals[0].shift(5 - exempt.signals[0].tuneUpDBm[0])
	}},
}

// features has the most bands of a device, and the chance of each thing that it may have.
type features struct {
	kind   string
	radios int
	// These are for each radio: modes, a second antenna, and a band inside it.
	modes, antennas, inner float64
	// These are for the device: states by use, by sensor and by another radio.
	plain, sensors, following float64
}

func modern(name string, extraDraws int, f features) trouble {
	return trouble{name: name, sound: true, costly: f.kind != "" || f.radios > 3, extraDraws: extraDraws, choose: f.choose, shape: f.shape}
}

// choose leaves the radios to shape.
func (f features) choose(w *world, r *recipe) {
	switch {
	case f.kind == handset:
		w.becomePhablet(r)
	case f.kind != "":
		w.become(r, f.kind)
	case w.onBench:
		w.become(r, bodyWorn, watch, headWorn)
	default:
		w.become(r, handset, handset, tablet, laptop, bodyWorn, bodyWorn, bodyWorn, watch, watch, headWorn, dongle)
	}
	*r = recipe{ratio: w.drawRatio(0.6)}
	if f.kind == handset && w.chance(0.7) {
		r.hotExposure = limb
	}
}

func (f features) shape(w *world) {
	count := max(1, f.radios-pick(w.dice, 0, 1, 1, 2))
	if w.onBench {
		count, f.modes, f.antennas = min(count, 2), f.modes/3, f.antennas/2
	}
	w.namesAntennas = true
	for _, p := range w.drawPlans(count, f.inner == 1) {
		withInner := p.inner != nil && w.chance(f.inner)
		first := w.newRadio(w.named(p), w.chance(f.modes), count > 1 || w.hotspot || withInner)
		w.addOnAntenna(first)
		w.drawPowerHabit(first)
		if w.chance(f.antennas) {
			w.addSecondAntenna(first)
		}
		if withInner {
			w.addInnerBand(first)
		}
	}
	w.Shuffle(len(w.radios), func(i, j int) { w.radios[i], w.radios[j] = w.radios[j], w.radios[i] }) // the first is the strongest
	w.addGroupSets()
	sensors, following := w.chance(f.sensors), w.chance(f.following) && len(w.sets) > 0
	if w.chance(f.plain) || w.onBench && (sensors || following) {
		w.addPlainStates()
	}
	if sensors {
		w.addSensors()
	}
	if following {
		w.addFollowingStates()
	}
}

// drawPlans draws different bands, with one that holds another first if that is wanted.
func (w *world) drawPlans(count int, withInner bool) (plans []*bandPlan) {
	for len(plans) < count {
		p := pick(w.dice, pick(w.dice, olderPlans, ltePlans, ltePlans, nrPlans, nrPlans, wifiPlans, wifiPlans, []*bandPlan{classicPlan})...)
		if !slices.Contains(plans, p) && (p.inner != nil || !withInner || len(plans) > 0) {
			plans = append(plans, p)
		}
	}
	return plans
}

// addOnAntenna adds a radio, often on the antenna of another.
func (w *world) addOnAntenna(r *radio) {
	if others := w.radiosWhere(func(o *radio) bool { return o.name != r.name }); len(others) > 0 && w.chance(0.5) {
		o := pick(w.dice, others...)
		// Bands that may stand for each other are put together by addInnerBand alone.
		if !slices.ContainsFunc(w.radios, func(t *radio) bool { return t.name == r.name && t.antenna == o.antenna }) {
			r.moveTo(o.antennaMM)
			r.antenna, r.lidMM = o.antenna, o.lidMM
		}
	}
	w.radios = append(w.radios, r)
}

// drawPowerHabit has half the radios set their other powers by a cap on all modes.
func (w *world) drawPowerHabit(r *radio) {
	if w.chance(0.5) {
		return
	}
	if r.signals[0].name == "" {
		r.signals[0].level() // such a radio's row is its limit on every channel
	}
	r.uncapped = r.signals
}

// chooseSpotChecks has LTE whose last mode is in power class 2, or has uplink carrier aggregation.
func chooseSpotChecks(w *world, r *recipe) {
	w.become(r, smallKinds...)
	b, last := w.named(lte41Plan), lteModes[0]
	last.name, last.aggregation = "uplink CA", "uplink"
	if w.chance(0.5) {
		last.name, last.aggregation, last.powerClass, last.offsetsDB = "class 2", "", 2, []float64{1.5, 3}
	}
	b.modes = append(slices.Clone(lteModes), last)
	*r = recipe{bands: []band{b}, withModes: true, ratio: w.drawRatio(0.6)}
}

func (w *world) addSecondAntenna(first *radio) {
	second := w.newRadio(first.band, false, true)
	second.antenna, second.uncapped = first.name+" second", first.uncapped
	second.signals = w.cut(second, first.signals, w.tenths(0, 3))
	w.addOnAntenna(second)
}

// addInnerBand adds the band that lies inside another, on its antenna: with less, as much or more power, or with its own path.
func (w *world) addInnerBand(outer *radio) {
	b := w.named(outer.plan.inner)
	inner := w.newRadio(b, false, true)
	inner.antenna, inner.lidMM, inner.signals = outer.antenna, outer.lidMM, nil
	inner.moveTo(outer.antennaMM)
	if inner.ownPath = b.isCellular() && w.chance(0.2); !inner.ownPath {
		inner.path, inner.sources, inner.fadeMM = outer, outer.sources, outer.fadeMM
		for i, freqMHz := range b.channelsMHz {
			inner.efficiency[i] = outer.efficiency[outer.channelAt(freqMHz)]
			if !b.isCellular() {
				inner.efficiency[i] = outer.efficiency[i]
			}
		}
	}
	excessDB := pick(w.dice, -1, 0, 0, 0, 1.5)
	inner.modes = outer.modes
	for _, s := range outer.signals {
		own := w.newSignal(inner.band, s.modeKind, slices.Max(s.tuneUpDBm)+excessDB)
		own.duty = s.duty
		inner.signals = append(inner.signals, own)
	}
	w.drawPowerHabit(inner)
	w.radios = append(w.radios, inner)
}
