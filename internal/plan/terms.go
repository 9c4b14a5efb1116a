package plan

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
)

// term is what one radio adds to a sum, and the test that it comes from.
type term struct {
	Term
	row *row
	// member is the radio in the slot. The row is another's if that band covers it.
	member      *radio
	unconfirmed []string
	// rivals are the lower terms of its slot, where they are judged together with it.
	rivals []term
}

func (t term) isSilent() bool { return t.Basis == BasisMeasured && t.row.isSilent() }

// termKey is where, and in which state, a radio has a term. The state is empty for all that follow no other radio.
type termKey struct {
	place *position
	state string
}

// choices has, for each slot, the term of each of its radios over some positions, the highest first.
func (p *Plan) choices(slots []slot, positions []*position) [][]term {
	choices := make([][]term, len(slots))
	for i, s := range slots {
		others := othersOf(slots, i)
		for _, r := range s.radios {
			var highest term
			for _, place := range positions {
				highest = highest.orHigher(r.tested().termBeside(others, place))
			}
			highest.Radio, highest.member = r.Name, r
			if overshoot := max(r.overshoot, r.tested().overshoot); overshoot > 0 {
				highest.SAR *= 1 + overshoot
				highest.Reason = strings.TrimPrefix(fmt.Sprintf("%s, with %.1f %% for its overshoot over time", highest.Reason, 100*overshoot), ", ")
			}
			choices[i] = append(choices[i], highest)
		}
		slices.SortStableFunc(choices[i], func(a, b term) int { return cmp.Compare(b.rank(), a.rank()) })
	}
	return choices
}

func highestOf(choices [][]term) (terms []term) {
	for _, ofSlot := range choices {
		terms = append(terms, ofSlot[0])
	}
	return terms
}

// termBeside is the radio's highest term in any state that it may be in, while one radio of each of the other slots transmits.
func (r *radio) termBeside(others []slot, place *position) (highest term) {
	surely := false
	for state, triggers := range r.triggersIn(place) {
		isTrigger, isOther := func(o *radio) bool { return triggers[o] }, func(o *radio) bool { return !triggers[o] }
		if slices.ContainsFunc(others, func(s slot) bool { return s.has(isTrigger) }) {
			highest = highest.orHigher(r.term(termKey{place, state}))
			surely = surely || slices.ContainsFunc(others, func(s slot) bool { return !s.has(isOther) })
		}
	}
	if surely {
		return highest
	}
	return highest.orHigher(r.term(termKey{place, ""}))
}

// triggersIn yields each state of the radio in a position that follows other radios, with those.
func (r *radio) triggersIn(place *position) iter.Seq2[string, map[*radio]bool] {
	return func(yield func(string, map[*radio]bool) bool) {
		for _, f := range r.following {
			if f.seriesAt[place.near] != nil && !yield(f.state, f.triggers) {
				return
			}
		}
	}
}

func (r *radio) term(key termKey) term {
	highest, known := r.terms[key]
	if known {
		return highest
	}
	for _, s := range r.seriesFor(key.place) {
		if s.family.triggers == nil && key.state == "" || s.family.triggers != nil && s.family.state == key.state {
			for _, row := range slices.Concat(s.rows, s.extras) {
				if t, counts := termOf(row); counts {
					highest = highest.orHigher(t)
				}
			}
		}
	}
	r.terms[key] = highest
	return highest
}

// orHigher prefers, of two equals, a measured term. A term with no row is none.
func (t term) orHigher(other term) term {
	isBetter := other.Basis == BasisMeasured && t.Basis != BasisMeasured
	if t.row == nil || other.row != nil && (other.rank() > t.rank() || other.rank() == t.rank() && isBetter) {
		return other
	}
	return t
}

// rank puts a term that is not known above all others.
func (t term) rank() float64 {
	if t.Basis == BasisUnknown {
		return math.Inf(1)
	}
	return t.SAR
}

func termOf(r *row) (t term, counts bool) {
	t.row, t.Test = r, r.test
	switch {
	case r.isJudged():
		t.SAR, t.Basis = r.reported(), BasisMeasured
		if r.estimated() {
			t.Basis = BasisAreaScan
		}
		if t.SAR > r.reportedSAR() {
			t.Reason = "its absorbed power density, as the same share of the SAR limit"
		}
	case r.why.Code == codeImported:
		t.Term = r.importedTerm()
	case r.state == excluded:
		sar, ruling := r.position.condition.EstimateSAR(r.source)
		t.SAR, t.Basis, t.Reason, t.unconfirmed = sar, BasisPower, ruling.Reason, ruling.Unconfirmed
		if !ruling.Holds {
			t.Basis = BasisUnknown
		} else if scaled := r.series.scaledFromStrongerStates(); scaled > sar {
			t.SAR, t.Basis, t.unconfirmed = scaled, BasisBound, nil
			t.Reason = "its SAR here in a stronger power state, scaled by power, which is above its estimated SAR"
		}
	case r.state == reduced && r.position.variant == 0 && r.series.highest() == nil && r.series.boundFacts != nil:
		t.SAR, t.Basis, t.Reason = r.series.bound, BasisBound, "its hotspot SAR on this side, scaled to the limb"
		t.unconfirmed = r.series.boundFacts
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

// scaledFromStrongerStates is what the same mode has shown in this position with more power, or 0.
func (s *series) scaledFromStrongerStates() (sar float64) {
	own := s.family
	for _, f := range own.radio.families {
		if o := f.seriesAt[s.position]; o != nil && f.SpecifiedDBm > own.SpecifiedDBm && f.part == own.part && f.modeName() == own.modeName() {
			sar = max(sar, o.standsFor()*ratioOf(own.SpecifiedDBm-f.SpecifiedDBm))
		}
	}
	return sar
}

// isAboveItsReference reports whether a channel with a lower tune-up limit may have stood for this one.
func (r *row) isAboveItsReference() bool {
	return slices.ContainsFunc(r.series.rows, func(o *row) bool { return o.valid() && o.carrier.headroomDB > r.carrier.headroomDB+1e-9 })
}

// highestElsewhere bounds a position that was left out by the radio's other results, each scaled up by power: those in the same
// position and part of the band, or else those of the same state and part in the exposure condition, or else all in it.
func (s *series) highestElsewhere() (float64, Basis, string) {
	var here, inState, inAny float64
	for _, f := range s.family.radio.families {
		scale, samePart := ratioOf(max(0, s.family.SpecifiedDBm-f.SpecifiedDBm)), f.part == s.family.part
		for o := range f.in(s.position.exposure) {
			sar := cmp.Or(o.standsFor(), o.bound) * scale
			inAny = max(inAny, sar)
			if samePart && f.state == s.family.state {
				inState = max(inState, sar)
			}
			if samePart && o.position == s.position && s.far != "" {
				here = max(here, o.standsFor()*scale)
			}
		}
	}
	switch {
	case here > 0:
		return here, BasisBound, "the SAR of another mode on this side, scaled by power"
	case inAny > 0:
		return cmp.Or(inState, inAny), BasisBound, "the radio's highest in the exposure condition"
	}
	return 0, BasisUnknown, "it was not tested in this exposure condition"
}
