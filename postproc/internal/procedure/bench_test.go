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

func specFor(c fieldtest.Case, strategy string) Spec {
	permittivity, conductivity := fieldtest.Liquid(c.FreqMHz)
	return Spec{
		Strategy: strategy, FreqMHz: c.FreqMHz, OutlineMM: c.OutlineMM,
		Reach: geometry.Rect{Min: [2]float64{-200, -150}, Max: [2]float64{200, 150}}, ClosestMM: 1.4, DeepestMM: 100,
		Permittivity: permittivity, ConductivitySM: conductivity, NoiseFloor: 0.001, NoiseFraction: 0.005, MaySweep: true, ReportScale: 1.1,
		Motion: Motion{SpeedMMS: 50, AccelerationMMS2: 200, SettleS: 0.25},
	}
}

// talkS is the time that a point spends on the wires.
const talkS = 0.095

// lagMM is how far behind its point a swept reading is taken.
const lagMM = -0.8

// bench answers requests from a known field.
type bench struct {
	sar fieldtest.Func
	// noise is a multiple of the Spec's noise; above 0 the poses are also 0.05 mm off.
	noise     float64
	seed      uint64
	moreLagMM float64
	// power, if set, scales the reading at a bench second.
	power func(second float64) float64
}

// trialRun is an attempt, finished or under way.
type trialRun struct {
	record.Measurement
	scans   []Scan
	points  int
	seconds float64
	at      record.Point
}

func (b bench) read(spec Spec, r Request, random *rand.Rand, o *trialRun) {
	scan := Scan{Request: r}
	for i, p := range r.Points {
		var behind [2]float64
		if n := r.SweepPoints; n == 0 || i%n == 0 || i%n == n-1 {
			o.seconds += spec.Motion.travelS(o.at, p) + spec.Motion.SettleS + talkS + 3*r.IntegrationMS/1000
			o.points, o.at = o.points+1, p
		} else {
			last := r.Points[i-1]
			mm := (lagMM + b.moreLagMM + 0.15*b.noise*random.NormFloat64()) / math.Hypot(p[0]-last[0], p[1]-last[1])
			behind = [2]float64{mm * (p[0] - last[0]), mm * (p[1] - last[1])}
		}
		if b.noise > 0 {
			for a := range p {
				p[a] += 0.05 * random.NormFloat64()
			}
		}
		sar := b.sar(p[0]-behind[0], p[1]-behind[1], p[2])
		if b.power != nil {
			sar *= b.power(o.seconds)
		}
		sar += b.noise * spec.noise(sar, r.IntegrationMS) * random.NormFloat64()
		scan.Samples = append(scan.Samples, geometry.Sample{X: p[0], Y: p[1], Z: p[2], SAR: sar, Sigma: spec.noise(sar, r.IntegrationMS)})
	}
	o.scans = append(o.scans, scan)
}

func (b bench) run(tb testing.TB, spec Spec) trialRun {
	tb.Helper()
	return b.resume(tb, spec, trialRun{})
}

// resume goes on from the scans so far. The findings at its end include those of CheckGrid.
func (b bench) resume(tb testing.TB, spec Spec, o trialRun) trialRun {
	tb.Helper()
	random := rand.New(rand.NewPCG(b.seed, 2))
	o.scans = slices.Clone(o.scans)
	for range 100 {
		step := Next(spec, o.scans)
		if step.Measurement != nil {
			o.Measurement = *step.Measurement
			o.Findings = append(o.Findings, CheckGrid(spec, o.scans, o.Measurement)...)
			return o
		}
		for _, p := range step.Request.Points {
			if !spec.Reach.Has(placeOf(p)) || p[2] < spec.ClosestMM || p[2] > spec.DeepestMM {
				tb.Fatalf("%v is out of reach", p)
			}
		}
		b.read(spec, *step.Request, random, &o)
	}
	tb.Fatal("the procedure does not end")
	return o
}

// measure runs a case on a bench with no noise.
func measure(tb testing.TB, c fieldtest.Case, strategy string) trialRun {
	tb.Helper()
	return bench{sar: c.SAR}.run(tb, specFor(c, strategy))
}

// mustStand checks that the values stand, and how near the truth they are.
func (o trialRun) mustStand(t *testing.T, c fieldtest.Case, percent float64) {
	t.Helper()
	if off1g, off10g := o.errors(c); o.voidedBy() != "" || !(o.worstError(c) <= percent) {
		t.Errorf("%s at %g MHz: off by %.2f and %.2f %%, with the findings %v", c.Name, c.FreqMHz, off1g, off10g, o.Findings)
	}
}

// voidedBy is the code of the first finding that voids the values, or "".
func (o trialRun) voidedBy() string {
	if i := slices.IndexFunc(o.Findings, func(f record.Finding) bool { return f.Severity != record.SeverityNote }); i >= 0 {
		return o.Findings[i].Code
	}
	return ""
}

func (o trialRun) scansFor(purpose record.Purpose) []Scan {
	return slices.DeleteFunc(slices.Clone(o.scans), func(s Scan) bool { return s.Purpose != purpose })
}

// errors are those of the 1 g and the 10 g value, in per cent.
func (o trialRun) errors(c fieldtest.Case) (float64, float64) {
	return 100 * (o.SAR1g/c.SAR1g - 1), 100 * (o.SAR10g/c.SAR10g - 1)
}

func (o trialRun) worstError(c fieldtest.Case) float64 {
	e1, e10 := o.errors(c)
	return max(math.Abs(e1), math.Abs(e10))
}

// jostled is the case at a seeded offset within 5 mm.
func jostled(c fieldtest.Case, seed uint64) fieldtest.Case {
	random := rand.New(rand.NewPCG(seed, 3))
	return c.Shifted(10*random.Float64()-5, 10*random.Float64()-5)
}

// lobe is a peak with an antenna's heavy tails. Its width is that of a Gaussian with the same top.
type lobe struct{ x, y, sar, widthMM, decayMM float64 }

// lobes is the sum of some, under a device of 120 by 60 mm, with averages that hold if the highest lies within 80 by 50 mm of its middle.
func lobes(name string, freqMHz float64, parts ...lobe) fieldtest.Case {
	return fieldtest.Integrated(name, sumOf(parts...), freqMHz, [2]float64{120, 60})
}

func sumOf(parts ...lobe) fieldtest.Func {
	return func(x, y, z float64) (sar float64) {
		for _, l := range parts {
			q := 1 + ((x-l.x)*(x-l.x)+(y-l.y)*(y-l.y))/(6*l.widthMM*l.widthMM)
			sar += l.sar * math.Exp(-z/l.decayMM) / (q * q * q)
		}
		return sar
	}
}

// plain is a single peak of 0.5 W/kg, a little off the device's middle.
func plain() fieldtest.Case { return fieldtest.Analytic(1900)[1].Scaled(0.5).Shifted(12, -7) }

var gridStrategies = []string{Fixed, Smart}
