package procedure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sard/postproc/internal/field"
	"sard/postproc/internal/field/fieldtest"
	"sard/record"
)

func specFor(c fieldtest.Case, strategy string) Spec {
	permittivity, conductivity := fieldtest.Liquid(c.FreqMHz)
	return Spec{
		Strategy: strategy, FreqMHz: c.FreqMHz, OutlineMM: c.OutlineMM,
		ReachMinMM: [2]float64{-200, -150}, ReachMaxMM: [2]float64{200, 150}, ClosestMM: 1.4, DeepestMM: 100,
		Permittivity: permittivity, ConductivitySM: conductivity, NoiseFloor: 0.001, NoiseFraction: 0.005, ShortestMS: 5, ReportScale: 1.1,
		Motion: Motion{SpeedMMS: 50, AccelerationMMS2: 200, SettleS: 0.25},
	}
}

// bench answers requests from a known field.
type bench struct {
	sar fieldtest.Func
	// noise is a multiple of the Spec's noise; above 0 the poses are also 0.05 mm off.
	noise float64
	seed  uint64
	// power, if set, scales the nth reading of the test.
	power func(n int) float64
}

// outcome is a finished attempt.
type outcome struct {
	record.Measurement
	scans   []Scan
	points  int
	seconds float64
}

func (b bench) read(spec Spec, r Request, random *rand.Rand, first int) Scan {
	scan := Scan{Request: r}
	for i, p := range r.Points {
		if b.noise > 0 {
			for a := range p {
				p[a] += 0.05 * random.NormFloat64()
			}
		}
		sar := b.sar(p[0], p[1], p[2])
		if b.power != nil {
			sar *= b.power(first + i)
		}
		sar += b.noise * spec.noise(sar, r.IntegrationMS) * random.NormFloat64()
		scan.Samples = append(scan.Samples, field.Sample{X: p[0], Y: p[1], Z: p[2], SAR: sar, Sigma: spec.noise(sar, r.IntegrationMS)})
	}
	return scan
}

func (b bench) run(tb testing.TB, spec Spec) outcome {
	tb.Helper()
	random := rand.New(rand.NewPCG(b.seed, 2))
	var o outcome
	var at record.Point
	for range 100 {
		step := Next(spec, o.scans)
		if step.Measurement != nil {
			o.Measurement = *step.Measurement
			return o
		}
		o.scans = append(o.scans, b.read(spec, *step.Request, random, o.points))
		for _, p := range step.Request.Points {
			if !spec.reach().Has(placeOf(p)) || p[2] < spec.ClosestMM || p[2] > spec.DeepestMM {
				tb.Fatalf("%v is out of reach", p)
			}
			o.points++
			o.seconds += spec.Motion.travelS(at, p) + spec.Motion.SettleS + (3*(step.Request.IntegrationMS+5)+70)/1000
			at = p
		}
	}
	tb.Fatal("the procedure does not end")
	return o
}

// voidedBy is the code of the first finding that voids the values, or "".
func (o outcome) voidedBy() string {
	if i := slices.IndexFunc(o.Findings, func(f record.Finding) bool { return f.Severity != record.SeverityNote }); i >= 0 {
		return o.Findings[i].Code
	}
	return ""
}

func (o outcome) count(purpose record.Purpose) int {
	return len(slices.DeleteFunc(slices.Clone(o.scans), func(s Scan) bool { return s.Purpose != purpose }))
}

// errors are those of the 1 g and the 10 g value, in per cent.
func (o outcome) errors(c fieldtest.Case) (float64, float64) {
	return 100 * (o.SAR1g/c.SAR1g - 1), 100 * (o.SAR10g/c.SAR10g - 1)
}

func (o outcome) worstError(c fieldtest.Case) float64 {
	e1, e10 := o.errors(c)
	return max(math.Abs(e1), math.Abs(e10))
}

// jostled is the case at a seeded offset within 5 mm.
func jostled(c fieldtest.Case, seed uint64) fieldtest.Case {
	random := rand.New(rand.NewPCG(seed, 3))
	return c.Shifted(10*random.Float64()-5, 10*random.Float64()-5)
}
