package plan

import (
	"math"

	"sard/internal/input/campaign"
)

// peak is a place where a term has a local maximum, or may have it.
type peak struct {
	x, y, sar float64
	// lesser is set for all but the term's highest.
	lesser bool
	of     term
}

func (t term) antenna() *campaign.Antenna { return t.row.series.family.radio.antenna }

// peaks gives each peak of each term the SAR of the other terms too. It is nil unless all their places are known.
func (s source) peaks(place *position) (peaks []peak) {
	for _, t := range s {
		for _, choice := range append([]term{t}, t.rivals...) {
			own := peaksOf(choice, place)
			if own == nil {
				return nil
			}
			for _, p := range own {
				p.sar, p.of = p.sar+(s.sar()-t.SAR), choice
				peaks = append(peaks, p)
			}
		}
	}
	return peaks
}

func peaksOf(t term, place *position) []peak {
	switch {
	case t.Basis == BasisMeasured:
		return measuredPeaks(t)
	case t.Basis == BasisPower && place.antennaBounds(t.antenna()) != nil:
		return assumedPeaks(t, place)
	}
	return nil
}

func measuredPeaks(t term) []peak {
	m := t.row.scan.Measurement
	var highest float64
	for _, zoom := range m.Zooms {
		highest = max(highest, zoomedIn(t.row.limit().Metric(), zoom))
	}
	peaks := []peak{{x: m.PeakMM[0], y: m.PeakMM[1], sar: t.SAR}}
	for _, zoom := range m.Zooms {
		if sar := zoomedIn(t.row.limit().Metric(), zoom); zoom.PeakMM != m.PeakMM {
			peaks = append(peaks, peak{x: zoom.PeakMM[0], y: zoom.PeakMM[1], sar: t.SAR * sar / highest, lesser: sar < highest})
		}
	}
	for _, lobe := range m.Lobes {
		peaks = append(peaks, peak{x: lobe.AtMM[0], y: lobe.AtMM[1], sar: t.SAR * lobe.Share, lesser: true})
	}
	return peaks
}

// assumedPeaks puts the peak of an excluded radio at its antenna.
func assumedPeaks(t term, place *position) (peaks []peak) {
	for _, at := range place.images(t.antenna().PositionMM) {
		peaks = append(peaks, peak{x: at[0], y: at[1], sar: t.SAR})
	}
	return peaks
}

// antennaGapMM is the distance between the nearest points of two antennas; 0 if it is not known.
func antennaGapMM(a, b *campaign.Antenna) (mm float64) {
	if a == nil || b == nil {
		return 0
	}
	for i := range a.PositionMM {
		mm = math.Hypot(mm, max(0, math.Abs(a.PositionMM[i]-b.PositionMM[i])-(a.SizeMM[i]+b.SizeMM[i])/2))
	}
	return mm
}
