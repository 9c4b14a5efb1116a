package plan

import "testing"

const wornDevice = "category: body-worn, size_mm: [80, 50, 10]"

func TestAHandoverIsScaledToEachRadiosHighestTest(t *testing.T) {
	b := bench{sar: byName(map[string]float64{"a/back": 0.75, "a/front": 0.7, "b/back": 0.1, "b/front": 0.6})}.run(t, derived(fcc, wornDevice,
		plainRadio("a", 24, ""), plainRadio("b", 24, ""),
		"time_averaging: [{name: s, radio: a, requests: [{seconds: 60, power: max}, {seconds: 60, power: max, radio: b}]}]")).want(t, pass)
	if log := b.logs[0]; log.Test.Position != "front" || log.Parts[0].ReportedWKg != 0.75 || log.Parts[1].ReportedWKg != 0.6 {
		t.Errorf("got %+v", log)
	}
}

func TestAnAllowedOvershootCountsEverywhere(t *testing.T) {
	const sequence = "time_averaging: [{name: s, radio: a, position: front, uncertainty_db: 1, requests: [{seconds: 120, power: max}]}]"
	// a is not the highest of its group until it has 25 % more: 0.76 x 1.25 + 0.77 = 1.72.
	grouped := derived(fcc, wornDevice, plainRadio("a", 24, ""), plainRadio("b", 24, ""), plainRadio("w", 24, ""),
		"groups: [{name: cell, radios: [a, b]}]\nsimultaneous: [{radios: [cell, w]}]", sequence)
	sars := byName(map[string]float64{"a": 0.76, "b": 0.79, "w": 0.77})
	bench{sar: sars, volumeSAR: 1.53}.run(t, grouped).want(t, pass)
	bench{sar: sars, volumeSAR: 1.53, overshootPercent: 25}.run(t, grouped).want(t, incomplete, "1.72 > 1.6")

	bench{sar: byName(map[string]float64{"back": 1.4, "front": 0.5}), overshootPercent: 25}.
		run(t, derived(fcc, wornDevice, plainRadio("a", 24, ""), sequence)).want(t, incomplete, "would take a, back")
}
