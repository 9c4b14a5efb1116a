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

// centres returns, for each part of the band that is tested by itself, the lowest and highest frequency at which a channel fits.
func (n numbering) centres(bandwidthMHz float64) (parts [][2]float64) {
	low, high := n.edges(bandwidthMHz)
	width := n.width(bandwidthMHz)
	for _, part := range n.technology.Parts {
		if from, to := max(low, part[0])+width/2, min(high, part[1])-width/2; from <= to {
			parts = append(parts, [2]float64{from, to})
		}
	}
	if len(parts) > 1 {
		return parts
	}
	half := min(width, high-low) / 2
	return [][2]float64{{low + half, high - half}}
}

// spread picks the test channels of KDB 447498 4.1 6) from the lowest centre to the highest.
func (n numbering) spread(centres [2]float64, bandwidthMHz float64) (channels []Channel) {
	low, high := centres[0], centres[1]
	freqs := exposure.SpreadChannels(low, high)
	if n.needsMiddle && len(freqs)%2 == 0 {
		freqs = slices.Insert(freqs, len(freqs)/2, math.Round(500*(low+high))/1000)
	}
	for _, f := range freqs {
		if len(n.bands) > 0 && f >= n.bands[0].LowMHz && f <= n.bands[0].HighMHz {
			if number, found := n.bands[0].Nearest(f, low, high); found {
				f, _ = n.bands[0].FreqMHz(number)
			}
		}
		f = n.technology.Snap(f, low, high, bandwidthMHz)
		if !slices.ContainsFunc(channels, func(c Channel) bool { return c.FreqMHz == f }) {
			channels = append(channels, Channel{FreqMHz: f})
		}
	}
	return channels
}

// unlisted returns the required channels that no listed one stands for. One does if it lies in
// the same part of the band, and overlaps it or is much nearer to it than to the next.
func (n numbering) unlisted(listed []Carrier, bandwidthMHz float64) (channels []Channel) {
	const shareOfSpacing = 0.4
	for _, centres := range n.centres(bandwidthMHz) {
		required, reach := n.spread(centres, bandwidthMHz), math.Inf(1)
		if len(required) > 1 {
			spacing := (centres[1] - centres[0]) / float64(len(required)-1)
			reach = max(shareOfSpacing*spacing, n.width(bandwidthMHz)-sameFreqMHz)
		}
		for _, ch := range required {
			if !slices.ContainsFunc(listed, func(c Carrier) bool {
				return math.Abs(c.FreqMHz-ch.FreqMHz) <= reach && c.Part == n.technology.PartOf(ch.FreqMHz)
			}) {
				channels = append(channels, ch)
			}
		}
	}
	return channels
}

// addUnlisted completes a list of channels. Without a common tune-up limit, an added one gets the highest of the listed.
func (s *Setting) addUnlisted(n numbering, commonDBm *float64) {
	if b := n.bands; n.technology.Cellular && len(b) > 0 && b[0].LowMHz > 0 && n.high-n.low < (b[0].HighMHz-b[0].LowMHz)/2 {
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
