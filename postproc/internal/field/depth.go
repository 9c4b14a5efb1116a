package field

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// terms is the number of functions of depth that make up the logarithm of SAR.
const terms = 7

// profile holds the coefficients of those functions. The first is the constant.
type profile [terms]float64

// depthModel is a basis for the logarithm of SAR along a normal, with the prior spread of each coefficient.
type depthModel struct {
	basis  func(z float64) profile
	spread profile
}

// evanescent is a plane wave's linear decay, plus near-field terms that die out over 40, 20, 10, 5 and 2.5 mm. The short
// terms have tight priors, which keeps the extrapolation to the surface stable.
var evanescent = depthModel{
	basis: func(z float64) profile {
		p := profile{1, z / 10, math.Exp(-z / 40)}
		for i := 3; i < terms; i++ {
			p[i] = square(p[i-1])
		}
		return p
	},
	spread: profile{100, 3, 6, 4, 1, 0.15, 0.01},
}

func (p *profile) sar(basis *profile) float64 {
	return math.Exp(min(floats.Dot(p[:], basis[:]), 200))
}

// reading is a sample within a column, scaled so that the scan's highest is 1.
type reading struct {
	index      int
	basis      profile
	sar, sigma float64
}

// depthFit is the most probable profile of one column.
type depthFit struct {
	profile
	// precision is the factor of the inverse covariance of the coefficients.
	precision cholesky
	// misfit is the chi-square of the readings and the prior together. cost is -2 ln(evidence): misfit plus the normalising terms.
	misfit, cost float64
}

// minSNR is the ratio of signal to noise above which a reading has a usable logarithm.
const minSNR = 3.0

// fit starts from the logarithms of the clear readings. Where some are faint it goes on by
// Gauss-Newton steps on SAR itself, so that zeros and negative readings count without bias.
func (m *depthModel) fit(readings []reading, prior profile) depthFit {
	rounds := 1
	for _, r := range readings {
		if r.sar < 30*r.sigma {
			rounds = 4
		}
	}
	var f depthFit
	a := make([]float64, terms*terms)
	for round := range rounds {
		clear(a)
		var b profile
		for i, s := range m.spread {
			a[i*terms+i] = 1 / square(s)
			b[i] = prior[i] / square(s)
		}
		for k := range readings {
			r := &readings[k]
			target, weight := r.linearised(&f.profile, round == 0)
			for i, bi := range r.basis {
				b[i] += weight * bi * target
				for j := range i + 1 {
					a[i*terms+j] += weight * bi * r.basis[j]
				}
			}
		}
		f.precision, _ = factorise(terms, a)
		f.precision.solve(b[:])
		f.profile = b
	}
	for i, s := range m.spread {
		f.misfit += square((f.profile[i] - prior[i]) / s)
	}
	f.cost = f.precision.logDet()
	for k := range readings {
		r := &readings[k]
		f.misfit += square((r.sar - f.sar(&r.basis)) / r.sigma)
		f.cost += 2 * math.Log(r.sigma)
	}
	f.cost += f.misfit
	return f
}

// linearised returns the target for the logarithm of SAR and its weight, for a least-squares step from the profile near.
func (r *reading) linearised(near *profile, first bool) (target, weight float64) {
	if first {
		if r.sar < minSNR*r.sigma {
			return math.Log(r.sigma), 0.1
		}
		return math.Log(r.sar), square(r.sar / r.sigma)
	}
	model := max(near.sar(&r.basis), minSAR)
	return math.Log(model) + clamp(r.sar/model-1, -3, 3), square(model / r.sigma)
}

// amplitude is the least-squares factor on a given profile, and its standard deviation.
func amplitude(readings []reading, shape *profile) (factor, sigma float64) {
	var cross, power float64
	for k := range readings {
		r := &readings[k]
		v := shape.sar(&r.basis) / r.sigma
		cross += v * r.sar / r.sigma
		power += v * v
	}
	power = max(power, minSAR)
	return cross / power, 1 / math.Sqrt(power)
}
