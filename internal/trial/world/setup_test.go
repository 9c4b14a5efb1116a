package world

import (
	"math"
	"slices"
)

// A field depends on how the device lies, and not on the name or the exposure condition of the position.

func (p *position) sameSide(other *position) bool {
	return p.side == other.side && p.phantom == other.phantom && p.accessory == other.accessory
}

func (p *position) sameSetup(other *position) bool {
	return other != nil && p.sameSide(other) && p.separationMM == other.separationMM
}

// falloff is the factor on a field when the device is not at its position's distance.
func (r *radio) falloff(p *position, separationMM float64) float64 {
	return math.Exp((p.separationMM - separationMM) / r.fadeMM)
}

// setups groups the positions in which a radio has one field. With a sensor every distance counts, so a whole side has one.
func (w *world) setups(r *radio) (groups [][]*position) {
	bySide := w.hasSensor()
	for _, p := range w.positions {
		if _, radiates := r.fields[p]; !radiates {
			continue
		}
		i := slices.IndexFunc(groups, func(g []*position) bool { return p.sameSetup(g[0]) || bySide && p.sameSide(g[0]) })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], p)
	}
	return groups
}

// unifyFields gives each group of positions the field of the hot one, or else that of its weakest.
func (w *world) unifyFields() {
	for _, r := range w.radios {
		atContact := func(p *position) float64 { return r.fields[p].lobes[0].peak * r.falloff(p, 0) }
		for _, group := range w.setups(r) {
			leader := group[0]
			for _, p := range group {
				if p == w.hot || leader != w.hot && atContact(p) < atContact(leader) {
					leader = p
				}
			}
			for _, p := range group {
				r.fields[p] = field{r.fields[leader].lobes, p}.scaled(r.falloff(leader, p.separationMM))
			}
		}
	}
	w.sharePaths()
}

// sharePaths gives a radio the fields of the one whose path it uses.
func (w *world) sharePaths() {
	for _, r := range w.radios {
		for p := range r.fields {
			if r.path != nil {
				r.fields[p] = r.path.fields[p]
			}
		}
	}
}

// boundFields keeps a radio's fields under what an exclusion presumes, and on the bench above the noise.
func (w *world) boundFields(r *radio) {
	// A scan of less than this takes long.
	const faintestSAR = 0.015
	weakest := r.weakestLevel()
	// The others have too much power to be excluded near the body.
	mayBeExcluded := r.uncapped != nil || r.hasStates() || r.plan != nil
	for _, group := range w.setups(r) {
		least, most := 0.0, 1.0
		for _, p := range group {
			f := r.fields[p]
			if w.onBench && !w.hasSilence {
				least = max(least, faintestSAR/weakest/f.average(f.lobes[0].at, side1g))
			}
			if mayBeExcluded {
				most = min(most, r.estimatePerWatt(p)/slices.Max(r.efficiency)/f.highest(side1g))
			}
		}
		for _, p := range group {
			r.fields[p] = r.fields[p].scaled(max(least, most))
		}
	}
}

// estimatePerWatt is the 1 g SAR of KDB 447498 4.3.2.
func (r *radio) estimatePerWatt(p *position) float64 {
	return 1000 * math.Sqrt(r.edgesMHz[0]/1000) / 7.5 / max(5, p.separationMM)
}

func (r *radio) weakestLevel() float64 {
	weakest, signals := math.Inf(1), slices.Clone(r.signals)
	for _, inState := range r.inState {
		signals = append(signals, inState...)
	}
	for _, s := range signals {
		for channel := range r.efficiency {
			weakest = min(weakest, r.testedLevel(s, channel))
		}
	}
	return weakest
}
