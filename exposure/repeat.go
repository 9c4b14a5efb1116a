package exposure

import (
	"fmt"
	"slices"
)

// Repeat decides whether the highest measured SAR of a band is measured once more
// (KDB 865664 D01). measured holds the original value, then the repeats so far.
func (c Condition) Repeat(measured []float64) Ruling {
	if len(measured) == 0 || len(measured) > 3 || c.Rules.Set().NoRepeats {
		return Ruling{}
	}
	scale := c.Limit().SAR / baseLimit
	highest := slices.Max(measured)
	ratio := highest / slices.Min(measured)
	level := scale * [...]float64{0.8, 1.45, 1.5}[len(measured)-1]
	reaches, varies := atMost(level, highest), !atMost(ratio, 1.2)
	r := Ruling{Holds: reaches,
		Reason: fmt.Sprintf("KDB 865664 D01: the highest measured SAR is %s W/kg, against %s", num(highest), num(level))}
	if len(measured) == 1 {
		return r
	}
	r.Holds = reaches && varies || len(measured) == 2 && (reaches || varies)
	r.Reason += "; largest over smallest is " + versus(ratio, 1.2)
	return r
}

// bandEdgesMHz divide the points at which probes are calibrated, such as 750, 835 and 900 MHz.
var bandEdgesMHz = []float64{
	50, 100, 225, 375, 550, 800, 870, 1100, 1550, 1675, 1820, 1930, 2150, 2400, 2495, 2900, 3400, 3600, 3800, 4000, 4300, 4700,
	5050, 5400, 5730, 5925,
}

// FrequencyBand numbers the band that a radio's centre lies in. Radios in one band share their repeats.
func FrequencyBand(centreMHz float64) int {
	band, _ := slices.BinarySearch(bandEdgesMHz, centreMHz)
	return band
}
