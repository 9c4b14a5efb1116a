package field

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// site is a place along the surface with the values to interpolate there, one for each layer.
type site struct {
	at     [2]float64
	layers []float64
	// key represents all the layers when the kernel is chosen. variance is its noise, and slope is the derivative of the warp there.
	key, variance, slope float64
}

// kernel is the covariance of a Gaussian process along the surface.
type kernel struct {
	shape func(r2 float64) float64
	// perMM holds the inverse length scales; with shear they make any rotated ellipse.
	perMM           [2]float64
	shear, variance float64
	// detail is the variance of an added process on the scale of detailMM.
	detail, detailMM float64
}

const (
	// levelVariance, relative to the kernel's, leaves the mean level free.
	levelVariance = 4.0
	// jitterVariance, relative to the kernel's, keeps the matrix positive definite.
	jitterVariance = 1e-9
	// tuningSites is how many sites around the peak choose the kernel.
	tuningSites = 49
)

// poisson is the kernel of a field whose sources lie some way below the plane.
func poisson(r2 float64) float64 { return 1 / ((1 + r2) * math.Sqrt(1+r2)) }

func (k *kernel) between(p, q [2]float64) float64 {
	u, v := (p[0]-q[0])*k.perMM[0], (p[1]-q[1])*k.perMM[1]
	u += k.shear * v
	c := k.variance * (k.shape(u*u+v*v) + levelVariance)
	if k.detail > 0 {
		c += k.detail * poisson((square(p[0]-q[0])+square(p[1]-q[1]))/square(k.detailMM))
	}
	return c
}

// process is a Gaussian process conditioned on a few sites.
type process struct {
	kernel
	sites  []site
	factor cholesky
}

func condition(k kernel, sites []site, scratch []float64) process {
	n := len(sites)
	a := slices.Grow(scratch[:0], n*n)[:n*n]
	// A finite kernel matrix turns positive definite well before the jitter reaches its diagonal.
	for jitter := jitterVariance; ; jitter *= 100 {
		for i := range sites {
			for j := range i + 1 {
				a[i*n+j] = k.between(sites[i].at, sites[j].at)
			}
			a[i*n+i] += sites[i].variance + jitter*k.variance
		}
		if factor, ok := factorise(n, a); ok || jitter > 1 {
			return process{k, sites, factor}
		}
	}
}

// centred returns one value of each site with the mean subtracted, and that mean.
func (p process) centred(value func(site) float64) ([]float64, float64) {
	v := make([]float64, len(p.sites))
	for i, s := range p.sites {
		v[i] = value(s)
	}
	mean := floats.Sum(v) / float64(len(v))
	floats.AddConst(-mean, v)
	return v, mean
}

func keyOf(s site) float64 { return s.key }

// evidence is twice the logarithm of the likelihood of the keys, less a constant.
func (p process) evidence() float64 {
	v, _ := p.centred(keyOf)
	p.factor.whiten(v)
	return -floats.Dot(v, v) - p.factor.logDet()
}

func (p process) covariances(at [2]float64, into []float64) {
	for i := range p.sites {
		into[i] = p.between(at, p.sites[i].at)
	}
}

// varianceOf is the variance that remains in a weighted sum of the process's values.
func (p process) varianceOf(places [][2]float64, weights []float64) float64 {
	prior := 0.0
	cross, row := make([]float64, len(p.sites)), make([]float64, len(p.sites))
	for i, at := range places {
		for j := range places {
			prior += weights[i] * weights[j] * p.between(at, places[j])
		}
		p.covariances(at, row)
		floats.AddScaled(cross, weights[i], row)
	}
	p.factor.whiten(cross)
	return max(0, prior-floats.Dot(cross, cross))
}

// tune finds the most probable kernel for the sites. The prior keeps it near a round one of the
// given length where the sites are too few or too noisy to tell.
func tune(sites []site, shape func(float64) float64, lengthMM float64) (k kernel, evidence float64) {
	var x [4]float64
	build := func() kernel {
		// Longer scales need a greater variance, so one coordinate moves both.
		return kernel{
			shape:    shape,
			perMM:    [2]float64{math.Exp(-x[0]-x[1]/2) / lengthMM, math.Exp(-x[0]+x[1]/2) / lengthMM},
			shear:    x[2] / 2,
			variance: math.Exp(3*x[0] + 2*x[3] - 1),
		}
	}
	scratch := make([]float64, len(sites)*len(sites))
	evidence = compassSearch(x[:], 0.5, 0.2, func() float64 {
		prior := square(x[0]/0.7) + square(x[1]/0.5) + square(x[2]/0.7) + square(x[3]/1.5)
		return condition(build(), sites, scratch).evidence() - prior
	})
	return build(), evidence
}

// nearest lists the n sites closest to p.
func nearest(sites []site, p [2]float64, n int) []site {
	if len(sites) <= n {
		return sites
	}
	sorted := slices.Clone(sites)
	slices.SortStableFunc(sorted, func(a, b site) int { return cmp.Compare(Distance(a.at, p), Distance(b.at, p)) })
	return sorted[:n]
}
