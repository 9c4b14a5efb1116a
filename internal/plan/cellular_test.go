package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// The figures in these tests are from Sporton's report FA612311, unless they are round.

func TestNRTakesTheStepsOfLTEOnItsMiddleChannel(t *testing.T) {
	text := document(fcc, "right left", `  - {name: n41, technology: nr, band: n41, tune_up_dbm: 24, modes: [
      {name: one, modulation: bpsk, rb_size: 1, rb_offset: 137, channels: [{channel: 518598, conducted_dbm: 23.26}]},
      {name: half, modulation: bpsk, rb_size: 135, rb_offset: 69, channels: [{channel: 509202, conducted_dbm: 23.4}, {channel: 518598, conducted_dbm: 22.97}]},
      {name: full, modulation: bpsk, rb_size: 270, channels: [{channel: 518598, conducted_dbm: 22.83}]},
      {name: qpsk, modulation: qpsk, rb_size: 1, rb_offset: 1, channels: [{channel: 518598, conducted_dbm: 23.76}]},
      {name: cp, modulation: cp-ofdm, rb_size: 1, rb_offset: 1, channels: [{channel: 518598, conducted_dbm: 22.5}]},
      {name: narrow, modulation: bpsk, allocation: 1rb, bandwidth_mhz: 40}], base_modulation: bpsk}`)
	sars := map[string]float64{"right/one": 0.900, "right/half": 0.886, "right/full": 0.865, "left/one": 0.501, "left/half": 0.474}
	bench{sar: byKey(sars), shortfallDB: 1}.run(t, text).want(t, pass).
		scanned(t, "one right 518598, half right 518598, full right 518598, one left 518598, half left 518598, one right 518598'").
		reports(t, map[string]float64{"right/one": 1.067, "right/half": 1.123, "right/full": 1.132, "left/one": 0.594, "left/half": 0.601})
	bench{sar: byKey(sars), shortfallDB: 1}.run(t, strings.Replace(text, "23.76", "23.77", 1)).counts(t, map[string]int{"qpsk": 2, "cp": 0})
	sars["right/half"] = 1.15
	bench{sar: byKey(sars), shortfallDB: 1}.run(t, text).counts(t, map[string]int{"right/cp": 1, "left/cp": 0, "509202": 0})
}

func TestAWideTDDBandHasFiveChannels(t *testing.T) {
	text := document(fcc, "back", `  - {name: r, technology: lte, band: 41, tune_up_dbm: 24, duty_cycle: 0.629, max_duty_cycle: 0.633, channels: [
      {channel: 39750, conducted_dbm: 22.87}, {channel: 40185, conducted_dbm: 23.1}, {channel: 40620, conducted_dbm: 23.12},
      {channel: 41055, conducted_dbm: 22.72}, {channel: 41490, conducted_dbm: 22.79}]}`)
	bench{sar: byKey(map[string]float64{"40620": 0.630, "39750": 0.772})}.run(t, text).want(t, pass).
		counts(t, map[string]int{"back": 5}).reports(t, map[string]float64{"40620": 0.776, "39750": 1.007})
}

func TestDutyFactorsOfAFiledPhone(t *testing.T) {
	text := document(fcc, "a",
		"  - {name: gprs, technology: gsm, band: 850, slots: 2, tune_up_dbm: 31.5, channels: [{channel: 189, conducted_dbm: 30.37}]}",
		"  - {name: wifi, technology: wifi, band: 2.4, duty_cycle: 0.993, tune_up_dbm: 19.5, channels: [{channel: 6, conducted_dbm: 18.14}]}",
		"  - {name: bt, technology: bluetooth, duty_cycle: 0.7768, tune_up_dbm: 15, channels: [{channel: 39, conducted_dbm: 13.58}]}")
	bench{sar: byKey(map[string]float64{"189": 0.801, "6": 0.755, "39": 0.061}), shortfallDB: 1.5, opts: Options{HasMeter: true}}.run(t, text).
		reports(t, map[string]float64{"189": 1.039, "6": 1.040, "39": 0.091})
}

