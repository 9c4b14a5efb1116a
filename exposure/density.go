package exposure

import (
	"fmt"
	"math"
)

// Above 6 GHz, power density near the device has a limit too. It is averaged over 4 cm², and given in W/m².
const (
	APD Quantity = "absorbed power density"
	IPD Quantity = "incident power density"
)

const densityAreaM2 = 4e-4

// AbsorbedDensity turns the peak 8 g SAR into the absorbed power density.
// Above 6 GHz hardly any power gets deeper than that cube's 20 mm.
func AbsorbedDensity(sar8g float64) float64 {
	const massPerAreaKgM2 = 20
	return massPerAreaKgM2 * sar8g
}

// DensityLimit is the most power density that is allowed near the device.
type DensityLimit struct {
	// Quantity is empty where there is no such limit.
	Quantity    Quantity
	WM2         float64
	Unconfirmed []string
}

// DensityLimit returns the limit at a frequency. Beyond the reach of a SAR bench it is always that of the incident density.
func (c Condition) DensityLimit(freqMHz float64) (l DensityLimit) {
	switch quantity := c.Rules.Set().NearDensity; {
	case quantity == "" || freqMHz <= MaxSARFreqMHz:
		return l
	case quantity == IPD:
		l = DensityLimit{IPD, 10, nil}
	case freqMHz <= MaxScanFreqMHz:
		l = DensityLimit{APD, 20, nil}
	default:
		l = DensityLimit{IPD, 55 / math.Pow(freqMHz/1000, 0.177), nil}
	}
	switch {
	case c.Population == Occupational:
		l.WM2, l.Unconfirmed = occupationalFactor*l.WM2, []string{"workers may have 5 times the power density"}
	case c.Rules.IsRSS102():
		l.Unconfirmed = []string{"above 6 GHz, RSS-102 has the limits of ICNIRP 2020 on power density"}
	}
	return l
}

// Judge holds a power density against the limit.
func (l DensityLimit) Judge(wm2 float64) Ruling {
	return Ruling{atMost(wm2, l.WM2), fmt.Sprintf("%s over 4 cm², %s W/m²", l.Quantity, versus(wm2, l.WM2)), l.Unconfirmed}
}

// SixGHzChannels returns the five frequencies at which the FCC wants Wi-Fi's 6 GHz band measured, given its outer channels.
func SixGHzChannels(lowMHz, highMHz float64) []float64 {
	const unii6MHz = 6485 // even steps could miss that narrow band
	freqs := spread(lowMHz, highMHz, 5)
	if freqs[1] < unii6MHz && freqs[3] > unii6MHz {
		freqs[2] = unii6MHz
	}
	return freqs
}

// AcrossSixGHz is the decision on those channels, in the position where the band's first channel is highest.
// settled is false while another position may prove higher.
func AcrossSixGHz(settled bool) Decision {
	d := Decision{Code: "highest-position", Reason: "the FCC wants five channels across the 6 GHz band, in its highest position",
		Unconfirmed: []string{"the FCC's interim procedure for 6 GHz Wi-Fi"}}
	if settled {
		d.Need = Required
	}
	return d
}
