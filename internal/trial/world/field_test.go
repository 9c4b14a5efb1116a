package world

import (
	"math"
	"slices"
	"testing"
)

// The sides of the cubes, in millimetres.
const side1g, side8g, side10g = 10, 20, 21.544

// lobe is one source as a phantom sees it. It has the shape of the simulator's `hotspot`.
type lobe struct {
	// at is from the middle of the device, and peak is the SAR there at the shell.
	at, widthMM   [2]float64
	decayMM, peak float64
}

// field is the SAR in one position.
type field struct {
	lobes []lobe
	place *position
}

// cube is an average, and the place of its centre.
type cube struct {
	at  [2]float64
	sar float64
}

func (f field) scaled(by float64) field {
	f.lobes = slices.Clone(f.lobes)
	for i := range f.lobes {
		f.lobes[i].peak *= by
	}
	return f
}

func (f field) plus(other field) field {
	return field{slices.Concat(f.lobes, other.lobes), other.place}
}

// gaussLegendre has the nodes and weights of the four-point mean from -1/2 to 1/2.
var gaussLegendre = [4][2]float64{{-0.4305682, 0.1739274}, {-0.1699905, 0.3260726}, {0.1699905, 0.3260726}, {0.4305682, 0.1739274}}

// average is the mean over the cube at a place. The mean over depth is exact.
func (f field) average(at [2]float64, side float64) (sar float64) {
	spanX, spanY := side, side
	if f.place.atEar {
		// The field is laid out in x and y, of which a cube on the slope of the bowl covers less.
		spanX, spanY = side/math.Hypot(1, (at[0]+f.place.centreX)/200), side/math.Hypot(1, at[1]/100)
	}
	for _, l := range f.lobes {
		var across float64
		for _, x := range gaussLegendre {
			u := (at[0] + x[0]*spanX - l.at[0]) / l.widthMM[0]
			for _, y := range gaussLegendre {
				v := (at[1] + y[0]*spanY - l.at[1]) / l.widthMM[1]
				q := 1 + (u*u+v*v)/8
				across += x[1] * y[1] / (q * q * q * q)
			}
		}
		sar += l.peak * across * l.decayMM / side * -math.Expm1(-side/l.decayMM)
	}
	return sar
}

// climb finds the local maximum that lies uphill of a place.
func (f field) climb(from [2]float64, side float64) cube {
	best := cube{from, f.average(from, side)}
	for step := 2.0; step >= 0.5 && len(f.lobes) > 1; {
		before := best
		for _, way := range [][2]float64{{step, 0}, {-step, 0}, {0, step}, {0, -step}} {
			at := [2]float64{best.at[0] + way[0], best.at[1] + way[1]}
			if sar := f.average(at, side); sar > best.sar {
				best = cube{at, sar}
			}
		}
		if best == before {
			step /= 4
		}
	}
	return best
}

// highest is the peak average. Every maximum lies uphill of a source.
func (f field) highest(side float64) (sar float64) {
	for _, l := range f.lobes {
		sar = max(sar, f.climb(l.at, side).sar)
	}
	return sar
}

func TestClimbingFindsWhatAFullSearchFinds(t *testing.T) {
	for seed := range int64(40) {
		d, f := newDice(seed, worldStream), field{place: &position{}}
		for range 4 {
			at, width := [2]float64{d.between(-25, 25), d.between(-15, 15)}, [2]float64{d.between(4, 20), d.between(4, 20)}
			f.lobes = append(f.lobes, lobe{at, width, d.between(3, 20), d.between(0.3, 1)})
		}
		side, want := pick[float64](d, side1g, side10g), 0.0
		for x := -25.0; x <= 25; x += 0.5 {
			for y := -15.0; y <= 15; y += 0.5 {
				want = max(want, f.average([2]float64{x, y}, side))
			}
		}
		if got := f.highest(side); math.Abs(got/want-1) > 0.005 {
			t.Errorf("seed %d: %.4f, and %.4f by a full search", seed, got, want)
		}
	}
}
