package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"sard/record"

	"pgregory.net/rapid"
)

// The figures are from Sporton's report FA612311. n77 and Wi-Fi lie 49 mm apart, and here nearer still.
func TestRadiosThatLieTogetherAreOneSourceInENDC(t *testing.T) {
	text := document(fcc, "back", plainRadio("lte", 24, "group: anchors,"), plainRadio("low", 24, "group: anchors,"), plainRadio("wifi", 24, ""),
		"  - {name: n77, band_mhz: [3840, 3840], powers: [{antenna: near, tune_up_dbm: 20}, {antenna: far, tune_up_dbm: 20}]}",
		"groups: [{name: leg, radios: [n77], antennas: [far]}]", "simultaneous: [{radios: [anchors, leg, wifi]}]")
	sar := byKey(map[string]float64{"lte": 1.178, "low": 0.555, "n77": 1.069, "wifi": 0.382})
	for wifi, want := range map[[2]float64][]float64{{-2.58, 93.56}: {151.1, 174.5, 49.2}, {-30, 70}: {151.1}} {
		places := map[string][2]float64{"lte": {4.90, -80.80}, "low": {4.90, -80.80}, "near": {0, -70}, "far": {-41.21, 63.10}, "wifi": wifi}
		b := bench{sar: sar, alter: peaksAt(places)}.run(t, text).want(t, pass)
		sum := b.Simultaneous[0]
		if len(b.Simultaneous) != 1 || len(b.volumes) > 0 || math.Abs(sum.SAR-2.629) > 1e-9 {
			t.Errorf("%d volume scans, and %+v", len(b.volumes), b.Simultaneous)
		}
		for _, mm := range want {
			if !slices.ContainsFunc(sum.Pairs, func(p Pair) bool { return math.Abs(p.DistanceMM-mm) < 0.1 && p.Met }) {
				t.Errorf("no pair is %g mm apart: %+v", mm, sum.Pairs)
			}
		}
	}
}

func TestALowerRadioOfAGroupMayBeTheOneTooClose(t *testing.T) {
	text := document(fcc, "a", plainRadio("high", 24, "group: g,"), plainRadio("low", 24, "group: g,"), plainRadio("s", 24, ""),
		"simultaneous: [{radios: [g, s]}]")
	b := bench{sar: byName(map[string]float64{"high": 1.3, "low": 1.1, "s": 0.7}), volumeSAR: 1.8,
		alter: peaksAt(map[string][2]float64{"high": {100, 0}})}.run(t, text).want(t, fail, "low + s")
	if len(b.volumes) != 1 {
		t.Errorf("%d volume scans", len(b.volumes))
	}
}

func TestAntennasThatTakeTurnsAreNotAdded(t *testing.T) {
	radio := "  - {name: r, band_mhz: [900, 900], powers: [{antenna: x, tune_up_dbm: 24}, {antenna: y, tune_up_dbm: 24}]}"
	bench{sar: byKey(map[string]float64{"x": 1, "y": 1.2, "s": 0.3})}.run(t, document(fcc, "a", radio, plainRadio("s", 24, ""), both)).want(t, pass)
	mimo := "groups: [{name: first, radios: [r], antennas: [x]}, {name: second, radios: [r], antennas: [y]}]\nsimultaneous: [{radios: [first, second], mimo: true}]"
	bench{sar: level(1), volumeSAR: 2}.run(t, document(fcc, "a", radio, mimo)).want(t, fail)
}

func TestMillionsOfChoicesMakeOneSum(t *testing.T) {
	var radios []string
	places := map[string][2]float64{}
	for i := range 100 {
		name := fmt.Sprint("r", i)
		radios, places[name] = append(radios, fmt.Sprintf("  - {name: %s, band_mhz: [900, 900], tune_up_dbm: 24, group: g%d}", name, i%5)), [2]float64{float64(i%5*70 + i/5), 0}
	}
	b := bench{sar: level(0.7), alter: peaksAt(places)}.run(t, document(fcc, "a", append(radios, "simultaneous: [{radios: [g0, g1, g2, g3, g4]}]")...)).want(t, pass)
	if len(b.Simultaneous) != 1 || len(b.volumes) > 0 {
		t.Errorf("%d sums and %d volume scans", len(b.Simultaneous), len(b.volumes))
	}
}

// A group must fare as its choices do when they are listed one by one.
func TestAGroupIsJudgedAsAllItsChoices(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var radios, sets []string
		sars, places := map[string]float64{}, map[string][2]float64{}
		for i := range 8 {
			name := fmt.Sprint("r", i)
			radios = append(radios, fmt.Sprintf("  - {name: %s, band_mhz: [900, 900], tune_up_dbm: 24, group: g%d, antenna: a%d}", name, i%3, i/4))
			sars[name], places[name] = float64(rapid.IntRange(1, 12).Draw(t, "sar"))/10, [2]float64{float64(rapid.IntRange(0, 5).Draw(t, "x")) * 60, 0}
		}
		for i := range 3 * 3 * 2 {
			sets = append(sets, fmt.Sprintf("{radios: [r%d, r%d, r%d]}", 3*(i%3), 1+3*(i/3%3), 2+3*(i/9)))
		}
		world := bench{sar: byName(sars), alter: peaksAt(places), volumeSAR: 4}
		grouped := world.run(t, document(fcc, "a", append(radios, "simultaneous: [{radios: [g0, g1, g2]}]")...))
		grouped.want(t, world.run(t, document(fcc, "a", append(radios, "simultaneous: ["+strings.Join(sets, ", ")+"]")...)).Verdict.Outcome)
	})
}

func TestTheLesserPeaksOfThreeRadiosMayCoincide(t *testing.T) {
	text := document(fcc, "a", plainRadio("r", 24, ""), plainRadio("s", 24, ""), plainRadio("u", 24, ""), "simultaneous: [{radios: [r, s, u]}]")
	bench{sar: level(0.7), volumeSAR: 1.9, alter: func(task Task, m *record.Measurement) {
		peaksAt(map[string][2]float64{"r": {100, 0}, "s": {-100, 0}})(task, m)
		if task.Test.Radio != "u" {
			m.Lobes = []record.Lobe{{Share: 0.85}}
		}
	}}.run(t, text).want(t, fail)
}

func TestAMisspeltGroupLeavesNoRadioOutOfTheSums(t *testing.T) {
	text := document(fcc, "a", plainRadio("r", 24, "group: cellular,"), plainRadio("s", 24, "group: Cellular,"), plainRadio("w", 20, ""),
		"simultaneous: [{radios: [cellular, w]}]")
	bench{sar: level(0.5)}.run(t, text).want(t, incomplete, `s is in the group "Cellular", which has no sum`)
}
