package world

import (
	"math"
	"slices"
)

// band is a kind of radio.
type band struct {
	name, technology string
	edgesMHz         [2]float64
	// channelsMHz are the centres of the channels that a laboratory would list.
	channelsMHz  []float64
	bandwidthMHz float64
	// tuneUpDBm is too high for an exclusion, unless the radio is weak.
	tuneUpDBm float64
	weak      bool
	decayMM   float64
	// modes are those that such a radio may have in place of a single signal.
	modes []modeKind
	// plan is set for a band that the campaign gives by its name.
	plan *bandPlan
}

// modeKind is a mode, and the tune-up limits that it may have relative to its radio's.
type modeKind struct {
	name, modulation, allocation string
	secondary                    bool
	slots, powerClass            int
	aggregation                  string
	// widthMHz is set for one that is narrower than the band's widest.
	widthMHz  float64
	offsetsDB []float64
}

var (
	gsmModes  = []modeKind{{name: "voice", slots: 1, offsetsDB: []float64{0}}, {name: "GPRS", slots: 2, offsetsDB: []float64{-1.5, -3.5}}}
	umtsModes = []modeKind{{name: "RMC", offsetsDB: []float64{0}}, {name: "HSPA", secondary: true, offsetsDB: []float64{-1, 0, 1}}}
	lteModes  = []modeKind{
		{name: "QPSK 1 RB", modulation: "qpsk", allocation: "1rb", offsetsDB: []float64{0}},
		{name: "QPSK 50 %", modulation: "qpsk", allocation: "half", offsetsDB: []float64{-1, 0}},
		{name: "QPSK 100 %", modulation: "qpsk", allocation: "full", offsetsDB: []float64{-1.5, -1, 0}},
		{name: "16QAM 1 RB", modulation: "qam", allocation: "1rb", offsetsDB: []float64{-1, 0.4, 1}},
	}
	wifi2Modes = []modeKind{
		{name: "b", modulation: "dsss", offsetsDB: []float64{0}}, {name: "g", modulation: "ofdm", offsetsDB: []float64{-1, 0, 1}},
	}
	wifi5Modes = []modeKind{
		{name: "a", modulation: "ofdm", offsetsDB: []float64{0}}, {name: "n", modulation: "ofdm", offsetsDB: []float64{-1, 0, 1}},
	}
)

