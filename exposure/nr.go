package exposure

import "slices"

var nr = Traits{
	Name: NR, UsualWidthMHz: 10, Cellular: true, PowersDBm: cellularDBm, bands: nrBands(),
	otherBandsMHz: append([][2]float64{{5925, 7125}, {24_250, 71_000}}, otherLTEBandsMHz...),
}

// nrBands ends with the whole raster, since an NR channel's number fixes its frequency in any band.
func nrBands() (bands []Band) {
	raster := []run{{0, 599_999, 0, 5}, {600_000, 2_016_666, 3_000_000, 15}, {2_016_667, 3_279_165, 24_250_080, 60}}
	shared := []string{"1", "2", "3", "5", "7", "8", "12", "20", "25", "28", "38", "40", "41", "66", "71"}
	for _, b := range lteBands {
		if slices.Contains(shared, b.Name) {
			bands = append(bands, Band{"n" + b.Name, b.LowMHz, b.HighMHz, b.TDD, raster})
		}
	}
	return append(bands, Band{"n77", 3300, 4200, true, raster}, Band{"n78", 3300, 3800, true, raster},
		Band{"n79", 4400, 5000, true, raster}, Band{"any", 0, 100_000, false, raster})
}
