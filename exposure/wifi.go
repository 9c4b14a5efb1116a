package exposure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// The modulations of Wi-Fi.
const (
	DSSS Modulation = "dsss"
	OFDM Modulation = "ofdm"
)

// The reductions are those of KDB 248227.
var wifi = Traits{
	Name: WiFi, UsualWidthMHz: 20, DataOnly: true, RanksPositions: true, Modulations: []Modulation{DSSS, OFDM},
	Twins: &Twins{BandsMHz: [2][2]float64{{5150, 5250}, {5250, 5350}}, Procedure: WiFiOFDM, Step: OtherUNIIBand},
	bands: []Band{
		{"2.4", 2400, 2495, false, []run{{1, 13, 2_412_000, 5000}, {14, 14, 2_484_000, 5000}}},
		{"5", 4900, 5925, false, []run{{32, 181, 5_160_000, 5000}, {182, 196, 4_910_000, 5000}}},
		{"6", 5925, 7125, false, []run{{1, 1, 5_955_000, 5000}, {2, 2, 5_935_000, 5000}, {3, 233, 5_965_000, 5000}}},
	},
	plans: []BandPlan{
		wifiPlan("2.4", "2.4", 2400, 2483.5), wifiPlan("5.2", "5", 5150, 5250), wifiPlan("5.3", "5", 5250, 5350),
		wifiPlan("5.6", "5", 5470, 5730), wifiPlan("5.8", "5", 5730, 5850), wifiPlan("6", "6", 5925, 7125),
	},
	regional: map[string]allocations{
		"5.6": {Elsewhere: {{5470, 5725}}, USA: {{5470, 5730}}, Canada: {{5470, 5600}, {5650, 5730}}},
		"6":   {Elsewhere: {{5945, 6425}}, USA: {{5925, 7125}}, Canada: {{5925, 7125}}},
	},
	aliases:   map[string]string{"u-nii-1": "5.2", "u-nii-2a": "5.3", "u-nii-2c": "5.6", "5.5": "5.6", "u-nii-3": "5.8"},
	Parts:     [][2]float64{{2400, 2500}, {4900, 5100}, {5150, 5350}, {5470, 5730}, {5730, 5925}, {5925, 7125}},
	PowersDBm: [2]float64{-10, 36}, otherBandsMHz: [][2]float64{{755, 930}, {45_000, 71_000}}, unlisted: unlistedWiFi,
	snap: wifiCentre, arrange: arrangeWiFi, fullDuty: true,
	channels: map[Procedure]channelRule{WiFiDSSS: {wifiStrongestFirst, dsssChannels}, WiFiOFDM: {wifiStrongestFirst, ofdmChannels}},
	steps: map[Step]stepRule{
		OFDMAfterDSSS: {"ofdm-after-dsss", wifiStep("OFDM at 2.4 GHz")},
		FurtherOFDM:   {"further-ofdm", wifiStep("further OFDM configuration", "the step of KDB 248227 for further OFDM configurations")},
		OtherUNIIBand: {"twin-band", wifiStep("U-NII-1 and U-NII-2A")},
	},
	dutyDoubt: func(test, _ float64, _, _ bool) string {
		if test < 0.85 {
			return fmt.Sprintf("the test duty cycle is %.3g, and KDB 248227 expects at least 0.85 (unconfirmed)", test)
		}
		return ""
	},
}

const wifiStrongestFirst = "KDB 248227: the channel with the highest power comes first"

func wifiPlan(name, numbering string, lowMHz, highMHz float64) BandPlan {
	return BandPlan{Name: name, Numbering: numbering, PartsMHz: [][2]float64{{lowMHz, highMHz}}}
}

// wifiCentre moves a frequency above 5 GHz to a channel that is in use: there, channels lie
// side by side from the start of each block, and most numbers are skipped. Those of 320 MHz overlap by half.
func wifiCentre(freqMHz, low, high, bandwidthMHz float64) float64 {
	best, nearest, width := freqMHz, math.Inf(1), max(20, bandwidthMHz)
	if freqMHz < 5000 {
		return freqMHz
	}
	for _, block := range [][2]float64{{5170, 5330}, {5490, 5730}, {5735, 5895}, {5945, 7125}} {
		for f := block[0] + width/2; f < block[1]; f += min(width, 160) {
			if off := math.Abs(f - freqMHz); f >= low && f <= high && off < nearest {
				best, nearest = f, off
			}
		}
	}
	return best
}

