package plan

import (
	"strings"
	"testing"

	"sard/record"
)

var verified = Options{AreaEstimateVerified: func(float64) bool { return true }}

func zoomed(b *bench) string {
	var names []string
	for _, r := range b.Tests {
		if r.Status == record.StatusMeasured && r.Repeat == 0 {
			names = append(names, r.Position)
		}
	}
	return strings.Join(names, " ")
}

func TestTheHighestOfEachGroupIsZoomed(t *testing.T) {
	for _, v := range []struct {
		sars                map[string]float64
		zoomed              string
		scans, zooms, moves int
	}{
		{map[string]float64{"a": 0.2, "b": 0.3, "c": 0.5}, "c", 3, 1, 3},
		{map[string]float64{"a": 0.5, "b": 0.3, "c": 0.2}, "a", 4, 1, 4},
		{map[string]float64{"a": 0.9, "b": 0.3, "c": 0.5}, "a c", 7, 3, 4},     // with a repeat, and a zoom that waits for the other channels
		{map[string]float64{"a": 0.2, "b": 0.3, "c": 1.3}, "c c c b", 7, 5, 5}, // above 1.2 no estimate stands
	} {
		b := bench{opts: verified, sar: byName(v.sars)}.run(t, document(tec, "a b c", plainRadio("r", 24, ""))).want(t, pass)
		if zoomed(b) != v.zoomed || len(b.scans) != v.scans || b.zooms != v.zooms || b.moves != v.moves {
			t.Errorf("%+v: zoomed %s; %d scans, %d zooms, %d moves", v, zoomed(b), len(b.scans), b.zooms, b.moves)
		}
	}
}

func TestWhereEstimatesAreAllowed(t *testing.T) {
	plain, rising := plainRadio("r", 24, ""), byName(map[string]float64{"b": 0.2})
	for _, v := range []struct {
		opts         Options
		text, zoomed string
	}{
		{Options{}, document(tec, "a b", plain), "a b"},
		{verified, document(tec, "a b", plain, "area_estimate: false"), "a b"},
		{verified, document(fcc, "a b", plain), "a b"},
		{verified, document("icnirp", "a b", plain), "a b b b"},
		{verified, document(tec, "a b", "  - {name: r, band_mhz: [3001, 3001], tune_up_dbm: 24}"), "a b"},
		{verified, strings.ReplaceAll(document(tec, "a b", plain), "body", "limb"), "a b"},
		{verified, document(fcc, "a b", plain, "area_estimate: true"), "b"},
	} {
		b := bench{opts: v.opts, sar: rising}.run(t, v.text).want(t, pass)
		if zoomed(b) != v.zoomed || (v.zoomed == "b") != strings.Contains(b.Tests[0].Reason, "sard's own estimator, not the algorithm") {
			t.Errorf("%s\nzoomed %s: %s", v.text, zoomed(b), b.Tests[0].Reason)
		}
	}
}

func TestAPoorEstimateSendsTheGroupBack(t *testing.T) {
	for off, want := range map[float64]string{0.1: "c", 0.101: "c a b"} {
		b := bench{opts: verified, sar: byName(map[string]float64{"c": 0.5}), alter: func(_ Task, m *record.Measurement) {
			if !m.Estimated {
				m.SAR1g += off
			}
		}}.run(t, document(tec, "a b c", plainRadio("r", 24, ""))).want(t, pass)
		if zoomed(b) != want {
			t.Errorf("off by %v: zoomed %s", off, zoomed(b))
		}
	}
}

func TestTheLikelyWorstPositionZoomsAtOnce(t *testing.T) {
	text := derived(tec, "category: dongle, size_mm: [80, 40, 20], antennas: [{name: x, position_mm: [0, 0, 9]}]", plainRadio("r", 24, "antenna: x,"))
	b := bench{opts: verified, sar: byName(map[string]float64{"front": 0.3})}.run(t, text).want(t, pass)
	if b.scans[0].Test.Position != "front" || zoomed(b) != "front" || len(b.scans) != 5 || b.moves != 5 {
		t.Errorf("zoomed %s in %d scans and %d moves", zoomed(b), len(b.scans), b.moves)
	}
}

func TestTheTestThatIsRepeatedHasAZoomScan(t *testing.T) {
	// Channel 3 has the highest measured SAR, and channel 1 the highest reported.
	text := document(tec, "a", `  - {name: r, band_mhz: [1850, 1910], tune_up_dbm: 24, channels: [{freq_mhz: 1855, conducted_dbm: 23},
      {freq_mhz: 1880, conducted_dbm: 24}, {freq_mhz: 1905, conducted_dbm: 24}]}`)
	b := bench{opts: verified, sar: func(t record.Test) float64 { return []float64{0.85, 0.82, 0.9}[t.Channel-1] }}.run(t, text).want(t, pass)
	for _, r := range b.Tests {
		if r.Channel == 3 && r.Status != record.StatusMeasured {
			t.Errorf("%+v", r)
		}
	}
	if len(b.Repeats) != 1 || b.Repeats[0].Test.Channel != 3 {
		t.Errorf("%+v", b.Repeats)
	}
}
