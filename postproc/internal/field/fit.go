package field

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/floats"
)

// Fit reconstructs the SAR from samples in columns along the surface's normals. The columns may
// lie anywhere and differ in their depths; one with fewer than three depths, such as a point of the
// area scan, borrows its profile from the others.
func Fit(samples []geometry.Sample) (*Volume, error) { return fitBy(samples, defaultMethod) }

// fitter holds the columns of one scan while their profiles are fitted.
type fitter struct {
	method
	samples []geometry.Sample
	// columns have depths enough for a profile; short ones do not.
	columns, short []column
	// scale is the highest SAR, by which the readings are divided.
	scale float64
	// common is the mean profile of the strongest columns.
	common profile
	bases  []profile
}

// noise is the rms noise of a scaled reading: a floor, and a fraction of the reading.
type noise struct{ floor, fraction float64 }

// minNoise allows for what the depth model cannot follow in an exact field.
var minNoise = noise{floor: 1e-6, fraction: 3e-4}

func fitBy(samples []geometry.Sample, m method) (*Volume, error) {
	f, err := newFitter(samples, m)
	if err != nil {
		return nil, err
	}
	strongest := f.strongest()
	extra := minNoise
	if !f.noiseIsKnown(strongest) {
		extra = f.likeliestNoise(strongest)
	}
	setNoise(f.columns, samples, f.scale, extra)
	f.fitCommon(strongest)
	v := f.volume(nil, nil)
	strays, knots := f.strays(v)
	realigned := f.realign(v)
	if len(knots) > 0 {
		v = f.volume(knots, nil)
	} else if realigned {
		v = f.volume(nil, v.interpolant)
	}
	v.Strays, v.LeftOut = strays, -len(strays)
	for _, c := range f.short {
		v.LeftOut += len(c.readings)
	}
	v.Scatter = math.Hypot(extra.floor, extra.fraction)
	return v, nil
}

func newFitter(samples []geometry.Sample, m method) (*fitter, error) {
	if err := checkFinite(samples); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(samples, func(s geometry.Sample) bool { return s.Z < -0.5 }); i >= 0 {
		return nil, fmt.Errorf("sample %d has z = %g mm; z is the depth in the liquid and cannot be negative", i+1, samples[i].Z)
	}
	f := &fitter{method: m, samples: samples, scale: minSAR}
	for _, c := range groupColumns(samples) {
		const minDepths, maxStartMM = 3, 10.5
		if len(c.depths) >= minDepths && c.depths[0] <= maxStartMM {
			f.columns = append(f.columns, c)
		} else {
			f.short = append(f.short, c)
		}
	}
	if len(f.columns) == 0 {
		return nil, errors.New("no place has samples at three or more depths that start within 10 mm of the surface; " +
			"a zoom scan is a grid in x, y and z, in millimetres")
	}
	var places [][2]float64
	for _, c := range f.columns {
		places = append(places, c.at)
		for _, r := range c.readings {
			f.scale = max(f.scale, math.Abs(samples[r.index].SAR))
		}
	}
	for _, c := range f.columns {
		for k := range c.readings {
			r := &c.readings[k]
			r.basis, r.sar = m.depth.basis(samples[r.index].Z), samples[r.index].SAR/f.scale
		}
	}
	for _, z := range layerDepths {
		f.bases = append(f.bases, m.depth.basis(z))
	}
	// At shorter steps every warp gives the same.
	const longStepMM = 5.5
	if spacingOf(places) < longStepMM {
		f.powers = nil
	}
	return f, checkSpread(places)
}

func (f *fitter) strongest() []column {
	const count = 12
	sorted := slices.Clone(f.columns)
	slices.SortStableFunc(sorted, func(a, b column) int { return cmp.Compare(b.top, a.top) })
	return sorted[:min(count, (len(sorted)+1)/2)]
}

func setNoise(columns []column, samples []geometry.Sample, scale float64, extra noise) {
	for _, c := range columns {
		for k := range c.readings {
			r := &c.readings[k]
			r.sigma = math.Sqrt(square(samples[r.index].Sigma/scale) + square(extra.floor) + square(extra.fraction*r.sar))
		}
	}
}

// noiseIsKnown reports whether every sample has a Sigma, and most columns are as smooth as it allows.
func (f *fitter) noiseIsKnown(columns []column) bool {
	const roughMisfit = 5.0
	if slices.ContainsFunc(f.samples, func(s geometry.Sample) bool { return s.Sigma <= 0 }) {
		return false
	}
	setNoise(columns, f.samples, f.scale, minNoise)
	rough := 0
	for _, c := range columns {
		if f.depth.fit(c.readings, profile{}).misfit > roughMisfit*float64(len(c.readings)) {
			rough++
		}
	}
	return 3*rough <= len(columns)
}

