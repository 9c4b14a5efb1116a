package plan

import (
	"math"
	"slices"
	"strings"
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
		measured := t.member
		if t.row != nil { // a band inside a wider one has that one's peaks
			measured = t.row.series.family.radio
		}
		names = append(names, measured.name())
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
				others := slices.Concat(sources[:k], sources[k+1:i], sources[i+1:])
				pair := worstPair(c, place, b, a, others, j)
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

// worstPair also tries the lesser peaks, where two of them, with what the other sources have near them, add up
// to more than the limit: the highest peaks may lie far apart while others coincide.
func worstPair(c combination, place *position, a, b source, others []source, j *judgement) Pair {
	worst := Pair{Radios: [2]string{a.name(), b.name()}, Reason: "the place of a peak is not known"}
	var highestRatio float64
	for _, from := range a.peaks(place) {
		for _, to := range b.peaks(place) {
			lesser := from.lesser || to.lesser
			if lesser && from.sar+to.sar+c.noise+sarNear(place, others, from, to) <= c.condition.Limit().SAR {
				continue
			}
			mm := chordMM(place, math.Hypot(from.x-to.x, from.y-to.y))
			if from.of.Basis == BasisPower && to.of.Basis == BasisPower {
				mm = antennaGapMM(from.of.antenna(), to.of.antenna())
			}
			if unrounded := math.Pow(from.sar+to.sar+c.noise, 1.5) / mm; !(unrounded < highestRatio) {
				ratio, ruling := c.condition.PeakSeparation(from.sar, to.sar+c.noise, mm)
				highestRatio, worst = unrounded, Pair{worst.Radios, mm, ratio, ruling.Holds, ruling.Reason, [2]PairedPeak{from.paired(), to.paired()}}
				j.rests(ruling.Unconfirmed)
				if lesser {
					worst.Reason += ", at a lesser peak"
				}
			}
		}
	}
	return worst
}

func (p peak) paired() PairedPeak { return PairedPeak{p.sar, p.x, p.y, p.of.Basis == BasisPower} }

// sarNear adds up the highest peak that each source has near either of two places.
func sarNear(place *position, sources []source, from, to peak) (sum float64) {
	for _, s := range sources {
		peaks, highest := s.peaks(place), 0.0
		if peaks == nil {
			highest = s.sar()
		}
		for _, p := range peaks {
			if min(math.Hypot(p.x-from.x, p.y-from.y), math.Hypot(p.x-to.x, p.y-to.y)) < togetherMM {
				highest = max(highest, p.sar)
			}
		}
		sum += highest
	}
	return sum
}

// chordMM is the least that the straight line can be between peaks placed along the surface.
func chordMM(place *position, alongMM float64) float64 {
	const minRadiusMM = 60
	if place.Phantom == flat {
		return alongMM
	}
	return 2 * minRadiusMM * math.Sin(min(alongMM/(2*minRadiusMM), math.Pi/2))
}
