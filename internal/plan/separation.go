package plan

import (
	"math"
	"slices"
	"strings"

	"sard/internal/input/campaign"
)

// source is one term, or several that lie together and count as one.
type source []term

func (s source) sar() (sum float64) {
	for _, t := range s {
		sum += t.SAR
	}
	return sum
}

func (s source) name() string {
	var names []string
	for _, t := range s {
		names = append(names, t.member.name())
	}
	return strings.Join(names, " + ")
}

const (
	// togetherMM is the distance within which two peaks are one source, whatever their ratio: about a 10 g cube.
	togetherMM = 25
	groupFact  = "radios that lie together count as one source only if their own sum is within the limit"
)

// separatePeaks merges the terms into sources until each pair of those meets the peak separation ratio.
// It returns every pair that it tried, and the terms of the sources whose own sum is over the limit.
func separatePeaks(c combination, place *position, terms []term, j *judgement) (pairs []Pair, tooClose []term) {
	var sources []source
	for _, t := range terms {
		if t.isSilent() {
			c.noise += t.SAR
		} else {
			sources = append(sources, source{t})
		}
	}
	switch {
	case len(sources) == 0:
		return nil, terms[:1]
	case len(sources) == 1 && c.condition.Sum([]float64{sources[0].sar() + c.noise}, c.mpeRatios).Holds:
		return nil, nil // only the stricter levels of aggregated bands were not met
	case len(sources) == 1 || c.aggregated:
		return nil, slices.Concat(sources...)
	}
	for merged := true; merged; {
		into, from := 0, 0
		for i, a := range sources {
			for k, b := range sources[:i] {
				pair := worstPair(c, place, b, a, j)
				if !slices.Contains(pairs, pair) {
					pairs = append(pairs, pair)
				}
				if from == 0 && (!pair.Met || pair.DistanceMM < togetherMM) {
					into, from = k, i
				}
			}
		}
		merged = from > 0
		if merged {
			sources[into] = append(sources[into], sources[from]...)
			sources = slices.Delete(sources, from, from+1)
		}
	}
	over := map[*radio]bool{}
	for _, s := range sources {
		met := c.condition.Sum([]float64{s.sar() + c.noise}, c.mpeRatios).Holds
		for _, t := range s {
			over[t.member] = (len(s) > 1 || c.noise > 0) && !met
		}
		if len(s) > 1 && met {
			j.rests([]string{groupFact})
		}
	}
	return pairs, slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return !over[t.member] })
}

// peak is a place where a term has a local maximum, or may have it.
type peak struct {
	x, y, sar float64
	// lesser is set for all but the term's highest.
	lesser bool
	of     term
}

// worstPair also tries the lesser peaks, where two of them add up to more than the limit: the
// highest peaks may lie far apart while others coincide.
func worstPair(c combination, place *position, a, b source, j *judgement) Pair {
	worst := Pair{Radios: [2]string{a.name(), b.name()}, Reason: "the place of a peak is not known"}
	var highestRatio float64
	for _, from := range a.peaks(place) {
		for _, to := range b.peaks(place) {
			lesser := from.lesser || to.lesser
			if lesser && from.sar+to.sar+c.noise <= c.condition.Limit().SAR {
				continue
			}
			mm := chordMM(place, math.Hypot(from.x-to.x, from.y-to.y))
			if from.of.Basis == BasisPower && to.of.Basis == BasisPower {
				mm = antennaGapMM(from.of.antenna(), to.of.antenna())
			}
			if unrounded := math.Pow(from.sar+to.sar+c.noise, 1.5) / mm; !(unrounded < highestRatio) {
				ratio, ruling := c.condition.PeakSeparation(from.sar, to.sar+c.noise, mm)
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
