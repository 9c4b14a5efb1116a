package campaign

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/base/problem"
)

// width is that of a channel: the one given, or else the technology's usual one.
func (n numbering) width(bandwidthMHz float64) float64 {
	return cmp.Or(bandwidthMHz, n.technology.UsualWidthMHz)
}

// edges returns those of the radio's band. Filings often give a band by the centres of its outer channels.
func (n numbering) edges(bandwidthMHz float64) (low, high float64) {
	width := n.width(bandwidthMHz)
	if n.isNamed {
		return n.low, min(n.high, cmp.Or(n.usualTopMHz, n.high))
	}
	if n.technology.Parts != nil {
		for _, width := range []float64{n.technology.UsualWidthMHz, width} {
			isOneChannel := n.high-n.low == width && n.isCentre(n.low+width/2, width)
			if n.isCentre(n.low, width) && n.isCentre(n.high, width) && !isOneChannel {
				return n.low - width/2, n.high + width/2
			}
		}
		return n.low, min(n.high, cmp.Or(n.usualTopMHz, n.high))
	}
	low, high = n.low, n.high
	// Figures that both lie less than a channel inside the known band are centres.
	if len(n.bands) > 0 && low < high {
		known := n.bands[0]
		if low > known.LowMHz && low < known.LowMHz+width && high < known.HighMHz && high > known.HighMHz-width {
			return max(known.LowMHz, low-width/2), min(known.HighMHz, high+width/2)
		}
	}
	return low, high
}

// isCentre reports whether a channel of this width that is in use lies at a frequency.
func (n numbering) isCentre(freqMHz, widthMHz float64) bool {
	return n.technology.Snap(freqMHz, 0, math.Inf(1), widthMHz) == freqMHz && slices.ContainsFunc(n.bands, func(b exposure.Band) bool {
		_, found := b.Nearest(freqMHz, freqMHz, freqMHz)
		return found
	})
}

// partOf is the index of the last of the parts that begins at or below a frequency, or else 0.
func (n numbering) partOf(freqMHz float64) (index int) {
	for i, part := range n.parts {
		if part[0] <= freqMHz {
			index = i
		}
	}
	return index
}

// bandAt is the radio's band, or its part at a frequency if the region has split it.
func (n numbering) bandAt(freqMHz float64) [2]float64 {
	if len(n.plan.PartsMHz) > 1 {
		return n.parts[n.partOf(freqMHz)]
	}
	return [2]float64{n.low, n.high}
}

// isMiddleOnly reports whether a band cannot hold three channels of a known width without overlap (KDB 941225 D05).
func (n numbering) isMiddleOnly(bandMHz [2]float64, bandwidthMHz float64) bool {
	if !n.technology.WideChannels || n.rules.IECChannels || bandwidthMHz == 0 {
		return false
	}
	if len(n.plan.PartsMHz) < 2 {
		bandMHz[0], bandMHz[1] = n.edges(bandwidthMHz)
	}
	return bandMHz[1]-bandMHz[0] < 3*bandwidthMHz
}

// testedParts returns the edges of each part of the band that is tested by itself.
func (n numbering) testedParts(bandwidthMHz float64) (parts [][2]float64) {
	low, high := n.edges(bandwidthMHz)
	for _, part := range n.parts {
		if from, to := max(low, part[0]), min(high, part[1]); to-from >= n.width(bandwidthMHz) {
			parts = append(parts, [2]float64{from, to})
		}
	}
	if len(parts) > 1 || len(parts) == 1 && len(n.plan.PartsMHz) > 1 {
		return parts
	}
	return [][2]float64{{low, high}}
}

