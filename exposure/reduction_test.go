package exposure

import (
	"flag"
	"math"
	"os"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	if flag.Set("rapid.seed", "1") != nil || flag.Set("rapid.checks", "2000") != nil {
		os.Exit(2)
	}
	m.Run()
}

// needs spells decisions as one letter each: ? undecided, T to test, - reduced.
func needs(decisions ...Decision) (letters string) {
	for _, d := range decisions {
		letters += "?T-"[d.Need : d.Need+1]
	}
	return letters
}

// trialsOf gives channels in rising frequency; a SAR of 0 is not tested yet.
func trialsOf(powers []float64, sars ...float64) (trials []Trial) {
	for i, dBm := range powers {
		trials = append(trials, Trial{FreqMHz: float64(1000 + i), PowerDBm: dBm})
	}
	for i, sar := range sars {
		trials[i].Tested, trials[i].SAR = sar > 0, sar
	}
	return trials
}

func TestFirstChannel(t *testing.T) {
	for _, v := range []struct {
		powers   []float64
		kdb, tec string
	}{
		{[]float64{29.4, 29.5, 29.6}, "?T?", "?T?"},
		{[]float64{29.1, 29.5, 29.6}, "?T?", "?T?"},
		{[]float64{29.09, 29.5, 29.6}, "??T", "?T?"},
		{[]float64{30, 29.5, 29.5}, "?T?", "?T?"},
		{[]float64{30.01, 29.5, 29.5}, "T??", "T??"},
		{[]float64{20}, "T", "T"},
	} {
		if k, i := needs(kdb.Channels(AnyMode, 60, trialsOf(v.powers))...), needs(tec.Channels(AnyMode, 60, trialsOf(v.powers))...); k != v.kdb || i != v.tec {
			t.Errorf("%+v: KDB %s, TEC %s", v, k, i)
		}
	}
}

func TestBandwidthClasses(t *testing.T) {
	for _, v := range []struct {
		c            Condition
		width, level float64
	}{
		{kdb, 100, 0.8}, {kdb, 100.1, 0.6}, {kdb, 199.9, 0.6}, {kdb, 200, 0.4}, {kdbLimb, 100, 2}, {kdbLimb, 150, 1.5}, {kdbLimb, 200, 1},
		{icnirp, 250, 0.9995}, {Condition{Rules: TEC13016, Population: Occupational}, 20, 0.8},
	} {
		for sar, want := range map[float64]string{v.level: "-T-", v.level + 0.001: "TTT", math.Inf(1): "TTT"} {
			if got := needs(v.c.Channels(AnyMode, v.width, trialsOf([]float64{20, 20, 20}, 0, sar))...); got != want {
				t.Errorf("%+v at %v: %s", v, sar, got)
			}
		}
	}
}

func TestTechnologySteps(t *testing.T) {
	falling := []float64{17, 16.9, 16.8, 16.7}
	for _, v := range []struct {
		p    Procedure
		sars []float64
		want string
	}{
		{WiFiDSSS, nil, "T???"}, {WiFiDSSS, []float64{0.8}, "T---"}, {WiFiDSSS, []float64{0.81}, "TT??"},
		{WiFiDSSS, []float64{1.2, 1.2}, "TT--"}, {WiFiDSSS, []float64{1.21, 0.5}, "TTTT"}, {WiFiDSSS, []float64{0.9, 1.21}, "TTTT"},
		{WiFiOFDM, []float64{0.8}, "T---"}, {WiFiOFDM, []float64{1.3, 1.2}, "TT--"}, {WiFiOFDM, []float64{0.9, 1.21}, "TTT?"},
		{LTEFull, []float64{1.45}, "T---"}, {LTEFull, []float64{1.46}, "TTTT"},
	} {
		if got := needs(kdb.Channels(v.p, 60, trialsOf(falling, v.sars...))...); got != v.want {
			t.Errorf("%+v: %s", v, got)
		}
	}
	for sars, want := range map[[2]float64]string{{0.8, 0}: "T---", {0.81, 0}: "TT-?", {1.45, 1.46}: "TT-T", {1.46, 1}: "TTT-"} {
		trials := trialsOf(falling, sars[:]...)
		trials[2].FreqMHz, trials[3].FreqMHz = trials[0].FreqMHz, trials[1].FreqMHz // weaker offsets of the two channels
		if got := needs(kdb.Channels(LTEPartial, 60, trials)...); got != want {
			t.Errorf("1 RB %v: %s", sars, got)
		}
	}
	for sars, want := range map[[2]float64]string{{0.4, 0}: "T---", {0.41, 0}: "TT??", {0.9, 0.8}: "TT--", {0.9, 0.81}: "TTT?"} {
		if got := needs(kdb.WiFiPositions(trialsOf(falling, sars[:]...))...); got != want {
			t.Errorf("positions %v: %s", sars, got)
		}
	}
}

