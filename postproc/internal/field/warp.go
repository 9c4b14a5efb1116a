package field

import "math"

// warp is the scale on which SAR is interpolated: a Box-Cox power of SAR/peak + offset. The offset limits the effect of
// nulls and noise. Power 0 is the logarithm, which turns a Gaussian peak into a parabola. A peak with heavier tails is
// smoothest at a lower power, and one with nulls beside it at a higher power.
type warp struct{ offset, power float64 }

func (w warp) shifted(relative float64) float64 { return max(relative+w.offset, w.offset/4) }

func (w warp) forward(relative float64) float64 {
	if w.power == 0 {
		return math.Log(w.shifted(relative))
	}
	return (math.Pow(w.shifted(relative), w.power) - 1) / w.power
}

// slope is the derivative of forward.
func (w warp) slope(relative float64) float64 { return math.Pow(w.shifted(relative), w.power-1) }

// inverse undoes forward. A negative power has a pole above the peak, so v is limited to well below that pole.
func (w warp) inverse(v float64) float64 {
	const highest = 2.5
	switch {
	case w.power == 0:
		return math.Exp(v) - w.offset
	case w.power < 0:
		v = min(v, w.forward(highest))
	}
	return math.Pow(max(0, 1+w.power*v), 1/w.power) - w.offset
}
