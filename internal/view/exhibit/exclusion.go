package exhibit

import (
	"math"
	"slices"
	"strings"

	"sard/exposure"
)

// ExclusionCase is what to judge by SAR test exclusion.
type ExclusionCase struct {
	Radios     []Radio
	Conditions []exposure.Condition
	Implant    bool
	// Together is set if the radios transmit at the same time, with their antennas SpacingMM or more apart.
	Together  bool
	SpacingMM float64
}

// Exclusions is the answer for every radio under every rule set.
type Exclusions struct {
	Excluded bool `json:"excluded"`
	// Results has each radio's rule sets next to one another.
	Results  []ExclusionResult `json:"results"`
	Together []ExclusionSum    `json:"together,omitempty"`

	Case ExclusionCase `json:"-"`
}

// ExclusionResult is one radio under one rule set.
type ExclusionResult struct {
	exposure.Exclusion
	Rules exposure.Rules `json:"rules"`
	Radio
}

// ExclusionSum is all the radios at once, under one rule set.
type ExclusionSum struct {
	Excluded bool           `json:"excluded"`
	Rules    exposure.Rules `json:"rules"`
	// Terms name the worst channel of each radio.
	Terms       []string `json:"terms"`
	Reason      string   `json:"reason"`
	Unconfirmed []string `json:"unconfirmed,omitempty"`
}

// Judge applies each rule set to each radio.
func (c ExclusionCase) Judge() *Exclusions {
	all := &Exclusions{Excluded: true, Case: c}
	for _, r := range c.Radios {
		for _, condition := range c.Conditions {
			e := condition.Exclude(c.source(r))
			// The judgement is made, so the threshold may be rounded for show.
			e.ThresholdMW = math.Round(e.ThresholdMW*100) / 100
			all.Results, all.Excluded = append(all.Results, ExclusionResult{e, condition.Rules, r}), all.Excluded && e.Excluded
		}
	}
	for _, condition := range c.Conditions {
		if c.Together {
			sum := c.sum(condition)
			all.Together, all.Excluded = append(all.Together, sum), all.Excluded && sum.Excluded
		}
	}
	return all
}

func (c ExclusionCase) source(r Radio) exposure.Source {
	s := r.source()
	s.Implant = c.Implant
	return s
}

// sum tries the channels with the highest estimates, and then those with the most power, by which
// the 1 mW rules go.
func (c ExclusionCase) sum(condition exposure.Condition) ExclusionSum {
	estimate := func(i int) float64 {
		if sar, r := condition.EstimateSAR(c.source(c.Radios[i])); r.Holds {
			return sar
		}
		return math.Inf(1)
	}
	sum := c.sumOf(condition, worstChannels(c.Radios, estimate))
	byPower := c.sumOf(condition, worstChannels(c.Radios, func(i int) float64 { return c.Radios[i].AverageMW() }))
	if sum.Excluded && !byPower.Excluded {
		return byPower
	}
	return sum
}

func (c ExclusionCase) sumOf(condition exposure.Condition, channels []int) ExclusionSum {
	sum := ExclusionSum{Rules: condition.Rules}
	var sources []exposure.Source
	for _, i := range channels {
		sources, sum.Terms = append(sources, c.source(c.Radios[i])), append(sum.Terms, c.Radios[i].Label())
	}
	r := condition.ExcludeTogether(sources, c.SpacingMM)
	sum.Excluded, sum.Reason, sum.Unconfirmed = r.Holds, r.Reason, r.Unconfirmed
	return sum
}

// Word is the result in a word or three.
func (r ExclusionResult) Word() string {
	if !r.Applies {
		return "does not apply"
	}
	return excludedWord(r.Excluded)
}

// Word is the result in a word or two.
func (s ExclusionSum) Word() string { return excludedWord(s.Excluded) }

func excludedWord(excluded bool) string {
	if excluded {
		return "excluded"
	}
	return "not excluded"
}

// Remarks returns the notices, and the unconfirmed facts that the results rest on.
func (e *Exclusions) Remarks() (notices, unconfirmed []string) {
	for _, r := range e.Results {
		notices, unconfirmed = appendNew(notices, r.Notices), appendNew(unconfirmed, r.Unconfirmed)
	}
	for _, s := range e.Together {
		unconfirmed = appendNew(unconfirmed, s.Unconfirmed)
	}
	if !e.Case.Together && severalTransmitters(e.Case.Radios) {
		notices = append(notices, oneAtATime)
	}
	return notices, unconfirmed
}

const oneAtATime = "each radio is judged alone, so the result does not cover radios that transmit at the same time"

// Conclusion sums the results up in a sentence.
func (e *Exclusions) Conclusion() string {
	// Either all the rule sets are met and named, or only those that are not.
	var titles []string
	for _, c := range e.Case.Conditions {
		if e.excludedUnder(c.Rules) == e.Excluded {
			titles = append(titles, c.Rules.Title())
		}
	}
	if e.Excluded {
		return "Excluded: no SAR test is needed under " + strings.Join(titles, "; ") + "."
	}
	return "Not excluded: exposure must be evaluated under " + strings.Join(titles, "; ") + "."
}

func (e *Exclusions) excludedUnder(rules exposure.Rules) bool {
	return !slices.ContainsFunc(e.Results, func(r ExclusionResult) bool { return r.Rules == rules && !r.Excluded }) &&
		!slices.ContainsFunc(e.Together, func(s ExclusionSum) bool { return s.Rules == rules && !s.Excluded })
}

func appendNew(list, more []string) []string {
	for _, text := range more {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}
