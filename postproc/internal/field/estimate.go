package field

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"sard/internal/base/geometry"
)

// estimator turns the mean of an area scan over a square into the mean over the cube below it.
//
// A peak of limited width is a bundle of waves with a lateral wavenumber k, and decays by
// 2 Re sqrt(gamma^2 + k^2); it also spreads as it leaves its source. Both grow with the peak's
// sharpness: the logarithm of its mean over the 1 g square over that over the 10 g square. For a
// bell curve, k^2 is the sharpness over 30 mm^2. The weights are a least-squares fit to
// fieldtest.Family(5000, 180), which no test uses.
type estimator struct {
	wavenumber, spreading, widening float64
	// sharpExcess and excess correct a decay that was measured under the peak, where it is steepest.
	sharpExcess, excess float64
}

var (
	estimator1g  = estimator{2.0, 0.25, 0.01, -0.039, 0.003}
	estimator10g = estimator{0.62, 0.69, 0.12, -0.154, 0.048}
)

// Cubes estimates the local maxima of the average over a cube of Side1g or Side10g, highest first. It keeps those that reach
// about the given share of the highest. There is at least one.
func (a *Area) Cubes(side, share float64) []Peak {
	means, e := &a.means1g, estimator1g
	if side != Side1g {
		means, e = &a.means10g, estimator10g
	}
	// Lobes that each have their own measured decay may change rank, so more of them are considered.
	const minShare = 0.3
	depthScans, shareOfMeans := a.depthScans(), share
	if len(depthScans) > 1 {
		shareOfMeans = min(share, minShare)
	}
	cubes := means.peaks(shareOfMeans, a.ripple()/2)
	for i, c := range cubes {
		cubes[i].SAR *= a.modelFactor(e, side, a.Sharpness(c.At))
		if len(depthScans) > 0 {
			deeper := slices.MinFunc(depthScans, func(p, q []geometry.Sample) int {
				return cmp.Compare(Distance(p[0].XY(), c.At), Distance(q[0].XY(), c.At))
			})
			sharpness := a.Sharpness(deeper[0].XY())
			cubes[i].SAR *= a.measuredFactor(deeper, e, side, sharpness) / a.modelFactor(e, side, sharpness)
		}
	}
	slices.SortStableFunc(cubes, func(p, q Peak) int { return cmp.Compare(q.SAR, p.SAR) })
	for shareOfMeans < share && len(cubes) > 1 && cubes[len(cubes)-1].SAR < share*cubes[0].SAR {
		cubes = cubes[:len(cubes)-1]
	}
	return cubes
}

// depthScans splits the deeper samples by lobe. Each group starts with a column, and single samples may follow.
func (a *Area) depthScans() (depthScans [][]geometry.Sample) {
	sameColumn := func(i, j int) bool {
		return i >= 0 && j < len(a.deeper) && Distance(a.deeper[i].XY(), a.deeper[j].XY()) < columnRadiusMM
	}
	for i, s := range a.deeper {
		if i == 0 || sameColumn(i, i+1) && !sameColumn(i-1, i) {
			depthScans = append(depthScans, nil)
		}
		depthScans[len(depthScans)-1] = append(depthScans[len(depthScans)-1], s)
	}
	return depthScans
}

// LikelyCentre10g is where the 10 g cube may really lie, when the layer shows it at p. A narrow peak fades faster with depth than a
// broad shoulder beside it, so the true cube may lie nearer to the shoulder.
func (a *Area) LikelyCentre10g(p [2]float64) [2]float64 {
	const maxBlurMM, farthestMM = 35.0, 12.0
	blurred := a.means10g.boxFilter(sidesOn(a.surface, p, min(maxBlurMM, a.liquid.PenetrationMM())))
	return blurred.localMax(p, geometry.Around(p, farthestMM).Clipped(a.Bounds())).At
}

