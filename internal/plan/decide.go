package plan

import (
	"cmp"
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
	for _, f := range r.families {
		for _, s := range f.series {
			s.decide()
		}
		p.demandZooms(f)
	}
	p.demandExtras(r)
	r.open, r.unrecorded, r.powerDue = nil, nil, nil
	for row := range r.allRows {
		if row.state.open() {
			r.open = append(r.open, row)
		} else if row.isUnrecorded() {
			r.unrecorded = append(r.unrecorded, row)
		}
		if r.powerDue == nil && (row.state.open() || row.state == excluded && p.opts.HasMeter) {
			r.powerDue = row.series.family.unknownPower()
		}
	}
	r.decided = true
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
		case r.exclusion.Excluded && !r.carrier.voidsExclusion():
			r.settleAs(excluded, groundOf(r.exclusion, r.carrier.source))
		default:
			r.set(blocked, r.obstacle())
		}
	}
	if len(candidates) == 0 {
		return
	}
	whole := exposure.Decision{Need: exposure.Required}
	if !slices.ContainsFunc(s.rows, func(r *row) bool { return r.scan != nil }) {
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

func (r *row) follow(d exposure.Decision) { r.settleAs(stateOf[d.Need], d) }

// settleAs gives the row a state, unless it has been scanned.
func (r *row) settleAs(s state, why exposure.Decision) {
	r.state, r.why = s, why
	switch {
	case r.doubted:
		r.set(required, cause{CodeDoubted, "the device had lost power when this test was last made"})
	case r.scan != nil:
		r.set(scanned, cause{r.scan.Code, r.scan.Reason})
	}
}

func groundOf(e exposure.Exclusion, power PowerSource) exposure.Decision {
	if power != PowerMeasured {
		e.Reason += "; the power is only declared"
	}
	d := exposure.Decision{Code: codeExcluded, Reason: e.Reason, Unconfirmed: e.Unconfirmed, Value: e.ComparedMW, Level: e.ThresholdMW}
	if e.Value != nil {
		d.Value, d.Level = *e.Value, e.MaxValue
	}
	return d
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
			PowerDBm: r.carrier.powerDBm, Tested: r.scan != nil, SAR: r.trialSAR(),
		}
		if dB := r.carrier.headroomDB; dB > 0 {
			trials[i].Name += fmt.Sprintf(", scaled by %+.2f dB to the highest tune-up limit,", dB)
		}
	}
	band := s.family.radio.BandMHz
	return s.position.condition.Channels(s.family.Procedure, band[1]-band[0], trials)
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

// needAsWhole decides whether a mode is tested in a position at all. Any one provision may leave it out.
func (s *series) needAsWhole() exposure.Decision {
	s.bound, s.afterHotspot = 0, false
	if s.far != "" {
		return exposure.Decision{Need: exposure.Reduced, Code: codeFar, Reason: s.far, Unconfirmed: []string{nearAntennaFact}}
	}
	decisions := []exposure.Decision{s.byPeakOrder(), s.byHotspot()}
	for _, g := range s.family.gates {
		decisions = append(decisions, s.byGate(g))
	}
	s.afterHotspot = decisions[1].Need == exposure.Reduced && s.bound == 0
	for _, need := range []exposure.Need{exposure.Reduced, exposure.Undecided, exposure.Required} {
		if i := slices.IndexFunc(decisions, func(d exposure.Decision) bool { return d.Need == need && d.Code != "" }); i >= 0 {
			return decisions[i]
		}
	}
	return exposure.Decision{Need: exposure.Required}
}

// byGate holds a mode against its parents: in the same position, or else in the whole exposure condition.
func (s *series) byGate(g gate) exposure.Decision {
	var earlier []*series
	var names []string
	for _, parent := range g.parents {
		names = append(names, strings.TrimPrefix(parent.name(), s.family.radio.Name+" "))
		for o := range parent.in(s.position.exposure) {
			if o.position == s.position || g.powerOf == nil {
				earlier = append(earlier, o)
			}
		}
	}
	excessDB := g.excessDB(s.family)
	name := strings.Join(names, " and ")
	if len(names) > 1 {
		name = "the worst of " + name
	}
	d := s.after(g.step, name, earlier, excessDB)
	for _, o := range earlier {
		if d.Need == exposure.Reduced && o.position == s.position {
			// The step may compare measured powers, but the mode counts at its tune-up limit.
			s.bound = max(s.bound, o.standsFor()*ratioOf(max(excessDB, s.family.SpecifiedDBm-o.family.SpecifiedDBm)))
		}
	}
	if limit := s.position.limit.SAR; d.Need == exposure.Reduced && s.bound > limit {
		return exposure.Decision{Need: exposure.Required, Code: d.Code, Value: s.bound, Level: limit,
			Reason: fmt.Sprintf("at this mode's tune-up limit, the SAR of %s would be %.4g > %g W/kg", name, s.bound, limit)}
	}
	return d
}

func (s *series) byHotspot() exposure.Decision {
	hotspot := s.family.at(s.position.required.AfterHotspot)
	if hotspot == nil {
		return exposure.Decision{}
	}
	return s.after(exposure.LimbAfterHotspot, hotspot.position.Position, []*series{hotspot}, 0)
}

// after decides a step on the results of earlier series. It does not wait for all of them once
// one is high enough, which spares the operator a second visit to the position.
func (s *series) after(step exposure.Step, name string, earlier []*series, excessDB float64) exposure.Decision {
	trial := exposure.Trial{Name: name, Tested: true}
	waiting, anyScan := false, false
	for _, o := range earlier {
		waiting = waiting || o.unscanned() > 0
		for _, r := range o.rows {
			trial.SAR, anyScan = max(trial.SAR, r.trialSAR()), anyScan || r.scan != nil
		}
	}
	d := s.position.condition.Further(step, trial, excessDB)
	switch {
	case d.Need == exposure.Required:
		return d
	case waiting:
		trial.Tested = false
		d = s.position.condition.Further(step, trial, excessDB)
		return exposure.Decision{Need: exposure.Undecided, Code: d.Code, Reason: d.Reason}
	case !anyScan:
		return exposure.Decision{}
	}
	return d
}

func (s *series) byPeakOrder() exposure.Decision {
	order := s.family.radio.PeakOrder
	if !slices.Contains(order, s.position.Position) {
		return exposure.Decision{}
	}
	ranked := s.family.ranked(s.position.exposure)
	trials := make([]exposure.Trial, len(ranked))
	for i, o := range ranked {
		trials[i].Name = o.position.Position
		for _, r := range o.rows {
			trials[i].SAR, trials[i].Tested = max(trials[i].SAR, r.trialSAR()), trials[i].Tested || r.scan != nil
		}
	}
	return s.position.condition.WiFiPositions(trials)[slices.Index(ranked, s)]
}

// ranked lists the series of a condition that need tests and have a place in the radio's peak order.
func (f *family) ranked(e campaign.Exposure) (ranked []*series) {
	order := f.radio.PeakOrder
	for o := range f.in(e) {
		if slices.Contains(order, o.position.Position) && o.far == "" && len(o.candidates()) > 0 {
			ranked = append(ranked, o)
		}
	}
	slices.SortFunc(ranked, func(a, b *series) int {
		return cmp.Compare(slices.Index(order, a.position.Position), slices.Index(order, b.position.Position))
	})
	return ranked
}
