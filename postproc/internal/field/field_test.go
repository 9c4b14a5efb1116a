package field

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field/fieldtest"
)

func near(t *testing.T, what string, got, want, percent float64) {
	t.Helper()
	if !(100*math.Abs(got/want-1) <= percent) {
		t.Errorf("%s is %.5g, want %.5g within %g %%", what, got, want, percent)
	}
}

// sampled reads f on a square grid around the origin.
func sampled(f fieldtest.Func, lines int, stepMM float64, depths ...float64) (samples []geometry.Sample) {
	for i := range lines * lines {
		x, y := stepMM*(float64(i/lines)-float64(lines-1)/2), stepMM*(float64(i%lines)-float64(lines-1)/2)
		for _, z := range depths {
			samples = append(samples, geometry.Sample{X: x, Y: y, Z: z, SAR: f(x, y, z), Sigma: 1e-5})
		}
	}
	return samples
}

var graded = []float64{1.4, 4.4, 8.9, 15.6, 25.6, 31.4}

// bell is a Gaussian peak of that standard deviation, which decays exponentially.
func bell(x0, y0, widthMM, decayMM float64) fieldtest.Func {
	return func(x, y, z float64) float64 {
		return math.Exp(-(square(x-x0)+square(y-y0))/(2*square(widthMM)) - z/decayMM)
	}
}

// bellMean is its mean over a cube under its top, in closed form.
func bellMean(widthMM, decayMM, side float64) float64 {
	across := widthMM * math.Sqrt(2*math.Pi) * math.Erf(side/(2*math.Sqrt2*widthMM)) / side
	return square(across) * -math.Expm1(-side/decayMM) * decayMM / side
}

func TestCubesMatchTheClosedFormForAnyBell(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 25 {
		at := [2]float64{8*random.Float64() - 4, 8*random.Float64() - 4}
		width, decay := 6+25*random.Float64(), 3+30*random.Float64()
		v := mustFit(t, sampled(bell(at[0], at[1], width, decay), 8, 4.5, graded...))
		for _, side := range []float64{Side1g, Side10g} {
			c := v.PeakCube(side, nil)
			if near(t, "the average", c.SAR, bellMean(width, decay, side), 0.3); c.AtEdge || Distance(c.At, at) > 0.5 {
				t.Errorf("the cube of a bell at %.1f is %+v", at, c)
			}
		}
		if want := width * math.Sqrt(2*math.Ln2); want < 11 {
			_, half := v.HalfDistance(1.4, nil)
			near(t, "the -3 dB distance", half, want, 2)
		}
	}
}

func TestAFlankIsFoundOnlyWhereTheSARRisesToTheEdge(t *testing.T) {
	inner, outer := bell(-5, 0, 6, 10), bell(19, 0, 6, 10)
	if flank := mustFit(t, sampled(inner, 9, 4, graded...)).Flank(nil, 0.01); flank.AtEdge {
		t.Errorf("a single peak has the flank %+v", flank)
	}
	v := mustFit(t, sampled(func(x, y, z float64) float64 { return inner(x, y, z) + outer(x, y, z) }, 9, 4, graded...))
	if flank := v.Flank(nil, 0.01); v.PeakCube(Side1g, nil).AtEdge || Distance(flank.At, [2]float64{11, 0}) > 0.5 || flank.Rise < 0.05 {
		t.Errorf("the flank is %+v", flank)
	}
}

func TestSumAddsBeforeItAverages(t *testing.T) {
	a, b := bell(-7, 0, 9, 10), bell(8, 3, 7, 5)
	want := fieldtest.Integrated("sum", func(x, y, z float64) float64 { return a(x, y, z) + 2*b(x, y, z) }, 1900, [2]float64{})
	sum, ok := Sum([]*Volume{mustFit(t, sampled(a, 11, 4, graded...)), mustFit(t, sampled(b, 11, 4, graded...))}, []float64{1, 2})
	if !ok {
		t.Fatal("the volumes share no patch")
	}
	near(t, "1 g", sum.PeakCube(Side1g, nil).SAR, want.SAR1g, 0.3)
	near(t, "10 g", sum.PeakCube(Side10g, nil).SAR, want.SAR10g, 0.3)
}

// trough is the inside of a cylinder along x, or with a negative radius its outside. y is the arc length.
type trough struct{ radiusMM float64 }

