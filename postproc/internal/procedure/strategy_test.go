package procedure

import (
	"math"
	"slices"
	"testing"

	"sard/postproc/internal/field"
	"sard/postproc/internal/field/fieldtest"
	"sard/record"
)

func maySkip(spec Spec) Spec {
	spec.SkipZoomBelow1g = 1.2
	return spec
}

func TestFixedIsTheBaseline(t *testing.T) {
	// From the table of KDB 865664, for an outline of 120 by 60 mm.
	for freqMHz, want := range map[float64]struct {
		area, zoom [3]int
		stepMM     [3]float64
	}{
		1900: {[3]int{11, 7, 1}, [3]int{5, 5, 5}, [3]float64{8, 8, 4}},
		2450: {[3]int{14, 9, 1}, [3]int{7, 7, 5}, [3]float64{5, 5, 4}},
		3500: {[3]int{14, 9, 1}, [3]int{7, 7, 6}, [3]float64{5, 5, 3}},
		4500: {[3]int{16, 10, 1}, [3]int{8, 8, 6}, [3]float64{4, 4, 2.5}},
		5800: {[3]int{16, 10, 1}, [3]int{7, 7, 6}, [3]float64{4, 4, 2}},
	} {
		c := plain()
		c.FreqMHz = freqMHz
		o := measure(t, c, Fixed)
		scans := slices.Concat(o.scansFor(record.PurposeArea), o.scansFor(record.PurposeZoom))
		if len(scans) != 2 || slices.ContainsFunc(scans, func(s Scan) bool { return s.IntegrationMS != 20 || s.SweepPoints > 0 }) {
			t.Fatalf("%g MHz: %d rasters, or a time other than 20 ms at rest", freqMHz, len(scans))
		}
		for i, size := range [][3]int{want.area, want.zoom} {
			points := scans[i].Points
			g, full := gridOf(points)
			if got := [3]int{len(g.lines[0]), len(g.lines[1]), len(g.depths)}; !full || got != size || len(points) != size[0]*size[1]*size[2] {
				t.Errorf("%g MHz: a grid of %v, want %v", freqMHz, got, size)
			}
			for k, p := range points[1:] {
				if q := points[k]; math.Abs(p[0]-q[0])+math.Abs(p[1]-q[1])+math.Abs(p[2]-q[2]) > max(g.step(0), g.step(1), 13)+0.02 {
					t.Fatalf("%g MHz: the move from %v to %v is no step of a serpentine", freqMHz, q, p)
				}
			}
		}
		for a, step := range o.Zooms[0].StepMM {
			// Graded layers shrink to end at the zoom's extent.
			if step > want.stepMM[a]+0.01 || a < 2 && step < want.stepMM[a]-0.01 || scans[1].Points[0][2] != 1.4 {
				t.Errorf("%g MHz: steps of %v from %v", freqMHz, o.Zooms[0].StepMM, scans[1].Points[0])
			}
		}
	}
}

func TestSmartTakesTheRelaxedStepsOnlyUpToTheirLevel(t *testing.T) {
	for sar1g, most := range map[float64][2]float64{1.2: {5, 8}, 1.35: {0, 5}} {
		// Reported SAR is 1.1 times as high.
		c := fieldtest.Analytic(2450)[1].Scaled(sar1g)
		if step := measure(t, c, Smart).Zooms[0].StepMM[0]; step <= most[0] || step > most[1]+0.01 {
			t.Errorf("at %g W/kg the step is %.2f mm", sar1g, step)
		}
	}
}

func TestIntegrationFollowsTheSignalInWholeFrames(t *testing.T) {
	const gsmFrameMS = 60.0 / 13
	zoomMS := func(sar1g float64, change func(*Spec)) float64 {
		c := plain().Scaled(sar1g)
		spec := specFor(c, Smart)
		spec.ShortestMS = 5
		change(&spec)
		o := bench{sar: c.SAR}.run(t, spec)
		for _, s := range o.scans {
			if s.IntegrationMS < spec.ShortestMS || spec.FrameMS > 0 && math.Abs(math.Remainder(s.IntegrationMS, spec.FrameMS)) > 1e-9 {
				t.Errorf("a %s scan takes %g ms an axis", s.Purpose, s.IntegrationMS)
			}
		}
		return o.scansFor(record.PurposeZoom)[0].IntegrationMS
	}
	strong, weak := zoomMS(1, func(*Spec) {}), zoomMS(0.05, func(s *Spec) { s.FrameMS = gsmFrameMS })
	if mains := zoomMS(1, func(s *Spec) { s.ShortestMS = 0 }); strong != 5 || weak < 40 || mains != 20 {
		t.Errorf("%g ms when strong, %g when weak, %g by default", strong, weak, mains)
	}
}

func TestTheSpiralVisitsEveryNodeByNeighbours(t *testing.T) {
	for _, n := range [][2]int{{2, 2}, {3, 3}, {10, 6}, {4, 9}, {1, 5}} {
		g := grid{lines: [2][]float64{spaced(0, float64(n[0]), n[0]), spaced(0, float64(n[1]), n[1])}}
		places, seen := g.spiral(), map[[2]float64]bool{}
		for i, p := range places {
			if seen[p] = true; i > 0 && field.Distance(p, places[i-1]) != 1 {
				t.Errorf("%v: a jump from %v to %v", n, places[i-1], p)
			}
		}
		if want := (n[0] + 1) * (n[1] + 1); len(places) != want || len(seen) != want {
			t.Errorf("%v: %d places, %d of them different", n, len(places), len(seen))
		}
	}
}

