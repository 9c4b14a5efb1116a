package field

import "math"

// Stray is a sample near the surface that belongs to no full column.
type Stray struct {
	Sample int
	// Excess is how far it lies above what the columns alone predict, relative to the highest SAR
	// at its depth, and Sigma is the noise of that.
	Excess, Sigma float64
}

// strays makes knots of the single samples between the columns of v.
// Each takes v's profile at its place, scaled to pass through the sample.
func (f *fitter) strays(v *Volume) (strays []Stray, knots []knot) {
	// A stray was read at another time, so its level is uncertain.
	// It cannot show how its detail fades with depth, so its excess is uncertain too.
	const deepestMM, levelDoubt, excessDoubt = 6.0, 0.002, 0.1
	var top [2]float64
	for _, c := range v.Columns {
		if v.At(c.At, 0) > v.At(top, 0) || !v.Bounds().Has(top) {
			top = c.At
		}
	}
	for _, c := range f.short {
		i := c.readings[0].index
		s := f.samples[i]
		expected := v.At(s.XY(), s.Z)
		if s.Z > deepestMM || !v.Bounds().Has(s.XY()) || expected < 10*s.Sigma || expected <= 0 {
			continue
		}
		highest := max(v.At(top, s.Z), expected)
		strays = append(strays, Stray{i, (s.SAR - expected) / highest, s.Sigma / highest})
		if Distance(v.ColumnNear(s.XY()).At, s.XY()) < 0.25*v.interpolant.spacingMM {
			// So close to a column it adds nothing, and a disagreement would make the interpolation ring.
			continue
		}
		p, ratio := knot{at: s.XY(), layers: make([]float64, len(layerDepths))}, max(0, s.SAR/expected)
		for k, z := range layerDepths {
			// Detail finer than the columns' step is evanescent: it is weaker below the sample than above.
			const fadeMM = 12.0
			p.layers[k] = v.layers[k].at(p.at) * math.Pow(ratio, math.Exp((s.Z-z)/fadeMM))
			p.key += weights1g[k] * p.layers[k]
		}
		p.sigma = p.key * math.Sqrt(square(s.Sigma/expected)+square(levelDoubt)+square(excessDoubt*(ratio-1)))
		knots = append(knots, p)
	}
	return strays, knots
}