func TestFurtherModes(t *testing.T) {
	for _, v := range []struct {
		step          Step
		sar, excessDB float64
		want          string
	}{
		{OFDMAfterDSSS, 0.9, -2, "-"}, {OFDMAfterDSSS, 1, 1, "T"}, {FurtherOFDM, 1.2, 0, "-"}, {FurtherOFDM, 1.21, 0, "T"},
		{OtherUNIIBand, 1.5, -1, "-"}, {OtherUNIIBand, 1.52, -1, "T"},
		{LTEFullAfterPartial, 0.8, -0.01, "-"}, {LTEFullAfterPartial, 0.81, -1, "T"}, {LTEFullAfterPartial, 0.1, 0, "T"},
		{LTESecondary, 1.45, 0.5, "-"}, {LTESecondary, 1.46, 0, "T"}, {LTESecondary, 0.1, 0.51, "T"},
		{WCDMASecondary, 1.5, 0.25, "-"}, {WCDMASecondary, 1.5, 0.26, "T"}, {WCDMASecondary, 1, 0.5, "-"},
		{LimbAfterHotspot, 1.2, 0, "-"}, {LimbAfterHotspot, 1.21, 0, "T"}, {Headset, 1.2, 0, "-"}, {Headset, 1.21, 0, "T"},
	} {
		if d := kdb.Further(v.step, Trial{Tested: true, SAR: v.sar}, v.excessDB); needs(d) != v.want {
			t.Errorf("%+v: %s", v, d.Reason)
		}
	}
}

func TestRepeats(t *testing.T) {
	worker := Condition{Rules: FCCKDB447498, Population: Occupational}
	for _, v := range []struct {
		c        Condition
		measured []float64
		want     bool
	}{
		{kdb, []float64{0.799}, false}, {kdb, []float64{0.8}, true}, {kdb, []float64{1, 1.2}, false}, {kdb, []float64{1, 1.21}, true},
		{kdb, []float64{1.44, 1.4}, false}, {kdb, []float64{1.45, 1.4}, true}, {kdb, []float64{1.5, 1.4, 1.3}, false},
		{kdb, []float64{1.49, 1.2, 1.3}, false}, {kdb, []float64{1.5, 1.2, 1.3}, true}, {kdb, []float64{1.5, 1.2, 1.3, 1.6}, false},
		{kdbLimb, []float64{1.99}, false}, {kdbLimb, []float64{2}, true}, {worker, []float64{3.99}, false}, {worker, []float64{4}, true},
	} {
		if r := v.c.Repeat(v.measured); r.Holds != v.want {
			t.Errorf("%+v: %s", v, r.Reason)
		}
	}
}

func anyCondition(t *rapid.T) Condition {
	return Condition{Rules: rapid.SampledFrom(AllRules()).Draw(t, "rules"),
		Population: rapid.SampledFrom([]Population{General, Occupational}).Draw(t, "population"), Limb: rapid.Bool().Draw(t, "limb")}
}

func TestMorePowerNeverGainsAnExclusion(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anyCondition(t)
		s := Source{rapid.Float64Range(1, 7000).Draw(t, "MHz"), fromDB(rapid.Float64Range(-5, 35).Draw(t, "dBm")),
			rapid.Float64Range(-5, 10).Draw(t, "dBi"), rapid.Float64Range(0, 450).Draw(t, "mm"), rapid.Bool().Draw(t, "implant")}
		more := s
		more.PowerMW *= rapid.Float64Range(1, 3).Draw(t, "factor")
		if c.Exclude(more).Excluded && !c.Exclude(s).Excluded ||
			c.ExcludeTogether([]Source{more, more}, 30).Holds && !c.ExcludeTogether([]Source{s, s}, 30).Holds {
			t.Fatal("gained an exclusion")
		}
	})
}

func TestMoreSARNeverGainsAReduction(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, p := anyCondition(t), Procedure(rapid.IntRange(0, int(LTEFull)).Draw(t, "procedure"))
		trials := trialsOf([]float64{20, 20.25, 20.75, 20.5}, rapid.SliceOfN(rapid.Float64Range(0.01, 3), 4, 4).Draw(t, "SAR")...)
		more, factor := slices.Clone(trials), rapid.Float64Range(1, 3).Draw(t, "factor")
		for i := range more {
			more[i].SAR, more[i].PowerDBm = more[i].SAR*factor, more[i].PowerDBm+2
		}
		width, step := rapid.Float64Range(1, 300).Draw(t, "width"), Step(rapid.IntRange(0, int(Headset)).Draw(t, "step"))
		decide := func(trials []Trial) []Decision {
			return append(slices.Concat(c.Channels(p, width, trials), c.WiFiPositions(trials)), c.Further(step, trials[0], 0.3))
		}
		before := decide(trials)
		for i, d := range decide(more) {
			if d.Need == Reduced && before[i].Need != Reduced {
				t.Fatalf("gained: %s", d.Reason)
			}
		}
	})
}