// spread picks the test channels of a part of the band.
func (n numbering) spread(part [2]float64, bandwidthMHz float64) (channels []Channel) {
	half := min(n.width(bandwidthMHz), part[1]-part[0]) / 2
	low, high := part[0]+half, part[1]-half
	minCount := 1
	if n.isNamed {
		minCount = 3
	}
	var freqs []float64
	switch {
	case n.isMiddleOnly(part, bandwidthMHz):
		freqs = []float64{(low + high) / 2}
	case n.rules.FCC && n.technology.Name == exposure.WiFi && high > exposure.MaxSARFreqMHz:
		freqs = exposure.SixGHzChannels(low, high)
	default:
		freqs = n.rules.TestChannels(part, 2*half, minCount)
	}
	for _, f := range freqs {
		if len(n.bands) > 0 && f >= n.bands[0].LowMHz && f <= n.bands[0].HighMHz {
			if number, found := n.bands[0].Nearest(f, low, high); found {
				f, _ = n.bands[0].FreqMHz(number)
			}
		}
		if snapped := n.technology.Snap(f, low, high, bandwidthMHz); snapped >= n.low && snapped <= n.high {
			f = snapped
		}
		if !slices.ContainsFunc(channels, func(c Channel) bool { return c.FreqMHz == f }) {
			channels = append(channels, Channel{FreqMHz: f})
		}
	}
	return channels
}

// unlisted returns the required channels that no listed one stands for.
func (n numbering) unlisted(listed []Carrier, bandwidthMHz float64) (channels []Channel) {
	for _, part := range n.testedParts(bandwidthMHz) {
		required := n.spread(part, bandwidthMHz)
		inPart := slices.DeleteFunc(slices.Clone(listed), func(c Carrier) bool { return c.Part != n.partOf(required[0].FreqMHz) })
		for i, ch := range required {
			reach := n.reach(part, bandwidthMHz, len(required))
			// A list that is long enough may space its inner channels in its own way.
			if len(inPart) >= len(required) && i > 0 && i < len(required)-1 {
				reach = max(reach, 0.4*(required[i+1].FreqMHz-required[i-1].FreqMHz))
			}
			if !slices.ContainsFunc(inPart, func(c Carrier) bool { return math.Abs(c.FreqMHz-ch.FreqMHz) <= reach }) {
				channels = append(channels, ch)
			}
		}
	}
	return channels
}

// reach is how far from one of count required channels a listed one may lie, and stand for it.
// It does if the two overlap, or if it is much nearer to that one than to the next.
func (n numbering) reach(part [2]float64, bandwidthMHz float64, count int) float64 {
	const shareOfSpacing = 0.4
	width := n.width(bandwidthMHz)
	span := part[1] - part[0] - width
	switch {
	case n.isMiddleOnly(part, bandwidthMHz), count > 1 && n.rules.IECChannels && n.technology.WideChannels:
		return max(shareOfSpacing*span/float64(max(2, count-1)), width/4) // all these channels overlap, so that says little
	case count == 1:
		return math.Inf(1)
	}
	return max(shareOfSpacing*span/float64(count-1), width-sameFreqMHz)
}

// addUnlisted completes a list of channels. Without a common tune-up limit, an added one gets the highest of the listed.
func (s *Setting) addUnlisted(n numbering, commonDBm *float64) {
	if b := n.bands; !n.isNamed && n.technology.Cellular && len(b) > 0 && b[0].LowMHz > 0 && n.high-n.low < (b[0].HighMHz-b[0].LowMHz)/2 {
		s.Notices = append(s.Notices, fmt.Sprintf("band_mhz is under half of band %s, %g to %g MHz; the rest is taken to be unused",
			b[0].Name, b[0].LowMHz, b[0].HighMHz))
	}
	channels := n.unlisted(s.Carriers, s.BandwidthMHz)
	if len(channels) == 0 || len(s.Carriers) == 0 {
		return
	}
	strongest := slices.MaxFunc(s.Carriers, func(a, b Carrier) int { return cmp.Compare(a.TuneUpDBm, b.TuneUpDBm) })
	last := slices.MaxFunc(s.Carriers, func(a, b Carrier) int { return cmp.Compare(a.Channel, b.Channel) })
	added, _ := n.carriers(channels, s.BandwidthMHz, last.Channel, new(problem.List))
	for _, c := range added {
		c.Origin, c.TuneUpDBm = Added, *cmp.Or(commonDBm, &strongest.TuneUpDBm)
		s.Carriers = append(s.Carriers, c)
	}
	slices.SortStableFunc(s.Carriers, func(a, b Carrier) int { return cmp.Compare(a.FreqMHz, b.FreqMHz) })
}
