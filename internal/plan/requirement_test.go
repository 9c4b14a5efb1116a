package plan

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sard/record"
)

const (
	tracker = "category: body-worn, size_mm: [70, 40, 15]"
	hotspot = "category: handset, size_mm: [130, 65, 9], hotspot: true"
)

var metered = Options{HasMeter: true}

func (b *bench) scope(t failer, want record.Scope) {
	t.Helper()
	if b.Verdict.Scope != want {
		t.Errorf("the scope is %q, want %q", b.Verdict.Scope, want)
	}
}

func above(freqMHz, high, low float64) func(record.Test) float64 {
	return func(t record.Test) float64 {
		if t.FreqMHz > freqMHz {
			return high
		}
		return low
	}
}

func TestChannelsThatTheCampaignDoesNotList(t *testing.T) {
	const umts = "  - {name: r, technology: wcdma, band_mhz: [1850, 1910], tune_up_dbm: 23, channels: [{channel: 9400, conducted_dbm: 23}]}"
	sar := above(1896, 1.75, 1.4)
	bench{opts: metered, sar: sar}.run(t, derived(fcc, tracker, umts)).want(t, fail, "channel 9538").scope(t, record.ScopeFull)
	bench{opts: metered, sar: level(0.5)}.run(t, derived(fcc, tracker, umts)).want(t, pass).scanned(t, "back 9400, front 9400")
	bench{sar: sar}.run(t, derived(fcc, tracker, umts)).want(t, incomplete, "channel 9262", "no power_meter")
	waived := bench{opts: metered, sar: sar}.run(t, derived(fcc, tracker, umts, "waivers: [{requirement: channels, radio: r, reason: a spot check}]"))
	waived.want(t, pass).scope(t, record.ScopePartial)
	if waived.Requirements[0].Waiver != "a spot check" {
		t.Errorf("%+v", waived.Requirements)
	}
}

func TestEachPartOfABandIsTestedByItself(t *testing.T) {
	const wifi = "  - {name: r, technology: wifi, band_mhz: [5150, 5850], tune_up_dbm: 17, modes: [{name: a, modulation: ofdm, channels: [{channel: 36}]}]}"
	bench{opts: metered, sar: above(5730, 1.7, 0.3)}.run(t, derived(fcc, tracker, wifi)).want(t, fail)
}

func TestModesThatTheCampaignDoesNotList(t *testing.T) {
	const (
		lte       = "  - {name: r, technology: lte, band_mhz: [777, 787], bandwidth_mhz: 10, tune_up_dbm: %g, modes: [%s]}"
		wifi      = "  - {name: r, technology: wifi, band_mhz: [2412, 2462], tune_up_dbm: %g, modes: [%s]}"
		one, half = "{name: one, modulation: qpsk, allocation: 1rb}", ", {name: half, modulation: qpsk, allocation: half}"
		full      = ", {name: full, modulation: qpsk, allocation: full}"
	)
	for _, v := range []struct {
		radio, modes string
		dBm, sar     float64
		lacks        string
	}{
		{lte, one, 23, 0.1, "50 % RB"}, {lte, one, 10, 0, ""},
		{lte, one + half, 23, 0.8, ""}, {lte, one + half, 23, 0.81, "100 % RB"},
		{lte, one + half + full, 23, 1.45, ""}, {lte, one + half + full, 23, 1.46, "QAM"},
		{wifi, "{name: g, modulation: ofdm}", 17, 0.1, "802.11b"},
		{wifi, "{name: b, modulation: dsss}", 17, 1.2, ""}, {wifi, "{name: b, modulation: dsss}", 17, 1.21, "OFDM"},
	} {
		text := derived(fcc, tracker, fmt.Sprintf(v.radio, v.dBm, v.modes))
		if v.lacks == "" {
			bench{sar: level(v.sar)}.run(t, text).want(t, pass).scope(t, record.ScopeFull)
			continue
		}
		bench{sar: level(v.sar)}.run(t, text).want(t, incomplete, v.lacks)
		bench{sar: level(v.sar)}.run(t, text+"\nwaivers: [{requirement: modes, reason: it has none}]").want(t, pass).scope(t, record.ScopePartial)
	}
}

