package plan

import (
	"math"

	"sard/internal/input/campaign"
)

// separatePeaks tries the peak separation ratio on every pair, and returns the terms of those that fail.
func separatePeaks(c combination, place *position, terms []term, j *judgement) (pairs []Pair, tooClose []term) {
	failed := make([]bool, len(terms))
	for i, a := range terms {
		for k, b := range terms[:i] {
			pair := worstPair(c, place, b, a, j)
			pairs = append(pairs, pair)
			failed[i], failed[k] = failed[i] || !pair.Met, failed[k] || !pair.Met
		}
	}
	for i, t := range terms {
		if failed[i] {
			tooClose = append(tooClose, t)
		}
	}
	return pairs, tooClose
}

// peak is a place where a term has a local maximum, or may have it.
type peak struct {
	x, y, sar float64
	// lesser is set for all but the term's highest.
	lesser bool
}

// worstPair also tries the lesser peaks, where two of them add up to more than the limit: the
// highest peaks may lie far apart while others coincide.
func worstPair(c combination, place *position, a, b term, j *judgement) Pair {
	worst := Pair{Radios: [2]string{a.Radio, b.Radio}, Reason: "the place of a peak is not known"}
	var highestRatio float64
	for _, from := range peaksOf(a, place) {
		for _, to := range peaksOf(b, place) {
			lesser := from.lesser || to.lesser
			if lesser && from.sar+to.sar <= c.condition.Limit().SAR {
				continue
			}
			mm := chordMM(place, math.Hypot(from.x-to.x, from.y-to.y))
			if a.Basis == BasisPower && b.Basis == BasisPower {
				mm = antennaGapMM(a.antenna(), b.antenna())
			}
			if unrounded := math.Pow(from.sar+to.sar, 1.5) / mm; !(unrounded < highestRatio) {
				ratio, ruling := c.condition.PeakSeparation(from.sar, to.sar, mm)
				highestRatio, worst = unrounded, Pair{worst.Radios, mm, ratio, ruling.Holds, ruling.Reason}
				j.rests(ruling.Unconfirmed)
				if lesser {
					worst.Reason += ", at a lesser peak"
				}
			}
		}
	}
	return worst
}

// chordMM is the least that the straight line can be between peaks placed along the surface.
func chordMM(place *position, alongMM float64) float64 {
	const minRadiusMM = 60
	if place.Phantom == flat {
		return alongMM
	}
	return 2 * minRadiusMM * math.Sin(min(alongMM/(2*minRadiusMM), math.Pi/2))
}

func (t term) antenna() *campaign.Antenna { return t.row.series.family.radio.antenna }

func peaksOf(t term, place *position) []peak {
	switch {
	case t.Basis == BasisMeasured:
		return measuredPeaks(t)
	case t.Basis == BasisPower && t.antenna() != nil:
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
			peaks = append(peaks, peak{zoom.PeakMM[0], zoom.PeakMM[1], t.SAR * sar / highest, sar < highest})
		}
	}
	return peaks
}

// assumedPeaks puts the peak of an excluded radio at its antenna and, as nothing fixes which way
// round the device was laid, at each of its mirror images.
func assumedPeaks(t term, place *position) (peaks []peak) {
	at := t.antenna().PositionMM
	x, y := at[0], at[1]
	switch place.Face {
	case "left", "right":
		y = at[2]
	case "top", "bottom":
		x, y = at[1], at[2]
	}
	xs := []float64{x, -x}
	if place.atEar() {
		xs = []float64{x + place.CentreMM[0]}
	}
	for _, x := range xs {
		peaks = append(peaks, peak{x: x, y: y, sar: t.SAR}, peak{x: x, y: -y, sar: t.SAR})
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
