package plot

import (
	"math"

	"sard/internal/base/geometry"
)

// surface is a smooth picture of scattered readings: cubic B-splines on ever finer lattices, each
// fitted to what the coarser ones left over. Its cost is linear in the readings, whatever their
// layout. No result is taken from it.
type surface struct {
	bounds   geometry.Rect
	lattices []lattice
}

// lattice has cells of step mm, and one ring of knots around them.
type lattice struct {
	step    float64
	columns int
	knots   []float64
}

func newSurface(readings []geometry.Sample, bounds geometry.Rect) surface {
	// Sweeps let the coarse lattices take all that they can, so that the fine ones raise no pimples.
	const sweeps, finestMM, maxCells = 12, 2, 128
	s := surface{bounds: bounds}
	// The root of SAR is the field's strength, which is smoother, and its square cannot swing below zero.
	left := make([]float64, len(readings))
	for i, r := range readings {
		left[i] = math.Sqrt(max(0, r.SAR))
	}
	extent := max(bounds.Size(0), bounds.Size(1))
	for step := extent; step >= max(finestMM, extent/maxCells) || s.lattices == nil; step /= 2 {
		l := lattice{step: step, columns: int(bounds.Size(0)/step) + 4}
		l.knots = make([]float64, l.columns*(int(bounds.Size(1)/step)+4))
		supports := make([]support, len(readings))
		for i, r := range readings {
			supports[i] = support{l.along(r.X - bounds.Min[0]), l.along(r.Y - bounds.Min[1])}
		}
		for range sweeps {
			l.absorb(supports, left)
		}
		s.lattices = append(s.lattices, l)
	}
	return s
}

// span is the four knots along one axis that bear on a place, with their weights.
type span struct {
	first   int
	weights [4]float64
}

type support struct{ x, y span }

func (l lattice) along(mm float64) span {
	cell, t := math.Modf(mm / l.step)
	u := 1 - t
	return span{int(cell), [4]float64{u * u * u / 6, (3*t*t*t - 6*t*t + 4) / 6, (3*u*u*u - 6*u*u + 4) / 6, t * t * t / 6}}
}

// blend is the weighted sum of a span's knots, which lie stride apart.
func (s *span) blend(knots []float64, stride int) float64 {
	k := knots[s.first*stride:]
	return s.weights[0]*k[0] + s.weights[1]*k[stride] + s.weights[2]*k[2*stride] + s.weights[3]*k[3*stride]
}

// absorb moves each knot by the weighted mean of what is left at the readings around it.
func (l lattice) absorb(supports []support, left []float64) {
	moves, weights := make([]float64, len(l.knots)), make([]float64, len(l.knots))
	for n, at := range supports {
		for j, wy := range at.y.weights {
			for i, wx := range at.x.weights {
				k := (at.y.first+j)*l.columns + at.x.first + i
				moves[k], weights[k] = moves[k]+wx*wy*left[n], weights[k]+wx*wy
			}
		}
	}
	// A knot that readings barely touch stays near zero.
	const stiffness = 0.02
	for k := range moves {
		moves[k] /= weights[k] + stiffness
		l.knots[k] += moves[k]
	}
	for n, at := range supports {
		for j, wy := range at.y.weights {
			left[n] -= wy * at.x.blend(moves[(at.y.first+j)*l.columns:], 1)
		}
	}
}

// raster returns the SAR at the centres of width by height pixels, in rows from the lowest y.
func (s surface) raster(width, height int) []float64 {
	pixels, columns := make([]float64, width*height), make([]span, width)
	for _, l := range s.lattices {
		for i := range columns {
			columns[i] = l.along((float64(i) + 0.5) / float64(width) * s.bounds.Size(0))
		}
		line := make([]float64, l.columns)
		for j := range height {
			row := l.along((float64(j) + 0.5) / float64(height) * s.bounds.Size(1))
			for i := range line {
				line[i] = row.blend(l.knots[i:], l.columns)
			}
			for i := range columns {
				pixels[j*width+i] += columns[i].blend(line, 1)
			}
		}
	}
	for i, root := range pixels {
		pixels[i] = max(0, root) * root
	}
	return pixels
}
