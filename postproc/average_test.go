package postproc_test

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sard/postproc"
	"sard/postproc/internal/field/fieldtest"
)

var figures = flag.Bool("figures", false, "measure the figures of docs/accuracy.md for zoom files, which takes a minute")

// zoomShape is a grid on which a laboratory might take a zoom scan.
type zoomShape struct {
	name   string
	lines  int
	stepMM float64
	depths []float64
	// upToMHz is the highest frequency at which the rules allow it.
	upToMHz float64
}

func layers(count int, firstMM, stepMM, grading float64) (depths []float64) {
	for z := firstMM; len(depths) < count; z, stepMM = z+stepMM, stepMM*grading {
		depths = append(depths, z)
	}
	return depths
}

var zoomShapes = []zoomShape{
	{"5x5x7 from 1.4 mm", 5, 8, layers(7, 1.4, 5, 1), 2000},
	{"5x5x7 from 5 mm", 5, 8, layers(7, 5, 5, 1), 2000},
	{"5x5x5 graded, from 3 mm", 5, 7.5, layers(5, 3, 4, 1.5), 2000},
	{"7x7x7 from 2 mm", 7, 5, layers(7, 2, 5, 1), 3000},
	{"7x7x7 from 5 mm", 7, 5, layers(7, 5, 5, 1), 3000},
	{"8x8x7 graded, from 1.4 mm", 8, 4, layers(7, 1.4, 2, 1.4), 6000},
	{"7x7x12 from 2 mm", 7, 4, layers(12, 2, 2, 1), 6000},
}

// scan is centred within half a step of the 1 g cube, and shuffled. noise is a multiple of 0.5 % and 0.001 W/kg.
func (s zoomShape) scan(c fieldtest.Case, seed uint64, noise float64) (samples []postproc.Sample) {
	random := rand.New(rand.NewPCG(seed, 4))
	line := func(a int) []float64 {
		return layers(s.lines, c.Centre1gMM[a]+s.stepMM*(random.Float64()-float64(s.lines)/2), s.stepMM, 1)
	}
	xs, ys := line(0), line(1)
	for i := range s.lines * s.lines * len(s.depths) {
		x, y, z := xs[i%s.lines], ys[i/s.lines%s.lines], s.depths[i/s.lines/s.lines]
		sar := c.SAR(x, y, z)
		samples = append(samples, postproc.Sample{X: x, Y: y, Z: z, SAR: sar + noise*math.Hypot(0.001, 0.005*sar)*random.NormFloat64()})
	}
	random.Shuffle(len(samples), func(i, j int) { samples[i], samples[j] = samples[j], samples[i] })
	return samples
}

