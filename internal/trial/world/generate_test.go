package world

import "slices"

// generate makes the world of a seed. Its trouble is drawn, unless one is named.
func generate(seed int64, onBench bool, troubleName string) *world {
	w := &world{seed: seed, dice: newDice(seed, worldStream), onBench: onBench, trouble: drawTrouble(seed, onBench, troubleName)}
	r := &recipe{ratio: w.drawRatio(0.35)}
	if w.trouble.name != noTrouble.name && !w.sound() {
		r.ratio = w.drawRatio(0.9)
	}
	w.rules = pick(w.dice, allRules...)
	if onBench {
		w.become(r, benchKinds...)
	} else {
		w.become(r, plannedKinds...)
	}
	if w.trouble.choose != nil {
		w.trouble.choose(w, r)
	}
	if w.rules == tec && (r.withMPE || w.category == mobile) {
		w.rules = fccKDB // TEC 13016 has no rule for 20 cm and more
	}
	w.layOutPositions()
	w.buildRadios(r)
	if w.trouble.shape != nil {
		w.trouble.shape(w)
	}
	w.layOutFields(r)
	if w.trouble.reshape != nil {
		w.trouble.reshape(w)
	}
	w.unifyFields()
	w.scaleTo(r.ratio)
	w.truth = w.findTruth()
	w.file = w.describe()
	if onBench {
		w.drawHabits()
	}
	if w.trouble.strike != nil {
		w.trouble.strike(w)
	}
	return w
}

func (w *world) buildRadios(r *recipe) {
	for i, b := range r.bands {
		withModes := r.withModes
		if i > 0 {
			withModes = w.drawModes()
		}
		next := w.newRadio(b, withModes, i < r.inSet || r.withMPE || w.hotspot)
		// The rules let peaks that lie apart pass whatever a radio at 20 cm adds to them, so here they lie together.
		if i > 0 && i < r.inSet && (r.oneAntenna || r.withMPE) {
			next.moveTo(w.radios[0].antennaMM)
		}
		if r.withMPE {
			next.sources = next.sources[:1]
		}
		if w.category == mobile {
			next.gainDBi = 9
		}
		w.radios = append(w.radios, next)
	}
	together := slices.Clone(w.radios[:r.inSet])
	if r.withMPE {
		far := w.newRadio(link2450, false, true)
		far.name, far.antenna, far.gainDBi = "Backhaul", "Backhaul", 9
		w.radios, together = append(w.radios, far), append(slices.Clone(w.radios[:max(1, min(3, r.inSet))]), far)
	}
	if len(together) > 1 {
		w.sets = []set{w.setOf(nil, together...)}
	}
	if r.twoPowers {
		w.addHotspotPower()
	}
	if w.hotspot {
		w.addHotspotSets()
	}
}

// addHotspotSets pairs each cellular radio with each Wi-Fi radio, since that is what a hotspot is.
func (w *world) addHotspotSets() {
	for _, cell := range w.radios {
		for _, wifi := range w.radios {
			inSet := func(s set) bool { return s.has(cell) && s.has(wifi) && includes(s.exposures, hotspot) }
			if cell.isCellular() && includes(cell.exposures, hotspot) && wifi.technology == "wifi" && !slices.ContainsFunc(w.sets, inSet) {
				w.sets = append(w.sets, w.setOf([]string{hotspot}, cell, wifi))
			}
		}
	}
}

// addHotspotPower gives the first radio a twin, which takes its place in hotspot use.
func (w *world) addHotspotPower() {
	first := w.radios[0]
	twin := *first
	twin.name, twin.exposures, twin.signals = first.name+" hotspot", []string{hotspot}, nil
	twin.antenna = twin.name
	for _, s := range first.signals {
		weaker := s.clone()
		weaker.shift(-2)
		twin.signals = append(twin.signals, weaker)
	}
	first.exposures = slices.DeleteFunc(w.exposures(), func(e string) bool { return e == hotspot })
	w.radios = append(w.radios, &twin)
	if len(w.sets) > 0 {
		w.sets[0].exposures = first.exposures
		inHotspotUse := w.setOf(twin.exposures, &twin)
		inHotspotUse.slots = append(inHotspotUse.slots, w.sets[0].slots[1:]...)
		w.sets = append(w.sets, inHotspotUse)
	}
}

