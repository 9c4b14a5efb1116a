package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sard/record"
)

const handset = "category: handset, size_mm: [130, 66, 8]"

func TestFullPowerIsTestedJustInsideASensorsDistance(t *testing.T) {
	const states = "power_states: [{name: free}, {name: grip, sensor_mm: {back: 20, top: 16, left: 4}}]"
	radio := func(gripDBm float64) string {
		return derived(fcc, "category: tablet, size_mm: [240, 160, 8]",
			fmt.Sprintf("  - {name: r, band_mhz: [900, 900], tune_up_dbm: 24, powers: [{state: grip, tune_up_dbm: %g}]}", gripDBm), states)
	}
	bench{sar: level(0.5)}.run(t, radio(18)).want(t, pass).counts(t, map[string]int{
		"r": 8, "grip": 3, "grip/back": 1, "free/right edge": 1, "free/back at 19 mm": 1, "free/top edge at 15 mm": 1, "free/left edge at 3 mm": 1,
	})
	bench{sar: level(0.5)}.run(t, radio(24)).want(t, pass).counts(t, map[string]int{"r": 5, "grip": 3})
	bench{sar: byKey(map[string]float64{"back at 19 mm": 1.7})}.run(t, radio(18)).want(t, fail, "back at 19 mm")
}

func TestASensorThatDoesNotReachTheTestDistanceLowersNothing(t *testing.T) {
	for mm, want := range map[float64]map[string]int{
		4: {"grip": 0, "free/back": 1}, 5: {"grip/back": 1, "free/back": 1}, 7: {"grip/back": 1, "free/back": 0, "free/back at 6 mm": 1},
	} {
		text := document(fcc, "back", "  - {name: r, band_mhz: [900, 900], tune_up_dbm: 24, powers: [{state: grip, tune_up_dbm: 20}]}",
			fmt.Sprintf("power_states: [{name: free}, {name: grip, sensor_mm: {back: %g}}]", mm))
		bench{sar: level(0.5)}.run(t, text).want(t, pass).counts(t, want)
	}
}

func TestEachSensorStateIsTestedAtItsNearest(t *testing.T) {
	text := document(fcc, "back", `  - {name: r, band_mhz: [900, 900], powers: [{antenna: x, tune_up_dbm: 24}, {antenna: y, tune_up_dbm: 24},
      {antenna: x, state: near, tune_up_dbm: 22}, {antenna: x, state: touch, tune_up_dbm: 19}, {antenna: y, state: other, tune_up_dbm: 20}]}`,
		"power_states: [{name: near, sensor_mm: {back: 20}}, {name: touch, sensor_mm: {back: 8}}, {name: other, sensor_mm: {back: 12}}]")
	bench{sar: level(0.5)}.run(t, text).want(t, pass).counts(t, map[string]int{
		"r": 5, "x/touch/back": 1, "x/near/back at 7 mm": 1, "x/back at 19 mm": 1, "y/other/back": 1, "y/back at 11 mm": 1,
	})
}

func TestSumsHoldAtASensorsDistanceToo(t *testing.T) {
	text := document(fcc, "back", "  - {name: r, band_mhz: [900, 900], tune_up_dbm: 24, powers: [{state: grip, tune_up_dbm: 20}]}",
		plainRadio("s", 24, ""), both, "power_states: [{name: grip, sensor_mm: {back: 15}}]")
	b := bench{sar: byKey(map[string]float64{"r/back": 0.3, "r/back at 14 mm": 1.2, "s": 0.7}), volumeSAR: 1.7}.run(t, text).want(t, fail, "back at 14 mm")
	if len(b.volumes) != 1 || b.volumes[0].Placement.SeparationMM != 14 {
		t.Errorf("want one volume scan at 14 mm: %+v", b.volumes)
	}
}

