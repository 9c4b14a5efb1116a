package fieldtest

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// table is SAR on a regular grid, with z running fastest.
type table struct {
	origin, step [3]float64
	n            [3]int
	sar          []float64
}

// spline is the tricubic not-a-knot spline through the logarithm of the table. Beyond the table
// the field decays.
func (t table) spline() Func {
	const beyondMM = 12.0
	c, n := make([]float64, len(t.sar)), t.n
	for i, v := range t.sar {
		c[i] = math.Log(v)
	}
	// Each pass turns the first axis into B-spline coefficients and makes it the last.
	for a := range 3 {
		var out mat.Dense
		out.Mul(mat.NewDense(n[a], len(c)/n[a], c).T(), toCoefficients(n[a]).T())
		c, n[a] = out.RawMatrix().Data, n[a]+2
	}
	return func(x, y, z float64) float64 {
		var first [3]int
		var w [3][4]float64
		sum := 0.0
		for a, at := range [3]float64{x, y, z} {
			u := (at - t.origin[a]) / t.step[a]
			inside := max(0, min(float64(t.n[a]-1), u))
			sum -= math.Abs(u-inside) * t.step[a] / beyondMM
			first[a] = min(t.n[a]-2, int(inside))
			u = inside - float64(first[a])
			v := 1 - u
			w[a] = [4]float64{v * v * v / 6, (4 - 3*u*u*(1+v)) / 6, (4 - 3*v*v*(1+u)) / 6, u * u * u / 6}
		}
		for i, wx := range w[0] {
			for j, wy := range w[1] {
				row := c[((first[0]+i)*n[1]+first[1]+j)*n[2]+first[2]:]
				sum += wx * wy * (w[2][0]*row[0] + w[2][1]*row[1] + w[2][2]*row[2] + w[2][3]*row[3])
			}
		}
		return math.Exp(sum)
	}
}

func toCoefficients(n int) mat.Matrix {
	conditions := mat.NewDense(n+2, n+2, nil)
	for i := range n {
		for k, w := range []float64{1, 4, 1} {
			conditions.Set(i, i+k, w/6)
		}
	}
	for k, w := range []float64{1, -4, 6, -4, 1} {
		conditions.Set(n, k, w)
		conditions.Set(n+1, n-3+k, w)
	}
	var inverse mat.Dense
	if err := inverse.Inverse(conditions); err != nil {
		panic(err)
	}
	return inverse.Slice(0, n+2, 0, n)
}
