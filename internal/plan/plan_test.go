package plan

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"sard/exposure"
	"sard/record"
)

const (
	fcc = "fcc-kdb447498"
	tec = "tec-13016"

	pass, fail, incomplete = record.OutcomePass, record.OutcomeFail, record.OutcomeIncomplete

	pcs = `  - name: PCS 1900
    technology: gsm
    band_mhz: [1850, 1910]
    tune_up_dbm: 30
    duty_cycle: 0.125
    channels:
      - {channel: 512, freq_mhz: 1850.2, conducted_dbm: 29.4}
      - {channel: 661, freq_mhz: 1880.0, conducted_dbm: 29.5}
      - {channel: 810, freq_mhz: 1909.8, conducted_dbm: 29.6}`
)

func TestMiddleChannelStandsForTheOthers(t *testing.T) {
	least, most := planOf(t, document(fcc, "back", pcs), Options{}).Outlook(oneSecond)
	if least.Tests != 1 || most.Tests != 3+maxRepeats {
		t.Errorf("%d to %d tests", least.Tests, most.Tests)
	}
	b := bench{sar: level(0.5233)}.run(t, document(fcc, "back", pcs)).want(t, pass).scanned(t, "back 661")
	if got := b.Tests[0]; got.Status != record.StatusMeasured || math.Abs(got.Reported1g-0.5872) > 5e-5 {
		t.Errorf("%+v", got)
	}
	for _, r := range b.Tests[1:] {
		if r.Status != record.StatusReduced || !strings.Contains(r.Reason, "4.3.3") || !strings.Contains(r.Reason, "0.5872 ≤ 0.8") {
			t.Errorf("%+v", r)
		}
	}
	task := b.scans[0]
	if s := task.Signal; s.Band != "1900" || math.Abs(s.FrameMS-4.615) > 0.001 || task.Placement.OutlineMM != [2]float64{120, 60} || len(b.LeftOut) != 5 {
		t.Errorf("%+v leaves out %+v", task, b.LeftOut)
	}
}

func TestEachRuleSetJudgesByItsLimit(t *testing.T) {
	for _, rules := range exposure.AllRules() {
		limit := 1.6
		if rules == exposure.ICNIRP {
			limit = 4 // the bench's 10 g SAR is half its 1 g
		}
		text := document(string(rules), "a b", plainRadio("r", 33, ""))
		bench{sar: level(limit)}.run(t, text).want(t, pass)
		bench{sar: byName(map[string]float64{"b": limit + 0.001})}.run(t, text).want(t, fail, "r, b, channel 1")
	}
}

func TestReductionIsOnReportedSARAndRepeatsOnMeasured(t *testing.T) {
	text := document(fcc, "a b", plainRadio("r", 24, ""))
	bench{sar: byName(map[string]float64{"a": 0.7}), shortfallDB: 1}.run(t, text).scanned(t, "a 2, a 1, a 3, b 2")
	b := bench{sar: func(t record.Test) float64 {
		if t.Position == "a" && t.Channel == 3 {
			return []float64{1.25, 1.55, 1.3, 1.3}[t.Repeat]
		}
		return 0.81
	}}.run(t, text).want(t, pass).scanned(t, "a 2, a 1, a 3, b 2, b 1, b 3, a 3', a 3'', a 3'''")
	if len(b.Repeats) != 1 || b.Repeats[0].Ratio != 1.24 || b.Highest[0].Reported != 1.55 {
		t.Errorf("%+v, %+v", b.Repeats, b.Highest)
	}
	bench{sar: func(t record.Test) float64 { return 1.5 + 0.2*float64(t.Repeat) }}.run(t, text).want(t, fail, "repeat 1")
}

// 1 dB under the tune-up limit is 1.2589, and half the duty cycle in use is 2.
func TestReportedSARIsScaledForPowerAndDuty(t *testing.T) {
	text := document(fcc, "a", plainRadio("r", 24, "duty_cycle: 0.25, max_duty_cycle: 0.5,"))
	row := bench{sar: level(0.2), shortfallDB: 1}.run(t, text).Tests[0]
	if math.Abs(row.Reported1g-0.50357) > 1e-5 || math.Abs(row.Reported10g-0.25179) > 1e-5 {
		t.Errorf("%+v", row)
	}
}

func TestEachPositionIsVisitedOnce(t *testing.T) {
	b := bench{sar: level(0.75), shortfallDB: 1}.run(t, document(fcc, "a b c", plainRadio("r", 24, ""), plainRadio("s", 24, ""))).want(t, pass)
	if b.moves != 3 || len(b.scans) != 18 || b.meter != 6 {
		t.Errorf("%d moves, %d scans, %d powers", b.moves, len(b.scans), b.meter)
	}
}