func (w *world) exposures() (exposures []string) {
	for _, p := range w.positions {
		if !slices.Contains(exposures, p.exposure) {
			exposures = append(exposures, p.exposure)
		}
	}
	return exposures
}

func (w *world) newRadio(b band, withModes, inSet bool) *radio {
	// Exclusion presumes that a milliwatt gives little SAR. This is about a third of the estimate of KDB 447498.
	const sarPerWatt = 12
	r := &radio{band: b, antenna: b.name, antennaMM: w.anywhere(), fadeMM: w.tenths(15, 25), sarPerWatt: sarPerWatt}
	if w.category == laptop && w.chance(0.5) {
		r.lidMM = w.tenths(5, pick(w.dice, 15.0, 40, w.sizeMM[1]))
	}
	r.sources = []source{{r.antennaMM, w.drawWidth(b), 1}}
	for range pick(w.dice, 0, 0, 0, 1, 1, 2) {
		r.sources = append(r.sources, source{w.anywhere(), w.drawWidth(b), w.between(0.2, 1)})
	}
	// One channel may lawfully stand for the others: at 1.2 W/kg by itself, and at any level in a sum.
	// And the rules ask for no test between the channels of their formula.
	spread := 0.3
	if inSet || len(b.channelsMHz) > b.requiredChannels() || b.overlaps() {
		spread = 0.05
	}
	// Nothing ties one part of a split band to the other.
	ofPart := []float64{1, pick(w.dice, 0.4, 1, 2.5)}
	for _, freqMHz := range b.channelsMHz {
		r.efficiency = append(r.efficiency, ofPart[b.partOf(freqMHz)]*w.between(1, 1+spread))
	}
	kinds := []modeKind{{offsetsDB: []float64{0}}}
	if withModes && b.modes != nil {
		kinds = b.modes
	}
	baseDBm := b.tuneUpDBm + w.tenths(0, 1)
	if b.weak {
		baseDBm = b.tuneUpDBm + w.tenths(-5, 5)
	}
	for _, kind := range kinds {
		r.signals = append(r.signals, w.newSignal(b, kind, baseDBm+pick(w.dice, kind.offsetsDB...)))
	}
	return r
}

func (w *world) newSignal(b band, kind modeKind, tuneUpDBm float64) *signal {
	s := &signal{modeKind: kind, duty: 1, maxDuty: 1, gain: 1}
	switch {
	case b.technology == "gsm":
		s.duty = float64(max(1, kind.slots)) / 8
		s.maxDuty = s.duty
	case b.technology == "wifi":
		s.duty = pick(w.dice, 1, 0.97, 0.88)
	case b.technology == "bluetooth":
		s.duty, s.maxDuty = pick(w.dice, 0.77, 0.77, 0.46, 0.3), 5.0/6
	case b.isTDD():
		s.duty = tddDuty[kind.tddConfig()]
		s.maxDuty = s.duty
	case b.technology == "generic" && w.category == pttRadio:
		s.maxDuty = pick(w.dice, 1, 0.5, 0.5)
	case b.technology == "generic":
		s.duty = pick(w.dice, 1, 1, 0.5)
	}
	byChannel, shortfallDB := w.chance(0.25) && b.listsEveryChannel(), w.between(0.2, 1.3)
	for range b.channelsMHz {
		dBm := tuneUpDBm
		if byChannel {
			dBm += pick(w.dice, 0, 0, 0.5, 1.5)
		}
		s.tuneUpDBm = append(s.tuneUpDBm, round(dBm, 1))
		s.conductedDBm = append(s.conductedDBm, round(dBm-shortfallDB-w.between(0, 0.5), 1))
	}
	return s
}

// anywhere is a place in the device. Antennas like edges and corners, so those come often.
func (w *world) anywhere() (at [3]float64) {
	for i, mm := range w.sizeMM {
		at[i] = round(max(-1, min(1, w.between(-1.4, 1.4)))*(mm/2-1), 1)
	}
	return at
}

func (w *world) drawWidth(b band) [2]float64 {
	widestMM := pick(w.dice, 1.3*b.narrowestMM(), 16, 22)
	return [2]float64{w.tenths(b.narrowestMM(), widestMM), w.tenths(b.narrowestMM(), widestMM)}
}

func (r *radio) moveTo(at [3]float64) { r.antennaMM, r.sources[0].atMM = at, at }
