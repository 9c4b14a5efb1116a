package world

import (
	"math"
	"slices"
)

// nearness is how much of a radio's SAR is left on a side that is far from its antenna.
func (w *world) nearness(r *radio, p *position) float64 {
	axis, sign, isEdge := edgeOf(p.side)
	var gapMM float64
	switch {
	case isEdge:
		gapMM = w.sizeMM[axis]/2 - 1 - sign*r.antennaMM[axis]
	case p.side == "base":
		gapMM = r.lidMM
	case p.side == "lid" && r.lidMM == 0:
		gapMM = w.sizeMM[1]
	}
	return max(0.03, math.Exp(-gapMM/8))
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
	} else if len(w.positions) > 0 {
		w.hot = w.positions[0]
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
		r.fields[p] = f.scaled(r.sarPerWatt * share * 5 / max(5, p.separationMM) / f.highest(side1g))
		return
	}
	r.fields[p] = f.scaled(share * p.limit / f.highest(p.cubeMM) / r.worstLevel(""))
}

// scaleTo makes the worst exposure about that ratio to its limit, unless all radios are weak.
func (w *world) scaleTo(ratio float64) {
	by := min(ratio/w.findTruth().ratio, 3)
	if !slices.ContainsFunc(w.radios, func(r *radio) bool { return !r.weak }) {
		by = 1
	}
	for _, r := range w.radios {
		if r.isMPE() {
			r.signals[0].shift(10 * math.Log10(by))
		}
		for p, f := range r.fields {
			if !r.weak {
				r.fields[p] = f.scaled(by)
			}
		}
		w.boundFields(r)
	}
	w.sharePaths()
}
