package exposure

import (
	"math"
	"slices"
	"strconv"
)

// Technology is a kind of radio.
type Technology string

// The technologies.
const (
	GSM       Technology = "gsm"
	WCDMA     Technology = "wcdma"
	LTE       Technology = "lte"
	NR        Technology = "nr"
	WiFi      Technology = "wifi"
	Bluetooth Technology = "bluetooth"
	Generic   Technology = "generic"
)

// Band is a numbering of uplink channels. Numbers repeat between bands.
type Band struct {
	Name            string
	LowMHz, HighMHz float64
	TDD             bool
	runs            []run
}

// run is a range of channels, in whole kilohertz so that no sum is inexact.
type run struct{ first, last, firstKHz, stepKHz int }

func (r run) freqMHz(channel int) float64 {
	return float64(r.firstKHz+(channel-r.first)*r.stepKHz) / 1000
}

// Bands lists the bands that are known of a technology.
func (t Technology) Bands() []Band { return slices.Clone(bands[t]) }

// FreqMHz returns the frequency of a channel, if the band has one of that number.
func (b Band) FreqMHz(channel int) (float64, bool) {
	for _, r := range b.runs {
		if channel >= r.first && channel <= r.last {
			f := r.freqMHz(channel)
			return f, f >= b.LowMHz && f <= b.HighMHz
		}
	}
	return 0, false
}

// Nearest returns the channel nearest to a frequency, of those from lowMHz to highMHz.
func (b Band) Nearest(freqMHz, lowMHz, highMHz float64) (channel int, found bool) {
	lowMHz, highMHz = max(lowMHz, b.LowMHz), min(highMHz, b.HighMHz)
	least := math.Inf(1)
	for _, r := range b.runs {
		below := r.first + int(math.Floor((freqMHz*1000-float64(r.firstKHz))/float64(r.stepKHz)))
		for _, n := range []int{below + 1, below} {
			n = min(max(n, r.first), r.last)
			f := r.freqMHz(n)
			if off := math.Abs(f - freqMHz); off < least-slack && atMost(lowMHz, f) && atMost(f, highMHz) {
				channel, found, least = n, true, off
			}
		}
	}
	return channel, found
}

// SpreadChannels spreads the number of test channels of KDB 447498 4.1 6) evenly from the
// lowest channel's frequency to the highest's.
func SpreadChannels(lowMHz, highMHz float64) []float64 {
	middle := (lowMHz + highMHz) / 2
	count := roundTo(math.Sqrt(100*(highMHz-lowMHz)/middle)*math.Pow(middle/100, 0.2), 0)
	if !(count > 1) {
		return []float64{middle}
	}
	freqs := make([]float64, int(count))
	for i := range freqs {
		freqs[i] = roundTo(lowMHz+(highMHz-lowMHz)*float64(i)/(count-1), 3)
	}
	return freqs
}

var bands = map[Technology][]Band{
	GSM: {
		{"850", 824, 849, false, []run{{128, 251, 824_200, 200}}},
		{"900", 880, 915, false, []run{{0, 124, 890_000, 200}, {975, 1023, 880_200, 200}}},
		{"1800", 1710, 1785, false, []run{{512, 885, 1_710_200, 200}}},
		{"1900", 1850, 1910, false, []run{{512, 810, 1_850_200, 200}}},
	},
	WCDMA: {
		umtsBand(1, 0, 9612, 9888), umtsBand(2, 0, 9262, 9538), umtsBand(3, 1525, 937, 1288), umtsBand(4, 1450, 1312, 1513),
		umtsBand(5, 0, 4132, 4233), umtsBand(6, 0, 4162, 4188), umtsBand(8, 340, 2712, 2863), umtsBand(19, 770, 312, 363),
	},
	LTE: lteBands,
	NR:  nrBands(),
	WiFi: {
		{"2.4", 2400, 2495, false, []run{{1, 13, 2_412_000, 5000}, {14, 14, 2_484_000, 5000}}},
		{"5", 4900, 5925, false, []run{{32, 181, 5_160_000, 5000}, {182, 196, 4_910_000, 5000}}},
		{"6", 5925, 7125, false, []run{{1, 1, 5_955_000, 5000}, {2, 2, 5_935_000, 5000}, {3, 233, 5_965_000, 5000}}},
	},
	Bluetooth: {
		{"classic", 2400, 2483.5, false, []run{{0, 78, 2_402_000, 1000}}},
		{"le", 2400, 2483.5, false, []run{{0, 39, 2_402_000, 2000}}},
		{"le-index", 2400, 2483.5, false, []run{
			{0, 10, 2_404_000, 2000}, {11, 36, 2_428_000, 2000}, {37, 38, 2_402_000, 24_000}, {39, 39, 2_480_000, 2000},
		}},
	},
}