var (
	gsm850  = band{"GSM 850", "gsm", [2]float64{824, 849}, []float64{824.2, 836.6, 848.8}, 0, 33, false, 19, gsmModes, nil}
	gsm1900 = band{"PCS 1900", "gsm", [2]float64{1850, 1910}, []float64{1850.2, 1880, 1909.8}, 0, 30, false, 12, gsmModes, nil}
	umts2   = band{"UMTS 2", "wcdma", [2]float64{1850, 1910}, []float64{1852.4, 1880, 1907.6}, 0, 24, false, 12, umtsModes, nil}
	lte4    = band{"LTE 4", "lte", [2]float64{1710, 1755}, []float64{1715, 1732.5, 1750}, 10, 24, false, 12, lteModes, nil}
	lte13   = band{"LTE 13", "lte", [2]float64{777, 787}, []float64{782}, 10, 24.5, false, 19, lteModes, nil}
	nr78    = band{"NR n78", "nr", [2]float64{3450, 3550}, []float64{3460.02, 3499.98, 3540}, 20, 24, false, 5.6, nil, nil}
	wifi2   = band{"WLAN", "wifi", [2]float64{2402, 2472}, []float64{2412, 2437, 2462}, 0, 19, false, 9, wifi2Modes, nil}
	unii1   = band{"U-NII-1", "wifi", [2]float64{5170, 5250}, []float64{5180, 5200, 5240}, 0, 19, false, 3.4, wifi5Modes, nil}
	unii3   = band{"U-NII-3", "wifi", [2]float64{5735, 5835}, []float64{5745, 5785, 5825}, 0, 19, false, 3.1, wifi5Modes, nil}
	wifi5   = band{"WLAN 5", "wifi", [2]float64{5170, 5835},
		[]float64{5180, 5200, 5240, 5260, 5280, 5320, 5500, 5580, 5660, 5720, 5745, 5785, 5825}, 0, 19, false, 3.2, wifi5Modes, nil}
	uhf       = band{"UHF", "generic", [2]float64{450, 470}, []float64{450, 460, 470}, 0, 35, false, 22, nil, nil}
	ism915    = band{"ISM 915", "generic", [2]float64{902, 928}, []float64{902, 915, 928}, 0, 26, false, 18, nil, nil}
	link868   = band{"Link 868", "generic", [2]float64{868, 868.6}, []float64{868.3}, 0, 26, false, 18, nil, nil}
	link1920  = band{"Link 1920", "generic", [2]float64{1921, 1923}, []float64{1922}, 0, 23, false, 12, nil, nil}
	link2450  = band{"Link 2450", "generic", [2]float64{2449, 2451}, []float64{2450}, 0, 21, false, 9, nil, nil}
	bluetooth = band{"Bluetooth", "bluetooth", [2]float64{2400, 2483.5}, []float64{2402, 2441, 2480}, 0, 4, true, 9, nil, nil}
	medRadio  = band{"MedRadio", "generic", [2]float64{403, 404}, []float64{403.5}, 0, -8, true, 22, nil, nil}

	everyBand = []band{gsm850, gsm1900, umts2, lte4, lte13, nr78, wifi2, unii1, unii3, ism915, link868, link1920, link2450, bluetooth}
	// oneChannelBands take the fewest scans.
	oneChannelBands = []band{lte13, link868, link1920}
)

// narrowestMM is the least width of a peak, as a standard deviation: 0.4 of the area scan's step.
func (b band) narrowestMM() float64 {
	switch freqMHz := b.edgesMHz[1]; {
	case freqMHz <= 2000:
		return 6
	case freqMHz <= 4000:
		return 4.8
	}
	return 4
}

func (b band) isCellular() bool {
	return slices.Contains([]string{"gsm", "wcdma", "lte", "nr"}, b.technology)
}

// requiredChannels is the number of KDB 447498 4.1 6).
func (b band) requiredChannels() int {
	low, high := b.channelsMHz[0], b.channelsMHz[len(b.channelsMHz)-1]
	middle := (low + high) / 2
	return int(math.Round(math.Sqrt(100*(high-low)/middle) * math.Pow(middle/100, 0.2)))
}

// part numbers the parts of a band that are tested each by itself. U-NII-1 and 2A stand for each other, so they are one.
func part(freqMHz float64) int {
	switch {
	case freqMHz > 5730:
		return 2
	case freqMHz > 5400:
		return 1
	}
	return 0
}

// zone is the range of frequencies that behave as the channel with that index does. Those of the outer channels
// end just inside them, so that no other channel can stand in for the end of the band.
func (b band) zone(index int) [2]float64 {
	border := func(below int) float64 {
		low, high := b.channelsMHz[below], b.channelsMHz[below+1]
		slackMHz := min(2, (high-low)/2)
		switch {
		case b.partOf(low) != b.partOf(high):
			return b.plan.partsMHz[b.partOf(low)][1]
		case below == 0:
			return low + slackMHz
		case below == len(b.channelsMHz)-2:
			return high - slackMHz
		}
		return (low+high)/2 + 0.01
	}
	zone := [2]float64{max(0, b.edgesMHz[0]-50), b.edgesMHz[1] + 50}
	if index > 0 {
		zone[0] = border(index-1) + 0.001
	}
	if index < len(b.channelsMHz)-1 {
		zone[1] = border(index)
	}
	return zone
}

// channelAt is the index of the channel whose zone has a frequency.
func (b band) channelAt(freqMHz float64) (index int) {
	for index < len(b.channelsMHz)-1 && freqMHz > b.zone(index)[1] {
		index++
	}
	return index
}
