package world

import "slices"

// hardSums are well-described devices whose sums are easy to get wrong.
var hardSums = []trouble{
	{name: "uneven-tune-up", sound: true, costly: true, choose: chooseUnevenTuneUp, shape: raiseOuterTuneUps,
		reshape: hotShares(0.43, 0.57)},
	{name: "cluster", sound: true, costly: true, choose: chooseCluster, shape: layOutCluster, reshape: hotShares(0.63, 0.44, 0.44)},
	{name: "lesser-lobe", sound: true, costly: true, choose: chooseLesserLobe, shape: layOutLesserLobe, reshape: hotShares(0.8, 0.7)},
	{name: "shared-lobe", sound: true, planOnly: true, choose: chooseSharedLobe, shape: layOutSharedLobe, reshape: hotShares(0.5, 0.5, 0.5)},
	{name: "spared-limb-side", sound: true, planOnly: true, choose: chooseSparedSide, reshape: steepenHotSide},
	{name: "mpe-sum", sound: true, costly: true, choose: func(w *world, r *recipe) {
		w.become(r, other)
		*r = recipe{bands: []band{link868, link1920}, inSet: 2, withMPE: true, ratio: w.drawRatio(0.6)}
	}},
}

// hotShares gives the first radios these shares of the limit in the hot position.
func hotShares(shares ...float64) func(*world) {
	return func(w *world) {
		for i, share := range shares {
			for _, p := range w.positions {
				w.setShare(w.radios[i], p, share*w.between(0.2, 0.5)*w.nearness(w.radios[i], p))
			}
			w.setShare(w.radios[i], w.hot, share)
		}
	}
}

// justOver is a ratio that is over the limit by little more than the margin, or in a few worlds well under it.
func (w *world) justOver() float64 {
	if w.chance(0.2) {
		return w.between(0.6, 0.95)
	}
	return w.between(1.105, 1.16)
}

func chooseUnevenTuneUp(w *world, r *recipe) {
	w.become(r, smallKinds...)
	*r = recipe{bands: []band{pick(w.dice, umts2, ism915, gsm1900), link868}, inSet: 2, oneAntenna: true, ratio: w.justOver()}
}

// raiseOuterTuneUps has the middle channel tested first, though the others may be tuned 1.9 dB higher.
func raiseOuterTuneUps(w *world) {
	first, second := w.radios[0], w.radios[1]
	first.sources = first.sources[:1]
	second.sources = first.sources
	s, dBm := first.signals[0], first.tuneUpDBm
	s.tuneUpDBm, s.conductedDBm = []float64{dBm + 1.9, dBm - 0.1, dBm + 1.9}, []float64{dBm + 0.1, dBm - 0.2, dBm + 0.1}
	s.shift(0)
	w.tell("the middle channel of %s has a tune-up limit 2 dB under the others", first.name)
}

func chooseCluster(w *world, r *recipe) {
	w.become(r, bodyWorn)
	w.rules, w.sizeMM[0] = pick(w.dice, fccKDB, fcc2021, tec, rss6), 100
	*r = recipe{bands: []band{link868, link1920, lte13}, inSet: 3, hotExposure: body, ratio: w.justOver()}
}

// layOutCluster puts two radios in one place, and a broad third just far enough from each to meet the separation ratio.
func layOutCluster(w *world) {
	halfMM := w.tenths(28, 31)
	for i, r := range w.radios {
		r.sources = slices.Clone(r.sources[:1])
		r.moveTo([3]float64{-halfMM, float64(i), 0})
		r.sources[0].widthMM = [2]float64{16, 12}
	}
	w.radios[0].moveTo([3]float64{halfMM, 0, 0})
	w.radios[0].sources[0].widthMM = [2]float64{w.tenths(45, 55), 30}
	w.tell("two radios lie together, %g mm from a third with a broad field", 2*halfMM)
}

func chooseLesserLobe(w *world, r *recipe) {
	chooseCluster(w, r)
	w.sizeMM[0], r.bands, r.inSet = 130, r.bands[:2], 2
}

// layOutLesserLobe puts the peaks of two radios far apart, and a lobe that is too low for a zoom scan under the second.
func layOutLesserLobe(w *world) {
	here, there, widthMM := [3]float64{-60, 0, 0}, [3]float64{60, 0, 0}, [2]float64{12, 10}
	w.radios[0].antennaMM, w.radios[0].sources = here, []source{{here, widthMM, 1}, {there, widthMM, w.between(0.5, 0.6)}}
	w.radios[1].antennaMM, w.radios[1].sources = there, []source{{there, widthMM, 1}}
	w.tell("a lesser lobe of the first radio lies on the peak of the second")
}

func chooseSharedLobe(w *world, r *recipe) {
	chooseCluster(w, r)
	w.sizeMM[0] = 150
}

// layOutSharedLobe puts the peaks of three radios far apart, and a lesser one of the outer two on the peak of the middle one.
func layOutSharedLobe(w *world) {
	widthMM := [2]float64{10, 10}
	for i, r := range w.radios {
		r.antennaMM = [3]float64{70 * float64(i-1), 0, 0}
		r.sources = []source{{r.antennaMM, widthMM, 1}}
		if i != 1 {
			r.sources = append(r.sources, source{[3]float64{}, widthMM, w.between(0.55, 0.9)})
		}
	}
	w.tell("lesser lobes of two radios lie on the peak of a third, and no two of them are over the limit")
}

func chooseSparedSide(w *world, r *recipe) {
	w.becomePhablet(r)
	*r = recipe{bands: []band{pick(w.dice, umts2, lte4), wifi2}, inSet: 2, oneAntenna: true, hotExposure: limb, ratio: w.justOver()}
}

// steepenHotSide gives two radios as much limb SAR for their hotspot SAR as a filed phone had at most: 4.05 times.
// Their hotspot tests then spare the side, though the sum there is the worst.
func steepenHotSide(w *world) {
	const limbShare, steepest = 0.56, 4.05 * 1.6 / 4
	w.radios[1].sources = w.radios[0].sources
	for _, r := range w.radios {
		for _, p := range w.positions {
			share := 0.1 * w.nearness(r, p)
			if p == w.hot {
				share = limbShare
			} else if p.sameSide(w.hot) && p.exposure == hotspot {
				share = limbShare / steepest
			}
			w.setShare(r, p, share)
		}
	}
}