func TestAnExposureConditionNeedsItsRadios(t *testing.T) {
	const phone = "category: handset, size_mm: [120, 60, 8]"
	const cell, wlan = "  - {name: r, technology: wcdma, band_mhz: [1850, 1910], tune_up_dbm: 23, exposures: %s}", "  - {name: s, technology: wifi, band_mhz: [2412, 2462], tune_up_dbm: 17, exposures: %s}"
	run := func(lines ...string) *bench { return bench{sar: level(0.1)}.run(t, derived(fcc, phone, lines...)) }
	run(fmt.Sprintf(wlan, "[body]")).want(t, incomplete, "no radio transmits in the device's head positions")
	run(fmt.Sprintf(cell, "[body]"), fmt.Sprintf(wlan, "[]")).want(t, incomplete, "r is not tested in the device's head positions")
	run(fmt.Sprintf(cell, "[]"), fmt.Sprintf(wlan, "[head]")).want(t, incomplete, "s is not tested in the device's body positions")
	run(fmt.Sprintf(cell, "[]"), fmt.Sprintf(wlan, "[body, limb]")).want(t, pass).scope(t, record.ScopeFull)
	run(fmt.Sprintf(cell, "[]"), fmt.Sprintf(wlan, "[head]"), "positions: [{name: a, exposure: head, separation_mm: 0}, {name: b, exposure: body, separation_mm: 5}]").
		want(t, pass).scope(t, record.ScopePartial)
	run(fmt.Sprintf(cell, "[head, body, hotspot]")).want(t, incomplete, "hotspot: true")
	run(fmt.Sprintf(wlan, "[body]"), "waivers: [{requirement: exposure, exposure: head, reason: no voice}]").want(t, pass).scope(t, record.ScopePartial)
	run(fmt.Sprintf(wlan, "[body]"), "waivers: [{requirement: exposure, exposure: limb, reason: small}]").want(t, incomplete)
	run(fmt.Sprintf(cell, "[body]"), fmt.Sprintf(wlan, "[]"), "waivers: [{requirement: exposure, radio: s, reason: other}]").want(t, incomplete)
	run(fmt.Sprintf(wlan, "[body]"), "waivers: [{requirement: sum, reason: other}]").want(t, incomplete)
}

func TestListedPositionsThatLeaveSomeOutArePartial(t *testing.T) {
	const back, front = "{name: back, exposure: body, separation_mm: 5}", "{name: front, exposure: body, separation_mm: 5}"
	run := func(dBm float64, positions string) *bench {
		return bench{sar: level(0.1)}.run(t, derived(fcc, tracker, plainRadio("r", dBm, ""), "positions: ["+positions+"]")).want(t, pass)
	}
	run(24, back).scope(t, record.ScopePartial)
	run(24, back+", "+front).scope(t, record.ScopeFull)
	// 6.3 W in 70 kg could be 0.09 W/kg in the whole body.
	run(38, back+", "+front).scope(t, record.ScopePartial)
}

func TestEveryCombinationGetsItsSum(t *testing.T) {
	const (
		cell    = "  - {name: r, technology: wcdma, band_mhz: [1850, 1910], tune_up_dbm: 24, exposures: [head, body]}"
		reduced = "  - {name: r2, technology: wcdma, band_mhz: [1850, 1910], tune_up_dbm: 21, exposures: [hotspot]}"
		wlan    = "  - {name: s, technology: wifi, band_mhz: [2412, 2462], tune_up_dbm: 18}"
		other   = "  - {name: u, band_mhz: [900, 900], tune_up_dbm: 24%s}"
	)
	b := bench{sar: byName(map[string]float64{"hotspot back": 1}), volumeSAR: 2}
	b.run(t, derived(fcc, hotspot, cell, reduced, fmt.Sprintf(other, ""), "simultaneous: [{radios: [r, u]}]")).want(t, fail, "r2 + u, hotspot back")
	b.run(t, derived(fcc, hotspot, cell, reduced, wlan)).want(t, fail, "r2 + s, hotspot back")
	unsummed := derived(fcc, hotspot, wlan, fmt.Sprintf(other, ", exposures: [head, body]"), "simultaneous: [{radios: [s, u], exposures: [body, hotspot]}]")
	b.run(t, unsummed).want(t, incomplete, "no sum in hotspot use")
	b.run(t, unsummed+"\nwaivers: [{requirement: sum, radio: u, reason: it is off}]").want(t, pass).scope(t, record.ScopePartial)
	b.run(t, derived(fcc, tracker, wlan, fmt.Sprintf(other, ""), "simultaneous: [{radios: [s, u], exposures: [limb]}]")).
		want(t, incomplete, "no position has them transmit together")
}