var lteBands = []Band{
	lteBand(1, 1920, 18000, 18599), lteBand(2, 1850, 18600, 19199), lteBand(3, 1710, 19200, 19949), lteBand(4, 1710, 19950, 20399),
	lteBand(5, 824, 20400, 20649), lteBand(7, 2500, 20750, 21449), lteBand(8, 880, 21450, 21799), lteBand(12, 699, 23010, 23179),
	lteBand(13, 777, 23180, 23279), lteBand(14, 788, 23280, 23379), lteBand(17, 704, 23730, 23849), lteBand(18, 815, 23850, 23999),
	lteBand(19, 830, 24000, 24149), lteBand(20, 832, 24150, 24449), lteBand(25, 1850, 26040, 26689), lteBand(26, 814, 26690, 27039),
	lteBand(28, 703, 27210, 27659), lteBand(30, 2305, 27660, 27759), lteBand(34, 2010, 36200, 36349), lteBand(38, 2570, 37750, 38249),
	lteBand(39, 1880, 38250, 38649), lteBand(40, 2300, 38650, 39649), lteBand(41, 2496, 39650, 41589), lteBand(42, 3400, 41590, 43589),
	lteBand(43, 3600, 43590, 45589), lteBand(48, 3550, 55240, 56739), lteBand(66, 1710, 131972, 132671), lteBand(71, 663, 133122, 133471),
}

func umtsBand(number, offsetMHz, first, last int) Band {
	const guardKHz = 2400
	lowKHz, highKHz := offsetMHz*1000+first*200, offsetMHz*1000+last*200
	return Band{strconv.Itoa(number), float64(lowKHz-guardKHz) / 1000, float64(highKHz+guardKHz) / 1000, false, []run{{first, last, lowKHz, 200}}}
}

func lteBand(number, lowMHz, first, last int) Band {
	tdd := number >= 33 && number <= 53
	return Band{strconv.Itoa(number), float64(lowMHz), float64(lowMHz + (last-first+1)/10), tdd, []run{{first, last, lowMHz * 1000, 100}}}
}

// nrBands ends with the whole raster, since an NR channel's number fixes its frequency in any band.
func nrBands() []Band {
	raster := []run{{0, 599_999, 0, 5}, {600_000, 2_016_666, 3_000_000, 15}, {2_016_667, 3_279_165, 24_250_080, 60}}
	shared := []string{"1", "2", "3", "5", "7", "8", "12", "20", "25", "28", "38", "40", "41", "66", "71"}
	var nr []Band
	for _, b := range lteBands {
		if slices.Contains(shared, b.Name) {
			nr = append(nr, Band{"n" + b.Name, b.LowMHz, b.HighMHz, b.TDD, raster})
		}
	}
	return append(nr, Band{"n77", 3300, 4200, true, raster}, Band{"n78", 3300, 3800, true, raster},
		Band{"n79", 4400, 5000, true, raster}, Band{"any", 0, 100_000, false, raster})
}