func (c trough) At(x, y, depth float64) r3.Vec {
	sin, cos := math.Sincos(y / c.radiusMM)
	return r3.Vec{X: x, Y: (c.radiusMM - depth) * sin, Z: c.radiusMM - (c.radiusMM-depth)*cos}
}

func (c trough) Locate(p r3.Vec) (x, y, depth float64) {
	return p.X, c.radiusMM * math.Atan(p.Y/(c.radiusMM-p.Z)), c.radiusMM - math.Copysign(math.Hypot(p.Y, c.radiusMM-p.Z), c.radiusMM)
}

func (c trough) Normal(_, y float64) r3.Vec {
	sin, cos := math.Sincos(y / c.radiusMM)
	return r3.Vec{Y: -sin, Z: cos}
}

// voxelMean counts voxels between the surface and the same one side higher. It also returns their volume.
func (c trough) voxelMean(f fieldtest.Func, side float64) (mean, volume float64) {
	const across, deep = 30, 200
	count := 0.0
	for i := range across * across {
		x, y := side*((float64(i/across)+0.5)/across-0.5), side*((float64(i%across)+0.5)/across-0.5)
		for k := -deep / 2; k < 3*deep/2; k++ {
			z := side * (float64(k) + 0.5) / deep
			u, v, depth := c.Locate(r3.Vec{X: x, Y: y, Z: z})
			if _, _, behind := c.Locate(r3.Vec{X: x, Y: y, Z: z - side}); depth > 0 && behind < 0 {
				mean, count = mean+f(u, v, depth), count+1
			}
		}
	}
	return mean / count, count * side * side * side / (across * across * deep)
}

func TestTheCubeConformsToACurvedSurface(t *testing.T) {
	f := bell(0, 0, 10, 8)
	v := mustFit(t, sampled(f, 11, 4.5, graded...))
	for _, surface := range []trough{{45}, {-45}} {
		for grams, side := range map[float64]float64{1: Side1g, 10: Side10g} {
			want, volume := surface.voxelMean(f, side)
			near(t, "the volume", volume, 1000*grams, 0.1)
			near(t, "the average", v.PeakCube(side, surface).SAR, want, 0.3)
		}
		if flat := bellMean(10, 8, Side10g); math.Abs(v.PeakCube(Side10g, surface).SAR/flat-1) < 0.01 {
			t.Error("the curve makes too little difference for this test to show anything")
		}
	}
}

func TestPenetrationDepth(t *testing.T) {
	// The closed form in real numbers: delta = c / (omega sqrt(e/2 (sqrt(1 + tan^2) - 1))).
	for _, l := range []Liquid{{835, 41.5, 0.9}, {5800, 35.3, 5.27}} {
		omega := 2e6 * math.Pi * l.FreqMHz
		tangent := l.ConductivitySM / (omega * 8.854e-12 * l.Permittivity)
		near(t, "the depth", l.PenetrationMM(), 2.9979e11/(omega*math.Sqrt(l.Permittivity/2*(math.Hypot(1, tangent)-1))), 0.01)
	}
}

func TestAnAreaListsItsPeaksAndNoRipples(t *testing.T) {
	a, b, c := bell(-40, 10, 14, 10), bell(35, -20, 12, 10), bell(30, 45, 12, 10)
	samples := sampled(func(x, y, z float64) float64 { return a(x, y, z) + 0.7*b(x, y, z) + 0.5*c(x, y, z) }, 11, 14, 3.8)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range samples {
		samples[i].Sigma = 0.005
		samples[i].SAR += 0.005 * random.NormFloat64()
	}
	area, err := FitArea(samples, 3.8, Liquid{1900, 40, 1.4}, nil)
	if err != nil {
		t.Fatal(err)
	}
	// The third is 3 dB down.
	if peaks := area.Peaks(0.631); len(peaks) != 2 || Distance(peaks[0].At, [2]float64{-40, 10}) > 1 || Distance(peaks[1].At, [2]float64{35, -20}) > 1 {
		t.Errorf("the peaks within 2 dB are %.2f", peaks)
	}
	if peaks := area.Peaks(0.1); len(peaks) != 3 {
		t.Errorf("the peaks are %.2f", peaks)
	}
}
