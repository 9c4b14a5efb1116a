package plan

import (
	"cmp"
	"slices"
)

// term is what one radio adds to a sum, and the test that it comes from.
type term struct {
	Term
	row         *row
	unconfirmed []string
}

// terms returns the highest of each radio over some positions.
func (p *Plan) terms(radios []*radio, positions []*position, j *judgement) []term {
	terms := make([]term, len(radios))
	for i, r := range radios {
		for row := range r.allRows {
			if slices.Contains(positions, row.series.position) {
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
		t.SAR, t.Basis = r.reported(), BasisMeasured
		if r.estimated() {
			t.Basis = BasisAreaScan
		}
	case r.state == excluded:
		sar, ruling := r.position.condition.EstimateSAR(r.source)
		t.SAR, t.Basis, t.Reason, t.unconfirmed = sar, BasisPower, ruling.Reason, ruling.Unconfirmed
		if !ruling.Holds {
			t.Basis = BasisUnknown
		}
	case r.state == reduced && r.series.afterHotspot && r.series.highest() == nil:
		// 1 g SAR at a distance says nothing of 10 g SAR at contact, and nor does a limb test of another side.
		t.Basis, t.Reason = BasisUnknown, "only its hotspot test was made on this side"
	case r.state == reduced && r.position.variant == 0 && r.series.highest() == nil:
		t.SAR, t.Basis, t.Reason = r.series.bound, BasisBound, "the SAR of the mode that stands for it, scaled by power"
		if t.SAR == 0 {
			t.SAR, t.Basis, t.Reason = r.series.highestElsewhere()
		}
	case r.state == reduced && r.position.variant == 0 && r.isAboveItsReference():
		t.SAR, t.Basis = r.series.standsFor()/ratioOf(r.carrier.headroomDB), BasisBound
		t.Reason = "the SAR of the channel that stands for it, scaled to its tune-up limit"
	default:
		return t, false
	}
	return t, true
}

// isAboveItsReference reports whether a channel with a lower tune-up limit may have stood for this one.
func (r *row) isAboveItsReference() bool {
	return slices.ContainsFunc(r.series.rows, func(o *row) bool { return o.valid() && o.carrier.headroomDB > r.carrier.headroomDB+1e-9 })
}

// highestElsewhere bounds a position that was left out by the highest of the exposure condition.
func (s *series) highestElsewhere() (float64, Basis, string) {
	var sar float64
	for _, f := range s.family.radio.families {
		for o := range f.in(s.position.exposure) {
			sar = max(sar, cmp.Or(o.standsFor(), o.bound)*ratioOf(max(0, s.family.SpecifiedDBm-f.SpecifiedDBm)))
		}
	}
	if sar > 0 {
		return sar, BasisBound, "the radio's highest in the exposure condition"
	}
	return 0, BasisUnknown, "it was not tested in this exposure condition"
}
