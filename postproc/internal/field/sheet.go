package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// method holds the choices of the reconstruction, so that a test can compare them.
type method struct {
	shape    func(r2 float64) float64
	lengthMM float64
	// offset sets the scale on which SAR is interpolated: log(SAR/peak + offset). It is the
	// logarithm near a peak, but does not chase nulls and noise.
	offset float64
	depth  depthModel
}

var chosen = method{shape: poisson, lengthMM: 30, offset: 0.02, depth: evanescent}

// post is the SAR at one place along the surface, in each layer.
type post struct {
	at     [2]float64
	layers []float64
	// key is the mean of the layers that matter most, and sigma its noise.
	key, sigma float64
}

// sheet interpolates posts along the surface.
type sheet struct {
	offset    float64
	sites     []site
	peaks     []float64
	keyPeak   float64
	bounds    Rect
	spacingMM float64
	kernel    kernel
}

// newSheet tunes a kernel to the posts, unless one is given.
func newSheet(posts []post, m method, given *kernel) *sheet {
	s := &sheet{offset: m.offset, peaks: make([]float64, len(posts[0].layers)), bounds: Around(posts[0].at, 0)}
	top, noise := posts[0], math.Inf(1)
	for _, p := range posts {
		s.bounds = s.bounds.Union(Around(p.at, 0))
		noise = min(noise, p.sigma)
		if p.key > top.key {
			top = p
		}
		for k, v := range p.layers {
			s.peaks[k] = max(s.peaks[k], math.Abs(v), leastSAR)
		}
	}
	s.keyPeak = max(top.key, noise, leastSAR)
	// The scale must be nearly straight across the noise, or noise would bias the result.
	s.offset = max(s.offset, 10*noise/s.keyPeak)
	for _, p := range posts {
		st := site{at: p.at, layers: make([]float64, len(p.layers)), key: s.warp(p.key / s.keyPeak)}
		st.variance = square(p.sigma / s.keyPeak / math.Exp(st.key))
		for k, v := range p.layers {
			st.layers[k] = s.warp(v / s.peaks[k])
		}
		s.sites = append(s.sites, st)
	}
	s.spacingMM = math.Sqrt(s.bounds.Size(0)*s.bounds.Size(1)) / max(1, math.Sqrt(float64(len(posts)))-1)
	if given != nil {
		s.kernel = *given
	} else {
		s.kernel = tune(nearest(s.sites, top.at, tuningSites), m.shape, m.lengthMM)
	}
	return s
}

// leastSAR stands in for zero where SAR divides.
const leastSAR = 1e-30

func (s *sheet) warp(relative float64) float64 { return math.Log(max(relative+s.offset, s.offset/4)) }

// render evaluates every layer on a raster over the posts.
func (s *sheet) render() []raster {
	layers := make([]raster, len(s.peaks))
	for k := range layers {
		layers[k] = newRaster(s.bounds, clamp(s.spacingMM/4, 1, 2.5))
	}
	s.renderTile(layers, [2]int{}, layers[0].n, s.sites)
	return layers
}

// renderTile fills the nodes from lo up to hi. It halves the tile until few sites lie near it,
// which keeps the cost linear in the number of sites.
func (s *sheet) renderTile(layers []raster, lo, hi [2]int, sites []site) {
	const mostSites, fewestSites, marginSteps = 170, 30, 3.1
	g := &layers[0]
	tile := Rect{g.place(lo[0], lo[1]), g.place(hi[0]-1, hi[1]-1)}
	reach := tile.Grown(marginSteps * s.spacingMM)
	near := slices.DeleteFunc(slices.Clone(sites), func(st site) bool { return !reach.Has(st.at) })
	if len(near) < fewestSites {
		near = nearest(sites, tile.Centre(), fewestSites)
	}
	axis := 0
	if hi[1]-lo[1] > hi[0]-lo[0] {
		axis = 1
	}
	if len(near) <= mostSites || hi[axis]-lo[axis] <= 4 {
		s.fill(layers, lo, hi, condition(s.kernel, nearest(near, tile.Centre(), mostSites), nil))
		return
	}
	firstHi, secondLo := hi, lo
	firstHi[axis] = (lo[axis] + hi[axis]) / 2
	secondLo[axis] = firstHi[axis]
	s.renderTile(layers, lo, firstHi, near)
	s.renderTile(layers, secondLo, hi, near)
}

func (s *sheet) fill(layers []raster, lo, hi [2]int, p process) {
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
				layers[k].v[i*layers[k].n[1]+j] = s.peaks[k] * (math.Exp(means[k]+floats.Dot(row, weights[k])) - s.offset)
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

// box is the mean of g over a square, as a weighted sum on the scale of the process.
func (s *sheet) box(g *raster, centre [2]float64, side float64) (places [][2]float64, weights []float64) {
	across := gauss(4, -side/2, side/2)
	mean := 0.0
	for i, dx := range across.at {
		for j, dy := range across.at {
			p := s.bounds.Nearest([2]float64{centre[0] + dx, centre[1] + dy})
			w, v := across.weight[i]*across.weight[j], g.at(p)
			places, weights = append(places, p), append(weights, w*(v+s.offset*s.keyPeak))
			mean += w * v
		}
	}
	floats.Scale(1/max(mean, leastSAR), weights)
	return places, weights
}

func (s *sheet) doubt(g *raster, centre [2]float64, side float64) Doubt {
	places, weights := s.box(g, centre, side)
	sites := slices.Clone(nearest(s.sites, centre, tuningSites))
	total := condition(s.kernel, sites, nil).varianceOf(places, weights)
	for i := range sites {
		sites[i].variance = 0
	}
	return Doubt{math.Sqrt(condition(s.kernel, sites, nil).varianceOf(places, weights)), math.Sqrt(total)}
}

// dent is the site near p that lies farthest below what the others predict for it.
func (s *sheet) dent(p [2]float64) [2]float64 {
	near := condition(s.kernel, nearest(s.sites, p, tuningSites), nil)
	weights, _ := near.centred(keyOf)
	near.factor.solve(weights)
	worst, unit := 0, make([]float64, len(weights))
	for i := range weights {
		clear(unit)
		unit[i] = 1
		near.factor.whiten(unit)
		if weights[i] /= floats.Norm(unit, 2); weights[i] < weights[worst] {
			worst = i
		}
	}
	return near.sites[worst].at
}
