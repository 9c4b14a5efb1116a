// Package field reconstructs SAR from probe samples and averages it over cubes of tissue.
// Lengths are in millimetres and SAR is in W/kg. docs/method.md describes the maths.
package field

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// The sides of the averaging cubes, at 1000 kg/m3.
const (
	Side1g  = 10.0
	Side10g = 21.544346900318837
)

// Sample is the SAR at one pose.
type Sample struct {
	// X and Y run along the surface and Z is the distance from it, all as read back.
	X, Y, Z float64
	// SAR may be zero or negative where noise outweighs the signal.
	SAR float64
	// Sigma is the rms noise of SAR, or 0 if unknown.
	Sigma float64
}

// Surface is the inner surface of a curved phantom; nil stands for a flat one.
// Its x and y need not be arc lengths.
type Surface interface {
	// At is the point that lies depth along the normal from the surface point x, y.
	At(x, y, depth float64) r3.Vec
	// Locate is the inverse of At.
	Locate(p r3.Vec) (x, y, depth float64)
	// Normal is the unit vector that points into the liquid.
	Normal(x, y float64) r3.Vec
}

// Rect is a rectangle along the surface, indexed by axis.
type Rect struct{ Min, Max [2]float64 }

// Around is the square that reaches half from the centre.
func Around(centre [2]float64, half float64) Rect {
	return Rect{centre, centre}.Grown(half)
}

// Grown is r with a margin on every side.
func (r Rect) Grown(margin float64) Rect {
	return Rect{[2]float64{r.Min[0] - margin, r.Min[1] - margin}, [2]float64{r.Max[0] + margin, r.Max[1] + margin}}
}

// Union is the least rectangle that holds r and s.
func (r Rect) Union(s Rect) Rect {
	for a := range 2 {
		r.Min[a], r.Max[a] = min(r.Min[a], s.Min[a]), max(r.Max[a], s.Max[a])
	}
	return r
}

// Clipped is the part of r within s.
func (r Rect) Clipped(s Rect) Rect { return Rect{s.Nearest(r.Min), s.Nearest(r.Max)} }

// Nearest is the point of r closest to p.
func (r Rect) Nearest(p [2]float64) [2]float64 {
	return [2]float64{clamp(p[0], r.Min[0], r.Max[0]), clamp(p[1], r.Min[1], r.Max[1])}
}

// Has reports whether p lies in r.
func (r Rect) Has(p [2]float64) bool { return r.Nearest(p) == p }

// Holds reports whether s lies in r.
func (r Rect) Holds(s Rect) bool { return r.Has(s.Min) && r.Has(s.Max) }

// Size is the length of r along an axis.
func (r Rect) Size(axis int) float64 { return r.Max[axis] - r.Min[axis] }

// Centre is the middle of r.
func (r Rect) Centre() [2]float64 {
	return [2]float64{(r.Min[0] + r.Max[0]) / 2, (r.Min[1] + r.Max[1]) / 2}
}

// XY is the sample's place along the surface.
func (s Sample) XY() [2]float64 { return [2]float64{s.X, s.Y} }

// Distance is the distance between two places, in their own coordinates.
func Distance(p, q [2]float64) float64 { return math.Sqrt(square(p[0]-q[0]) + square(p[1]-q[1])) }

// Stretch is the length along the surface of one millimetre of x and of y, at p.
func Stretch(s Surface, p [2]float64) [2]float64 {
	if s == nil {
		return [2]float64{1, 1}
	}
	const h = 2.0
	return [2]float64{
		r3.Norm(r3.Sub(s.At(p[0]+h, p[1], 0), s.At(p[0]-h, p[1], 0))) / (2 * h),
		r3.Norm(r3.Sub(s.At(p[0], p[1]+h, 0), s.At(p[0], p[1]-h, 0))) / (2 * h),
	}
}

func clamp(v, lo, hi float64) float64 { return max(lo, min(hi, v)) }

func square(v float64) float64 { return v * v }
