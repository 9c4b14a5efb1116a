package procedure

import (
	"math/rand/v2"
	"slices"
	"testing"

	"sard/postproc/internal/field/fieldtest"
	"sard/record"
)

func boundable(c fieldtest.Case, strategy string) Spec {
	spec := specFor(c, strategy)
	spec.MayBound = true
	return spec
}

var allStrategies = []string{Fixed, Smart, Screen}

func TestAScanInTheNoiseEndsInABoundWithNoZoom(t *testing.T) {
	for i, strategy := range allStrategies {
		spec := boundable(plain(), strategy)
		spec.FrameMS = 4.615
		o := bench{sar: plain().Scaled(1e-5).SAR, noise: 1, seed: uint64(i)}.run(t, spec)
		most := map[string]float64{Fixed: 0.02, Smart: 0.03, Screen: 0.1}[strategy]
		if !o.BelowDetection || len(o.Findings) > 0 || o.SAR1g > most || o.SAR10g > o.SAR1g || len(o.scans) > 3 {
			t.Errorf("%s: %+v after %d scans", strategy, o.Measurement, len(o.scans))
		}
	}
}

// Each field is raised until it is detected, since the last bound before that is the one with the least room.
func TestABoundIsNeverUnderTheTruth(t *testing.T) {
	random, least := rand.New(rand.NewPCG(1, 1)), 100.0
	for _, freqMHz := range []float64{300, 1900, 3500, 5800} {
		narrow := lobes("narrow", freqMHz, lobe{0, 0, 1, 0.3 * rulesAt(freqMHz).areaStep, 4})
		for _, field := range append(fieldtest.Analytic(freqMHz), narrow, narrow, narrow) {
			field = field.Shifted(30*random.Float64()-15, 30*random.Float64()-15)
			spec := boundable(field, allStrategies[random.IntN(3)])
			spec.FrameMS = 4.615 * float64(random.IntN(2))
			for sar := 0.0005; ; sar *= 1.25 {
				c := field.Scaled(sar)
				m := bench{sar: c.SAR, noise: 1, seed: random.Uint64()}.untilDetected(spec)
				if m == nil {
					break
				}
				if least = min(least, m.SAR1g/c.SAR1g, m.SAR10g/c.SAR10g); least < 1 {
					t.Fatalf("%s at %g MHz, %s: %g and %g W/kg are bounded by %+v", c.Name, freqMHz, spec.Strategy, c.SAR1g, c.SAR10g, m)
				}
			}
		}
	}
	t.Logf("the least bound is %.2f times the truth", least)
}

// untilDetected returns the bound, or nil once the second reference has shown a signal.
func (b bench) untilDetected(spec Spec) *record.Measurement {
	var o trialRun
	random := rand.New(rand.NewPCG(b.seed, 2))
	for {
		step := Next(spec, o.scans)
		if m := step.Measurement; m != nil && m.BelowDetection {
			return m
		}
		if step.Request == nil || len(o.scans) > 1 && step.Request.Purpose != record.PurposeReference && len(step.Request.Points) < 20 {
			return nil
		}
		b.read(spec, *step.Request, random, &o)
	}
}

func TestNoiseAloneVoidsNoWeakField(t *testing.T) {
	for i, sar := range []float64{0.001, 0.0016, 0.002, 0.003, 0.006, 0.05} {
		for k, strategy := range allStrategies {
			c := jostled(plain().Scaled(sar), uint64(i))
			if o := (bench{sar: c.SAR, noise: float64((i + k) % 2), seed: uint64(i)}).run(t, boundable(c, strategy)); o.voidedBy() != "" {
				t.Errorf("%g W/kg, %s: %v", sar, strategy, o.Findings)
			}
		}
	}
}

func TestADeviceThatGoesOffGetsNoBound(t *testing.T) {
	c := lobes("at one end", 1900, lobe{55, -15, 0.8, 8, 12})
	for _, strategy := range gridStrategies {
		spec := boundable(c, strategy)
		scans := measure(t, c, strategy).scans
		area := slices.IndexFunc(scans, func(s Scan) bool { return s.Purpose == record.PurposeArea })
		if o := (bench{sar: c.Scaled(0).SAR}).resume(t, spec, trialRun{scans: scans[:area+1]}); o.voidedBy() != codeNoSignal &&
			o.voidedBy() != record.CodeSweep {
			t.Errorf("%s: %+v", strategy, o.Measurement)
		}
	}
}
