package validate

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// The head-like phantoms of the simulated bench.
const leftHead, rightHead = "left-head", "right-head"

// bowl is a field in a head-like phantom. It integrates by brute force on the shell's own formula, and so shares nothing
// with the post-processor's mesh, reconstruction or quadrature.
type bowl struct {
	twist    float64
	originMM [2]float64
	sar      func(x, y, depth float64) float64
}

func newBowl(phantom string, originMM [2]float64, sar func(x, y, depth float64) float64) bowl {
	b := bowl{1.0 / 1500, originMM, sar}
	if phantom == rightHead {
		b.twist = -b.twist
	}
	return b
}

// shell is the point of the shell over x and y, and its normal into the liquid.
func (b bowl) shell(x, y float64) (at, normal r3.Vec) {
	return r3.Vec{X: x, Y: y, Z: x*x/400 + y*y/200 + b.twist*x*y},
		r3.Unit(r3.Vec{X: -x/200 - b.twist*y, Y: -y/100 - b.twist*x, Z: 1})
}

// at is the SAR at a point, and 0 outside the liquid.
func (b bowl) at(p r3.Vec) float64 {
	x, y, depth := b.foot(p)
	if depth < 0 {
		return 0
	}
	return b.sar(x-b.originMM[0], y-b.originMM[1], depth)
}

// foot finds the point of the shell whose normal passes through p.
func (b bowl) foot(p r3.Vec) (x, y, depth float64) {
	x, y = p.X, p.Y
	for range 40 {
		at, normal := b.shell(x, y)
		depth = r3.Dot(r3.Sub(p, at), normal)
		aside := r3.Sub(p, r3.Add(at, r3.Scale(depth, normal)))
		x, y = x+aside.X, y+aside.Y
		if r3.Norm(aside) < 1e-3 {
			break
		}
	}
	return x, y, depth
}

// average is the mean over a cube whose front face follows the shell around x and y. The cube is made of n by n rods,
// parallel to the normal at x and y. Each starts on the shell, is one side long, and is cut into n pieces.
func (b bowl) average(x, y, side float64, n int) float64 {
	centre, normal := b.shell(x, y)
	across := r3.Unit(r3.Cross(normal, r3.Vec{X: normal.Z, Z: -normal.X}))
	along := r3.Cross(across, normal)
	piece := func(i int) float64 { return side * (float64(i) + 0.5) / float64(n) }
	sum := 0.0
	for rod := range n * n {
		front := r3.Add(centre, r3.Add(r3.Scale(piece(rod/n)-side/2, along), r3.Scale(piece(rod%n)-side/2, across)))
		for range 3 {
			_, _, depth := b.foot(front)
			front = r3.Sub(front, r3.Scale(depth, normal))
		}
		for k := range n {
			sum += b.at(r3.Add(front, r3.Scale(piece(k), normal)))
		}
	}
	return sum / float64(n*n*n)
}

// peakAverage is the highest average over a mass in grams, within 50 mm of the field's origin in x and 20 mm in y.
func (b bowl) peakAverage(grams float64) float64 {
	const rough, medium, fine, strideMM = 3, 8, 40, 5.0
	side := 10 * math.Cbrt(grams)
	var x, y, best float64
	try := func(u, v float64, n int) {
		if mean := b.average(u, v, side, n); mean > best {
			x, y, best = u, v, mean
		}
	}
	for u := -50.0; u <= 50; u += strideMM {
		for v := -20.0; v <= 20; v += strideMM {
			try(b.originMM[0]+u, b.originMM[1]+v, rough)
		}
	}
	best = b.average(x, y, side, medium)
	for stride := strideMM / 2; stride > 0.1; {
		before := best
		for _, way := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			try(x+stride*way[0], y+stride*way[1], medium)
		}
		if best == before {
			stride /= 2
		}
	}
	return b.average(x, y, side, fine)
}
