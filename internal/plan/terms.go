package plan

import (
	"math"
	"slices"

	"sard/internal/campaign"
)

// term is what one radio adds to a sum, and the test that it comes from.
type term struct {
	Term
	row         *row
	unconfirmed []string
}

// terms returns the highest of each radio over some positions.
func (p *Plan) terms(radios []*radio, spots []*spot, j *judgement) []term {
	terms := make([]term, len(radios))
	for i, r := range radios {
		for row := range r.allRows {
			if slices.Contains(spots, row.series.spot) {
				if t, counts := p.termOf(row); counts && (terms[i].row == nil || t.exceeds(terms[i])) {
					terms[i] = t
				}
			}
		}
		terms[i].Radio = r.Name
		j.rests(terms[i].unconfirmed)
	}
	return terms
}

func (t term) exceeds(other term) bool {
	if t.Basis == BasisUnknown || other.Basis == BasisUnknown {
		return other.Basis != BasisUnknown
	}
	return t.SAR > other.SAR || t.SAR == other.SAR && t.Basis == BasisMeasured && other.Basis != BasisMeasured
}

func (p *Plan) termOf(r *row) (t term, counts bool) {
	t.row, t.Test = r, r.test
	switch {
	case r.valid():
		if t.SAR, t.Basis = r.reported(), BasisMeasured; r.estimated() {
			t.Basis = BasisAreaScan
		}
	case r.state == excluded:
		sar, ruling := r.spot.condition.EstimateSAR(r.source, p.campaign.ExemptionTable())
		if t.SAR, t.Basis, t.Reason, t.unconfirmed = sar, BasisPower, ruling.Reason, ruling.Unconfirmed; !ruling.Holds {
			t.Basis = BasisUnknown
		}
	case r.state == reduced && r.spot.variant == 0 && r.series.highest() == nil:
		t.SAR, t.Basis, t.Reason = r.series.bound, BasisBound, "the SAR of the mode that stands for it, scaled by power"
		if t.SAR == 0 {
			t.SAR, t.Basis, t.Reason = r.series.highestElsewhere()
		}
	default:
		return t, false
	}
	return t, true
}

// highestElsewhere bounds a position that was left out by the highest of the exposure condition.
func (s *series) highestElsewhere() (float64, Basis, string) {
	var sar float64
	for _, f := range s.family.radio.families {
		for o := range f.in(s.spot.exposure) {
			if top := o.highest(); top != nil {
				sar = max(sar, top.reported())
			} else {
				sar = max(sar, o.bound)
			}
		}
	}
	if sar > 0 {
		return sar, BasisBound, "the radio's highest in the exposure condition"
	}
	// Where the hotspot tests stand for the limb tests, 1 g SAR at a distance says nothing of 10 g SAR at contact.
	return 0, BasisUnknown, "it was not tested in this exposure condition"
}

// separatePeaks tries the peak separation ratio on every pair, and returns the terms of those that fail.
func (p *Plan) separatePeaks(c combination, place *spot, terms []term, j *judgement) (pairs []Pair, tooClose []term) {
	failed := make([]bool, len(terms))
	for i, a := range terms {
		for k, b := range terms[:i] {
			pair := Pair{Radios: [2]string{b.Radio, a.Radio}, Reason: "the place of a peak is not known"}
			if mm, known := p.peakDistanceMM(a, b, place); known {
				ratio, ruling := c.condition.PeakSeparation(b.SAR, a.SAR, mm)
				pair.DistanceMM, pair.Ratio, pair.Met, pair.Reason = mm, ratio, ruling.Holds, ruling.Reason
				j.rests(ruling.Unconfirmed)
			}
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

// peakDistanceMM is the least distance that the two peaks can have.
func (p *Plan) peakDistanceMM(a, b term, place *spot) (mm float64, known bool) {
	antennaOf := func(t term) *campaign.Antenna { return t.row.series.family.radio.antenna }
	if a.Basis == BasisPower && b.Basis == BasisPower {
		return antennaGapMM(antennaOf(a), antennaOf(b)), antennaOf(a) != nil && antennaOf(b) != nil
	}
	mm = math.Inf(1)
	for _, from := range peaksOf(a, antennaOf(a), place) {
		for _, to := range peaksOf(b, antennaOf(b), place) {
			mm, known = min(mm, math.Hypot(from[0]-to[0], from[1]-to[1])), true
		}
	}
	if known && place.Phantom != flat {
		// Peaks are placed along the surface, and the straight line between them is shorter.
		const leastRadiusMM = 60
		mm = 2 * leastRadiusMM * math.Sin(min(mm/(2*leastRadiusMM), math.Pi/2))
	}
	return mm, known
}

// peaksOf lists where a term's peak may lie. That of an excluded antenna is at the antenna, and
// as nothing fixes which way round the device was laid, at each of its mirror images.
func peaksOf(t term, a *campaign.Antenna, place *spot) [][2]float64 {
	if t.Basis == BasisMeasured {
		peak := t.row.scan.Measurement.PeakMM
		return [][2]float64{{peak[0], peak[1]}}
	}
	if t.Basis != BasisPower || a == nil {
		return nil
	}
	x, y := a.PositionMM[0], a.PositionMM[1]
	switch place.Face {
	case "left", "right":
		y = a.PositionMM[2]
	case "top", "bottom":
		x, y = a.PositionMM[1], a.PositionMM[2]
	}
	if place.atEar() {
		return [][2]float64{{x + place.CentreMM[0], y}, {x + place.CentreMM[0], -y}}
	}
	return [][2]float64{{x, y}, {x, -y}, {-x, y}, {-x, -y}}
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
