package field

import (
	"math"
	"math/cmplx"
	"slices"

	"sard/internal/base/geometry"
)

// Liquid is the tissue-simulating liquid at one frequency.
type Liquid struct{ FreqMHz, Permittivity, ConductivitySM float64 }

// propagation is the constant of a plane wave in the liquid, per millimetre.
func (l Liquid) propagation() complex128 {
	const epsilon0, mu0 = 8.8541878128e-12, 4e-7 * math.Pi
	omega := 2 * math.Pi * l.FreqMHz * 1e6
	return cmplx.Sqrt(complex(-omega*omega*mu0*epsilon0*l.Permittivity, omega*mu0*l.ConductivitySM)) / 1000
}

// PenetrationMM is the depth over which a plane wave's field falls by 1/e.
func (l Liquid) PenetrationMM() float64 { return 1 / real(l.propagation()) }

// Area is the SAR on the layer of an area scan.
type Area struct {
	liquid      Liquid
	surface     Surface
	depthMM     float64
	noise       float64
	interpolant *interpolant
	layer       raster
	// means1g and means10g are its means over the cubes' squares.
	means1g, means10g raster
	// deeper are the samples off the layer.
	deeper []geometry.Sample
}

// unseenDetail is the relative rms size of the detail that may lie between the points of an area scan, around a broad peak.
// Around a narrow peak there is more.
const unseenDetail = 0.1

// The offsets of the warp. A peak narrower than narrowMM gets a nearly linear scale: the steps cannot resolve the nulls
// beside it, and on a logarithmic scale they would make the interpolation overshoot.
const broadOffset, narrowOffset, narrowMM = 0.1, 1.0, 6.5

// FitArea interpolates the samples that lie on the layer at depthMM. Any deeper ones tell the
// estimates how the SAR decays; they should come as a column under a peak, then any others around it.
func FitArea(samples []geometry.Sample, depthMM float64, liquid Liquid, s Surface) (*Area, error) {
	const layerMM = 1.2
	if err := checkFinite(samples); err != nil {
		return nil, err
	}
	a := &Area{liquid: liquid, surface: s, depthMM: depthMM}
	var knots []knot
	var places [][2]float64
	var noises []float64
	for _, sample := range samples {
		if sample.Z > depthMM+layerMM {
			a.deeper = append(a.deeper, sample)
			continue
		}
		sar := sample.SAR * math.Exp(2*(sample.Z-depthMM)/liquid.PenetrationMM())
		// The slope in depth is known only roughly, and a pose is never quite on the layer.
		sigma := math.Hypot(sample.Sigma, 0.002*sar)
		knots = append(knots, knot{at: sample.XY(), layers: []float64{sar}, key: sar, sigma: sigma})
		places, noises = append(places, sample.XY()), append(noises, sample.Sigma)
	}
	if err := checkSpread(places); err != nil {
		return nil, err
	}
	slices.Sort(noises)
	a.noise = noises[len(noises)/2]
	top, half := a.interpolate(knots, broadOffset)
	if half < narrowMM {
		top, half = a.interpolate(knots, narrowOffset)
	}
	// The steps of an area scan are too long to show a narrow peak, so a smooth fit does not prove that there is none. The added
	// detail makes Doubt allow for one.
	half = clamp(half, 4, 16)
	a.interpolant.kernel.detail, a.interpolant.kernel.detailMM = square(unseenDetail*16/half), 8+half/2
	a.means1g, a.means10g = a.layer.boxFilter(sidesOn(s, top, Side1g)), a.layer.boxFilter(sidesOn(s, top, Side10g))
	return a, nil
}

// interpolate returns the place of the highest peak, and its -3 dB distance.
func (a *Area) interpolate(knots []knot, offset float64) (top [2]float64, halfMM float64) {
	m := defaultMethod
	m.offset, m.powers = offset, nil
	a.interpolant = newInterpolant(knots, m, nil)
	a.layer = a.interpolant.render()[0]
	top = a.layer.highest(a.Bounds()).At
	return top, a.HalfDistance(top)
}

// Bounds is the patch that the samples cover.
func (a *Area) Bounds() geometry.Rect { return a.layer.bounds }

// Noise is the median noise of the samples.
func (a *Area) Noise() float64 { return a.noise }

// At is the SAR at p.
func (a *Area) At(p [2]float64) float64 { return a.layer.at(p) }

// Peaks lists the local maxima that reach a share of the highest, highest first. There is at least one.
func (a *Area) Peaks(share float64) []Peak { return a.layer.peaks(share, a.ripple()) }

// ripple is the depth of valley that noise or the interpolation could have made.
func (a *Area) ripple() float64 { return 2*a.noise + 0.01*a.interpolant.keyPeak }

// HalfDistance is the least distance along the surface at which the SAR is 3 dB below that at p.
func (a *Area) HalfDistance(p [2]float64) float64 {
	return a.layer.halfDistance(p, Stretch(a.surface, p))
}

// LowestAround is the least SAR on a circle about p.
func (a *Area) LowestAround(p [2]float64, radiusMM float64) float64 {
	low, stretch := math.Inf(1), Stretch(a.surface, p)
	for direction := range directions {
		low = min(low, a.At(placeAround(p, stretch, direction, radiusMM)))
	}
	return low
}

// Doubt says how well the samples determine the layer's mean over a square.
func (a *Area) Doubt(centre [2]float64, side float64) Doubt {
	return a.interpolant.doubt(&a.layer, centre, side)
}

// Decays reports whether the SAR falls with depth: no deeper sample is clearly higher than the layer above it.
func (a *Area) Decays() bool {
	return !slices.ContainsFunc(a.deeper, func(s geometry.Sample) bool { return s.SAR-4*s.Sigma > a.At(s.XY()) })
}
