package procedure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field/fieldtest"
	"sard/record"
)

func isSwept(s Scan) bool { return s.SweepPoints > 0 }

func TestTheLagIsMeasuredAndTakenOut(t *testing.T) {
	t.Parallel()
	c := lobes("narrow", 1900, lobe{11, 4, 1, 7, 12})
	for _, more := range []float64{-1.5, 0, 0.8, 3} {
		o := bench{sar: c.SAR, noise: 1, moreLagMM: more}.run(t, specFor(c, Smart))
		if o.mustStand(t, c, 1); math.Abs(*o.Swept.LagMM-lagMM-more) > 0.2 || math.Abs(o.Estimate1g/c.SAR1g-1) > 0.05 {
			t.Errorf("a lag of %g mm is measured as %g, with an estimate of %.3g for %.3g", lagMM+more, *o.Swept.LagMM, o.Estimate1g, c.SAR1g)
		}
	}
	if o := (bench{sar: c.SAR, moreLagMM: 5}).run(t, specFor(c, Smart)); o.voidedBy() != record.CodeSweep {
		t.Errorf("a lag of over 4 mm gives %v", o.Findings)
	}
}

func TestNoValueRestsOnASweep(t *testing.T) {
	t.Parallel()
	c := plain()
	spec := specFor(c, Smart)
	o := bench{sar: c.SAR, noise: 1}.run(t, spec)
	for i, scan := range o.scans {
		if o.scans[i].Samples = slices.Clone(scan.Samples); isSwept(scan) {
			for k := range scan.Samples {
				o.scans[i].Samples[k].SAR *= 0.98
			}
		}
	}
	if m := Next(spec, o.scans).Measurement; m == nil || m.Swept == nil || m.SAR1g != o.SAR1g || m.SAR10g != o.SAR10g {
		t.Errorf("a sweep that reads 2 %% lower turns %g and %g into %+v", o.SAR1g, o.SAR10g, m)
	}
	for name, change := range map[string]func(*Spec){
		"a bench that does not ask":   func(s *Spec) { s.MaySweep = false },
		"the fixed strategy":          func(s *Spec) { s.Strategy = Fixed },
		"a zoom that may be left out": func(s *Spec) { s.SkipZoomBelow1g = 0.1 },
		"a long frame":                func(s *Spec) { s.FrameMS = 100 },
		"compensated drift":           func(s *Spec) { s.CompensateDrift = true },
	} {
		spec := specFor(c, Smart)
		change(&spec)
		if o := (bench{sar: c.SAR}).run(t, spec); slices.ContainsFunc(o.scans, isSwept) || o.Swept != nil {
			t.Errorf("%s has a sweep", name)
		}
	}
}

// A Gaussian of 3 mm, round or drawn out along the lines, has the highest 1 g average, wherever it lies beside a broad peak.
func TestANarrowPeakBetweenTheLinesIsFound(t *testing.T) {
	t.Parallel()
	broad, random := sumOf(lobe{-15, 0, 1, 18, 12}), rand.New(rand.NewPCG(1, 2))
	for i := range 24 {
		x, y := 10+35*random.Float64(), 50*random.Float64()-25
		if i%2 == 0 {
			y = 7.5 + 15*float64(i/2%3-2) // halfway between two lines
		}
		lengthMM := []float64{3, 6, 3, 10}[i/2%4]
		sar := func(px, py, z float64) float64 {
			return broad(px, py, z) + 2.4*math.Exp(-(px-x)*(px-x)/(2*lengthMM*lengthMM)-(py-y)*(py-y)/18-z/12)
		}
		spec := specFor(fieldtest.Case{FreqMHz: 1900, OutlineMM: [2]float64{120, 60}}, Smart)
		b, o := bench{sar: sar, noise: 1, seed: uint64(i)}, trialRun{}
		for step := Next(spec, nil); ; step = Next(spec, o.scans) {
			if r := step.Request; r == nil || r.Purpose == record.PurposeZoom {
				if r == nil || !boundsOfRequest(r).Has([2]float64{x, y}) {
					t.Errorf("the peak of %g mm at %.1f, %.1f is not the first to get a zoom", lengthMM, x, y)
				}
				break
			}
			b.read(spec, *step.Request, random, &o)
		}
	}
}

func boundsOfRequest(r *Request) geometry.Rect {
	g, _ := gridOf(r.Points)
	return g.bounds()
}

func TestASweptAreaGrowsAlongAndAcrossItsLines(t *testing.T) {
	t.Parallel()
	for _, offset := range [][2]float64{{88, 0}, {0, -58}} {
		c := fieldtest.Analytic(1900)[1].Scaled(0.5).Shifted(offset[0], offset[1])
		c.OutlineMM = [2]float64{120, 60}
		bench{sar: c.SAR, noise: 1}.run(t, specFor(c, Smart)).mustStand(t, c, 1)
	}
}

func TestASystemCheckComparesASweepWithRest(t *testing.T) {
	t.Parallel()
	c := plain()
	spec := specFor(c, Smart)
	spec.MaySweep, spec.TrySweep = false, true
	o := bench{sar: c.SAR, noise: 1}.run(t, spec)
	if o.mustStand(t, c, 1); o.Swept != nil || !o.SweepTrial.Agrees || math.Abs(o.SweepTrial.LagMM-lagMM) > 0.2 {
		t.Fatalf("%+v", o.SweepTrial)
	}
	for i, scan := range o.scans {
		for k := 0; k < len(scan.Samples) && isSwept(scan); k++ {
			o.scans[i].Samples[k].SAR *= 0.95
		}
	}
	if m := Next(spec, o.scans).Measurement; m.SweepTrial.Agrees || math.Abs(m.SweepTrial.Percent+5) > 0.5 || m.SAR1g != o.SAR1g {
		t.Errorf("a sweep that reads 5 %% low: %+v", m.SweepTrial)
	}
	if o := (bench{sar: c.SAR, moreLagMM: 5}).run(t, spec); o.SweepTrial.Agrees || o.voidedBy() != "" {
		t.Errorf("a long lag: %+v, %v", o.SweepTrial, o.Findings)
	}
}