func TestBadMeasurementsNeverPass(t *testing.T) {
	text := document(fcc, "a b", plainRadio("r", 24, ""))
	spoil := func(change func(*record.Measurement)) func(Task, *record.Measurement) {
		return func(task Task, m *record.Measurement) {
			if task.Test.Position == "a" && task.Test.Channel == 2 {
				change(m)
			}
		}
	}
	drift := spoil(func(m *record.Measurement) {
		m.SAR1g, m.Findings = 9, []record.Finding{{Text: "it drifted", Severity: record.SeverityRetest}}
	})
	bench{sar: level(0.1), alter: drift}.run(t, text).want(t, incomplete, "it drifted").scanned(t, "a 2, a 1, a 3, b 2")
	bench{sar: byName(map[string]float64{"b": 2}), alter: drift}.run(t, text).want(t, fail)
	for _, sar := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		bench{sar: level(0.1), alter: spoil(func(m *record.Measurement) { m.SAR1g = sar })}.run(t, text).want(t, incomplete, "no SAR value")
	}
	bench{sar: level(0.1), alter: spoil(func(m *record.Measurement) { m.Estimated = true })}.run(t, text).want(t, incomplete, "zoom scan was required")
	bench{sar: level(0.1), alter: spoil(func(m *record.Measurement) { m.Screening = true })}.run(t, text).want(t, incomplete, "screening")
	bench{sar: level(0.1), opts: Options{Screening: true}}.run(t, text).want(t, incomplete, "screening")
	for _, shortfall := range []float64{2.01, -0.01, math.NaN(), math.Inf(1)} {
		bench{shortfallDB: shortfall}.run(t, text).want(t, incomplete, "tune-up limit").scanned(t, "")
	}
}

func TestARecordedReductionIsNotTakenOnTrust(t *testing.T) {
	p := planOf(t, document(fcc, "back", pcs), Options{})
	test := p.Next().Task.Test
	p.AddResult(record.Result{Test: test, Status: record.StatusReduced})
	if next := p.Next(); next.Task == nil || next.Task.Test != test || p.Assess().Verdict.Outcome != incomplete {
		t.Errorf("%+v", next)
	}
}

func TestExclusionIsChannelByChannel(t *testing.T) {
	if b := (bench{}).run(t, document(fcc, "a", plainRadio("r", 10, ""))).want(t, pass); b.meter != 0 || b.Tests[0].Status != record.StatusExcluded {
		t.Errorf("%d powers, %+v", b.meter, b.Tests[0])
	}
	// 10 mW at 5 mm gives 3.0 at 2300 MHz, and 3.1 at 2400.
	const split = "  - {name: r, band_mhz: [2300, 2400], tune_up_dbm: 10, channels: [{freq_mhz: 2300}, {freq_mhz: 2310}, {freq_mhz: 2400}]}"
	bench{sar: level(0.1)}.run(t, document(fcc, "a", split, "waivers: [{requirement: channels, reason: three will do}]")).want(t, pass).scanned(t, "a 3")
	const above = "  - {name: r, band_mhz: [900, 900], tune_up_dbm: 0, channels: [{freq_mhz: 900, conducted_dbm: 20}]}"
	bench{}.run(t, document(fcc, "a", above)).want(t, incomplete, "above the tune-up limit")
}

func TestWhatSARTestsCannotShow(t *testing.T) {
	const vhf = "  - {name: r, band_mhz: [50, 50], tune_up_dbm: 30}"
	bench{sar: level(0.1)}.run(t, document(fcc, "a", vhf)).want(t, incomplete, "KDB inquiry")
	bench{sar: level(0.1)}.run(t, document(fcc, "a", vhf, "kdb_inquiry: 123456")).want(t, pass)
	bench{sar: level(0.1)}.run(t, document(tec, "a", vhf)).want(t, pass)
	const derived = "device: {name: d, category: %s, size_mm: [30, 30, 8]}\nrules: fcc-kdb447498\nradios:\n%s\n%s"
	bench{sar: level(0.1)}.run(t, fmt.Sprintf(derived, "dongle", plainRadio("r", 38, ""), "")).want(t, incomplete, "whole body")
	bench{}.run(t, fmt.Sprintf(derived, "implant", plainRadio("r", -2, ""), "")).want(t, pass)
	bench{}.run(t, fmt.Sprintf(derived, "implant", plainRadio("r", -2, ""), plainRadio("s", -2, ""))).want(t, incomplete, "implant")
	bench{}.run(t, fmt.Sprintf(derived, "mobile", plainRadio("r", 37, ""), "")).want(t, pass)
	bench{}.run(t, fmt.Sprintf(derived, "mobile", plainRadio("r", 37.1, ""), "")).want(t, fail, "mW/cm²")
}

