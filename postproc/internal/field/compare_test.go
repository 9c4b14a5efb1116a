package field

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field/fieldtest"
)

var figures = flag.Bool("figures", false, "measure the figures of docs/method.md, which takes a minute")

// trial is one coarse zoom scan and its true 1 g average.
type trial struct {
	samples []geometry.Sample
	sar1g   float64
}

// coarsest samples a field on the coarsest uniform grid of the rules, around its 1 g cube.
func coarsest(c fieldtest.Case, random *rand.Rand, firstMM, noise float64) []geometry.Sample {
	step, lines, dz, layers := 8.0, 5, 5.0, 7
	switch {
	case c.FreqMHz > 4000:
		step, lines, dz, layers, firstMM = 4, 8, 2, 12, 1.4
	case c.FreqMHz > 2000:
		step, lines = 5, 7
	}
	x0 := c.Centre1gMM[0] + step*(random.Float64()-float64(lines)/2)
	y0 := c.Centre1gMM[1] + step*(random.Float64()-float64(lines)/2)
	var samples []geometry.Sample
	for i := range lines * lines * layers {
		s := geometry.Sample{X: x0 + step*float64(i/layers/lines), Y: y0 + step*float64(i/layers%lines), Z: firstMM + dz*float64(i%layers)}
		s.SAR = c.SAR(s.X, s.Y, s.Z)
		s.Sigma = noise * math.Hypot(0.001, 0.005*s.SAR) / math.Sqrt(3)
		s.SAR += s.Sigma * random.NormFloat64()
		samples = append(samples, s)
	}
	return samples
}

// trials leaves out the scans that break the -3 dB rule or have the cube at their edge, as they would be taken again.
func trials(tb testing.TB, cases []fieldtest.Case, offsets int, firstMM, noise float64) []trial {
	tb.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	var list []trial
	for _, c := range cases {
		c = c.Scaled(0.1)
		for range offsets {
			samples := coarsest(c, random, firstMM, noise)
			v := mustFit(tb, samples)
			if _, half := v.HalfDistance(samples[0].Z, nil); half > v.StepMM() && !v.PeakCube(Side1g, nil).AtEdge {
				list = append(list, trial{samples, c.SAR1g})
			}
		}
	}
	return list
}

func mustFit(tb testing.TB, samples []geometry.Sample) *Volume {
	tb.Helper()
	v, err := Fit(samples)
	if err != nil {
		tb.Fatal(err)
	}
	return v
}

// errorsOf gives the rms and the worst error of the 1 g average, in per cent.
func errorsOf(tb testing.TB, m method, list []trial) (rms, worst float64) {
	tb.Helper()
	for _, trial := range list {
		v, err := fitBy(trial.samples, m)
		if err != nil {
			tb.Fatal(err)
		}
		e := 100 * (v.PeakCube(Side1g, nil).SAR/trial.sar1g - 1)
		rms, worst = rms+e*e/float64(len(list)), max(worst, math.Abs(e))
	}
	return math.Sqrt(rms), worst
}

func polynomial(degree int) depthModel {
	m := depthModel{basis: func(z float64) (p profile) {
		for i := range degree + 1 {
			p[i] = math.Pow(z/20, float64(i))
		}
		return p
	}}
	for i := range m.spread {
		m.spread[i] = 100
	}
	return m
}

type rival struct {
	name   string
	change func(*method)
}

var rivals = []rival{
	{"chosen", func(*method) {}},
	{"Gaussian kernel", func(m *method) { m.shape = func(r2 float64) float64 { return math.Exp(-1.5 * r2) } }},
	{"Matern 5/2 kernel", func(m *method) {
		m.shape = func(r2 float64) float64 { r := 2 * math.Sqrt(r2); return (1 + r + r*r/3) * math.Exp(-r) }
	}},
	{"Matern 3/2 kernel (like a cubic spline)", func(m *method) {
		m.shape = func(r2 float64) float64 { r := math.Sqrt(r2); return (1 + r) * math.Exp(-r) }
	}},
	{"inverse multiquadric kernel", func(m *method) { m.shape = func(r2 float64) float64 { return 1 / math.Sqrt(1+2*r2) } }},
	{"always the logarithm along the surface", func(m *method) { m.powers = nil }},
	{"nearly linear along the surface", func(m *method) { m.offset, m.powers = 2, nil }},
	{"quadratic in depth", func(m *method) { m.depth = polynomial(2) }},
	{"quartic in depth", func(m *method) { m.depth = polynomial(4) }},
}

func TestCompareMethods(t *testing.T) {
	if !*figures {
		t.Skip("needs -figures")
	}
	known, family := append(fieldtest.Solver(t), fieldtest.Analytic(1900)...), fieldtest.Family(1000, 60)
	sets := [][]trial{
		trials(t, known, 12, 1.4, 0), trials(t, family, 3, 1.4, 0),
		trials(t, known, 12, 4, 0), trials(t, family, 3, 4, 0), trials(t, family, 3, 1.4, 1),
	}
	fmt.Println("| rms / worst, % | known | wires | known, from 4 mm | wires, from 4 mm | wires, noisy |")
	for _, r := range rivals {
		m := defaultMethod
		r.change(&m)
		fmt.Print("| ", r.name)
		for _, set := range sets {
			rms, worst := errorsOf(t, m, set)
			fmt.Printf(" | %.2f / %.1f", rms, worst)
		}
		fmt.Println(" |")
	}
}