// The figures are from Sporton's report FA612311.
func TestAStateThatFollowsAnotherRadioEntersOnlyItsSums(t *testing.T) {
	text := func(sets string) string {
		return document(fcc, "a", plainRadio("cell", 24, ""), plainRadio("bt", 20, ""),
			"  - {name: wifi, technology: wifi, band: 2.4, tune_up_dbm: 19.5, powers: [{state: together, tune_up_dbm: 15}]}",
			"power_states: [{name: together, while_on: [cell]}]", "groups: [{name: any, radios: [cell, bt]}]", "simultaneous: "+sets)
	}
	sars := map[string]float64{"cell": 1.094, "wifi": 1.040, "wifi/together": 0.385, "bt": 0.1}
	b := bench{sar: byKey(sars)}.run(t, text("[{radios: [cell, wifi]}]")).want(t, pass).reports(t, map[string]float64{"wifi": 1.040})
	if got := b.Simultaneous[0].SAR; math.Abs(got-1.479) > 1e-9 {
		t.Errorf("the sum is %g", got)
	}
	bench{sar: byKey(sars)}.run(t, text("[{radios: [any, wifi]}]")).want(t, pass)
	// With the cellular radio off, Wi-Fi is back at full power.
	sars["cell"], sars["bt"] = 0.2, 0.7
	for _, sets := range []string{"[{radios: [cell, wifi, bt]}]", "[{radios: [any, wifi]}]"} {
		bench{sar: byKey(sars), volumeSAR: 1.74}.run(t, text(sets)).want(t, fail)
	}
}

func TestOneScanServesEveryTestWithItsSetUp(t *testing.T) {
	device, radio := handset+", hotspot: true, body_separation_mm: 10", "  - {name: r, band_mhz: [900, 900], tune_up_dbm: 24"
	b := bench{sar: byKey(map[string]float64{"back": 0.7})}.run(t, derived(fcc, device, radio+"}")).want(t, pass).
		counts(t, map[string]int{"r": 10, "hotspot back": 0}).reports(t, map[string]float64{"hotspot back": 0.7})
	if i := slices.IndexFunc(b.Highest, func(h Highest) bool { return h.Exposure == "hotspot" }); b.Highest[i].Reported != 0.7 {
		t.Errorf("%+v", b.Highest[i])
	}
	bench{sar: level(0.5)}.run(t, derived(fcc, device, radio+", powers: [{state: s, tune_up_dbm: 22}]}", "power_states: [{name: s, exposures: [hotspot]}]")).
		counts(t, map[string]int{"r": 12})
	// Listed positions may differ in what only their names say.
	listed := strings.ReplaceAll(document(fcc, "open closed", radio+"}"), "separation_mm: 5", "separation_mm: 5, face: back")
	bench{sar: level(0.5)}.run(t, listed).counts(t, map[string]int{"r": 2})
}

func TestALaptopIsJudgedFromItsAntennas(t *testing.T) {
	const device = `category: laptop, size_mm: [310, 215, 16], antennas: [
  {name: lid, position_mm: [0, 100, 5], lid_height_mm: 195}, {name: hinge, position_mm: [80, -100, -4]}]`
	const radio = "  - {name: r, band_mhz: [2450, 2450], powers: [{antenna: lid, tune_up_dbm: 18}, {antenna: hinge, tune_up_dbm: 18}]}"
	bench{sar: level(0.5)}.run(t, derived(fcc, device, radio)).want(t, pass).counts(t, map[string]int{"r": 1, "hinge/base": 1})
	bench{sar: level(0.5)}.run(t, derived(fcc, device+", convertible: true", radio)).want(t, pass).
		counts(t, map[string]int{"hinge/base": 1, "hinge/back": 1, "lid/back": 1, "lid/right edge": 1, "lid/left edge": 0})
	bench{sar: level(0.5)}.run(t, derived("rss102-6", device, radio)).want(t, pass).counts(t, map[string]int{"r": 2, "lid/lid": 1, "hinge/base": 1})
}

func TestRadiosThatSetEachOthersStateAreAlsoSummedAtFullPower(t *testing.T) {
	wifi := func(name, band string) string {
		return "  - {name: " + name + ", technology: wifi, band: " + band + ", tune_up_dbm: 19, powers: [{state: both, tune_up_dbm: 15}]}"
	}
	radios := []string{wifi("low", "2.4"), wifi("high", "5.8"), plainRadio("bt", 20, ""), "power_states: [{name: both, while_on: [low, high]}]"}
	world := bench{sar: byKey(map[string]float64{"high": 1.2, "high/both": 0.4, "low": 0.7, "low/both": 0.3, "bt": 0.6}), volumeSAR: 1.8}
	world.run(t, document(fcc, "a", append(radios, "simultaneous: [{radios: [low, high, bt]}]")...)).want(t, fail, "high + bt")
	world.run(t, document(fcc, "a", radios...)).want(t, incomplete, "they have no sum")
}

