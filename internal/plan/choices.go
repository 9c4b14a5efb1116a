package plan

import (
	"cmp"
	"slices"
	"strings"
)

// A combination of groups has a choice of radio in each slot. The choices are judged many at a time: by the highest SAR of
// each slot, then by the peaks of all its radios. Only where that fails is a slot split, down to single radios.

const (
	// maxSplits bounds the work on one combination in one position.
	maxSplits = 20_000
	// maxSumsShown bounds the sums that a position lists besides one that is not met.
	maxSumsShown = 5
)

// search is the judging of one combination in one position.
type search struct {
	combination
	plan   *Plan
	place  *position
	result *together
	splits int
	// plain is the highest sum that is within the limit as it is. apart are those met in another way, and unmet one that is not.
	plain, unmet *Sum
	apart        []Sum
}

// judgePosition returns the sums that speak for all the choices, the highest first.
func (p *Plan) judgePosition(c combination, place *position, t *together) (sums []Sum) {
	s := &search{combination: c, plan: p, place: place, result: t}
	s.judge(c.portable)
	slices.SortStableFunc(s.apart, func(a, b Sum) int { return cmp.Compare(b.SAR, a.SAR) })
	if s.unmet != nil {
		sums = append(sums, *s.unmet)
	}
	for _, sum := range s.apart {
		// A band and the one that covers it have the same tests.
		isSame := func(o Sum) bool {
			return slices.EqualFunc(o.Terms, sum.Terms, func(a, b Term) bool { return a.Test == b.Test })
		}
		if (len(sums) < maxSumsShown || sum.Volume != nil) && !slices.ContainsFunc(sums, isSame) {
			sums = append(sums, sum)
		}
	}
	if sums == nil && s.plain != nil {
		sums = append(sums, *s.plain)
	}
	return sums
}

// judge goes through the choices of some slots, until one is not met.
func (s *search) judge(slots []slot) {
	if slots = withoutDoubles(slots); s.unmet != nil {
		return
	}
	choices := s.plan.choices(slots, []*position{s.place})
	terms := highestOf(choices)
	sum, met := s.sum(terms)
	sum.Position = s.place.Position
	if met {
		s.result.restsOn(terms)
		if s.plain == nil || sum.SAR > s.plain.SAR {
			s.plain = &sum
		}
		return
	}
	if rest := s.withoutHarmless(slots, choices); !sameSlots(rest, slots) {
		s.judge(rest)
		return
	}
	widest := slices.IndexFunc(slots, func(a slot) bool {
		return !slices.ContainsFunc(slots, func(b slot) bool { return len(b.radios) > len(a.radios) })
	})
	switch s.splits++; {
	case len(slots[widest].radios) == 1:
		s.result.restsOn(terms)
		s.settle(terms, &sum)
	case s.splits > maxSplits:
		sum.Status, sum.Reason = SumOpen, sum.Reason+"; too many choices of radios are over the limit to try each, so use smaller groups"
	case !s.allLieApart(choices, &sum):
		for _, half := range split(choices[widest]) {
			s.judge(slices.Concat(slots[:widest], []slot{half}, slots[widest+1:]))
		}
		return
	}
	if sum.Status == SumMet {
		s.apart = append(s.apart, sum)
	} else {
		s.unmet = &sum
	}
}

// withoutHarmless leaves out the radios whose sum is within the limit whatever the other slots choose.
func (s *search) withoutHarmless(slots []slot, choices [][]term) (rest []slot) {
	for i, slot := range slots {
		terms := highestOf(choices)
		slot.radios = nil
		for _, terms[i] = range choices[i] {
			if _, met := s.sum(terms); !met {
				slot.radios = append(slot.radios, terms[i].member)
			}
		}
		rest = append(rest, slots[i].only(func(r *radio) bool { return slices.Contains(slot.radios, r) }))
	}
	return rest
}

// split parts the radios on the antenna of the highest term from the others, or else that term's radio from the rest.
func split(choices []term) (halves [2]slot) {
	first := choices[0].member
	oneAntenna := !slices.ContainsFunc(choices, func(t term) bool { return t.member.port != first.port })
	for _, t := range choices {
		half := &halves[1]
		if t.member == first || !oneAntenna && t.member.port == first.port {
			half = &halves[0]
		}
		half.radios = append(half.radios, t.member)
	}
	return halves
}

