package plan

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// decide brings the state of every row up to date with what has been recorded.
func (p *Plan) decide() {
	for _, r := range p.radios {
		p.decideRadio(r)
	}
	for _, pool := range p.pools {
		p.decidePool(pool)
	}
	for _, r := range p.radios {
		p.list(r)
	}
}

func (p *Plan) decideRadio(r *radio) {
	if r.decided {
		return
	}
	if r.leader != nil {
		p.decideRadio(r.leader)
	}
	for _, c := range r.carriers {
		c.unmeasurable = c.origin == campaign.Added && c.source == PowerUnknown && !p.opts.HasMeter
	}
	for s := range r.allSeries {
		s.borrow()
	}
	// A limb test may rest on the hotspot tests of every mode.
	for _, limb := range []bool{false, true} {
		for s := range r.allSeries {
			if s.position.condition.Limb == limb {
				s.decide()
			}
		}
	}
	p.demandOtherChannels(r)
	p.demandZooms(r)
	p.demandCouplingTests(r)
	p.demandEvidence(r)
	if !r.has((*row).isOpen) {
		p.demandHeadset(r)
	}
	r.busy, r.decided, r.listed = r.has((*row).isOpen), true, false
}

// list notes what the radio has open, once the pools have had their say.
func (p *Plan) list(r *radio) {
	if r.listed {
		return
	}
	r.open, r.firstOpen, r.unrecorded, r.powerDue, r.unsettled, r.terms = nil, nil, nil, nil, false, map[termKey]term{}
	for row := range r.allRows {
		if row.isOpen() {
			r.open = append(r.open, row)
		} else if row.isUnrecorded() {
			r.unrecorded = append(r.unrecorded, row)
		}
		if row.isOpen() && !slices.ContainsFunc(r.firstOpen, row.sharesRepeats) {
			r.firstOpen = append(r.firstOpen, row)
		}
		if r.powerDue == nil && (row.isOpen() || row.state == excluded && p.opts.HasMeter && r.cover == nil) {
			r.powerDue = row.series.family.unknownPower()
		}
		r.unsettled = r.unsettled || row.isOpen() || row.state == blocked || row.scan != nil && !row.valid()
	}
	r.listed = true
	r.revision++
}

func (s *series) decide() {
	for _, r := range s.extras {
		r.settleAs(unneeded, exposure.Decision{})
	}
	candidates := s.candidates()
	for _, r := range s.rows {
		switch {
		case slices.Contains(candidates, r):
		case s.family.radio.cover != nil && r.obstacle().code == codeNoPower:
			r.follow(s.family.radio.byCover())
		case r.exclusion.Excluded && !r.carrier.voidsExclusion():
			r.settleAs(excluded, groundOf(*r.exclusion, r.carrier.source))
		case r.isImported():
			r.follow(r.byImport())
		default:
			r.set(blocked, r.obstacle())
		}
	}
	if len(candidates) == 0 {
		return
	}
	whole := exposure.Decision{Need: exposure.Required}
	s.bound, s.boundFacts = 0, nil
	if !s.hasScan() || slices.ContainsFunc(s.family.gates, func(g gate) bool { return g.spotCheck != nil }) {
		whole = s.needAsWhole()
	}
	for i, d := range s.decideChannels(candidates) {
		if whole.Need != exposure.Required {
			d = whole
		} else if d.Need == exposure.Required && whole.Code != "" {
			d.Reason = whole.Reason + "; " + d.Reason
		}
		candidates[i].follow(d)
	}
}

var stateOf = [...]state{exposure.Undecided: undecided, exposure.Required: required, exposure.Reduced: reduced}

func (r *row) follow(d exposure.Decision) {
	if r.test.FreqMHz > minDensityMHz && d.Value != 0 && r.densityLimit().Quantity == exposure.APD {
		d.Reason += " (an absorbed power density counts as the SAR with the same share of its limit)"
	}
	r.settleAs(stateOf[d.Need], d)
}

// settleAs gives the row a state, unless it has been scanned.
func (r *row) settleAs(s state, why exposure.Decision) {
	r.state, r.why = s, why
	switch {
	case r.voided.exists():
		r.set(blocked, r.voided)
	case r.again.exists():
		r.set(required, r.again)
	case r.lender != nil:
		r.set(shared, cause{codeSameSetup,
			"the scan in the position " + r.lender.test.Position + " has the same set-up, and serves this test too"})
	case r.scan != nil:
		r.set(scanned, cause{r.scan.Code, r.scan.Reason})
	}
}

// candidates are the rows that can be measured and are not excluded. Once an excluded row has
// been scanned for the sake of a sum, the series gives up its exclusion.
func (s *series) candidates() (rows []*row) {
	opened := slices.ContainsFunc(s.rows, func(r *row) bool { return r.exclusion.Excluded && r.scan != nil })
	for _, r := range s.rows {
		if r.scan != nil || !r.obstacle().exists() && (opened || !r.exclusion.Excluded) {
			rows = append(rows, r)
		}
	}
	return rows
}

func (s *series) decideChannels(rows []*row) []exposure.Decision {
	trials := make([]exposure.Trial, len(rows))
	for i, r := range rows {
		trials[i] = exposure.Trial{
			Name: strings.TrimSpace(fmt.Sprintf("%s channel %d", r.test.Mode, r.test.Channel)), FreqMHz: r.test.FreqMHz,
			PowerDBm: r.carrier.powerDBm, Tested: r.scan != nil, SAR: r.trialSAR(), First: r.test.FreqMHz == s.firstMHz,
		}
		if dB := r.carrier.headroomDB; dB > 0 {
			trials[i].Name += fmt.Sprintf(", scaled by %+.2f dB to the highest tune-up limit,", dB)
		}
	}
	band := rows[0].carrier.bandMHz
	decide := func(trials []exposure.Trial) []exposure.Decision {
		return s.position.condition.Channels(s.family.Procedure, band[1]-band[0], trials)
	}
	if rows[0].carrier.middleOnly {
		return s.position.condition.MiddleOnly(band, trials, decide)
	}
	return decide(trials)
}

// trialSAR is what a reduction takes a row's SAR to be. A channel stands for others only at their
// tune-up limit, where that is higher than its own.
func (r *row) trialSAR() float64 {
	switch {
	case r.valid():
		return r.reported() * ratioOf(r.carrier.headroomDB)
	case r.scan != nil:
		return math.Inf(1)
	}
	return 0
}

// standsFor is the highest SAR that a reduction has taken any of the series' valid results to be.
func (s *series) standsFor() (sar float64) {
	for _, r := range s.rows {
		if r.valid() {
			sar = max(sar, r.trialSAR())
		}
	}
	return sar
}

func ratioOf(dB float64) float64 { return math.Pow(10, dB/10) }

// firstToScan returns the row that comes first among those in a state that have no scan.
func (s *series) firstToScan(in state) *row {
	rows := slices.DeleteFunc(slices.Clone(s.rows), func(r *row) bool { return r.scan != nil || r.state != in })
	return rows[slices.IndexFunc(s.decideChannels(rows), func(d exposure.Decision) bool { return d.Code == exposure.CodeFirstChannel })]
}