func TestGSMIsTestedInItsStrongestFrame(t *testing.T) {
	for limits, want := range map[[4]float64]string{
		{33, 31.5, 29.5, 28}: "two a 190",
		{33, 30, 28, 27}:     "four a 190", // a tie goes to more slots
		{33, 29, 27, 26}:     "one a 190",
	} {
		text := document(fcc, "a", fmt.Sprintf(`  - {name: r, technology: gsm, band: "850", modes: [{name: one, slots: 1, tune_up_dbm: %g},
      {name: two, slots: 2, tune_up_dbm: %g}, {name: three, slots: 3, tune_up_dbm: %g}, {name: four, slots: 4, tune_up_dbm: %g}]}`,
			limits[0], limits[1], limits[2], limits[3]))
		bench{sar: level(0.5)}.run(t, text).want(t, pass).scanned(t, want)
	}
}

const lteModes = `{name: one, modulation: qpsk, allocation: 1rb}, {name: half, modulation: qpsk, allocation: half, tune_up_dbm: 23},
      {name: full, modulation: qpsk, allocation: full, tune_up_dbm: 23}`

func TestCarrierAggregationInOneBand(t *testing.T) {
	radio := func(mode string) string {
		return document(fcc, "a b c", "  - {name: r, technology: lte, band: 7, tune_up_dbm: 24, modes: ["+lteModes+", {name: ca, "+mode+"}]}")
	}
	sars := map[string]float64{"one/b": 0.75, "one/c": 0.7}
	bench{sar: byKey(sars)}.run(t, radio("aggregation: downlink, tune_up_dbm: 24.25")).want(t, pass).counts(t, map[string]int{"ca": 0})
	bench{sar: byKey(sars)}.run(t, radio("aggregation: downlink, tune_up_dbm: 24.3")).counts(t, map[string]int{"ca": 3})
	sars = map[string]float64{"one/b": 0.9, "one/b/20850": 1.1, "one/c": 0.7}
	bench{sar: byKey(sars)}.run(t, radio("aggregation: uplink")).want(t, pass).counts(t, map[string]int{"ca": 1, "ca/b/20850": 1})
	// 2.5 dB more would take 0.7 to 1.24 W/kg.
	bench{sar: byKey(sars)}.run(t, radio("aggregation: uplink, tune_up_dbm: 26.5")).counts(t, map[string]int{"ca/a": 0, "ca/b": 1, "ca/c": 1})
	sars["ca/b/repeat 0"] = 1.21
	bench{sar: byKey(sars)}.run(t, radio("aggregation: uplink")).counts(t, map[string]int{"ca/repeat 0": 3, "ca/b/repeat 0": 3})
}

func TestCarrierAggregationAcrossBands(t *testing.T) {
	text := document(fcc, "a", plainRadio("r", 24, ""), plainRadio("s", 24, ""), "simultaneous: [{radios: [r, s], aggregated: true}]")
	for sars, volumes := range map[[2]float64]int{{0.7, 0.7}: 0, {0.75, 0.75}: 1, {0.8, 0.1}: 1} {
		b := bench{sar: byName(map[string]float64{"r": sars[0], "s": sars[1]}), alter: apart(100), volumeSAR: 1}.run(t, text).want(t, pass)
		if len(b.volumes) != volumes {
			t.Errorf("%v: %d volume scans, want %d", sars, len(b.volumes), volumes)
		}
	}
}

// 24 and 27 dBm average 159.0 and 217.0 mW, so 0.8 W/kg in class 3 leads one to expect 1.092.
func TestPowerClass2IsCheckedInTheWorstCase(t *testing.T) {
	text := document(fcc, "a b", "  - {name: r, technology: lte, band: 38, tdd_config: 0, tune_up_dbm: 24, modes: ["+lteModes+
		", {name: high, modulation: qpsk, allocation: 1rb, power_class: 2, tdd_config: 1, tune_up_dbm: 27}]}")
	for sar, scans := range map[float64]int{1.150: 1, 1.2: 1, 1.21: 2, 0.98: 2} {
		b := bench{sar: byKey(map[string]float64{"one/b": 0.8, "high/b": sar})}.run(t, text).want(t, pass).counts(t, map[string]int{"high/repeat 0": scans})
		if i := slices.IndexFunc(b.Tests, func(r Row) bool { return r.Mode == "high" && r.Position == "a" }); sar == 1.150 &&
			!strings.Contains(b.Tests[i].Reason, "+5.3 % from the 1.092") {
			t.Error(b.Tests[i].Reason)
		}
	}
}

