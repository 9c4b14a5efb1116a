package world

import (
	"math"
	"slices"
)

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
		far.name, far.gainDBi = "Backhaul", 9
		w.radios, together = append(w.radios, far), append(slices.Clone(w.radios[:max(1, min(3, r.inSet))]), far)
	}
	if len(together) > 1 {
		w.sets = []set{{radios: together}}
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
			inSet := func(s set) bool { return slices.Contains(s.radios, cell) && slices.Contains(s.radios, wifi) }
			if cell.isCellular() && includes(cell.exposures, hotspot) && wifi.technology == "wifi" && !slices.ContainsFunc(w.sets, inSet) {
				w.sets = append(w.sets, set{[]*radio{cell, wifi}, []string{hotspot}})
			}
		}
	}
}

// addHotspotPower gives the first radio a twin, which takes its place in hotspot use.
func (w *world) addHotspotPower() {
	first := w.radios[0]
	twin := *first
	twin.name, twin.exposures, twin.signals = first.name+" hotspot", []string{hotspot}, nil
	for _, s := range first.signals {
		weaker := *s
		weaker.tuneUpDBm, weaker.conductedDBm = slices.Clone(s.tuneUpDBm), slices.Clone(s.conductedDBm)
		weaker.shift(-2)
		twin.signals = append(twin.signals, &weaker)
	}
	first.exposures = slices.DeleteFunc(w.exposures(), func(e string) bool { return e == hotspot })
	w.radios = append(w.radios, &twin)
	if len(w.sets) > 0 {
		w.sets[0].exposures = first.exposures
		w.sets = append(w.sets, set{append([]*radio{&twin}, w.sets[0].radios[1:]...), twin.exposures})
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
	r := &radio{band: b, antennaMM: w.anywhere()}
	r.sources = []source{{r.antennaMM, w.drawWidth(b), 1}}
	for range pick(w.dice, 0, 0, 0, 1, 1, 2) {
		r.sources = append(r.sources, source{w.anywhere(), w.drawWidth(b), w.between(0.2, 1)})
	}
	// One channel may lawfully stand for the others: at 1.2 W/kg by itself, and at any level in a sum.
	// And the rules ask for no test between the channels of their formula.
	spread := 0.3
	if inSet || len(b.channelsMHz) > b.requiredChannels() {
		spread = 0.05
	}
	for range b.channelsMHz {
		r.efficiency = append(r.efficiency, w.between(1, 1+spread))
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
	s := &signal{modeKind: kind, duty: 1, maxDuty: 1}
	switch {
	case b.technology == "gsm":
		s.duty = float64(max(1, kind.slots)) / 8
		s.maxDuty = s.duty
	case b.technology == "wifi":
		s.duty = pick(w.dice, 1, 0.97, 0.88)
	case b.technology == "generic" && w.category != pttRadio:
		s.duty = pick(w.dice, 1, 1, 0.5)
	}
	byChannel, shortfallDB := w.chance(0.25), w.between(0.2, 1.3)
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

// nearness is how much of a radio's SAR is left on an edge that is far from its antenna.
func (w *world) nearness(r *radio, p *position) float64 {
	axis, sign, isEdge := edgeOf(p.side)
	if !isEdge {
		return 1
	}
	return max(0.03, math.Exp(-(w.sizeMM[axis]/2-1-sign*r.antennaMM[axis])/8))
}

// seenFrom lays the sources out as a phantom sees them.
func (r *radio) seenFrom(p *position) field {
	f := field{place: p}
	axis, _, isEdge := edgeOf(p.side)
	for _, s := range r.sources {
		at := [2]float64{s.atMM[0], s.atMM[1]}
		if isEdge {
			at = [2]float64{s.atMM[1-axis], s.atMM[2]}
		}
		f.lobes = append(f.lobes, lobe{at, s.widthMM, r.decayMM, s.share})
	}
	return f
}

// layOutFields gives each radio a share of the limit in each position, the most in the hot one.
func (w *world) layOutFields(r *recipe) {
	candidates := slices.DeleteFunc(slices.Clone(w.positions), func(p *position) bool {
		return w.nearness(w.radios[0], p) < 0.7 || r.hotExposure != "" && p.exposure != r.hotExposure
	})
	if len(candidates) > 0 {
		w.hot = pick(w.dice, candidates...)
	}
	// On the bench the other positions are mostly low, which spares their channels.
	mostElsewhere := pick(w.dice, 0.4, 0.7, 1)
	if w.onBench {
		mostElsewhere = pick(w.dice, 0.35, 0.35, 0.35, 0.7)
	}
	for i, radio := range w.radios {
		level := w.between(0.2, 1)
		if i == 0 || radio.exposures != nil {
			level = 1
		}
		if radio.isMPE() {
			radio.signals[0].shift(10 * math.Log10(0.6*level/w.densityRatio(radio)))
			continue
		}
		radio.fields = map[*position]field{}
		for p, share := range w.drawShares(radio, mostElsewhere) {
			w.setShare(radio, p, level*share)
		}
	}
}

func (w *world) drawShares(r *radio, mostElsewhere float64) map[*position]float64 {
	shares, inHotspotUse := map[*position]float64{}, map[string]float64{}
	for _, p := range w.positions {
		share := w.between(0.1, mostElsewhere)
		// A phablet's hotspot test may lawfully stand for the limb test of the same side.
		hotLimb := w.hot.exposure == limb && p.exposure == hotspot && p.side == w.hot.side
		switch {
		case p == w.hot:
			share = 1
		case hotLimb:
			share = w.between(0.8, 0.9)
		case p.exposure == limb && w.hotspot:
			share = min(share, 1.25*inHotspotUse[p.side])
		}
		if p.exposure == hotspot {
			inHotspotUse[p.side] = share
		}
		if includes(r.exposures, p.exposure) {
			shares[p] = share * w.nearness(r, p)
		}
	}
	return shares
}

// setShare makes a radio's worst reported SAR in a position that share of the limit.
func (w *world) setShare(r *radio, p *position, share float64) {
	f := r.seenFrom(p)
	if r.weak {
		// Exclusion presumes that a milliwatt gives little SAR. This is about a third of the estimate of KDB 447498.
		const sarPerWatt = 12
		r.fields[p] = f.scaled(sarPerWatt * share * 5 / max(5, p.separationMM) / f.highest(side1g))
		return
	}
	r.fields[p] = f.scaled(share * p.limit / f.highest(p.cubeMM) / r.worstLevel())
}

// scaleTo makes the worst exposure about that ratio to its limit, unless all radios are weak.
func (w *world) scaleTo(ratio float64) {
	// Below this, a bench cannot tell a side of the device from a transmitter that is off.
	const faintestSAR = 0.015
	by := ratio / w.findTruth().ratio
	if !slices.ContainsFunc(w.radios, func(r *radio) bool { return !r.weak }) {
		by = 1
	}
	for _, r := range w.radios {
		if r.isMPE() {
			r.signals[0].shift(10 * math.Log10(min(by, 3)))
		}
		weakest := math.Inf(1)
		for _, s := range r.signals {
			for channel := range r.efficiency {
				weakest = min(weakest, r.testedLevel(s, channel))
			}
		}
		for p, f := range r.fields {
			if !r.weak {
				f = f.scaled(min(by, 3))
			}
			r.fields[p] = f.scaled(max(1, faintestSAR/weakest/f.average(f.lobes[0].at, side1g)))
		}
	}
}