func TestTheZoomIsLeftOutOnlyUnderEveryCondition(t *testing.T) {
	same := func(*Spec) {}
	for name, v := range map[string]struct {
		fieldtest.Case
		change func(*Spec)
		want   bool
	}{
		"a broad peak":            {plain(), same, true},
		"in the higher range":     {plain(), func(s *Spec) { s.SkipZoomBelow1g, s.SkipZoomWithin1g = 0.1, [2]float64{0.45, 0.55} }, true},
		"between the ranges":      {plain(), func(s *Spec) { s.SkipZoomBelow1g, s.SkipZoomWithin1g = 0.1, [2]float64{0.8, 1.2} }, false},
		"not allowed":             {plain(), func(s *Spec) { s.SkipZoomBelow1g = 0 }, false},
		"above the level":         {plain().Scaled(1.25), same, false},
		"above 3 GHz":             {plain(), func(s *Spec) { s.FreqMHz = 3001 }, false},
		"farther than 4 mm":       {plain(), func(s *Spec) { s.ClosestMM = 4.2 }, false},
		"two peaks":               {fieldtest.Analytic(1900)[2], same, false},
		"under 40 % within 10 mm": {lobes("narrow", 1900, lobe{0, 0, 1, 6.5, 12}), same, false},
		"noisy":                   {plain().Scaled(0.01), same, false},
	} {
		spec := maySkip(specFor(v.Case, Smart))
		v.change(&spec)
		o := bench{sar: v.SAR}.run(t, spec)
		if zoomed := len(o.scansFor(record.PurposeZoom)) > 0; o.Estimated != v.want || zoomed == v.want {
			t.Errorf("%s: estimated %v, zoomed %v", name, o.Estimated, zoomed)
		}
		if off1g, _ := o.errors(v.Case); v.want && (math.Abs(off1g) > 3 || o.voidedBy() != "") {
			t.Errorf("%s: off by %.1f %%, with the findings %v", name, off1g, o.Findings)
		}
	}
}

func TestScreeningTakesFewPointsAndGivesAnHonestInterval(t *testing.T) {
	cases := slices.Concat(fieldtest.Solver(t), fieldtest.Analytic(1900))
	held, points, fixedPoints := 0, 0, 0
	for i, c := range cases {
		c = jostled(c.Scaled(0.1+0.1*float64(i)), uint64(i))
		o := bench{sar: c.SAR, noise: 1, seed: uint64(i)}.run(t, specFor(c, Screen))
		if o.mustStand(t, c, 5); !o.Screening || o.Interval1g[1] > 1.055*o.SAR1g {
			t.Errorf("%s: screening %v, with the interval %v", c.Name, o.Screening, o.Interval1g)
		}
		if o.Interval1g[0] < c.SAR1g && c.SAR1g < o.Interval1g[1] && o.Interval10g[0] < c.SAR10g && c.SAR10g < o.Interval10g[1] {
			held++
		}
		points, fixedPoints = points+o.points, fixedPoints+measure(t, c, Fixed).points
	}
	if held < 9 || 4*points > fixedPoints {
		t.Errorf("%d of %d intervals hold the truth; %d points against %d", held, len(cases), points, fixedPoints)
	}
}

func TestForecastIsThatOfATypicalTest(t *testing.T) {
	for _, freqMHz := range []float64{900, 2450, 5800} {
		for _, strategy := range []string{Fixed, Smart, Screen} {
			c := lobes("typical", freqMHz, lobe{-20, 8, 1, 14, 12 * 1900 / max(freqMHz, 1900)})
			spec := specFor(c, strategy)
			// Noise changes the few points of a screening, and so its time, by several per cent. A forecast is of the mean.
			const runs = 4
			taken := 0.0
			for seed := range uint64(runs) {
				taken += bench{sar: c.SAR, noise: 1, seed: seed}.run(t, spec).seconds / runs
			}
			spec.Motion.SettleS += talkS
			if got := Forecast(spec); math.Abs(got/taken-1) > 0.1 {
				t.Errorf("%s at %g MHz: %.0f s foreseen, %.0f s taken", strategy, freqMHz, got, taken)
			}
		}
	}
}

// BenchmarkNext times the dearest decision of each strategy, on the field that takes the most scans.
func BenchmarkNext(b *testing.B) {
	c := jostled(fieldtest.Solver(b)[4].Scaled(0.5), 1)
	for _, strategy := range []string{Fixed, Smart, Screen} {
		spec := specFor(c, strategy)
		scans := bench{sar: c.SAR, noise: 1}.run(b, spec).scans
		scans = scans[:slices.IndexFunc(scans, func(s Scan) bool { return s.Purpose == record.PurposeDrift })]
		b.Run(strategy, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Next(spec, scans)
			}
		})
	}
}

// At these offsets the sparse grid straddles the handset's narrow peak, and shows only its shoulder.
func TestScreeningDoesNotStopOnAShoulder(t *testing.T) {
	cases := fieldtest.Solver(t)
	handset := cases[slices.IndexFunc(cases, func(c fieldtest.Case) bool { return c.Name == "handset-1900" })]
	for sar1g, offset := range map[float64][2]float64{0.5: {-1.44, 3.4}, 1: {1.08, 2.23}} {
		c := handset.Scaled(sar1g).Shifted(offset[0], offset[1])
		c.OutlineMM = [2]float64{120, 60}
		measure(t, c, Screen).mustStand(t, c, 5)
	}
}
