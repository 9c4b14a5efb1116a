package field

import "math"

// warp is the scale on which SAR is interpolated: a Box-Cox power of SAR/peak + offset. The offset
// keeps it from chasing nulls and noise. Power 0, the logarithm, makes a parabola of a Gaussian peak;
// a peak with heavier tails is smoothest at a lower power, and one with nulls beside it at a higher.
type warp struct{ offset, power float64 }

func (w warp) shifted(relative float64) float64 { return max(relative+w.offset, w.offset/4) }

func (w warp) of(relative float64) float64 {
	if w.power == 0 {
		return math.Log(w.shifted(relative))
	}
	return (math.Pow(w.shifted(relative), w.power) - 1) / w.power
}

// slope is the derivative of of.
func (w warp) slope(relative float64) float64 { return math.Pow(w.shifted(relative), w.power-1) }

// back is the inverse of of. A negative power has a pole above the peak, which it stays well short of.
func (w warp) back(v float64) float64 {
	const highest = 2.5
	switch {
	case w.power == 0:
		return math.Exp(v) - w.offset
	case w.power < 0:
		v = min(v, w.of(highest))
	}
	return math.Pow(max(0, 1+w.power*v), 1/w.power) - w.offset
}
