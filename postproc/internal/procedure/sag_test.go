package procedure

import (
	"math"
	"math/rand/v2"
	"testing"

	"sard/postproc/internal/field/fieldtest"
	"sard/record"
)

// sagging runs a test with compensation. The loss in dB follows the seconds since the last keying.
func sagging(t *testing.T, c fieldtest.Case, strategy string, seed uint64, lossDB func(seconds float64) float64) trialRun {
	t.Helper()
	spec := specFor(c, strategy)
	spec.CompensateDrift = true
	var o trialRun
	keyedAt, random := 0.0, rand.New(rand.NewPCG(seed, 2))
	b := bench{sar: c.SAR, noise: 1, power: func(second float64) float64 { return math.Pow(10, -lossDB(second-keyedAt)/10) }}
	for {
		step := Next(spec, o.scans)
		if step.Measurement != nil {
			o.Measurement = *step.Measurement
			o.Findings = append(o.Findings, CheckGrid(spec, o.scans, o.Measurement)...)
			return o
		}
		if step.Request.Purpose == record.PurposeRekey {
			keyedAt = o.seconds
		}
		b.read(spec, *step.Request, random, &o)
	}
}

func smoothSag(dB, overSeconds float64) func(float64) float64 {
	return func(seconds float64) float64 { return -dB * math.Expm1(-seconds/overSeconds) }
}

func sagCases() []fieldtest.Case {
	return []fieldtest.Case{plain(), lobes("at one end", 1900, lobe{55, -15, 0.8, 8, 12}), plain().Scaled(0.05)}
}

func TestASmoothSagIsMadeUpFor(t *testing.T) {
	random, cases := rand.New(rand.NewPCG(1, 1)), sagCases()
	for seed := range uint64(6) {
		c, strategy := cases[seed%3], gridStrategies[seed%2]
		dB, over := 1.35*random.Float64(), 20*math.Pow(20, random.Float64())
		o := sagging(t, c, strategy, seed, smoothSag(dB, over))
		off1g, off10g := o.errors(c)
		if o.voidedBy() != "" || min(off1g, off10g) < -2 || off1g > 2+25*dB {
			t.Errorf("%s, %s, %.2f dB over %.0f s: off by %.1f and %.1f %%, %v", c.Name, strategy, dB, over, off1g, off10g, o.Findings)
		}
	}
}

func TestOnlyALossUpToTheLimitIsCompensated(t *testing.T) {
	if o := sagging(t, plain(), Smart, 1, smoothSag(1.7, 30)); o.voidedBy() != codeDrift {
		t.Errorf("a loss of 1.7 dB: %v", o.Findings)
	}
	if o := sagging(t, plain(), Smart, 1, smoothSag(-0.15, 30)); o.voidedBy() != "" || o.DriftScale != 0 {
		t.Errorf("a rise: a factor of %g, %v", o.DriftScale, o.Findings)
	}
	if o := sagging(t, plain(), Screen, 1, smoothSag(0.6, 30)); o.voidedBy() != "" || o.Interval1g[1] < plain().SAR1g {
		t.Errorf("a screening: %+v", o.Measurement)
	}
}

func TestCompensationHidesNoStepAndNoDropout(t *testing.T) {
	random, cases := rand.New(rand.NewPCG(1, 2)), sagCases()
	for seed := range uint64(10) {
		c, from, length, dB := cases[seed%2], 150*random.Float64(), math.Pow(300, random.Float64()), 0.5*math.Pow(20, random.Float64())
		o := sagging(t, c, Smart, seed, func(seconds float64) float64 {
			if seconds > from && seconds < from+length {
				return smoothSag(0.5, 60)(seconds) + dB
			}
			return smoothSag(0.5, 60)(seconds)
		})
		if off1g, off10g := o.errors(c); o.voidedBy() == "" && min(off1g, off10g) < -3 {
			t.Errorf("%s, %.1f dB from %.0f s for %.0f s: off by %.1f and %.1f %%", c.Name, dB, from, length, off1g, off10g)
		}
	}
}
