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
	set campaign.Combination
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
	portable  []*radio
	mpeRatios []float64
}

// simultaneous judges anew each combination of which a radio has changed.
func (p *Plan) simultaneous() []together {
	for i := range p.combinations {
		t, revision := &p.combinations[i], 0
		for _, name := range t.set.Radios {
			revision += p.radioNamed[name].revision
		}
		if t.revision != revision {
			*t = together{set: t.set, implied: t.implied, revision: revision}
			p.judgeSet(t.set, t)
		}
	}
	return p.combinations
}

// mpeRatios are those of the radios that are judged on power density.
func (p *Plan) mpeRatios(names []string) (ratios []float64) {
	for _, name := range names {
		if r := p.radioNamed[name]; len(r.families) == 0 {
			ratios = append(ratios, p.worstMPE(r).Ratio)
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
	p.checkInquiries(declared, &t.judgement)
	mpeRatios := p.mpeRatios(declared.Radios)
	if len(mpeRatios) > 1 {
		t.add(p.mpeSum(declared.Radios, mpeRatios))
	}
	for _, e := range campaign.Exposures() {
		c := combination{names: declared.Radios, exposure: e, condition: p.campaign.Condition(e), mpeRatios: mpeRatios}
		for _, name := range declared.Radios {
			if r := p.radioNamed[name]; e.In(declared.Exposures) && len(r.families) > 0 && len(slices.Collect(r.families[0].in(e))) > 0 {
				c.portable = append(c.portable, r)
			}
		}
		if len(c.portable) > 0 && len(c.portable)+len(mpeRatios) > 1 {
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

// checkInquiries finds the cases of KDB 447498 5.3, in which the usual sums are not known to hold.
func (p *Plan) checkInquiries(declared campaign.Combination, j *judgement) {
	subject := strings.Join(declared.Radios, " + ")
	if declared.Coherent {
		p.inquiry(j, "KDB 447498 5.3: %s transmit coherent signals", subject)
	}
	if !p.rules.CitesKDB {
		return
	}
	var chains []float64
	category := p.campaign.Device.Category
	for _, name := range declared.Radios {
		r := p.radioNamed[name]
		chains = append(chains, slices.MaxFunc(r.carriers, func(a, b *carrier) int { return cmp.Compare(a.powerDBm, b.powerDBm) }).powerDBm)
		for _, f := range r.families {
			var powers []float64
			for _, c := range f.carriers {
				powers = append(powers, c.powerDBm)
			}
			if spread := spreadOf(powers); spread > 1 && (category == campaign.Module || category == campaign.Dongle) {
				p.inquiry(j, "KDB 447498 5.3: the power of %s varies by %g > 1 dB across its channels", f.name(), spread)
			}
		}
	}
	if spread := spreadOf(chains); declared.MIMO && spread > 1 {
		p.inquiry(j, "KDB 447498 5.3: the MIMO chains %s differ by %g > 1 dB", subject, spread)
	}
}

func spreadOf(dBm []float64) float64 { return math.Round((slices.Max(dBm)-slices.Min(dBm))*1e6) / 1e6 }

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
	return s, ruling.Holds
}

// judgeCombination tries the highest of each radio in the whole condition, then each position.
func (p *Plan) judgeCombination(c combination, t *together) {
	for _, r := range c.portable {
		// Those tests keep the verdict incomplete by themselves.
		if r.has((*row).unsettled) {
			reason := "their SAR is added once the standalone results of " + r.Name + " are in and valid"
			t.sums = append(t.sums, Sum{Radios: c.names, Exposure: c.exposure, Status: SumOpen, Reason: reason})
			return
		}
	}
	if ruling := p.exemptByOneMilliwatt(c); ruling.Holds {
		t.add(Sum{Radios: c.names, Exposure: c.exposure, Status: SumMet, Reason: ruling.Reason})
		return
	}
	positions := slices.DeleteFunc(slices.Clone(p.positions), func(s *position) bool { return s.exposure != c.exposure })
	terms := p.terms(c.portable, positions, &t.judgement)
	if sum, met := c.sum(terms); met {
		t.add(sum)
		return
	}
	for _, place := range positions {
		t.add(p.judgePosition(c, place, t))
	}
}

func (r *row) unsettled() bool {
	return r.state.open() || r.state == blocked || r.scan != nil && !r.valid()
}

func (p *Plan) exemptByOneMilliwatt(c combination) exposure.Ruling {
	if p.rules.Exclusion != exposure.ByCFRRoutes || len(c.mpeRatios) > 0 {
		return exposure.Ruling{}
	}
	spacingMM := math.Inf(1)
	var powersMW []float64
	for i, r := range c.portable {
		powersMW = append(powersMW, r.averageMW())
		for _, other := range c.portable[:i] {
			spacingMM = min(spacingMM, antennaGapMM(r.antenna, other.antenna))
		}
	}
	return exposure.OneMilliwatt(powersMW, spacingMM)
}

func (p *Plan) judgePosition(c combination, place *position, t *together) Sum {
	terms := p.terms(c.portable, []*position{place}, &t.judgement)
	sum, met := c.sum(terms)
	sum.Position = place.Position
	if met {
		return sum
	}
	if v := p.failedVolume(c, place); v != nil {
		c.judgeVolume(*v, place, &sum)
		return sum
	}
	var tooClose []term
	switch {
	case sum.Status == SumOpen:
		tooClose = slices.DeleteFunc(terms, func(t term) bool { return t.Basis != BasisUnknown })
	case len(terms) == 1:
		tooClose = terms
	default:
		sum.Pairs, tooClose = separatePeaks(c, place, terms, &t.judgement)
	}
	if len(tooClose) == 0 {
		sum.Reason += "; the sources that lie apart meet the peak separation ratio"
		return sum
	}
	sum.Status = SumOpen
	for _, term := range tooClose {
		if term.Basis != BasisMeasured {
			p.measureInstead(term, &sum, t)
			return sum
		}
	}
	if len(terms) == 1 {
		sum.Reason += "; the regulator decides such a case"
		return sum
	}
	p.settleByVolume(c, place, tooClose, &sum, t)
	return sum
}

// measureInstead asks for a full test of a term that is only an estimate or a bound.
func (p *Plan) measureInstead(term term, sum *Sum, t *together) {
	r := term.row
	if term.Basis != BasisAreaScan && (term.Basis != BasisBound || !r.isAboveItsReference()) {
		rows := slices.DeleteFunc(slices.Clone(r.series.rows), func(o *row) bool { return o.scan != nil || o.state != r.state })
		first := slices.IndexFunc(r.series.decideChannels(rows), func(d exposure.Decision) bool { return d.Need == exposure.Required })
		r = rows[first]
	}
	sum.Reason += "; " + term.Radio + " needs a full test here"
	if obstacle := r.obstacle(); obstacle.exists() || r.zoomRefused {
		sum.Reason += ", which cannot be made: " + cmp.Or(obstacle.text, "its zoom scan was not taken")
		return
	}
	reason := "KDB 447498 4.3.2: with " + strings.Join(sum.Radios, " + ") + " on together, an estimate does not show compliance"
	p.await(want{place: r.position, row: r, why: cause{codeForSum, reason}}, sum, t)
}

func (p *Plan) await(w want, sum *Sum, t *together) {
	sum.waits = true
	if !p.opts.Screening {
		t.wanted = append(t.wanted, w)
	}
}
