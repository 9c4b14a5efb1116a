package field

import (
	"math"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/spatial/r3"
)

// Cube is an averaging volume on the surface, with its mean SAR.
type Cube struct {
	Peak
	Side float64
	// Footprint holds the surface points under which the cube lies.
	Footprint geometry.Rect
	// AtEdge is set when the cube touches the boundary of the scan, so that a higher one may lie beyond.
	AtEdge bool
	// Rise is the relative gain of the average over the last 2 mm up to that boundary.
	// It is 1 when the scan is too small to hold the cube.
	Rise float64
}

// edgeMM is the distance from the boundary over which a rise towards it is judged.
const edgeMM = 2.0

// PeakCube finds the cube of Side1g, Side8g or Side10g with the highest average.
//
// Under a curved surface the cube's front face follows the surface, its sides are parallel to the
// normal at its centre, and its back face is the front face moved one side along that normal.
// Whatever the curvature, that keeps its volume and so its mass.
func (v *Volume) PeakCube(side float64, s Surface) Cube {
	slab := weightedSum(v.layers, cubeWeights[side])
	means := slab.boxFilter(sidesOn(s, v.Bounds().Centre(), side))
	room, fits := centreRange(v.Bounds(), Footprint(s, v.Bounds().Centre(), side), v.Bounds().Centre())
	c := Cube{Peak: means.highest(room), Side: side}
	mean := means.at
	if s != nil {
		mean = func(p [2]float64) float64 { return v.conformingMean(s, p, side) }
		room, fits = centreRange(v.Bounds(), Footprint(s, c.At, side), c.At)
		c.Peak = refineMax(mean, room.Nearest(c.At), room)
	}
	c.Footprint = Footprint(s, c.At, side)
	const touchMM = 0.05
	inward := c.At
	for a := range 2 {
		switch {
		case c.At[a] < room.Min[a]+touchMM:
			inward[a] += edgeMM
		case c.At[a] > room.Max[a]-touchMM:
			inward[a] -= edgeMM
		}
	}
	c.AtEdge = inward != c.At
	if c.AtEdge {
		c.Rise = math.Abs(c.SAR-mean(inward)) / max(c.SAR, minSAR)
	}
	if !fits {
		c.Rise = 1
	}
	return c
}

// Flank finds where the SAR rises towards the boundary of the scan by at least minRise over the last 2 mm.
// It returns the 1 g cube that touches the boundary there, with its SAR extrapolated to one cube's side beyond.
// If there are several it returns the highest, and if there is none a zero Cube.
func (v *Volume) Flank(s Surface, minRise float64) (flank Cube) {
	slab := weightedSum(v.layers, weights1g)
	inner := slab.bounds.Grown(-edgeMM)
	for index, sar := range slab.v {
		i, j := index/slab.n[1], index%slab.n[1]
		if i > 0 && i < slab.n[0]-1 && j > 0 && j < slab.n[1]-1 {
			continue
		}
		p := slab.place(i, j)
		rise := 1 - slab.at(inner.Nearest(p))/max(sar, minSAR)
		if beyond := sar * (1 + rise*Side1g/edgeMM); rise >= minRise && beyond > flank.SAR {
			flank = Cube{Peak: Peak{p, beyond}, Side: Side1g, AtEdge: true, Rise: rise}
		}
	}
	if flank.AtEdge {
		room, _ := centreRange(slab.bounds, Footprint(s, flank.At, Side1g), flank.At)
		flank.At = room.Nearest(flank.At)
		flank.Footprint = Footprint(s, flank.At, Side1g)
	}
	return flank
}

func sidesOn(s Surface, p [2]float64, side float64) [2]float64 {
	stretch := Stretch(s, p)
	return [2]float64{side / stretch[0], side / stretch[1]}
}

// centreRange is where a cube's centre may lie within bounds, given its footprint when centred at p.
func centreRange(bounds, footprint geometry.Rect, p [2]float64) (room geometry.Rect, fits bool) {
	fits = true
	for a := range 2 {
		room.Min[a], room.Max[a] = bounds.Min[a]+p[a]-footprint.Min[a], bounds.Max[a]+p[a]-footprint.Max[a]
		if room.Size(a) < 0 {
			middle := room.Centre()[a]
			room.Min[a], room.Max[a], fits = middle, middle, false
		}
	}
	return room, fits
}

// refineMax improves a maximum that is nearly right by fitting parabolas, which needs few calls of a costly f.
func refineMax(f func([2]float64) float64, p [2]float64, within geometry.Rect) Peak {
	const h = 1.5
	best := Peak{p, f(p)}
	for range 3 {
		next := best.At
		for a := range 2 {
			lo, hi := best.At, best.At
			lo[a], hi[a] = lo[a]-h, hi[a]+h
			below, above := f(lo), f(hi)
			bend := max(2*best.SAR-below-above, minSAR)
			next[a] += clamp(h*(above-below)/(2*bend), -2*h, 2*h)
		}
		next = within.Nearest(next)
		sar, gain := f(next), 0.0
		if sar > best.SAR {
			best, gain = Peak{next, sar}, sar/best.SAR-1
		}
		if gain < 1e-3 {
			break
		}
	}
	return best
}

// frame is the tangent plane at a cube's centre.
type frame struct {
	surface              Surface
	origin, u, v, normal r3.Vec
}

func frameAt(s Surface, p [2]float64) frame {
	f := frame{surface: s, origin: s.At(p[0], p[1], 0), normal: s.Normal(p[0], p[1])}
	along := r3.Sub(s.At(p[0]+1, p[1], 0), s.At(p[0]-1, p[1], 0))
	f.v = r3.Unit(r3.Cross(f.normal, along))
	f.u = r3.Cross(f.v, f.normal)
	return f
}

// front projects the point u, v of the tangent plane onto the surface, along the normal of that plane.
func (f frame) front(u, v float64) r3.Vec {
	p := r3.Add(f.origin, r3.Add(r3.Scale(u, f.u), r3.Scale(v, f.v)))
	for range 6 {
		_, _, depth := f.surface.Locate(p)
		p = r3.Sub(p, r3.Scale(depth, f.normal))
		if math.Abs(depth) < 0.02 {
			break
		}
	}
	return p
}

func (f frame) under(front r3.Vec, t float64) ([2]float64, float64) {
	x, y, depth := f.surface.Locate(r3.Add(front, r3.Scale(t, f.normal)))
	return [2]float64{x, y}, depth
}

// Footprint holds the surface points under which a cube centred at p lies.
func Footprint(s Surface, p [2]float64, side float64) geometry.Rect {
	if s == nil {
		return geometry.Around(p, side/2)
	}
	f, r := frameAt(s, p), geometry.Around(p, 0)
	for i := range 9 {
		front := f.front(float64(i/3-1)*side/2, float64(i%3-1)*side/2)
		for _, t := range [2]float64{0, side} {
			at, _ := f.under(front, t)
			r = r.With(at)
		}
	}
	return r
}

var acrossCube, downCube = gauss(5, -0.5, 0.5), gauss(5, 0, 1)

func (v *Volume) conformingMean(s Surface, p [2]float64, side float64) float64 {
	f, sum := frameAt(s, p), 0.0
	for i, a := range acrossCube.at {
		for j, b := range acrossCube.at {
			front := f.front(a*side, b*side)
			for k, t := range downCube.at {
				sum += acrossCube.weight[i] * acrossCube.weight[j] * downCube.weight[k] * v.At(f.under(front, t*side))
			}
		}
	}
	return sum
}
