// Package field holds SAR distributions, analytic and gridded, and integrates them over cubes.
package field

import "math"

// Func is SAR in W/kg at x and y along the shell and depth z, all in millimetres.
type Func func(x, y, z float64) float64

// Reference is an analytic field with known peak averages in W/kg.
type Reference struct {
	Name          string
	SAR1g, SAR10g float64
	At            Func
}

const a = 20.0

// References are the analytic fields. The periodic ones end at their first null.
var References = []Reference{
	{"broad", 0.8812, 0.7586, func(x, y, z float64) float64 {
		return math.Exp(-z/(2*a)) * lobe(math.Hypot(x, y)/(10*a))
	}},
	{"single-peak", 0.7916, 0.4945, func(x, y, z float64) float64 {
		return 1.2 * skewed(x, 19.6, 21.9) * skewed(y, 15.5, 17.2) * math.Exp(-z/11.9)
	}},
	{"double-peak", 0.7969, 0.5047, func(x, y, z float64) float64 {
		first := 1.2 * skewed(x+30.235, 22.6, 22.0) * skewed(y, 19.7, 15.5)
		second := skewed(x-30.235, 19.4, 17.9) * skewed(y, 19.6, 24.2)
		return (first + second) * math.Exp(-z/11.9)
	}},
	{"flat-topped", 1.7956, 1.3752, func(x, y, z float64) float64 {
		return math.Exp(-z/a) * a * a / (a*a + x*x) * (3 - math.Exp(-2*z/a)) * lobe(y/(6*a))
	}},
	{"sharp", 3.0486, 1.3851, func(x, y, z float64) float64 {
		return a * a / (a*a/4 + x*x + y*y) * (math.Exp(-2*z/a) + a*a/(2*(a+2*z)*(a+2*z)))
	}},
}

func lobe(u float64) float64 {
	if math.Abs(u) >= 0.5 {
		return 0
	}
	c := math.Cos(math.Pi * u)
	return c * c
}

func skewed(u, positive, negative float64) float64 {
	width := positive
	if u < 0 {
		width = negative
	}
	return math.Exp(-u * u / (2 * width * width))
}

// Hotspot is 1 W/kg at the origin. Near its peak it is a Gaussian with those standard deviations;
// its tails are heavier, as an antenna's are.
func Hotspot(widthMM [2]float64, rotationDeg, decayMM float64) Func {
	sin, cos := math.Sincos(rotationDeg * math.Pi / 180)
	return func(x, y, z float64) float64 {
		u, v := (x*cos+y*sin)/widthMM[0], (y*cos-x*sin)/widthMM[1]
		q := 1 + (u*u+v*v)/8
		return math.Exp(-z/decayMM) / (q * q * q * q)
	}
}

// Scaled multiplies a field.
func (f Func) Scaled(by float64) Func {
	return func(x, y, z float64) float64 { return by * f(x, y, z) }
}
