package procedure

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field/fieldtest"
	"sard/record"
)

func TestEachFaultIsNamed(t *testing.T) {
	var many []lobe
	for i := range 12 {
		many = append(many, lobe{float64(i%4)*90 - 135, float64(i/4)*90 - 90, 1, 12, 12})
	}
	good, hum := plain().SAR, rand.New(rand.NewPCG(1, 1))
	for name, v := range map[string]struct {
		sar    fieldtest.Func
		change func(*Spec)
		want   string
	}{
		"a probe too large":     {good, func(s *Spec) { s.ClosestMM = 5.5 }, codeSetup},
		"too little liquid":     {good, func(s *Spec) { s.DeepestMM = 25 }, codeSetup},
		"a device out of reach": {good, func(s *Spec) { s.CentreMM[0] = 400 }, codeSetup},
		"a device too large":    {good, func(s *Spec) { s.OutlineMM[1] = 310 }, codeSetup},
		"no number":             {func(_, _, _ float64) float64 { return math.NaN() }, nil, codeBadData},
		"a transmitter off":     {func(_, _, _ float64) float64 { return 0 }, nil, codeNoSignal},
		"a peak out of reach":   {sumOf(lobe{84, 0, 1, 12, 12}), func(s *Spec) { s.Reach.Max[0] = 80 }, codePeakAtEdge},
		"a cube out of reach":   {sumOf(lobe{72, 0, 1, 12, 12}), func(s *Spec) { s.Reach.Max[0] = 80 }, codeCubeAtEdge},
		"a needle":              {sumOf(lobe{0, 0, 1, 1.2, 12}), nil, codeTooSharp},
		"a skin":                {sumOf(lobe{0, 0, 500, 14, 0.7}), nil, codeTooSharp},
		"a dozen peaks":         {sumOf(many...), func(s *Spec) { s.OutlineMM = [2]float64{300, 200} }, codeManyPeaks},
		"no decay":              {sumOf(lobe{0, 0, 1, 14, -100}), nil, codeDepthProfile},
		"interference": {func(x, y, z float64) float64 {
			// It spares the area's layer and the zoom's first, so that no spot check shows it.
			return good(x, y, z) + 0.06*hum.NormFloat64()*math.Min(1, math.Floor(z/23))
		}, nil, codeNoise},
	} {
		spec := specFor(plain(), Smart)
		if v.change != nil {
			v.change(&spec)
		}
		if o := (bench{sar: v.sar}).run(t, spec); o.voidedBy() != v.want {
			t.Errorf("%s: the findings are %v, want %s", name, o.Findings, v.want)
		}
	}
}

// level is a surface that counts as curved, though it is not.
type level struct{}

func (level) At(x, y, depth float64) r3.Vec         { return r3.Vec{X: x, Y: y, Z: depth} }
func (level) Locate(p r3.Vec) (x, y, depth float64) { return p.X, p.Y, p.Z }
func (level) Normal(_, _ float64) r3.Vec            { return r3.Vec{Z: 1} }

func TestNotesLeaveTheValuesStanding(t *testing.T) {
	weak, exacting := specFor(plain(), Smart), specFor(plain(), Screen)
	exacting.Accuracy = 0.01
	overhanging := specFor(plain(), Smart)
	overhanging.Surface, overhanging.Reach.Min[0] = level{}, -50
	overhanging.AntennaMM = new(geometry.Around([2]float64{12, -7}, 5))
	for want, o := range map[string]trialRun{
		codeNoise:    bench{sar: plain().Scaled(0.004).SAR, noise: 1}.run(t, weak),
		codeClipped:  bench{sar: plain().SAR}.run(t, overhanging),
		codeAccuracy: bench{sar: plain().SAR}.run(t, exacting),
	} {
		if o.voidedBy() != "" || !slices.ContainsFunc(o.Findings, func(f record.Finding) bool { return f.Code == want }) {
			t.Errorf("the findings are %v, want a note on %s", o.Findings, want)
		}
	}
}

func TestDriftIsJudgedOverTheWholeTest(t *testing.T) {
	// Over the middle of the device the second field has a tenth of its SAR, as a handset's may.
	for _, c := range []fieldtest.Case{plain(), lobes("at one end", 1900, lobe{55, -15, 0.8, 10, 12}, lobe{0, 0, 0.05, 40, 12})} {
		for i, percent := range []float64{-12, -8, -6.5, -3.5, 3.5, 7} {
			warmUp := func(second float64) float64 { return 1 - percent/100*math.Expm1(-second/40) }
			o := bench{sar: c.SAR, noise: 1, seed: uint64(i), power: warmUp}.run(t, specFor(c, gridStrategies[i%2]))
			if (o.voidedBy() == codeDrift) != (math.Abs(percent) > 5) || math.Abs(o.DriftPercent-percent) > 2.5 {
				t.Errorf("%s, warming up by %g %%: a drift of %.1f %%, with the findings %v", c.Name, percent, o.DriftPercent, o.Findings)
			}
		}
	}
}

// The drift reading cannot see a dip that is over by the end.
func TestADipInPowerNeverLowersAResultThatStands(t *testing.T) {
	c, random := plain(), rand.New(rand.NewPCG(1, 2))
	seconds, caught := measure(t, c, Smart).seconds, 0
	for seed := range uint64(40) {
		from, length, level := seconds*random.Float64(), math.Pow(60, random.Float64()), 0.8*random.Float64()
		o := bench{sar: c.SAR, noise: 1, seed: seed, power: func(second float64) float64 {
			if second > from && second < from+length {
				return level
			}
			return 1
		}}.run(t, specFor(c, Smart))
		if off1g, off10g := o.errors(c); o.voidedBy() == codeUnsteady {
			caught++
		} else if o.voidedBy() == "" && min(off1g, off10g) < -3 {
			t.Errorf("at %.0f %% from %.0f s for %.0f s: off by %.1f and %.1f %%", 100*level, from, length, off1g, off10g)
		}
	}
	if caught == 0 {
		t.Error("no dip was named as one")
	}
}

func TestAStepBetweenTheShortAndTheLongReferenceIsCaught(t *testing.T) {
	readings := 0
	stepping := bench{sar: plain().Scaled(0.06).SAR, power: func(float64) float64 {
		readings++
		if readings > 1 {
			return 0.7
		}
		return 1
	}}
	if o := stepping.run(t, specFor(plain(), Smart)); o.voidedBy() != codeEarlyDrift {
		t.Errorf("the findings are %v", o.Findings)
	}
}