func mustAverage(t testing.TB, samples []postproc.Sample) postproc.Averages {
	t.Helper()
	a, err := postproc.Average(samples)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func warns(a postproc.Averages, text string) bool {
	return slices.ContainsFunc(a.Warnings, func(w string) bool { return strings.Contains(w, text) })
}

// errorsPercent leaves out a 10 g value that comes with a warning about its cube.
func errorsPercent(a postproc.Averages, c fieldtest.Case) (off1g, off10g float64) {
	if !warns(a, "10 g cube") {
		off10g = 100 * (a.SAR10g/c.SAR10g - 1)
	}
	return 100 * (a.SAR1g/c.SAR1g - 1), off10g
}

func TestAverageOfTheSolversZoomFiles(t *testing.T) {
	for _, c := range fieldtest.Truths(t) {
		var samples []postproc.Sample
		for _, row := range fieldtest.Zoom(t, c.Name) {
			samples = append(samples, postproc.Sample{X: row[0], Y: row[1], Z: row[2], SAR: row[3]})
		}
		a := mustAverage(t, samples)
		if math.Abs(a.SAR1g/c.SAR1g-1) > 0.01 || math.Abs(a.SAR10g/c.SAR10g-1) > 0.01 {
			t.Errorf("%s: %v and %v, want %v and %v", c.Name, a.SAR1g, a.SAR10g, c.SAR1g, c.SAR10g)
		}
		// Its 10 g cube lies 20 mm from the 1 g cube, outside the scan.
		if want := c.Name == "handset-835"; warns(a, "10 g cube") != want || !want && len(a.Warnings) > 0 {
			t.Errorf("%s: warnings %q", c.Name, a.Warnings)
		}
	}
}

func TestAverageOnEveryUsualGrid(t *testing.T) {
	for i, shape := range zoomShapes {
		for k, c := range fieldtest.Analytic(1900) {
			for noise, maxPercent := range []float64{1.5, 3} {
				a := mustAverage(t, shape.scan(c.Scaled(0.5), uint64(10*i+k), float64(noise)))
				if off1g, off10g := errorsPercent(a, c.Scaled(0.5)); max(math.Abs(off1g), math.Abs(off10g)) > maxPercent {
					t.Errorf("%s on %s, noise %d: off by %.2f and %.2f %%", c.Name, shape.name, noise, off1g, off10g)
				}
				if slices.ContainsFunc(a.Warnings, func(w string) bool { return !strings.Contains(w, "10 g cube") }) {
					t.Errorf("%s on %s, noise %d: warnings %q", c.Name, shape.name, noise, a.Warnings)
				}
			}
		}
	}
}

// A Gaussian peak that decays exponentially has its cube's mean in closed form.
func TestAverageOver8gAgreesWithTheIntegral(t *testing.T) {
	const sigmaMM, sideMM = 6, 20
	across := sigmaMM * math.Sqrt(2*math.Pi) * math.Erf(sideMM/2/(sigmaMM*math.Sqrt2)) / sideMM
	for i, v := range []struct{ penetrationMM, stepMM, firstMM, firstStepMM float64 }{
		{13, 4, 1.4, 2}, {5.279, 3.4, 1.4, 1.4}, {2.93, 2.4, 1, 1.2}, // 2.6, 6.5 and 10 GHz
	} {
		c := fieldtest.Case{SAR: func(x, y, z float64) float64 {
			return 10 * math.Exp(-(x*x+y*y)/(2*sigmaMM*sigmaMM)-2*z/v.penetrationMM)
		}}
		shape := zoomShape{lines: int(30/v.stepMM) + 1, stepMM: v.stepMM, depths: layers(8, v.firstMM, v.firstStepMM, 1.4)}
		want := 10 * across * across * v.penetrationMM / 2 / sideMM * -math.Expm1(-2*sideMM/v.penetrationMM)
		a := mustAverage(t, shape.scan(c, uint64(i), 0))
		if math.Abs(a.SAR8g/want-1) > 0.003 || math.Abs(a.APD4cm2/(20*want)-1) > 0.003 {
			t.Errorf("a depth of %g mm: got %g W/kg and %g W/m², want %g W/kg", v.penetrationMM, a.SAR8g, a.APD4cm2, want)
		}
	}
}

func TestThe8gCubeIsSearchedForByItself(t *testing.T) {
	lobe := func(x, y, sigmaMM float64) float64 { return math.Exp(-(x*x + y*y) / (2 * sigmaMM * sigmaMM)) }
	c := fieldtest.Case{SAR: func(x, y, z float64) float64 { return (2*lobe(x+16, y, 4.5) + lobe(x-14, y, 11)) * math.Exp(-z/2.6) }}
	a := mustAverage(t, zoomShape{lines: 19, stepMM: 3.4, depths: layers(8, 1.4, 1.4, 1.4)}.scan(c, 1, 0))
	if math.Abs(a.Centre1gMM[0]+16) > 1 || math.Abs(a.Centre8gMM[0]-14) > 1 {
		t.Errorf("the 1 g cube is at %v, and the 8 g cube at %v", a.Centre1gMM, a.Centre8gMM)
	}
}

func TestAverageDependsOnNeitherOrderNorScale(t *testing.T) {
	samples := zoomShapes[3].scan(fieldtest.Analytic(1900)[1], 1, 1)
	want := mustAverage(t, samples)
	slices.SortFunc(samples, func(a, b postproc.Sample) int { return cmp.Compare(a.SAR, b.SAR) })
	for i := range samples {
		samples[i].SAR *= 1024
	}
	if got := mustAverage(t, samples); math.Abs(got.SAR1g/1024/want.SAR1g-1) > 1e-6 || math.Abs(got.SAR10g/1024/want.SAR10g-1) > 1e-6 {
		t.Errorf("%+v, want 1024 times %+v", got, want)
	}
}

func TestAverageIsUnbiasedWithReadingsAtOrBelowZero(t *testing.T) {
	const runs = 12
	c := fieldtest.Analytic(1900)[1].Scaled(0.01)
	var mean1g, mean10g float64
	for seed := range uint64(runs) {
		samples := zoomShapes[3].scan(c, seed, 1)
		if !slices.ContainsFunc(samples, func(s postproc.Sample) bool { return s.SAR <= 0 }) {
			t.Fatal("every reading is positive")
		}
		a := mustAverage(t, samples)
		mean1g, mean10g = mean1g+a.SAR1g/c.SAR1g/runs, mean10g+a.SAR10g/c.SAR10g/runs
	}
	if math.Abs(mean1g-1) > 0.03 || math.Abs(mean10g-1) > 0.03 {
		t.Errorf("the means are %.3f and %.3f of the truth", mean1g, mean10g)
	}
}

// each returns a change of a scan that applies to every sample.
func each(change func(*postproc.Sample)) func([]postproc.Sample) []postproc.Sample {
	return func(samples []postproc.Sample) []postproc.Sample {
		for i := range samples {
			change(&samples[i])
		}
		return samples
	}
}

func without(drop func(postproc.Sample) bool) func([]postproc.Sample) []postproc.Sample {
	return func(samples []postproc.Sample) []postproc.Sample { return slices.DeleteFunc(samples, drop) }
}

func TestAverageCopesWithUntidyScans(t *testing.T) {
	c, random := fieldtest.Analytic(1900)[1], rand.New(rand.NewPCG(1, 5))
	for name, change := range map[string]func([]postproc.Sample) []postproc.Sample{
		"poses as read back": each(func(s *postproc.Sample) {
			s.X, s.Y, s.Z = s.X+0.1*random.NormFloat64(), s.Y+0.1*random.NormFloat64(), s.Z+0.1*random.NormFloat64()
			s.SAR = c.SAR(s.X, s.Y, s.Z)
		}),
		"three decimals":    each(func(s *postproc.Sample) { s.SAR = math.Round(1000*s.SAR) / 1000 }),
		"far from zero":     each(func(s *postproc.Sample) { s.X, s.Y = s.X+900, s.Y-400 }),
		"some points lost":  func(samples []postproc.Sample) []postproc.Sample { return samples[12:] },
		"every point twice": func(samples []postproc.Sample) []postproc.Sample { return slices.Repeat(samples, 2) },
	} {
		if off1g, off10g := errorsPercent(mustAverage(t, change(zoomShapes[3].scan(c, 2, 0))), c); max(math.Abs(off1g), math.Abs(off10g)) > 1 {
			t.Errorf("%s: off by %.2f and %.2f %%", name, off1g, off10g)
		}
	}
}

func TestAverageWarns(t *testing.T) {
	c, random := fieldtest.Analytic(1900)[1], rand.New(rand.NewPCG(1, 6))
	for want, change := range map[string]func([]postproc.Sample) []postproc.Sample{
		"the 1 g cube at":    each(func(s *postproc.Sample) { s.SAR = c.SAR(s.X+16, s.Y, s.Z) }),
		"the 10 g cube at":   each(func(s *postproc.Sample) { s.SAR = c.SAR(s.X, s.Y-8, s.Z) }),
		"scan deeper":        without(func(s postproc.Sample) bool { return s.Z > 18 }),
		"start within 5 mm":  without(func(s postproc.Sample) bool { return s.Z < 5 }),
		"over 8 mm":          each(func(s *postproc.Sample) { s.X, s.Y = 2*s.X, 2*s.Y }),
		"does not fall":      each(func(s *postproc.Sample) { s.Z = 34 - s.Z }),
		"noisy":              each(func(s *postproc.Sample) { s.SAR += 0.1 * random.NormFloat64() }),
		"too sharp":          each(func(s *postproc.Sample) { s.SAR = c.SAR(8*s.X, 8*s.Y, s.Z) + 0.1*s.SAR }),
		"M2/M1":              each(func(s *postproc.Sample) { s.SAR *= math.Exp(-s.Z / 4) }),
		"not decay smoothly": each(func(s *postproc.Sample) { s.SAR *= dropout(*s) }),
		"1 of the 344 sample": func(samples []postproc.Sample) []postproc.Sample {
			return append(samples, postproc.Sample{X: 80, Z: 2})
		},
	} {
		if a := mustAverage(t, change(zoomShapes[3].scan(c, 3, 0))); !warns(a, want) {
			t.Errorf("no warning says %q: %q", want, a.Warnings)
		}
	}
}

// dropout is 0.2 for one sample beside the peak, and 1 for the others.
func dropout(s postproc.Sample) float64 {
	if math.Abs(s.X-12.5) < 2.5 && math.Abs(s.Y) < 2.5 && s.Z == 7 {
		return 0.2
	}
	return 1
}

func TestAverageRefusesWhatIsNoZoomScan(t *testing.T) {
	for want, change := range map[string]func([]postproc.Sample) []postproc.Sample{
		"no samples":         without(func(postproc.Sample) bool { return true }),
		"not a number":       each(func(s *postproc.Sample) { s.SAR = math.NaN() }),
		"cannot be negative": each(func(s *postproc.Sample) { s.Z = -s.Z }),
		"three or more":      without(func(s postproc.Sample) bool { return s.Z > 8 }),
		"at least 3 by 3":    without(func(s postproc.Sample) bool { return math.Abs(s.X) > 2.5 }),
		"in millimetres":     each(func(s *postproc.Sample) { s.X, s.Y, s.Z = s.X/1000, s.Y/1000, s.Z/1000 }),
		"no SAR above zero":  each(func(s *postproc.Sample) { s.SAR = 0 }),
	} {
		if _, err := postproc.Average(change(zoomShapes[3].scan(fieldtest.Analytic(1900)[1], 4, 0))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
}

func TestFiguresOfAverage(t *testing.T) {
	if !*figures {
		t.Skip("needs -figures")
	}
	cases := append(fieldtest.Solver(t), fieldtest.Analytic(1900)...)
	fmt.Println("| Grid | No noise | Noise, 1 W/kg | Noise, 0.1 W/kg |")
	for _, shape := range zoomShapes {
		fmt.Print("| ", shape.name)
		for _, level := range [][2]float64{{1, 0}, {1, 1}, {0.1, 1}} {
			var squares, count, worst float64
			for _, c := range slices.DeleteFunc(slices.Clone(cases), func(c fieldtest.Case) bool { return c.FreqMHz > shape.upToMHz }) {
				for seed := range uint64(12) {
					off1g, _ := errorsPercent(mustAverage(t, shape.scan(c.Scaled(level[0]), seed, level[1])), c.Scaled(level[0]))
					if squares, count = squares+off1g*off1g, count+1; math.Abs(off1g) > math.Abs(worst) {
						worst = off1g
					}
				}
			}
			fmt.Printf(" | %.2f / %+.1f", math.Sqrt(squares/count), worst)
		}
		fmt.Println(" |")
	}
}

// BenchmarkAverage takes the usual 7x7x7 zoom, and ten times the points in two ways.
func BenchmarkAverage(b *testing.B) {
	for _, shape := range []zoomShape{
		{"7x7x7", 7, 5, layers(7, 2, 5, 1), 0},
		{"22x22x7", 22, 5, layers(7, 2, 5, 1), 0},
		{"15x15x15", 15, 2.2, layers(15, 2, 2.2, 1), 0},
	} {
		samples := shape.scan(fieldtest.Analytic(1900)[4], 1, 1)
		b.Run(shape.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				mustAverage(b, samples)
			}
		})
	}
}
