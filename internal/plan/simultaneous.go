package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// together is the state of one combination of radios.
type together struct {
	set   campaign.Combination
	slots []slot
	// implied is set unless the campaign declares it.
	implied bool
	judgement
	sums   []Sum
	wanted []want
	// revision is the sum of the radios' revisions when it was judged.
	revision int
}

// want is a measurement that a sum waits for: a full test of a row, or a volume scan.
type want struct {
	place  *position
	row    *row
	why    cause
	volume *VolumeTask
}

// combination is a set of radios in one exposure condition.
type combination struct {
	names     []string
	exposure  campaign.Exposure
	condition exposure.Condition
	portable  []slot
	mpeRatios []float64
	// aggregated is set for two bands that are aggregated in the uplink.
	aggregated bool
	// noise is what the terms that lie in the noise add, anywhere, to those that have a peak.
	noise float64
}

// simultaneous judges anew each combination of which a radio has changed.
func (p *Plan) simultaneous() []together {
	for i := range p.combinations {
		t, revision := &p.combinations[i], 0
		for _, s := range t.slots {
			for _, r := range s.radios {
				revision += r.tested().revision
			}
		}
		if t.revision != revision {
			*t = together{set: t.set, slots: t.slots, implied: t.implied, revision: revision}
			p.judgeSet(t.set, t)
		}
	}
	return p.combinations
}

// mpeRatios has the highest of each slot whose radios are judged on power density.
func (p *Plan) mpeRatios(slots []slot) (ratios []float64) {
	for _, s := range slots {
		var own []float64
		for _, r := range s.radios {
			if !isPortable(r) {
				own = append(own, p.worstMPE(r).Ratio)
			}
		}
		if own != nil {
			ratios = append(ratios, slices.Max(own))
		}
	}
	return ratios
}

// wanted lists the measurements that sums wait for, each test once.
func (p *Plan) wanted() (wanted []want) {
	for _, t := range p.simultaneous() {
		for _, w := range t.wanted {
			if !slices.ContainsFunc(wanted, func(o want) bool { return w.row != nil && o.row == w.row }) {
				wanted = append(wanted, w)
			}
		}
	}
	return wanted
}

func (p *Plan) judgeSet(declared campaign.Combination, t *together) {
	if p.isBrief(declared) {
		t.add(Sum{Radios: declared.Radios, Status: SumMet, Reason: fmt.Sprintf("KDB 447498 5.3: they overlap for %g ≤ 30 s", declared.OverlapS)})
		return
	}
	p.checkInquiries(t)
	mpeRatios := p.mpeRatios(t.slots)
	if len(mpeRatios) > 1 {
		t.add(p.mpeSum(declared.Radios, mpeRatios))
	}
	for _, e := range campaign.Exposures() {
		c := combination{
			names: declared.Radios, exposure: e, condition: p.campaign.Condition(e), mpeRatios: mpeRatios, aggregated: declared.Aggregated,
		}
		for _, s := range t.slots {
			if e.In(declared.Exposures) && p.isTested(e) {
				c.portable = append(c.portable, s.only(func(r *radio) bool { return isPortable(r) && e.In(r.Exposures) }))
			}
		}
		if c.portable = withoutDoubles(c.portable); len(c.portable) > 0 && len(c.portable)+len(mpeRatios) > 1 {
			p.judgeCombination(c, t)
		}
	}
}

func (p *Plan) mpeSum(names []string, ratios []float64) Sum {
	ruling := p.campaign.Condition(campaign.Body).Sum(nil, ratios)
	sum := Sum{Radios: names, MPERatios: floats.Sum(ratios), Status: SumOver, Reason: ruling.Reason}
	if ruling.Holds {
		sum.Status = SumMet
	}
	return sum
}

