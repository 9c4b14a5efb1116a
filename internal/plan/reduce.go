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

// needAsWhole decides whether a mode is tested in a position at all. Any one provision may leave it out.
func (s *series) needAsWhole() exposure.Decision {
	switch r := s.family.radio; {
	case r.cover != nil:
		return r.byCover()
	case s.far != "":
		return exposure.Decision{Need: exposure.Reduced, Code: codeFar, Reason: s.far}
	}
	decisions := []exposure.Decision{s.byPeakOrder()}
	for _, g := range s.family.gates {
		if g.spotCheck != nil {
			decisions = append(decisions, s.bySpotCheck(g))
		} else {
			decisions = append(decisions, s.byGate(g))
		}
	}
	decisions = slices.Insert(decisions, 1, s.byHotspot())
	for _, need := range []exposure.Need{exposure.Reduced, exposure.Undecided, exposure.Required} {
		if i := slices.IndexFunc(decisions, func(d exposure.Decision) bool { return d.Need == need && d.Code != "" }); i >= 0 {
			return decisions[i]
		}
	}
	return exposure.Decision{Need: exposure.Required}
}

func (r *radio) byCover() exposure.Decision {
	return exposure.Decision{Need: exposure.Reduced, Code: codeCovered, Reason: fmt.Sprintf(
		"KDB 941225 D05: %s holds this band, on the same antenna and at no less power in every state, so its tests stand for these",
		r.tested().Name)}
}

// parentsIn returns the parents' series in the whole exposure condition, or only in the same position, and a name for them.
func (s *series) parentsIn(g gate, wholeCondition bool) (earlier []*series, name string) {
	var names []string
	for _, parent := range g.parents {
		if names = append(names, parent.name()); parent.radio == s.family.radio && parent.modeName() != "" {
			names[len(names)-1] = parent.modeName()
		}
		if wholeCondition {
			earlier = slices.AppendSeq(earlier, parent.in(s.position.exposure))
		} else if o := parent.seriesAt[s.position]; o != nil {
			earlier = append(earlier, o)
		}
	}
	if len(names) > 1 {
		return earlier, "the worst of " + strings.Join(names, " and ")
	}
	return earlier, names[0]
}

// byGate holds a mode against its parents: in the same position, or else in the whole exposure condition.
func (s *series) byGate(g gate) exposure.Decision {
	earlier, name := s.parentsIn(g, g.powerOf == nil && g.spotCheck == nil)
	return s.bounded(s.after(g.step, name, earlier, g.excessDB(s.family)), g)
}

// bounded notes the SAR that a mode which a gate has reduced counts with, and takes the reduction back if that is over the limit.
func (s *series) bounded(d exposure.Decision, g gate) exposure.Decision {
	if d.Need != exposure.Reduced {
		return d
	}
	earlier, name := s.parentsIn(g, false)
	for _, o := range earlier {
		// The step may compare measured powers, but the mode counts at its tune-up limit.
		s.bound = max(s.bound, o.standsFor()*ratioOf(max(g.excessDB(s.family), s.family.SpecifiedDBm-o.family.SpecifiedDBm)))
	}
	if limit := s.position.limit.SAR; s.bound > limit {
		return exposure.Decision{Need: exposure.Required, Code: d.Code, Value: s.bound, Level: limit,
			Reason: fmt.Sprintf("at this mode's tune-up limit, the SAR of %s would be %.4g > %g W/kg", name, s.bound, limit)}
	}
	return d
}

// bySpotCheck tests a mode in its parents' worst case of the exposure condition, and elsewhere as its step says.
func (s *series) bySpotCheck(g gate) exposure.Decision {
	parents, name := s.parentsIn(g, true)
	var worst *row
	for _, o := range parents {
		if o.unscanned() > 0 {
			return exposure.Decision{Code: codeWorstCase, Reason: "needed if this is the worst case of " + name}
		}
		if top := o.highest(); top != nil && (worst == nil || top.reported() > worst.reported()) {
			worst = top
		}
	}
	if worst == nil {
		return exposure.Decision{}
	}
	spot := g.spotCheck.seriesAt[worst.position]
	if s == spot {
		s.firstMHz = s.family.nearestMHz(worst.test.FreqMHz)
	}
	switch {
	case s == spot && (!s.hasScan() || g.step != exposure.HighPowerClass):
		return exposure.Decision{Need: exposure.Required, Code: codeWorstCase,
			Reason: worst.test.Name() + " is the worst case of its exposure condition"}
	case g.step != exposure.HighPowerClass:
		return s.byGate(g)
	case len(spot.candidates()) == 0:
		return exposure.Decision{}
	}
	class3 := exposure.Trial{Name: worst.test.Name(), Tested: true, SAR: worst.trialSAR()}
	excessDB := g.spotCheck.SpecifiedDBm - worst.series.family.SpecifiedDBm
	return s.bounded(s.position.condition.Linearity(class3, trialOf(g.spotCheck.modeName()+" in its worst case", spot), excessDB), g)
}

func (f *family) nearestMHz(freqMHz float64) float64 {
	return slices.MinFunc(f.carriers, func(a, b *carrier) int {
		return cmp.Compare(math.Abs(a.signal.FreqMHz-freqMHz), math.Abs(b.signal.FreqMHz-freqMHz))
	}).signal.FreqMHz
}

// trialOf is the highest result of some series.
func trialOf(name string, list ...*series) exposure.Trial {
	trial := exposure.Trial{Name: name}
	for _, s := range list {
		for _, r := range s.rows {
			trial.SAR, trial.Tested = max(trial.SAR, r.trialSAR()), trial.Tested || r.scan != nil
		}
	}
	return trial
}

// after decides a step on the results of earlier series. It does not wait for all of them once
// one is high enough, which spares the operator a second visit to the position.
func (s *series) after(step exposure.Step, name string, earlier []*series, excessDB float64) exposure.Decision {
	trial := trialOf(name, earlier...)
	anyScan := trial.Tested
	trial.Tested = true
	d := s.position.condition.Further(step, trial, excessDB)
	switch {
	case d.Need == exposure.Required:
		return d
	case slices.ContainsFunc(earlier, func(o *series) bool { return o.unscanned() > 0 }):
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
	if !slices.Contains(order, s.position.Position) || s.position.condition.Rules.Set().EveryMode {
		return exposure.Decision{}
	}
	ranked := s.family.ranked(s.position.exposure)
	trials := make([]exposure.Trial, len(ranked))
	for i, o := range ranked {
		trials[i] = trialOf(o.position.Position, o)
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
