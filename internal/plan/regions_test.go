package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// The middle channels' 10 g SAR in eight positions, and those that get the other channels, are a worked example of IEC 62209-1.
func TestIECTestsTheOtherChannelsAtTheHighestPositionAndWithin3dB(t *testing.T) {
	for sars, want := range map[[8]float64]string{
		{1.046, 0.752, 0.962, 0.662, 0.704, 1.519, 0.831, 1.183}: "168",
		{0.535, 0.774, 1.078, 0.672, 1.252, 0.717, 0.952, 0.575}: "35",
		{0.498, 0.480, 0.576, 0.335, 0.559, 0.321, 0.434, 0.433}: "3",
	} {
		sar, counts := map[string]float64{}, map[string]int{"repeat 1": 0}
		for i, value := range sars {
			position := fmt.Sprint("p", i+1)
			sar[position], counts[position] = 2*value, 1+2*strings.Count(want, position[1:])
		}
		bench{sar: byName(sar)}.run(t, document("icnirp", "p1 p2 p3 p4 p5 p6 p7 p8", plainRadio("r", 24, ""))).want(t, pass).counts(t, counts)
	}
	for _, rules := range []string{"icnirp", "rss102-5", "rss102-6"} {
		bench{sar: byKey(map[string]float64{"b": 0.2, "b/1": 5})}.run(t, document(rules, "a b", plainRadio("r", 24, ""))).want(t, fail, "channel 1")
	}
}

func TestTheEUTestsEverySideAndMode(t *testing.T) {
	const radio = `  - {name: r, technology: wifi, band_mhz: [2427, 2447], antenna: x, tune_up_dbm: 18,
      modes: [{name: b, modulation: dsss}, {name: g, modulation: ofdm, tune_up_dbm: 17}]}`
	b := bench{sar: level(0.2)}.run(t, derived("icnirp", handset+", body_separation_mm: 15, antennas: [{name: x, position_mm: [-60, 0, 0]}]", radio)).
		want(t, pass).counts(t, map[string]int{"bottom edge": 2, "limb bottom edge": 2, "r": 2 * 16})
	if i := slices.IndexFunc(b.Positions, func(p Position) bool { return p.SeparationMM > 5 }); i >= 0 {
		t.Errorf("%+v", b.Positions[i])
	}
	// At contact, a side's scan serves the trunk and the limbs.
	bench{sar: level(0.2)}.run(t, derived("icnirp", handset+", body_separation_mm: 0", radio)).counts(t, map[string]int{"r": 2 * 10})
	bench{sar: level(0.2)}.run(t, derived("icnirp", "category: tablet, size_mm: [240, 160, 8]", radio)).counts(t, map[string]int{"front": 2})
}

func TestCanadasSums(t *testing.T) {
	// (1.2 / 1.6 + 1.2 / 1.6)^1.5 is 1.837, which is 0.02 of 91.9 mm.
	pair := func(rules string) string {
		return document(rules, "a", plainRadio("r", 24, ""), plainRadio("s", 24, ""), both)
	}
	for _, v := range []struct {
		rules   string
		mm      float64
		volumes int
	}{{"rss102-6", 92, 0}, {"rss102-6", 91, 1}, {"rss102-5", 200, 1}} {
		if b := (bench{sar: level(1.2), alter: apart(v.mm), volumeSAR: 1.3}).run(t, pair(v.rules)).want(t, pass); len(b.volumes) != v.volumes {
			t.Errorf("%+v: %d volume scans", v, len(b.volumes))
		}
	}
	// 1.5 mW is half of the 3 mW at 2450 MHz and 5 mm.
	b := bench{sar: level(1.3)}.run(t, document("rss102-6", "a", plainRadio("r", 24, ""), "  - {name: s, band_mhz: [2450, 2450], tune_up_dbm: 1.7609}", both))
	if got := b.want(t, pass).Simultaneous[0].Terms[1]; math.Abs(got.SAR-0.2) > 1e-4 {
		t.Errorf("%+v", got)
	}
}
