package exposure

import (
	"math"
	"slices"
)

var nr = Traits{
	Name: NR, UsualWidthMHz: 10, Cellular: true, PowersDBm: cellularDBm, bands: nrBands(), WideChannels: true,
	Modulations: []Modulation{BPSK, QPSK, QAM, CPOFDM}, Allocations: []Allocation{OneRB, HalfRB, FullRB},
	arrange: arrangeLTE, unlisted: unlistedLTE, snap: nrCentre,
	regional: map[string]allocations{
		"n77": {USA: {{3450, 3550}, {3700, 3980}}, Canada: {{3450, 3980}}},
		"n78": {USA: {{3450, 3550}, {3700, 3800}}, Canada: {{3450, 3800}}},
	},
	widthsMHz: widthsByBand(map[[2]float64]string{
		{5, 10}: "n13 n14 n30", {5, 15}: "n12 n70", {5, 20}: "n2 n5 n8 n20 n26 n71", {5, 30}: "n28", {5, 40}: "n25 n38 n48 n66",
		{5, 50}: "n1 n3 n7", {5, 100}: "n40 n41", {10, 100}: "n77 n78 n79",
	}),
	otherBandsMHz: append([][2]float64{{5925, 7125}, {24_250, 71_000}}, otherLTEBandsMHz...),
}

// nrBands ends with the whole raster, since an NR channel's number fixes its frequency in any band.
func nrBands() (bands []Band) {
	raster := []run{{0, 599_999, 0, 5}, {600_000, 2_016_666, 3_000_000, 15}, {2_016_667, 3_279_165, 24_250_080, 60}}
	shared := []string{"1", "2", "3", "5", "7", "8", "12", "13", "14", "20", "25", "26", "28", "30", "38", "40", "41", "48", "66", "71"}
	for _, b := range lteBands {
		if slices.Contains(shared, b.Name) {
			bands = append(bands, Band{"n" + b.Name, b.LowMHz, b.HighMHz, b.TDD, raster})
		}
	}
	return append(bands, Band{"n70", 1695, 1710, false, raster}, Band{"n77", 3300, 4200, true, raster}, Band{"n78", 3300, 3800, true, raster},
		Band{"n79", 4400, 5000, true, raster}, Band{"any", 0, 100_000, false, raster})
}

// nrCentre moves a frequency to the raster of n41 and the bands above it, 30 kHz, or else to that of the others.
func nrCentre(freqMHz, _, highMHz, widthMHz float64) float64 {
	const topOfN38MHz = 2620
	stepMHz := 0.1
	if highMHz+widthMHz/2 > topOfN38MHz {
		stepMHz = 0.03
	}
	return roundTo(stepMHz*math.Round(freqMHz/stepMHz), 3)
}
