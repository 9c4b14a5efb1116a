package exposure

import (
	"math"
	"slices"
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
	return spread(lowMHz, highMHz, kdbChannelCount(lowMHz, highMHz))
}

func kdbChannelCount(lowMHz, highMHz float64) int {
	middle := (lowMHz + highMHz) / 2
	if count := roundTo(math.Sqrt(100*(highMHz-lowMHz)/middle)*math.Pow(middle/100, 0.2), 0); count > 1 {
		return int(count)
	}
	return 1
}

func spread(lowMHz, highMHz float64, count int) []float64 {
	if count == 1 {
		return []float64{(lowMHz + highMHz) / 2}
	}
	freqs := make([]float64, count)
	for i := range freqs {
		freqs[i] = roundTo(lowMHz+(highMHz-lowMHz)*float64(i)/float64(count-1), 3)
	}
	return freqs
}

// TestChannels returns the frequencies that the rule set asks for in a band whose channels are widthMHz wide: minCount at least.
func (r RuleSet) TestChannels(bandMHz [2]float64, widthMHz float64, minCount int) []float64 {
	half := min(widthMHz, bandMHz[1]-bandMHz[0]) / 2
	low, high := bandMHz[0]+half, bandMHz[1]-half
	count := kdbChannelCount(low, high)
	switch {
	case r.IECChannels && r.AcceptsKDBSteps:
		count = max(count, iecChannelCount(bandMHz))
	case r.IECChannels:
		count = iecChannelCount(bandMHz)
	}
	freqs := spread(low, high, max(count, minCount))
	if (r.IECChannels || r.MiddleChannelClause != "") && len(freqs)%2 == 0 {
		freqs = slices.Insert(freqs, len(freqs)/2, roundTo((low+high)/2, 3))
	}
	return freqs
}