func TestABandInsideAnotherNeedsNoTest(t *testing.T) {
	const states = "power_states: [{name: near, faces: [back]}]"
	for keys, scans := range map[string]int{
		"antenna: x, tune_up_dbm: 22":                                             0,
		"antenna: x, tune_up_dbm: 24, powers: [{state: near, tune_up_dbm: 22}]":   0,
		"antenna: x, tune_up_dbm: 24":                                             2, // stronger in one state
		"antenna: x, tune_up_dbm: 24.1, powers: [{state: near, tune_up_dbm: 22}]": 2,
		"antenna: y, tune_up_dbm: 22":                                             2,
		"tune_up_dbm: 22":                                                         2,
		"antenna: x, tune_up_dbm: 22, own_path: true":                             2,
	} {
		text := document(fcc, "back front", "  - {name: small, technology: lte, band: 2, "+keys+"}",
			"  - {name: wide, technology: lte, band: 25, antenna: x, tune_up_dbm: 24, powers: [{state: near, tune_up_dbm: 22}]}", states)
		bench{sar: level(0.5)}.run(t, text).want(t, pass).counts(t, map[string]int{"small": scans, "wide": 2})
	}
	bench{sar: level(0.5)}.run(t, document(fcc, "back", "  - {name: fdd, technology: nr, band: n7, antenna: x, tune_up_dbm: 22}",
		"  - {name: tdd, technology: nr, band: n41, antenna: x, tune_up_dbm: 24}")).counts(t, map[string]int{"fdd": 1})
	text := document(fcc, "back", "  - {name: r, technology: lte, band: 2, antenna: x, tune_up_dbm: 22}",
		"  - {name: wide, technology: lte, band: 25, antenna: x, tune_up_dbm: 24}", plainRadio("s", 24, ""), both)
	bench{sar: byName(map[string]float64{"wide": 1.2, "s": 0.7}), volumeSAR: 1.9}.run(t, text).want(t, fail, "r + s")
}

func TestAPhabletsHotspotSARIsScaledToFullPower(t *testing.T) {
	text := derived(fcc, "category: handset, size_mm: [168, 78, 10], hotspot: true",
		"  - {name: r, technology: lte, band: 13, tune_up_dbm: 24, modes: ["+lteModes+"], powers: [{state: off, tune_up_dbm: 21.5}]}",
		"power_states: [{name: off, exposures: [body, hotspot, limb]}]")
	bench{sar: byKey(map[string]float64{"one/hotspot back": 0.679, "one/hotspot front": 0.440})}.run(t, text).want(t, pass).
		counts(t, map[string]int{"limb back/one": 1, "limb back/half": 1, "limb front": 0, "limb top edge": 0})
	bench{sar: byKey(map[string]float64{"one/hotspot back": 0.674})}.run(t, text).counts(t, map[string]int{"limb back": 0})
}

func TestRepeatsGoByFrequencyBand(t *testing.T) {
	text := document(fcc, "a", "  - {name: gsm, technology: gsm, band: 1900, slots: 3, tune_up_dbm: 26}",
		"  - {name: lte, technology: lte, band: 25, tune_up_dbm: 21.5}", "  - {name: low, technology: gsm, band: 850, slots: 2, tune_up_dbm: 31.5}")
	b := bench{sar: byKey(map[string]float64{"gsm": 0.900, "lte": 0.873, "low": 0.801, "low/repeat 1": 0.784})}.run(t, text).want(t, pass).
		counts(t, map[string]int{"gsm/repeat 1": 1, "lte/repeat 1": 0, "low/repeat 1": 1, "repeat 2": 0})
	if got := b.Repeats[1].Ratio; math.Abs(got-1.02) > 0.005 {
		t.Errorf("the ratio is %g", got)
	}
	limb := strings.ReplaceAll(document(fcc, "a", plainRadio("r", 24, "")), "body", "limb")
	bench{sar: byKey(map[string]float64{"r": 2 * 2.260, "r/repeat 1": 2 * 2.180})}.run(t, limb).counts(t, map[string]int{"repeat 1": 1, "repeat 2": 0})
}
