package plan_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/internal/service/station"
	"sard/internal/trial"
	"sard/record"
)

// These tests take the plan's decisions through the whole chain, on the simulated bench.

func spot(radio string, sar1g, xMM float64) hilsim.Source {
	return hilsim.Source{Radio: radio, Field: "hotspot", Hotspot: hilsim.Hotspot{WidthMM: [2]float64{9, 9}}, SAR1g: sar1g, OffsetMM: [2]float64{xMM, 0}}
}

// measure runs a small device in one position, and wants an outcome.
func measure(t *testing.T, want record.Outcome, category, keys string, sources ...hilsim.Source) trial.Outcome {
	t.Helper()
	c, err := campaign.Parse("campaign", fmt.Appendf(nil, `device: {name: d, category: %s, size_mm: [80, 20, 8]}
rules: fcc-kdb447498
positions: [{name: back, exposure: body, separation_mm: 5}]
%s`, category, keys))
	if err != nil {
		t.Fatal(err)
	}
	outcome, err := trial.Trial{Campaign: c, Options: station.Options{Scene: &hilsim.Scene{Ideal: true, Sources: sources}}}.Run(t.Context())
	if err != nil || outcome.Verdict != want {
		t.Fatalf("%s %q, %v", outcome.Verdict, outcome.Reasons, err)
	}
	return outcome
}

func TestChainSumsAtALesserPeak(t *testing.T) {
	const radios = `simultaneous: [{radios: [r, s]}]
radios:
  - {name: r, band_mhz: [900, 900], tune_up_dbm: 25, channels: [{freq_mhz: 900, conducted_dbm: 23}]}
  - {name: s, band_mhz: [1900, 1900], tune_up_dbm: 24, channels: [{freq_mhz: 1900, conducted_dbm: 24}]}`
	r, s := spot("r", 0.7, -35), spot("s", 0.7, 35)
	if sum := measure(t, record.OutcomePass, "handset", radios, r, s).Assessment.Simultaneous[0]; sum.Volume != nil || math.Abs(sum.Pairs[0].DistanceMM-70) > 1 {
		t.Errorf("the separation ratio should do: %+v", sum)
	}
	sum := measure(t, record.OutcomeFail, "handset", radios, r, s, spot("r", 0.63, 35)).Assessment.Simultaneous[0]
	if want := 0.63*math.Pow(10, 0.2) + 0.7; sum.Volume == nil || math.Abs(sum.Volume.Measurement.SAR1g/want-1) > 0.02 {
		t.Errorf("want a volume scan of %.3f W/kg: %+v", want, sum)
	}
}

func TestChainMeasuresPowerAndTakesTheWiFiSteps(t *testing.T) {
	const radios = `radios:
  - {name: w, technology: wifi, band_mhz: [2402, 2472], tune_up_dbm: 17, modes: [{name: b, modulation: dsss}, {name: g, modulation: ofdm, tune_up_dbm: 16}]}`
	source := spot("w", 0.85, 0)
	// The simulated device runs 0.5 dB under its limit, so b reports 0.95 W/kg, and g would 0.76.
	var scans []string
	for _, test := range measure(t, record.OutcomePass, "dongle", radios, source).Tests {
		if test.Points > 0 {
			scans = append(scans, fmt.Sprintf("%s %d %.2f", test.Mode, test.Repeat, test.Reported1g))
		}
	}
	if got := strings.Join(scans, ", "); got != "b 0 0.95, b 0 0.95, b 1 0.95" {
		t.Errorf("scanned %s", got)
	}
	source.ConductedDBm = new(13.5)
	for _, test := range measure(t, record.OutcomeIncomplete, "dongle", radios, source).Tests {
		if test.Status != record.StatusInvalid || test.Points > 0 || !strings.Contains(test.Reason, "more than 2 dB under") {
			t.Errorf("%+v", test)
		}
	}
}

func TestChainMakesTheCouplingTest(t *testing.T) {
	source := spot("r", 0.35, 0)
	source.Position, source.Falloff = "back", []hilsim.Falloff{{SeparationMM: 0, Factor: 1.4}, {SeparationMM: 5, Factor: 1}, {SeparationMM: 10, Factor: 0.6}}
	m := measure(t, record.OutcomePass, "module",
		"radios: [{name: r, band_mhz: [900, 900], tune_up_dbm: 20, channels: [{freq_mhz: 900, conducted_dbm: 20}]}]", source).Assessment.Module
	// At contact it is 0.49 W/kg, which is over the 0.45 of an unrestricted approval.
	if m.Class != "multiple-platforms" || len(m.Couplings[0].HighestSAR) != 3 || math.Abs(m.Highest1g-0.49) > 0.01 {
		t.Errorf("%+v", m)
	}
}
