package field

import "math"

// slowestDecayMM makes the field fall beyond a grid even where it is level or rising at the edge.
const slowestDecayMM = 40

type axis struct {
	first, step float64
	count       int
}

func (a axis) last() float64 { return a.first + a.step*float64(a.count-1) }

// basis returns the first of the four coefficients that bear on u, and their weights.
func (a axis) basis(u float64) (int, [4]float64) {
	t := (u - a.first) / a.step
	cell := min(max(int(t), 0), a.count-2)
	t -= float64(cell)
	s := 1 - t
	return cell, [4]float64{s * s * s / 6, (4 - 3*t*t*(1+s)) / 6, (4 - 3*s*s*(1+t)) / 6, t * t * t / 6}
}

// spline is a tricubic B-spline through the logarithm of SAR, with not-a-knot ends.
// It has one more coefficient than the grid at each end of each axis; z varies fastest.
type spline struct {
	axes    [3]axis
	strides [3]int
	coeffs  []float64
}

func newSpline(axes [3]axis) *spline {
	ny, nz := axes[1].count+2, axes[2].count+2
	return &spline{axes, [3]int{ny * nz, nz, 1}, make([]float64, (axes[0].count+2)*ny*nz)}
}

// fit turns the values at the grid's nodes into coefficients, one axis after another.
func (s *spline) fit() {
	for d, along := range s.axes {
		u, v := (d+1)%3, (d+2)%3
		line := newLineSolver(along.count)
		for i := range s.axes[u].count + 2 {
			for j := range s.axes[v].count + 2 {
				line.solve(s.coeffs[i*s.strides[u]+j*s.strides[v]:], s.strides[d])
			}
		}
	}
}

// lineSolver finds the second derivatives along one line by the Thomas algorithm.
type lineSolver struct{ values, second, pivots []float64 }

func newLineSolver(n int) lineSolver {
	l := lineSolver{make([]float64, n), make([]float64, n), make([]float64, n)}
	for i := 2; i < n-2; i++ {
		l.pivots[i] = 1 / (4 - l.pivots[i-1])
	}
	return l
}

func (l lineSolver) solve(line []float64, stride int) {
	y, m, n := l.values, l.second, len(l.values)
	for i := range y {
		y[i] = line[(i+1)*stride]
	}
	bend := func(i int) float64 { return y[i-1] - 2*y[i] + y[i+1] }
	// With no knot at the second node, one cubic spans it, and its second difference is exact.
	m[1], m[n-2] = bend(1), bend(n-2)
	for i := 2; i < n-2; i++ {
		m[i] = (6*bend(i) - m[i-1]) * l.pivots[i]
	}
	for i := n - 3; i >= 2; i-- {
		m[i] -= l.pivots[i] * m[i+1]
	}
	m[0], m[n-1] = 2*m[1]-m[2], 2*m[n-2]-m[n-3]
	for i := range y {
		line[(i+1)*stride] = y[i] - m[i]/6
	}
	line[0] = m[0] + 2*line[stride] - line[2*stride]
	line[(n+1)*stride] = m[n-1] + 2*line[n*stride] - line[(n-1)*stride]
}

func (s *spline) logAt(p [3]float64) (sum float64) {
	i, wx := s.axes[0].basis(p[0])
	j, wy := s.axes[1].basis(p[1])
	k, wz := s.axes[2].basis(p[2])
	for di, u := range wx {
		for dj, v := range wy {
			c := s.coeffs[(i+di)*s.strides[0]+(j+dj)*s.strides[1]+k:][:4]
			sum += u * v * (wz[0]*c[0] + wz[1]*c[1] + wz[2]*c[2] + wz[3]*c[3])
		}
	}
	return sum
}

// at continues beyond the grid with the slope of the outermost cell.
func (s *spline) at(x, y, z float64) float64 {
	p, edge := [3]float64{x, y, z}, [3]float64{}
	for d, along := range s.axes {
		edge[d] = min(max(p[d], along.first), along.last())
	}
	atEdge := s.logAt(edge)
	sum := atEdge
	for d, along := range s.axes {
		beyond := p[d] - edge[d]
		if beyond == 0 {
			continue
		}
		inner := edge
		inner[d] -= math.Copysign(along.step, beyond)
		slope := (atEdge - s.logAt(inner)) / along.step
		if towardsShell := d == 2 && beyond < 0; !towardsShell {
			slope = min(slope, -1.0/slowestDecayMM)
		}
		sum += slope * math.Abs(beyond)
	}
	return math.Exp(sum)
}