func (t *together) add(s Sum) {
	t.sums = append(t.sums, s)
	subject := strings.Join(s.Radios, " + ")
	if where := cmp.Or(s.Position, string(s.Exposure)); where != "" {
		subject += ", " + where
	}
	switch {
	case s.waits:
		t.wait(CodeMoreToMeasure, "%s: %s", subject, s.Reason)
	case s.Status == SumOver:
		t.fail("%s: %s", subject, s.Reason)
	case s.Status == SumOpen && t.implied:
		t.incomplete(CodeRequirementOpen, "%s: %s", subject, s.Reason)
	case s.Status == SumOpen:
		t.incomplete(CodeSumOpen, "%s: %s", subject, s.Reason)
	}
}

func (c combination) sum(terms []term) (Sum, bool) {
	s := Sum{Radios: c.names, Exposure: c.exposure, Limit: c.condition.Limit().SAR, MPERatios: floats.Sum(c.mpeRatios)}
	var sars []float64
	for _, t := range terms {
		s.Terms, sars = append(s.Terms, t.Term), append(sars, t.SAR)
		s.SAR += t.SAR
	}
	if i := slices.IndexFunc(terms, func(t term) bool { return t.Basis == BasisUnknown }); i >= 0 {
		s.Status, s.Reason = SumOpen, terms[i].Radio+" has no value to add: "+terms[i].Reason
		return s, false
	}
	ruling := c.condition.Sum(sars, c.mpeRatios)
	s.Status, s.Reason = SumMet, ruling.Reason
	if c.aggregated && ruling.Holds && len(sars) > 1 {
		ruling = c.condition.UplinkAcrossBands(sars)
		s.Reason = ruling.Reason
	}
	return s, ruling.Holds
}

// judgeCombination tries the highest of each slot in the whole condition, then each position.
func (p *Plan) judgeCombination(c combination, t *together) {
	for _, s := range c.portable {
		// Those tests keep the verdict incomplete by themselves.
		if s.has(func(r *radio) bool { return r.tested().unsettled }) {
			reason := "their SAR is added once the standalone results of " + s.name + " are in and valid"
			t.sums = append(t.sums, Sum{Radios: c.names, Exposure: c.exposure, Status: SumOpen, Reason: reason})
			return
		}
	}
	if ruling := p.exemptByOneMilliwatt(c); ruling.Holds {
		t.add(Sum{Radios: c.names, Exposure: c.exposure, Status: SumMet, Reason: ruling.Reason})
		return
	}
	if c.aggregated {
		t.rests(c.condition.UplinkAcrossBands([]float64{0}).Unconfirmed)
	}
	positions := slices.DeleteFunc(slices.Clone(p.positions), func(s *position) bool { return s.exposure != c.exposure })
	terms := highestOf(p.choices(c.portable, positions))
	if sum, met := c.sum(terms); met {
		t.restsOn(terms)
		t.add(sum)
		return
	}
	for _, place := range positions {
		for _, sum := range p.judgePosition(c, place, t) {
			t.add(sum)
		}
	}
}

func (j *judgement) restsOn(terms []term) {
	for _, t := range terms {
		j.rests(t.unconfirmed)
	}
}

func (p *Plan) exemptByOneMilliwatt(c combination) exposure.Ruling {
	if p.rules.Exclusion != exposure.ByCFRRoutes || len(c.mpeRatios) > 0 {
		return exposure.Ruling{}
	}
	spacingMM := math.Inf(1)
	var powersMW []float64
	var earlier []*radio
	for _, s := range c.portable {
		if s.has(func(r *radio) bool { return r.IsNFC() }) {
			return exposure.Ruling{}
		}
		powersMW = append(powersMW, s.portableMW())
		for _, r := range s.radios {
			for _, other := range earlier {
				spacingMM = min(spacingMM, antennaGapMM(r.antenna, other.antenna))
			}
		}
		earlier = append(earlier, s.radios...)
	}
	return exposure.OneMilliwatt(powersMW, spacingMM)
}
