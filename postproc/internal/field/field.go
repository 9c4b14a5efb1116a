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
	Side8g  = 20.0
	Side10g = 21.544346900318837
)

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