// arrangeWiFi takes DSSS first. Of the OFDM modes it takes that with the most power, then the widest, then the first listed.
func arrangeWiFi(modes []*Mode) {
	for _, m := range modes {
		m.Procedure = map[Modulation]Procedure{DSSS: WiFiDSSS, OFDM: WiFiOFDM}[m.Modulation]
	}
	slices.SortStableFunc(modes, func(a, b *Mode) int {
		return cmp.Or(cmp.Compare(a.Procedure, b.Procedure), cmp.Compare(b.SpecifiedDBm, a.SpecifiedDBm),
			cmp.Compare(b.BandwidthMHz, a.BandwidthMHz))
	})
	ofdm := where(modes, func(m *Mode) bool { return m.Procedure == WiFiOFDM })
	for i, m := range ofdm {
		m.gateOn(OFDMAfterDSSS, where(modes, func(m *Mode) bool { return m.Procedure == WiFiDSSS }), nil)
		m.gateOn(FurtherOFDM, ofdm[:min(i, 1)], nil)
	}
}

// unlistedWiFi wants both modulations at 2.4 GHz.
func unlistedWiFi(modes []*Mode, lowMHz float64) []UnlistedMode {
	has := func(modulation Modulation) bool {
		return slices.ContainsFunc(modes, func(m *Mode) bool { return m.Modulation == modulation })
	}
	switch {
	case lowMHz > 2500:
	case !has(DSSS):
		return []UnlistedMode{{Name: "802.11b (dsss)", Clause: "KDB 248227"}}
	case !has(OFDM):
		return []UnlistedMode{{Name: "OFDM", Clause: "KDB 248227", Above1g: 1.2}}
	}
	return nil
}

func wifiStep(name string, facts ...string) func(Condition, Trial, float64) Decision {
	return func(c Condition, earlier Trial, excessDB float64) Decision {
		return c.after("KDB 248227, "+name, earlier.scaledBy(excessDB), 1.2, facts...)
	}
}

func dsssChannels(c Condition, _ float64, trials []Trial) []Decision {
	rest := c.after("KDB 248227", trials[0], 0.8)
	decisions := slices.Repeat([]Decision{rest}, len(trials))
	for i := 2; i < len(trials) && rest.Need != Reduced; i++ {
		a, b := trials[0], trials[1]
		higher := Trial{Name: "the higher of " + a.Name + " and " + b.Name, Tested: a.Tested && b.Tested, SAR: max(a.SAR, b.SAR)}
		decisions[i] = c.after("KDB 248227", higher, 1.2)
	}
	return decisions
}

func ofdmChannels(c Condition, _ float64, trials []Trial) []Decision {
	return c.untilLow(trials, c.after("KDB 248227", trials[0], 0.8), 1.2)
}

// untilLow decides the second trial as given, and goes on through the others until one is at or below the level.
func (c Condition) untilLow(trials []Trial, second Decision, level1g float64) []Decision {
	decisions := slices.Repeat([]Decision{second}, len(trials))
	for i := 2; i < len(trials); i++ {
		decisions[i] = decisions[i-1]
		if decisions[i].Need == Required {
			decisions[i] = c.after("KDB 248227", trials[i-1], level1g)
		}
	}
	return decisions
}

// WiFiPositions decides the head or hotspot positions of a Wi-Fi mode (KDB 248227). The trials
// are the positions in falling order of extrapolated peak SAR.
func (c Condition) WiFiPositions(trials []Trial) []Decision {
	if len(trials) == 0 {
		return []Decision{}
	}
	decisions := c.untilLow(trials, c.after("KDB 248227, initial test position", trials[0], 0.4), 0.8)
	decisions[0] = Decision{Need: Required, Reason: "KDB 248227: the position with the highest peak SAR"}
	for i := range decisions {
		decisions[i].Code = "position-order"
	}
	return decisions
}
