package field

import (
	"math"
	"slices"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/floats"
)

// method holds the choices of the reconstruction, so that a test can compare them.
type method struct {
	shape    func(r2 float64) float64
	lengthMM float64
	// offset is the warp's offset, and powers are the warp's powers to try besides 0.
	offset float64
	powers []float64
	depth  depthModel
}

var defaultMethod = method{shape: poisson, lengthMM: 30, offset: 0.02, powers: []float64{0.5, -0.5, -1}, depth: evanescent}

// knot is the SAR at one place along the surface, in each layer.
type knot struct {
	at     [2]float64
	layers []float64
	// key is the mean of the layers that matter most, and sigma its noise.
	key, sigma float64
}

// interpolant interpolates knots along the surface.
type interpolant struct {
	warp      warp
	sites     []site
	peaks     []float64
	keyPeak   float64
	bounds    geometry.Rect
	spacingMM float64
	kernel    kernel
}

// newInterpolant finds the likeliest warp and kernel for the knots. If like is given, it reuses those of like.
func newInterpolant(knots []knot, m method, like *interpolant) *interpolant {
	s := &interpolant{peaks: make([]float64, len(knots[0].layers))}
	var places [][2]float64
	top, noise := knots[0], math.Inf(1)
	for _, p := range knots {
		places, noise = append(places, p.at), min(noise, p.sigma)
		if p.key > top.key {
			top = p
		}
		for k, v := range p.layers {
			s.peaks[k] = max(s.peaks[k], math.Abs(v), minSAR)
		}
	}
	s.keyPeak = max(top.key, noise, minSAR)
	s.bounds, s.spacingMM = boundsOf(places), spacingOf(places)
	if like != nil {
		s.warp, s.kernel, s.sites = like.warp, like.kernel, s.sitesOf(knots, like.warp)
		return s
	}
	bestEvidence := math.Inf(-1)
	for _, power := range append([]float64{0}, m.powers...) {
		// The scale must be nearly linear over the range of the noise, or noise would bias the result.
		w := warp{max(m.offset, 10*noise/s.keyPeak), power}
		sites := s.sitesOf(knots, w)
		near := nearest(sites, top.at, tuningSites)
		k, evidence := tune(near, m.shape, m.lengthMM)
		for _, st := range near {
			evidence += 2 * math.Log(st.slope)
		}
		if power == 0 {
			// With few samples any power can win by a little, and the logarithm is then the most accurate. So it gets a head start.
			const headStart = 12.0
			evidence += headStart
		}
		if power == 0 || evidence > bestEvidence {
			s.warp, s.kernel, s.sites, bestEvidence = w, k, sites, evidence
		}
	}
	return s
}

func (s *interpolant) sitesOf(knots []knot, w warp) []site {
	sites := make([]site, len(knots))
	for i, p := range knots {
		st := site{at: p.at, layers: make([]float64, len(p.layers)), key: w.forward(p.key / s.keyPeak), slope: w.slope(p.key / s.keyPeak)}
		st.variance = square(st.slope * p.sigma / s.keyPeak)
		for k, v := range p.layers {
			st.layers[k] = w.forward(v / s.peaks[k])
		}
		sites[i] = st
	}
	return sites
}

// minSAR replaces a SAR of zero in a divisor.
const minSAR = 1e-30

// render evaluates every layer on a raster over the knots.
func (s *interpolant) render() []raster {
	layers := make([]raster, len(s.peaks))
	for k := range layers {
		layers[k] = newRaster(s.bounds, clamp(s.spacingMM/4, 1, 2.5))
	}
	s.renderTile(layers, [2]int{}, layers[0].n, s.sites)
	return layers
}