func TestWiFiAndLTEModes(t *testing.T) {
	const wifi = `  - {name: w, technology: wifi, band_mhz: [2402, 2472], tune_up_dbm: 17,
     modes: [{name: n, modulation: ofdm, tune_up_dbm: 17.5}, {name: g, modulation: ofdm, tune_up_dbm: 18}, {name: b, modulation: dsss}]}`
	bench{sar: level(0.79)}.run(t, document(fcc, "a", wifi)).want(t, pass).scanned(t, "b a 6")
	bench{sar: level(0.79), shortfallDB: 1}.run(t, document(fcc, "a", wifi)).want(t, pass).scanned(t, "b a 6, b a 11, g a 6, g a 11")
	const unii = `  - {name: %s, technology: wifi, antenna: x, band_mhz: %s, tune_up_dbm: 17, modes: [{name: a, modulation: ofdm, channels: [{channel: %d}]}]}`
	bands := document(fcc, "a", fmt.Sprintf(unii, "one", "[5170, 5190]", 36), fmt.Sprintf(unii, "two", "[5250, 5270]", 52))
	bench{sar: level(0.75), shortfallDB: 2}.run(t, bands).want(t, pass).scanned(t, "a a 52")
	bench{sar: level(0.77), shortfallDB: 2}.run(t, bands).want(t, pass).scanned(t, "a a 52, a a 36")
	const lte = `  - {name: l, technology: lte, band_mhz: [777, 787], bandwidth_mhz: 10, tune_up_dbm: 23, modes: [
      {name: qam, modulation: qam, allocation: 1rb}, {name: full, modulation: qpsk, allocation: full, tune_up_dbm: 22},
      {name: one, modulation: qpsk, allocation: 1rb}, {name: half, modulation: qpsk, allocation: half}]}`
	b := bench{sar: level(0.7)}.run(t, document(fcc, "a", lte)).want(t, pass).scanned(t, "one a 23230, half a 23230")
	if !b.scans[0].Signal.Uplink.ByHand {
		t.Error("the mode names no resource blocks, so the operator must set the tester up")
	}
	bench{sar: level(0.7), shortfallDB: 1}.run(t, document(fcc, "a", lte)).scanned(t, "one a 23230, half a 23230, full a 23230")
	ranked := strings.ReplaceAll(document(fcc, "a b c", "  - {name: w, technology: wifi, band_mhz: [2427, 2447], tune_up_dbm: 17, peak_order: [b, c, a]}"), "body", "head")
	bench{sar: level(0.4)}.run(t, ranked).want(t, pass).scanned(t, "b 6")
	bench{sar: level(0.5)}.run(t, ranked).want(t, pass).scanned(t, "b 6, c 6")
}

func TestAChannelStandsForOthersOnlyAtTheirTuneUpLimit(t *testing.T) {
	text := document(fcc, "a", `  - {name: r, band_mhz: [1850, 1910], tune_up_dbm: 22, channels: [{freq_mhz: 1855, conducted_dbm: 20.2},
      {freq_mhz: 1880, conducted_dbm: 20, tune_up_dbm: 20}, {freq_mhz: 1905, conducted_dbm: 20.2}]}`)
	bench{sar: level(0.5)}.run(t, text).want(t, pass).scanned(t, "a 2")
	// 0.51 W/kg is 0.81 with 2 dB more.
	bench{sar: level(0.51)}.run(t, text).want(t, pass).scanned(t, "a 2, a 1, a 3")
}

func TestObstaclesAreWhatNoTestLifts(t *testing.T) {
	for text, want := range map[string]int{
		document(fcc, "a", pcs): 0,
		document(fcc, "a", strings.Replace(pcs, "29.4", "27.9", 1)):              1,
		document(fcc, "a", "  - {name: r, band_mhz: [50, 50], tune_up_dbm: 30}"): 1,
	} {
		if a := planOf(t, text, Options{}).Assess(); len(a.Obstacles) != want || a.Verdict.Outcome != incomplete {
			t.Errorf("%s\n%s: %q", text, a.Verdict.Outcome, a.Obstacles)
		}
	}
}
