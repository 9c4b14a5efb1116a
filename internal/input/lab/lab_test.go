package lab

import (
	"math"
	"strings"
	"testing"
	"time"

	"sard/internal/base/date"
	"sard/record"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.Abs(got-want) > tolerance {
		t.Errorf("%s: got %g, want %g", what, got, want)
	}
}

func TestCalibrationHoldsWithin100MHz(t *testing.T) {
	p := Probe{ConvF: []ConvF{{FreqMHz: 1900, Factors: [3]float64{6, 6, 6}}, {FreqMHz: 2400, Factors: [3]float64{5, 5, 5}}}}
	for freq, want := range map[float64]float64{1800: 6, 2000: 6, 2300: 5, 2500: 5, 1799: 0, 2001: 0, 2501: 0} {
		if got, err := p.At(freq); got.Factors[0] != want || (err != nil) != (want == 0) {
			t.Errorf("%g MHz: got %v, %v", freq, got, err)
		}
	}
	p.Interpolate = true
	got, _ := p.At(2025)
	near(t, "interpolated", got.Factors[1], 5.75, 1e-12)
	if _, err := p.At(2600); err == nil {
		t.Error("interpolation went beyond the last entry")
	}
}

func TestLiquidAgainstItsTarget(t *testing.T) {
	l := Lab{Liquids: []Liquid{{Points: []Dielectric{{1800, 43, 1.2}, {2000, 41, 1.376}}}}}
	fill, err := l.LiquidAt(1900)
	if err != nil {
		t.Fatal(err)
	}
	permittivity, conductivity := fill.OffTarget()
	near(t, "permittivity", permittivity, 5, 1e-9)
	near(t, "conductivity", conductivity, -8, 1e-9)
	// At 1.9 GHz the coefficients are -0.2261 and 0.5941 for 1 g, and -0.1439 and 0.3705 for 10 g.
	for1g, for10g := fill.Correction()
	near(t, "1 g", for1g, 1/(1-0.05*0.2261-0.08*0.5941), 1e-4)
	near(t, "10 g", for10g, 1/(1-0.05*0.1439-0.08*0.3705), 1e-4)
	if _, err := l.LiquidAt(2051); err == nil {
		t.Error("a liquid was used far from its measurement")
	}
}

func TestBudget(t *testing.T) {
	l := Lab{Uncertainty: []Term{
		{Percent: 12, Distribution: "normal-k2"},
		{Percent: 6, Distribution: "rectangular", Weight1g: new(0.5), Weight10g: new(0.0)},
	}}
	b := l.Budget()
	near(t, "1 g", b.Expanded1g, 2*math.Sqrt(36+3+1.0/3), 1e-9)
	near(t, "10 g", b.Combined10g, math.Sqrt(36+1.0/3), 1e-9)
}

func TestOnlyTheLastRecentCheckOfThisProbeCounts(t *testing.T) {
	now := time.Date(2026, 3, 14, 12, 0, 0, 0, time.UTC)
	l := Lab{Probe: Probe{Serial: "P", ConvF: []ConvF{{FreqMHz: 1900}}}, Liquids: []Liquid{{Name: "L", Points: []Dielectric{{FreqMHz: 30}, {FreqMHz: 6000}}}}}
	check := func(freq, hoursAgo float64, probe string, passed bool) record.Check {
		return record.Check{FreqMHz: freq, Probe: probe, Liquid: "L", Passed: passed, Time: now.Add(-time.Duration(hoursAgo * float64(time.Hour)))}
	}
	current := l.CurrentChecks([]record.Check{
		check(835, 25, "P", true), check(2450, 3, "P", true), check(1900, 2, "P", true),
		check(2450, 1, "P", false), check(5800, 1, "other", true),
	}, now)
	for freq, want := range map[float64]string{1880: "", 1799: "no system check", 835: "no system check", 2412: "failed", 5800: "no system check"} {
		if _, err := l.CheckFor(current, freq); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%g MHz: got %v, want %q", freq, err, want)
		}
	}
}

func TestAnOldPassThatJoinsTheHistoryLateHidesNoFailure(t *testing.T) {
	l, now := Lab{Liquids: []Liquid{{Points: []Dielectric{{FreqMHz: 900}}}}}, time.Now()
	history := []record.Check{{FreqMHz: 900, Time: now.Add(-time.Hour)}, {FreqMHz: 900, Time: now.Add(-2 * time.Hour), Passed: true}}
	if _, err := l.CheckFor(l.CurrentChecks(history, now), 900); err == nil {
		t.Error("the bench counts as checked")
	}
}

func TestACalibrationReachesLessFarAtLowFrequencies(t *testing.T) {
	probe := Probe{ConvF: []ConvF{{FreqMHz: 30}, {FreqMHz: 900}}}
	for freqMHz, want := range map[float64]bool{13.56: false, 27: true, 100: false, 800: true} {
		if _, err := probe.At(freqMHz); (err == nil) != want {
			t.Errorf("at %g MHz: %v", freqMHz, err)
		}
	}
}

func TestTodaysRowAtAnotherFrequencyDoesNotRenewTheLiquidOfNFC(t *testing.T) {
	today := date.Of(time.Now())
	var liquid Liquid
	liquid.SetRows([]LiquidRow{
		{Dielectric: Dielectric{FreqMHz: 13}, Measured: date.Of(time.Now().AddDate(0, 0, -30))}, {Dielectric: Dielectric{FreqMHz: 30}, Measured: today},
	})
	if fill, err := (&Lab{Liquids: []Liquid{liquid}}).LiquidAt(13.56); err != nil || fill.Measured == today {
		t.Errorf("got %+v, %v", fill, err)
	}
}
