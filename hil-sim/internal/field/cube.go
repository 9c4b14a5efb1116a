package field

import "gonum.org/v1/gonum/integrate/quad"

// The sides of the averaging cubes, in millimetres.
const (
	Side1g  = 10.0
	Side10g = 21.544
)

// rule is a Gauss-Legendre rule on [0, 1].
type rule struct{ at, weight []float64 }

func gauss(n int) rule {
	r := rule{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.at, r.weight, 0, 1)
	return r
}

var rough, fine = gauss(3), gauss(10)

func (r rule) average(f Func, x, y, side float64) (sum float64) {
	for i, u := range r.at {
		for j, v := range r.at {
			for k, w := range r.at {
				sum += r.weight[i] * r.weight[j] * r.weight[k] * f(x+(u-0.5)*side, y+(v-0.5)*side, w*side)
			}
		}
	}
	return sum
}

// Cube is the average over a cube with one face on the shell, centred on x and y.
func (f Func) Cube(x, y, side float64) float64 { return fine.average(f, x, y, side) }

// Peak is the highest cube average within 140 mm of the origin in x and 100 mm in y.
func (f Func) Peak(side float64) float64 {
	const step = 4.0
	var x, y, best float64
	for u := -140.0; u <= 140; u += step {
		for v := -100.0; v <= 100; v += step {
			if value := rough.average(f, u, v, side); value > best {
				x, y, best = u, v, value
			}
		}
	}
	best = f.Cube(x, y, side)
	for stride := step / 2; stride > 0.02; {
		before := best
		for _, way := range [][2]float64{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			u, v := x+stride*way[0], y+stride*way[1]
			if value := f.Cube(u, v, side); value > best {
				x, y, best = u, v, value
			}
		}
		if best == before {
			stride /= 2
		}
	}
	return best
}