// Sharpness is that of the peak near p: about 0.1 for a broad one, 0.5 for a narrow one.
func (a *Area) Sharpness(p [2]float64) float64 {
	const sharpest = 1.3
	near := geometry.Around(p, Side1g).Clipped(a.Bounds())
	small, large := a.means1g.localMax(p, near).SAR, a.means10g.localMax(p, near).SAR
	return clamp(math.Log(max(small, minSAR)/max(large, minSAR)), 0, sharpest)
}

func (a *Area) modelDecay(e estimator, sharpness float64) float64 {
	gamma := a.liquid.propagation()
	return 2*real(cmplx.Sqrt(gamma*gamma+complex(e.wavenumber*sharpness/30, 0))) + e.spreading*math.Sqrt(sharpness)/10
}

func (a *Area) modelFactor(e estimator, side, sharpness float64) float64 {
	decay := a.modelDecay(e, sharpness)
	return math.Exp(decay*a.depthMM+e.widening*sharpness) * -math.Expm1(-decay*side) / (decay * side)
}

// measuredFactor is the cube's mean over the layer's, as one depth scan shows it. The samples in the scan's first column
// give the decay under the peak. Any others, spread over the 10 g square, give the mean decay over that square.
func (a *Area) measuredFactor(deeper []geometry.Sample, e estimator, side, sharpness float64) float64 {
	const maxExcess, bendAcross = 2.5, 0.7
	var column []geometry.Sample
	var spread geometry.Sample
	above, deepest := 0.0, a.depthMM+1
	for _, s := range deeper {
		if Distance(s.XY(), deeper[0].XY()) < columnRadiusMM {
			column, deepest = append(column, s), max(deepest, s.Z)
			continue
		}
		spread.Z, spread.SAR, spread.Sigma = s.Z, spread.SAR+s.SAR, math.Hypot(spread.Sigma, s.Sigma)
		above += a.At(s.XY())
	}
	d := a.fitDecay(column, a.modelDecay(estimator1g, sharpness))
	if side != Side1g && above > 0 && spread.SAR > 10*spread.Sigma {
		d.bend *= bendAcross
		d.rate += (d.logRatio(spread.Z) - math.Log(spread.SAR/above)) / (spread.Z - a.depthMM)
		return d.mean(side)
	}
	excess := clamp(10*(d.logRatio(deepest)/(a.depthMM-deepest)-2/a.liquid.PenetrationMM()), 0, maxExcess)
	return d.mean(side) * math.Exp((e.sharpExcess*sharpness+e.excess)*excess)
}

// decay is the SAR along a normal, relative to that at a depth.
type decay struct{ fromMM, rate, bend float64 }

func (d decay) basis(z float64) [2]float64 {
	return [2]float64{d.fromMM - z, math.Exp(-z/10) - math.Exp(-d.fromMM/10)}
}

func (d decay) logRatio(z float64) float64 {
	b := d.basis(z)
	return d.rate*b[0] + d.bend*b[1]
}

func (d decay) mean(side float64) float64 {
	sum := 0.0
	for i, t := range downCube.at {
		sum += downCube.weight[i] * math.Exp(d.logRatio(t*side))
	}
	return sum
}

// fitDecay keeps to the expected rate where the samples are lost in noise.
func (a *Area) fitDecay(column []geometry.Sample, expectedRate float64) decay {
	const rateSpread, bendSpread = 0.1, 1.0
	d := decay{fromMM: a.depthMM}
	normal := []float64{1 / square(rateSpread), 0, 0, 1 / square(bendSpread)}
	c := []float64{normal[0] * expectedRate, 0}
	for _, s := range column {
		above := a.At(s.XY())
		if s.SAR <= minSNR*s.Sigma || above <= 0 {
			continue
		}
		b, weight := d.basis(s.Z), 1/(square(s.Sigma/s.SAR)+square(0.002))
		for i := range 2 {
			c[i] += weight * b[i] * math.Log(s.SAR/above)
			normal[2*i], normal[2*i+1] = normal[2*i]+weight*b[i]*b[0], normal[2*i+1]+weight*b[i]*b[1]
		}
	}
	factor, _ := factorise(2, normal)
	factor.solve(c)
	d.rate, d.bend = c[0], c[1]
	return d
}