// allLieApart tries the peak separation ratio on whole slots, each with the peaks of all its radios.
func (s *search) allLieApart(choices [][]term, sum *Sum) bool {
	terms := highestOf(choices)
	for i := range terms {
		if slices.ContainsFunc(choices[i], func(t term) bool {
			return t.Basis == BasisUnknown || t.isSilent() != terms[i].isSilent() || t.isDensity()
		}) {
			return false
		}
		terms[i].rivals = choices[i][1:]
	}
	var rests judgement
	pairs, tooClose := separatePeaks(s.combination, s.place, terms, &rests)
	if len(tooClose) > 0 || len(pairs) == 0 || s.failedVolume(choices) != nil {
		return false
	}
	s.result.merge(rests)
	s.result.restsOn(slices.Concat(choices...))
	sum.Pairs, sum.Reason = pairs, sum.Reason+liesApart+", with the peaks of all the radios that could bring the sum over the limit"
	return true
}

const liesApart = "; the sources that lie apart meet the peak separation ratio"

// settle judges one choice of radios whose sum is not within the limit.
func (s *search) settle(terms []term, sum *Sum) {
	if slices.ContainsFunc(terms, term.isDensity) {
		s.settleWithDensity(terms, sum)
		return
	}
	var choices [][]term
	for _, t := range terms {
		choices = append(choices, []term{t})
	}
	if v := s.failedVolume(choices); v != nil {
		s.judgeVolume(*v, s.place, sum)
		return
	}
	tooClose := slices.DeleteFunc(slices.Clone(terms), func(t term) bool { return t.Basis != BasisUnknown })
	if len(tooClose) == 0 {
		sum.Pairs, tooClose = separatePeaks(s.combination, s.place, terms, &s.result.judgement)
	}
	switch {
	case len(tooClose) == 0 && len(sum.Pairs) == 0:
		sum.Reason += "; one lies in the noise, so their distributions add up to no more than this"
		return
	case len(tooClose) == 0:
		sum.Reason += liesApart
		return
	}
	sum.Status = SumOpen
	// The test of a radio with few rivals is the likelier to settle other choices too.
	guesses := slices.DeleteFunc(slices.Clone(tooClose), func(t term) bool { return t.Basis == BasisMeasured })
	slices.SortStableFunc(guesses, func(a, b term) int { return cmp.Compare(s.rivalsOf(a), s.rivalsOf(b)) })
	switch {
	case len(guesses) > 0:
		s.measureInstead(guesses[0], sum)
	case len(tooClose) == 1:
		sum.Reason += "; the regulator decides such a case"
	case len(distinctRows(tooClose)) < len(tooClose):
		sum.Reason += "; one band's tests stand for two of them, so give one of those own_path: true"
	default:
		s.settleByVolume(terms, tooClose, sum)
	}
}

func (s *search) rivalsOf(t term) int {
	return len(s.portable[slices.IndexFunc(s.portable, func(o slot) bool { return slices.Contains(o.radios, t.member) })].radios)
}

func distinctRows(terms []term) (rows []*row) {
	for _, t := range terms {
		if !slices.Contains(rows, t.row) {
			rows = append(rows, t.row)
		}
	}
	return rows
}

// measureInstead asks for a full test of a term that is only an estimate or a bound.
func (s *search) measureInstead(term term, sum *Sum) {
	r := term.row.scanned()
	if term.Basis != BasisAreaScan && (term.Basis != BasisBound || !r.isAboveItsReference()) {
		r = r.series.firstToScan(r.state)
	}
	sum.Reason += "; " + term.Radio + " needs a full test here"
	if obstacle := r.obstacle(); obstacle.exists() || r.zoomRefused {
		sum.Reason += ", which cannot be made: " + cmp.Or(obstacle.text, "its zoom scan was not taken")
		return
	}
	reason := "KDB 447498 4.3.2: with " + strings.Join(sum.Radios, " + ") + " on together, an estimate does not show compliance"
	s.await(want{place: r.position, row: r, why: cause{codeForSum, reason}}, sum)
}

func (s *search) await(w want, sum *Sum) {
	sum.waits = true
	if !s.plan.opts.Screening {
		s.result.wanted = append(s.result.wanted, w)
	}
}
