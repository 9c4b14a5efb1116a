package plan

import (
	"math"
	"testing"

	"sard/record"
)

const nfcRadio = "  - {name: n, technology: nfc}"

func TestNFCJoinsOnlyTheLimbSums(t *testing.T) {
	const phablet = "category: handset, size_mm: [165, 75, 8]"
	// The bench's 10 g SAR is half of these. A filed phone's back has 1.645 + 0.708 + 0.352 + 0.011 = 2.716 W/kg.
	limb := map[string]float64{"lte": 3.29, "nr": 1.416, "wifi": 0.704, "n": 0.022}
	world := bench{sar: func(test record.Test) float64 {
		if test.Position == "limb back" {
			return limb[test.Radio]
		}
		return 0.02
	}}
	radios := []string{plainRadio("lte", 24, ""), plainRadio("nr", 24, ""), plainRadio("wifi", 24, ""), nfcRadio}
	b := world.run(t, derived(fcc, phablet, append(radios, "simultaneous: [{radios: [lte, nr, wifi, n]}]")...)).want(t, pass).
		counts(t, map[string]int{"n": 6})
	for _, sum := range b.Simultaneous {
		if isLimb := sum.Exposure == "limb"; isLimb && math.Abs(sum.SAR-2.716) > 1e-9 || !isLimb && len(sum.Terms) != 3 {
			t.Errorf("got %+v", sum)
		}
	}
	world.run(t, derived(fcc, phablet, append(radios, "simultaneous: [{radios: [lte, nr, wifi]}]")...)).want(t, incomplete, "n is on beside")
	for _, sets := range []string{"[{radios: [lte, nr]}, {radios: [wifi, n]}]", "[{radios: [lte, nr]}, {radios: [lte, n]}, {radios: [nr, wifi, n]}]"} {
		world.run(t, derived(fcc, phablet, append(radios, "simultaneous: "+sets)...)).want(t, incomplete, "lacks a sum with lte, nr")
	}
}

func TestNFCHasLimbTestsOfItsOwnInASmallHandset(t *testing.T) {
	text := derived(fcc, handset, oneChannel, nfcRadio)
	bench{sar: level(0.5)}.run(t, text).want(t, pass).counts(t, map[string]int{"n": 6, "r": 6, "r/limb back": 0})
	bench{sar: byName(map[string]float64{"r": 0.5, "n": 8.1})}.run(t, text).want(t, fail, "over the limit of 4")
}

func TestNFCMayLieInTheNoiseIfTheProbeWorks(t *testing.T) {
	noisy(byName(map[string]float64{"r": 0.5, "n": 0}), false).run(t, derived(fcc, handset, oneChannel, nfcRadio)).want(t, pass).
		counts(t, map[string]int{"n": 12})
	noisy(level(0), false).run(t, derived(fcc, handset, plainRadio("r", 0, ""), nfcRadio)).want(t, incomplete, "that the probe works")
}