// likeliestNoise estimates unknown noise from how well smooth profiles explain the columns.
func (f *fitter) likeliestNoise(columns []column) noise {
	x := []float64{math.Log(1e-3), math.Log(3e-3)}
	guess := func() noise {
		return noise{minNoise.floor + math.Exp(x[0]), minNoise.fraction + math.Exp(x[1])}
	}
	compassSearch(x, 1.4, 0.6, func() float64 {
		if x[0] < math.Log(minNoise.floor) || x[1] < math.Log(minNoise.fraction/4) {
			return math.Inf(-1)
		}
		setNoise(columns, f.samples, f.scale, guess())
		sum := 0.0
		for _, c := range columns {
			sum -= f.depth.fit(c.readings, profile{}).cost
		}
		return sum
	})
	return guess()
}

func (f *fitter) fitCommon(strongest []column) {
	for range 2 {
		var sum profile
		total := 0.0
		for _, c := range strongest {
			fit, weight := f.depth.fit(c.readings, f.common), square(max(c.top/f.scale, 1e-6))
			floats.AddScaled(sum[:], weight, fit.profile[:])
			total += weight
		}
		floats.ScaleTo(f.common[:], 1/total, sum[:])
	}
}

// volume fits each column, and interpolates between the columns and the borrowed knots.
// If like is given, its warp and kernel are reused.
func (f *fitter) volume(borrowed []knot, like *interpolant) *Volume {
	v := &Volume{ShallowestMM: math.Inf(1)}
	knots := make([]knot, len(f.columns))
	for i, c := range f.columns {
		var misfit float64
		knots[i], misfit = f.knot(c)
		summary := Column{At: c.at, Depths: c.depths, SAR: knots[i].key, Misfit: math.Sqrt(misfit / float64(len(c.readings)))}
		for _, r := range c.readings {
			summary.Samples = append(summary.Samples, r.index)
		}
		v.Columns = append(v.Columns, summary)
		v.ShallowestMM, v.DeepestMM = min(v.ShallowestMM, c.depths[0]), max(v.DeepestMM, c.depths[len(c.depths)-1])
	}
	v.interpolant = newInterpolant(append(knots, borrowed...), f.method, like)
	v.layers = v.interpolant.render()
	return v
}

// knot evaluates a column at the layers' depths. A column that is too faint to show its own profile takes the common one.
func (f *fitter) knot(c column) (p knot, misfit float64) {
	const faint = 8.0
	p = knot{at: c.at, layers: make([]float64, len(layerDepths))}
	factor, sigma := amplitude(c.readings, &f.common)
	if factor < faint*sigma {
		for k := range p.layers {
			p.layers[k] = f.scale * f.common.sar(&f.bases[k])
		}
		mean := floats.Dot(weights1g, p.layers)
		floats.Scale(factor, p.layers)
		p.key, p.sigma = factor*mean, sigma*mean
		return p, 0
	}
	fit := f.depth.fit(c.readings, f.common)
	var gradient profile
	for k := range p.layers {
		p.layers[k] = f.scale * fit.sar(&f.bases[k])
		floats.AddScaled(gradient[:], weights1g[k]*p.layers[k], f.bases[k][:])
	}
	fit.precision.whiten(gradient[:])
	p.key, p.sigma = floats.Dot(weights1g, p.layers), floats.Norm(gradient[:], 2)
	// Neighbouring columns have the same extrapolation error, so only their noise should cause smoothing.
	p.sigma = min(p.sigma, 1.5*p.key*sigma/factor)
	return p, fit.misfit
}

// realign corrects each reading to what it would be on its column's axis, using the first reconstruction v. It reports
// whether any reading was off its axis.
func (f *fitter) realign(v *Volume) bool {
	const strayMM = 0.005
	strayed := false
	for _, c := range f.columns {
		for k := range c.readings {
			r := &c.readings[k]
			s := f.samples[r.index]
			if Distance(s.XY(), c.at) < strayMM {
				continue
			}
			strayed = true
			layer := &v.layers[nearestLayer(s.Z)]
			if ratio := layer.at(c.at) / layer.at(s.XY()); ratio > 0.5 && ratio < 2 {
				r.sar *= ratio
			}
		}
	}
	return strayed
}
