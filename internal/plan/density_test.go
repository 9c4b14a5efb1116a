package plan

import (
	"math"
	"slices"
	"strings"
	"testing"

	"sard/record"
)

const (
	uwb    = "  - {name: u, band_mhz: [6500, 6500], tune_up_dbm: 20}"
	canada = "rss102-6"
)

// dense is a bench on which every test above 6 GHz has one absorbed power density.
func dense(sar func(record.Test) float64, apdWM2 float64) bench {
	return bench{sar: sar, volumeSAR: 0.1, alter: func(task Task, m *record.Measurement) {
		if task.Test.FreqMHz > 6000 {
			m.SAR8g = apdWM2 / 20
		}
	}}
}

func withIncident(radio, rows string) string {
	return strings.TrimSuffix(radio, "}") + ", incident_density: [" + rows + "]}"
}

func TestEachRuleSetJudgesItsOwnQuantityAbove6GHz(t *testing.T) {
	for _, rules := range []string{canada, "icnirp"} {
		dense(level(1.5), 19.9).run(t, document(rules, "a", uwb)).want(t, pass)
		dense(level(1.5), 20.1).run(t, document(rules, "a", uwb)).want(t, fail, "absorbed power density over 4 cm², 20.1 > 20")
	}
	dense(level(1.7), 10).run(t, document(canada, "a", uwb)).want(t, fail, "1 g SAR of 1.7")
	dense(level(0.5), 5).run(t, document(tec, "a", uwb)).want(t, incomplete, "does not apply above 6 GHz")

	// The FCC does not judge the absorbed density.
	world := dense(level(0.43), 25)
	world.run(t, document(fcc, "a b", uwb)).want(t, incomplete, "give the radio's incident_density for: a, b")
	world.run(t, document(fcc, "a b", withIncident(uwb, "{w_m2: 6.46, source: x, position: a}"))).want(t, incomplete, "incident_density for: b")
	world.run(t, document(fcc, "a b", withIncident(uwb, "{w_m2: 6.46, source: x}"))).want(t, pass)
	world.run(t, document(fcc, "a b", withIncident(uwb, "{w_m2: 6.46, source: x}, {w_m2: 10.1, source: y, position: b}"))).
		want(t, fail, "10.1 > 10 W/m², as given by y")
}

func TestAChannelBelow6GHzStandsForItsBandOnlyWithItsDensity(t *testing.T) {
	const radio = "  - {name: w, band_mhz: [5940, 6010], tune_up_dbm: 20}"
	// A 10 g SAR of 0.9 W/kg can be 22.5 W/m².
	dense(level(1.8), 1).run(t, document("icnirp", "a", radio)).want(t, fail, "22.5 > 20")
}

// 0.90 / 1.6 + 6.0 / 20 + 0.1 × 0.5 is 0.9125.
func TestTheTotalExposureRatioOfCanada(t *testing.T) {
	const exempt = "  - {name: e, band_mhz: [8000, 8000], tune_up_dbm: -3.01}"
	text := document(canada, "a", oneChannel, uwb, exempt, "simultaneous: [{radios: [r, u, e]}]")
	b := dense(byName(map[string]float64{"r": 0.9, "u": 0.4}), 6).run(t, text).want(t, pass).counts(t, map[string]int{"e": 0})
	if sum := b.Simultaneous[0]; math.Abs(sum.SAR/sum.Limit-0.9125) > 1e-4 {
		t.Errorf("got %+v", sum)
	}
	// A volume scan would add up only the SAR, which is within its limit.
	b = dense(byName(map[string]float64{"r": 0.9, "u": 0.4}), 9).run(t, text).want(t, incomplete, "with a power density in the sum")
	if len(b.volumes) > 0 {
		t.Errorf("got %d volume scans", len(b.volumes))
	}
}

func TestARadioAbove10GHzCountsByItsIncidentDensity(t *testing.T) {
	const radio, set = "  - {name: m, band_mhz: [28000, 28000], tune_up_dbm: 20}", "simultaneous: [{radios: [r, m]}]"
	world := bench{sar: level(0.8)}
	world.run(t, document(fcc, "a", oneChannel, radio, set)).want(t, incomplete, "give the radio's incident_density")
	world.run(t, document(fcc, "a", oneChannel, withIncident(radio, "{w_m2: 4.9, source: x}"), set)).want(t, pass).counts(t, map[string]int{"m": 0})
	world.run(t, document(fcc, "a", oneChannel, withIncident(radio, "{w_m2: 5.1, source: x}"), set)).want(t, incomplete, "power density in the sum")
	// ICNIRP's local level is 55 / 28^0.177, or 30.5 W/m².
	world.run(t, document("icnirp", "a", withIncident(radio, "{w_m2: 30.4, source: x}"))).want(t, pass)
	world.run(t, document("icnirp", "a", withIncident(radio, "{w_m2: 30.6, source: x}"))).want(t, fail)
}

// All of 8 mW in 4 cm² is 20 W/m².
func TestICNIRPExcludesLessAbove6GHz(t *testing.T) {
	dense(level(0.1), 1).run(t, document("icnirp", "a", strings.Replace(uwb, "dbm: 20", "dbm: 9", 1))).counts(t, map[string]int{"u": 0})
	dense(level(0.1), 1).run(t, document("icnirp", "a", strings.Replace(uwb, "dbm: 20", "dbm: 9.1", 1))).counts(t, map[string]int{"u": 1})
}

func TestTheFCCHasFiveChannelsMeasuredAcrossThe6GHzBand(t *testing.T) {
	const usual = ", channels: [{channel: 15}, {channel: 47}, {channel: 111}, {channel: 143}, {channel: 207}]"
	for _, keys := range []string{"bandwidth_mhz: 20", "bandwidth_mhz: 80", "bandwidth_mhz: 160", "bandwidth_mhz: 160" + usual} {
		radio := withIncident(`  - {name: w, technology: wifi, band: "6", tune_up_dbm: 15, `+keys+"}", "{w_m2: 5, source: x}")
		b := dense(byName(map[string]float64{"a": 0.2, "b": 0.3}), 2).run(t, document(fcc, "a b", radio)).want(t, pass).
			counts(t, map[string]int{"w/a": 1, "w/b": 5})
		for _, unii := range [][2]float64{{5925, 6425}, {6425, 6525}, {6525, 6875}, {6875, 7125}} {
			if !slices.ContainsFunc(b.scans, func(s Task) bool { return s.Test.FreqMHz > unii[0] && s.Test.FreqMHz < unii[1] }) {
				t.Errorf("%s: no channel from %g to %g MHz", keys, unii[0], unii[1])
			}
		}
	}
}