func TestAStateThatNoPositionSelectsIsOpen(t *testing.T) {
	for state, want := range map[string]string{"exposures: [hotspot]": "hotspot: true", "exposures: [head], faces: [front]": "correct its faces"} {
		text := derived(fcc, handset, "  - {name: r, band_mhz: [900, 900], tune_up_dbm: 20, powers: [{state: s, tune_up_dbm: 24}]}",
			"power_states: [{name: s, "+state+"}]")
		bench{sar: level(0.5)}.run(t, text).want(t, incomplete, want)
	}
}

// Whichever cellular radio is on, one of the other two has less power. With none on, both have all of theirs.
func TestAGroupWhoseRadiosSetDifferentStatesMayBeOff(t *testing.T) {
	sars := map[string]float64{"one": 0.1, "two": 0.1, "wifi": 0.7, "wifi/low": 0.2, "bt": 1.1, "bt/lower": 0.2}
	for _, sets := range []string{"[{radios: [cell, wifi, bt]}]", "[{radios: [one, two, wifi, bt]}]"} {
		text := document(fcc, "a", plainRadio("one", 24, ""), plainRadio("two", 24, ""),
			"  - {name: wifi, technology: wifi, band: 2.4, tune_up_dbm: 20, powers: [{state: low, tune_up_dbm: 15}]}",
			"  - {name: bt, technology: bluetooth, band: classic, tune_up_dbm: 20, powers: [{state: lower, tune_up_dbm: 13}]}",
			"power_states: [{name: low, while_on: [one]}, {name: lower, while_on: [two]}]",
			"groups: [{name: cell, radios: [one, two]}]", "simultaneous: "+sets)
		bench{sar: byKey(sars), volumeSAR: 1.8}.run(t, text).want(t, fail, "wifi + bt")
	}
}

func TestABandIsNotCoveredByOneThatHasLessPowerInASum(t *testing.T) {
	text := document(fcc, "a", plainRadio("leg", 24, ""),
		"  - {name: wide, technology: lte, band: 26, antenna: main, powers: [{tune_up_dbm: 24}, {state: low, tune_up_dbm: 18}]}",
		"  - {name: inner, technology: lte, band: 5, antenna: main, "+
			"powers: [{tune_up_dbm: 24}, {state: low, tune_up_dbm: 18}, {state: mild, tune_up_dbm: 22}]}",
		"power_states: [{name: low, while_on: [leg]}, {name: mild, while_on: [leg]}]",
		"groups: [{name: anchor, radios: [wide, inner]}]", "simultaneous: [{radios: [anchor, leg]}]")
	sar := func(test record.Test) float64 {
		return map[string]float64{"": 0.79, "low": 0.2, "mild": 0.5}[test.State] + map[string]float64{"leg": 0.51}[test.Radio]
	}
	bench{sar: sar, volumeSAR: 1.8}.run(t, text).want(t, fail, "1.8")
}

// At 9 dBm the radio is excluded, with an estimate of 0.33 W/kg. Its test at 12 dBm shows that it has 0.7.
func TestAnEstimateGivesWayToAHigherSARFromAStrongerState(t *testing.T) {
	text := document(fcc, "a", plainRadio("cell", 24, ""),
		"  - {name: wifi, technology: wifi, band: 2.4, tune_up_dbm: 12, powers: [{state: low, tune_up_dbm: 9}]}",
		"power_states: [{name: low, while_on: [cell]}]", "simultaneous: [{radios: [cell, wifi]}]")
	bench{sar: byKey(map[string]float64{"cell": 1.1, "wifi": 1.4, "wifi/low": 0.7}), volumeSAR: 1.8}.run(t, text).want(t, fail)
	bench{sar: byKey(map[string]float64{"cell": 1.1, "wifi": 0.5}), volumeSAR: 1.8}.run(t, text).want(t, pass)
}