// renderTile fills the nodes from lo up to hi. It halves the tile until few sites lie near it,
// which keeps the cost linear in the number of sites.
func (s *interpolant) renderTile(layers []raster, lo, hi [2]int, sites []site) {
	const maxSites, minSites, marginSteps = 170, 30, 3.1
	g := &layers[0]
	tile := geometry.Rect{Min: g.place(lo[0], lo[1]), Max: g.place(hi[0]-1, hi[1]-1)}
	reach := tile.Grown(marginSteps * s.spacingMM)
	near := slices.DeleteFunc(slices.Clone(sites), func(st site) bool { return !reach.Has(st.at) })
	if len(near) < minSites {
		near = nearest(sites, tile.Centre(), minSites)
	}
	axis := 0
	if hi[1]-lo[1] > hi[0]-lo[0] {
		axis = 1
	}
	if len(near) <= maxSites || hi[axis]-lo[axis] <= 4 {
		s.fill(layers, lo, hi, condition(s.kernel, nearest(near, tile.Centre(), maxSites), nil))
		return
	}
	firstHi, secondLo := hi, lo
	firstHi[axis] = (lo[axis] + hi[axis]) / 2
	secondLo[axis] = firstHi[axis]
	s.renderTile(layers, lo, firstHi, near)
	s.renderTile(layers, secondLo, hi, near)
}

func (s *interpolant) fill(layers []raster, lo, hi [2]int, p process) {
	weights, means := make([][]float64, len(layers)), make([]float64, len(layers))
	for k := range layers {
		weights[k], means[k] = p.centred(func(st site) float64 { return st.layers[k] })
		p.factor.solve(weights[k])
	}
	row := make([]float64, len(p.sites))
	for i := lo[0]; i < hi[0]; i++ {
		for j := lo[1]; j < hi[1]; j++ {
			p.covariances(layers[0].place(i, j), row)
			for k := range layers {
				layers[k].v[i*layers[k].n[1]+j] = s.peaks[k] * s.warp.inverse(means[k]+floats.Dot(row, weights[k]))
			}
		}
	}
}

// Doubt is the relative standard deviation of an average over a cube.
type Doubt struct {
	// Gaps is the part that is due to the distance between samples along the surface.
	Gaps float64
	// Total adds the noise.
	Total float64
}

// boxWeights gives the mean of g over a square as a weighted sum of values of the process, on its warped scale.
func (s *interpolant) boxWeights(g *raster, centre [2]float64, side float64) (places [][2]float64, weights []float64) {
	across := gauss(4, -side/2, side/2)
	mean := 0.0
	for i, dx := range across.at {
		for j, dy := range across.at {
			p := s.bounds.Nearest([2]float64{centre[0] + dx, centre[1] + dy})
			w, v := across.weight[i]*across.weight[j], g.at(p)
			places, weights = append(places, p), append(weights, w*s.keyPeak/s.warp.slope(v/s.keyPeak))
			mean += w * v
		}
	}
	floats.Scale(1/max(mean, minSAR), weights)
	return places, weights
}

func (s *interpolant) doubt(g *raster, centre [2]float64, side float64) Doubt {
	places, weights := s.boxWeights(g, centre, side)
	sites := slices.Clone(nearest(s.sites, centre, tuningSites))
	total := condition(s.kernel, sites, nil).varianceOf(places, weights)
	for i := range sites {
		sites[i].variance = 0
	}
	return Doubt{math.Sqrt(condition(s.kernel, sites, nil).varianceOf(places, weights)), math.Sqrt(total)}
}

// dent is the site near p that lies farthest below what the others predict for it.
func (s *interpolant) dent(p [2]float64) [2]float64 {
	near := condition(s.kernel, nearest(s.sites, p, tuningSites), nil)
	weights, _ := near.centred(keyOf)
	near.factor.solve(weights)
	worst, unit := 0, make([]float64, len(weights))
	for i := range weights {
		clear(unit)
		unit[i] = 1
		near.factor.whiten(unit)
		weights[i] /= floats.Norm(unit, 2)
		if weights[i] < weights[worst] {
			worst = i
		}
	}
	return near.sites[worst].at
}
