package field

import (
	"cmp"
	"math"
	"slices"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/floats"
)

// raster is a function along the surface, tabulated finely enough for cubic interpolation.
type raster struct {
	bounds geometry.Rect
	n      [2]int
	step   [2]float64
	v      []float64
}

func newRaster(bounds geometry.Rect, stepMM float64) raster {
	g := raster{bounds: bounds}
	for a := range 2 {
		g.n[a] = max(4, int(math.Ceil(bounds.Size(a)/stepMM))+1)
		g.step[a] = bounds.Size(a) / float64(g.n[a]-1)
	}
	g.v = make([]float64, g.n[0]*g.n[1])
	return g
}

// weightedSum adds rasters of one shape, each times its weight.
func weightedSum(layers []raster, weights []float64) raster {
	g := layers[0]
	g.v = make([]float64, len(g.v))
	for k, w := range weights {
		floats.AddScaled(g.v, w, layers[k].v)
	}
	return g
}

func (g *raster) place(i, j int) [2]float64 {
	return [2]float64{g.bounds.Min[0] + float64(i)*g.step[0], g.bounds.Min[1] + float64(j)*g.step[1]}
}

// stencil gives the first of the four nodes around a coordinate, and their Lagrange weights.
// Half a step beyond the bounds the raster levels off.
func (g *raster) stencil(axis int, at float64) (int, [4]float64) {
	t := clamp((at-g.bounds.Min[axis])/g.step[axis], -0.5, float64(g.n[axis])-0.5)
	first := max(0, min(g.n[axis]-4, int(t)-1))
	t -= float64(first)
	return first, [4]float64{
		-(t - 1) * (t - 2) * (t - 3) / 6, t * (t - 2) * (t - 3) / 2, -t * (t - 1) * (t - 3) / 2, t * (t - 1) * (t - 2) / 6,
	}
}

func (g *raster) at(p [2]float64) float64 {
	i, wx := g.stencil(0, p[0])
	j, wy := g.stencil(1, p[1])
	return g.combine(i, j, &wx, &wy)
}

func (g *raster) combine(i, j int, wx, wy *[4]float64) float64 {
	sum := 0.0
	for a, w := range wx {
		row := g.v[(i+a)*g.n[1]+j:]
		sum += w * (wy[0]*row[0] + wy[1]*row[1] + wy[2]*row[2] + wy[3]*row[3])
	}
	return sum
}

var acrossBox = gauss(8, -0.5, 0.5)

// boxFilter is the raster of g's means over a rectangle of the given sides around each node.
func (g *raster) boxFilter(sides [2]float64) raster {
	out := *g
	for axis := range 2 {
		in := out.v
		out.v = make([]float64, len(in))
		stride := [2]int{g.n[1], 1}
		for i := range g.n[axis] {
			for q, d := range acrossBox.at {
				first, w := g.stencil(axis, g.bounds.Min[axis]+float64(i)*g.step[axis]+d*sides[axis])
				for j := range g.n[1-axis] {
					s, line := stride[axis], in[first*stride[axis]+j*stride[1-axis]:]
					out.v[i*s+j*stride[1-axis]] += acrossBox.weight[q] * (w[0]*line[0] + w[1]*line[s] + w[2]*line[2*s] + w[3]*line[3*s])
				}
			}
		}
	}
	return out
}

// Peak is a local maximum along the surface.
type Peak struct {
	At  [2]float64
	SAR float64
}

// localMax climbs from p to the nearest maximum within a rectangle.
func (g *raster) localMax(p [2]float64, within geometry.Rect) Peak {
	top := compassSearch(p[:], g.step[0]/2, 0.02, func() float64 { return g.at(within.Nearest(p)) })
	return Peak{within.Nearest(p), top}
}

// highest is the maximum within a rectangle.
func (g *raster) highest(within geometry.Rect) Peak {
	best := Peak{within.Centre(), math.Inf(-1)}
	near := within.Grown(max(g.step[0], g.step[1]))
	for index, v := range g.v {
		p := g.place(index/g.n[1], index%g.n[1])
		if !near.Has(p) {
			continue
		}
		if !within.Has(p) {
			p = within.Nearest(p)
			v = g.at(p)
		}
		if v > best.SAR {
			best = Peak{p, v}
		}
	}
	return g.localMax(best.At, within)
}

// peaks lists the local maxima that reach a share of the highest, highest first. A maximum counts only if a valley deeper
// than dip separates it from every higher one.
func (g *raster) peaks(share, dip float64) []Peak {
	threshold := share * floats.Max(g.v)
	var found []Peak
	for index, v := range g.v {
		if i, j := index/g.n[1], index%g.n[1]; v >= threshold && g.isLocalMax(i, j) {
			found = append(found, Peak{g.place(i, j), v})
		}
	}
	slices.SortStableFunc(found, func(a, b Peak) int { return cmp.Compare(b.SAR, a.SAR) })
	var kept []Peak
	for _, p := range found {
		if !slices.ContainsFunc(kept, func(q Peak) bool { return g.lowestBetween(p.At, q.At) >= p.SAR-dip }) {
			kept = append(kept, g.localMax(p.At, g.bounds))
		}
	}
	if len(kept) == 0 {
		kept = append(kept, g.highest(g.bounds))
	}
	return kept
}

func (g *raster) isLocalMax(i, j int) bool {
	for a := max(0, i-1); a <= min(g.n[0]-1, i+1); a++ {
		for b := max(0, j-1); b <= min(g.n[1]-1, j+1); b++ {
			if g.v[a*g.n[1]+b] > g.v[i*g.n[1]+j] {
				return false
			}
		}
	}
	return true
}

func (g *raster) lowestBetween(p, q [2]float64) float64 {
	steps := math.Ceil(Distance(p, q)/g.step[0]) + 1
	low := math.Inf(1)
	for i := range int(steps) {
		t := float64(i) / steps
		low = min(low, g.at([2]float64{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])}))
	}
	return low
}

const directions = 16

// placeAround is the place at a distance along the surface from p, in one of the directions.
func placeAround(p, stretch [2]float64, direction int, distance float64) [2]float64 {
	sin, cos := math.Sincos(2 * math.Pi * float64(direction) / directions)
	return [2]float64{p[0] + distance*cos/stretch[0], p[1] + distance*sin/stretch[1]}
}

// halfDistance is the least distance along the surface at which g falls to half its value at p.
// It is at most the raster's diagonal.
func (g *raster) halfDistance(p, stretch [2]float64) float64 {
	const stride = 0.5
	top := g.at(p)
	shortest := Distance(g.bounds.Min, g.bounds.Max)
	for direction := range directions {
		before := top
		for d := stride; d < shortest+stride; d += stride {
			v := g.at(placeAround(p, stretch, direction, d))
			if v <= top/2 && v < before {
				shortest = min(shortest, d-stride*(top/2-v)/(before-v))
				break
			}
			before = v
		}
	}
	return shortest
}