func TestAnExclusionRestsOnAMeasuredPower(t *testing.T) {
	text := derived(fcc, tracker, plainRadio("r", 8, ""))
	isDeclared := func(b *bench) bool {
		return strings.Contains(b.Tests[0].Reason, "only declared") && slices.ContainsFunc(b.Notices, func(n string) bool { return strings.Contains(n, "declared power") })
	}
	if b := (bench{opts: metered, shortfallDB: 3}).run(t, text).want(t, pass); b.meter != 3 || isDeclared(b) {
		t.Errorf("%d powers, %q", b.meter, b.Notices)
	}
	if b := (bench{}).run(t, text).want(t, pass); !isDeclared(b) {
		t.Errorf("%q", b.Notices)
	}
	bench{opts: metered, shortfallDB: -12}.run(t, text).want(t, incomplete, "above the tune-up limit")
	bench{opts: metered, shortfallDB: 60}.run(t, text).want(t, incomplete)
	p := planOf(t, text, metered)
	(&bench{Assessment: p.Assess()}).want(t, incomplete, "still to be measured")
	for step := p.Next(); step.Power != nil; step = p.Next() {
		p.FailPower(*step.Power, record.Finding{Code: "call-dropped", Text: "no call"})
	}
	(&bench{Assessment: p.Assess()}).want(t, incomplete, "no call")
}

// The first release tested channels 3 and 9 of this band.
func TestARecordedChannelThatSardNoLongerChoosesKeepsItsResult(t *testing.T) {
	p := planOf(t, document(fcc, "a", "  - {name: r, technology: wifi, band_mhz: [2412, 2462], tune_up_dbm: 18}"), Options{})
	test := record.Test{Radio: "r", Position: "a", Channel: 3, FreqMHz: 2422}
	p.AddResult(record.Result{Test: test, Status: record.StatusMeasured, Measurement: &record.Measurement{SAR1g: 1.7}, Reported1g: 1.7})
	if b := (&bench{Assessment: p.Assess()}).want(t, fail, "channel 3"); slices.Contains(b.Verdict.Codes, CodeUnsettled) {
		t.Errorf("%q", b.Verdict.Codes)
	}
}

func TestAnEntryStandsOnlyForTheBandAndAntennaThatItHas(t *testing.T) {
	const watch = "category: watch, size_mm: [44, 38, 11]"
	const face = "  - {name: r, technology: wifi, antenna: x, band_mhz: [5150, 5850], tune_up_dbm: 18, exposures: [face]}"
	for keys, want := range map[string]record.Outcome{
		"band_mhz: [5180, 5825]": pass, "band_mhz: [5150, 5250]": incomplete, "band_mhz: [5150, 5850], antenna: y": incomplete,
	} {
		limb := "  - {name: s, technology: wifi, tune_up_dbm: 5, exposures: [limb], " + keys + "}"
		bench{sar: level(0.1)}.run(t, derived(fcc, watch, strings.Replace(face, "[5150, 5850]", "[5170, 5835]", 1), limb)).want(t, want)
	}
}

func TestADistanceOf20CentimetresDoesNotSpareADeviceItsPositions(t *testing.T) {
	const tablet = "category: tablet, size_mm: [250, 170, 8], antennas: [{name: x, position_mm: [0, 0, -2]}]"
	b := bench{sar: level(0.1)}
	b.run(t, derived(fcc, tablet, plainRadio("r", 24, "mpe_distance_mm: 200,"))).want(t, incomplete, "no radio transmits")
	b.run(t, derived(fcc, tablet, plainRadio("r", 24, "mpe_distance_mm: 200, antenna: x,"), plainRadio("s", 24, ""))).want(t, incomplete, "nearer than 20 cm")
}

func TestAHotspotNeedsItsWiFiRadio(t *testing.T) {
	bench{sar: level(0.1)}.run(t, derived(fcc, hotspot, "  - {name: r, technology: wcdma, band_mhz: [1850, 1910], tune_up_dbm: 24}",
		"  - {name: s, technology: wifi, band_mhz: [2412, 2462], tune_up_dbm: 18, exposures: [head, body]}")).want(t, incomplete, "no Wi-Fi radio")
}
