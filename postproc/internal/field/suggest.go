package field

import (
	"cmp"
	"math"
	"slices"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/floats"
)

// planningSites is how many sites take part in choosing a new one.
const planningSites = 110

// planner is a process that also counts readings not yet taken. They lower its variance, whatever their values will be.
type planner struct {
	process
	noise float64
}

func (a *Area) planner(around [2]float64) planner {
	sites := nearest(a.interpolant.sites, around, planningSites)
	return planner{condition(a.interpolant.kernel, slices.Clone(sites), nil), nearest(sites, around, 1)[0].variance}
}

func (p *planner) add(at [2]float64) {
	p.process = condition(p.kernel, append(p.sites, site{at: at, variance: p.noise}), nil)
}

// whitened fills row with the covariances of the sites with a place, whitened, and returns the variance there.
func (p *planner) whitened(at [2]float64, row []float64) float64 {
	p.covariances(at, row)
	p.factor.whiten(row)
	return max(0, p.between(at, at)-floats.Dot(row, row))
}

// RefinePoints suggests up to count places within reach, each the one that most reduces the doubt in
// the mean over a square. It stops once that doubt is expected to be no more than wanted.
func (a *Area) RefinePoints(centre [2]float64, side, wanted float64, reach geometry.Rect, count int) [][2]float64 {
	const across = 7
	places, weights := a.interpolant.boxWeights(&a.layer, centre, side)
	p := a.planner(centre)
	var picked [][2]float64
	for len(picked) < count && p.varianceOf(places, weights) > square(wanted) {
		row, box := make([]float64, len(p.sites)), make([]float64, len(p.sites))
		for i, at := range places {
			p.whitened(at, row)
			floats.AddScaled(box, weights[i], row)
		}
		best, maxGain := centre, -1.0
		for i := range across * across {
			at := reach.Nearest([2]float64{centre[0] + side*float64(i/across-across/2)/5, centre[1] + side*float64(i%across-across/2)/5})
			variance := p.whitened(at, row)
			shared := -floats.Dot(box, row)
			for k, q := range places {
				shared += weights[k] * p.between(at, q)
			}
			if gain := square(shared) / (variance + p.noise); gain > maxGain {
				best, maxGain = at, gain
			}
		}
		picked = append(picked, best)
		p.add(best)
	}
	return picked
}

// PossiblePeaks suggests up to count places where the SAR could still exceed the highest peak by
// more than a margin, likeliest first.
func (a *Area) PossiblePeaks(margin float64, count int) [][2]float64 {
	// Peaks between sparse samples are often sharper than the process expects, so the bound is wide.
	const sigmas, minShare, apartMM = 2.5, 0.1, 9.0
	top := a.layer.highest(a.layer.bounds)
	threshold := a.interpolant.warp.forward(top.SAR * (1 + margin) / a.interpolant.keyPeak)
	type candidate struct {
		at     [2]float64
		sigmas float64
	}
	var found []candidate
	planners := map[[2]int]*planner{}
	row := make([]float64, planningSites)
	for index, v := range a.layer.v {
		i, j := index/a.layer.n[1], index%a.layer.n[1]
		if i%2 != 0 || j%2 != 0 || v < minShare*top.SAR {
			continue
		}
		// A large scan is taken a block at a time, each with the sites around it.
		const block = 24
		key := [2]int{i / block, j / block}
		if planners[key] == nil {
			p := a.planner(a.layer.place(key[0]*block+block/2, key[1]*block+block/2))
			planners[key] = &p
		}
		at, p := a.layer.place(i, j), planners[key]
		short := (threshold - a.interpolant.warp.forward(v/a.interpolant.keyPeak)) / math.Sqrt(p.whitened(at, row[:len(p.sites)])+minSAR)
		if short < sigmas {
			found = append(found, candidate{at, short})
		}
	}
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(a.sigmas, b.sigmas) })
	var picked [][2]float64
	for _, c := range found {
		if len(picked) < count && !slices.ContainsFunc(picked, func(p [2]float64) bool { return Distance(p, c.at) < apartMM }) {
			picked = append(picked, c.at)
		}
	}
	return picked
}
