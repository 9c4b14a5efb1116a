package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// cholesky is the lower factor L of a matrix L L'. It calls LAPACK directly because
// mat.Cholesky also estimates the condition number, which costs more than the factor at these sizes.
type cholesky struct{ blas64.Triangular }

// factorise overwrites the lower triangle of the n by n matrix a.
func factorise(n int, a []float64) (cholesky, bool) {
	t, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Lower, N: n, Stride: n, Data: a})
	return cholesky{t}, ok
}

// whiten replaces b by the solution of L x = b.
func (c cholesky) whiten(b []float64) {
	blas64.Trsv(blas.NoTrans, c.Triangular, blas64.Vector{N: c.N, Inc: 1, Data: b})
}

// solve replaces b by the solution of L L' x = b.
func (c cholesky) solve(b []float64) {
	c.whiten(b)
	blas64.Trsv(blas.Trans, c.Triangular, blas64.Vector{N: c.N, Inc: 1, Data: b})
}

func (c cholesky) logDet() float64 {
	sum := 0.0
	for i := range c.N {
		sum += 2 * math.Log(c.Data[i*c.Stride+i])
	}
	return sum
}

// quadrature is a rule for integration whose weights add up to 1, so that it gives a mean.
type quadrature struct{ at, weight []float64 }

// gauss is the n-point Gauss-Legendre rule, in rising order.
func gauss(n int, from, to float64) quadrature {
	r := quadrature{make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(r.at, r.weight, from, to)
	slices.Sort(r.at) // the weights are symmetric, so they need no reordering
	floats.Scale(1/(to-from), r.weight)
	return r
}

// compassSearch moves x to a local maximum of f, and returns that maximum. It halves its step until it is below last.
func compassSearch(x []float64, step, last float64, f func() float64) float64 {
	const maxMoves = 40
	best := f()
	for moves := 0; step >= last && moves < maxMoves; moves++ {
		moved := false
		for i := range x {
			from := x[i]
			for _, d := range [2]float64{step, -step} {
				x[i] = from + d
				if v := f(); v > best {
					best, moved = v, true
					break
				}
				x[i] = from
			}
		}
		if !moved {
			step /= 2
		}
	}
	return best
}
