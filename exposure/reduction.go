package exposure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Trial is one test that a reduction may rest on or leave out.
type Trial struct {
	// Name is how reasons speak of it, such as "channel 661".
	Name     string
	FreqMHz  float64
	PowerDBm float64
	// Tested is set once SAR holds the reported SAR, which is +Inf if the test was invalid.
	Tested bool
	SAR    float64
	// First has it tested before the others, as the channel of a worst case is.
	First bool
}

// Need is whether a test must be made.
type Need int

// The needs.
const (
	Undecided Need = iota // it depends on a result that is not in yet
	Required
	Reduced
)

// Decision is the need for one test.
type Decision struct {
	Need        Need
	Reason      string
	Unconfirmed []string
	// Code names the provision for programs. Value and Level are the numbers that it compared, if it did.
	Code         string
	Value, Level float64
}

// Procedure is a way of reducing the channels of one mode in one position.
type Procedure int

// The procedures.
const (
	AnyMode       Procedure = iota // KDB 447498 4.3.3
	WiFiDSSS                       // KDB 248227
	WiFiOFDM                       // KDB 248227
	LTEPartial                     // KDB 941225 D05, 1 RB or 50 %: a trial for each channel and offset
	LTEFull                        // KDB 941225 D05, 100 %
	LTEAggregated                  // two carriers in the uplink
	PushToTalk                     // KDB 643646
)

// CodeFirstChannel is the Code of the decision on the channel that is tested first.
const CodeFirstChannel = "first-channel"

// channelRule is a Procedure.
type channelRule struct {
	// strongestFirst is the reason to start from the highest power, if the procedure always does.
	strongestFirst string
	// decide takes the trials in the order of testing. Its decision on the first is not used.
	decide func(c Condition, widthMHz float64, trials []Trial) []Decision
}

// Channels decides each of the trials of one mode in one position. widthMHz is that of the band.
func (c Condition) Channels(p Procedure, widthMHz float64, trials []Trial) []Decision {
	if len(trials) == 0 {
		return nil
	}
	rule := channelRule{decide: anyModeChannels}
	for i := range technologies {
		if own, has := technologies[i].channels[p]; has {
			rule = own
		}
	}
	if c.Rules.Set().IECChannels {
		rule = channelRule{decide: iecChannels}
	}
	order, why := c.testOrder(rule, trials)
	ordered, decisions := make([]Trial, len(trials)), make([]Decision, len(trials))
	for at, i := range order {
		ordered[at] = trials[i]
	}
	for at, d := range rule.decide(c, widthMHz, ordered) {
		d.Code = "further-channel"
		decisions[order[at]] = d
	}
	decisions[order[0]] = Decision{Need: Required, Code: CodeFirstChannel, Reason: why}
	return decisions
}

func anyModeChannels(c Condition, widthMHz float64, trials []Trial) []Decision {
	level, class := bandLevel(widthMHz)
	rest := c.after(fmt.Sprintf("KDB 447498 4.3.3, a band of %s MHz (%s)", num(widthMHz), class), trials[0], level)
	return slices.Repeat([]Decision{rest}, len(trials))
}

func bandLevel(widthMHz float64) (sar1g float64, class string) {
	switch {
	case atMost(widthMHz, 100):
		return 0.8, "up to 100"
	case widthMHz < 200-slack:
		return 0.6, "between 100 and 200"
	}
	return 0.4, "200 or more"
}

// after decides a test that is needed only if an earlier one is above a level.
func (c Condition) after(clause string, earlier Trial, level1g float64, facts ...string) Decision {
	level, mass := c.Level(level1g), c.Limit().MassG
	switch {
	case !earlier.Tested:
		return Decision{Reason: fmt.Sprintf("%s: needed if %s reports more than %s W/kg", clause, earlier.Name, num(level))}
	case math.IsInf(earlier.SAR, 1):
		return Decision{Need: Required, Reason: fmt.Sprintf("%s: %s has no valid result to reduce by", clause, earlier.Name)}
	}
	reason := fmt.Sprintf("%s: the reported %d g SAR of %s is %s W/kg", clause, mass, earlier.Name, versus(earlier.SAR, level))
	if atMost(earlier.SAR, level) {
		return Decision{Need: Reduced, Reason: reason, Unconfirmed: c.borrowed(facts...), Value: earlier.SAR, Level: level}
	}
	return Decision{Need: Required, Reason: reason, Value: earlier.SAR, Level: level}
}

// testOrder puts the first channel first, and the others in falling order of power.
func (c Condition) testOrder(rule channelRule, trials []Trial) (order []int, why string) {
	low, high, weakest := math.Inf(1), math.Inf(-1), math.Inf(1)
	for i, t := range trials {
		low, high, weakest = min(low, t.FreqMHz), max(high, t.FreqMHz), min(weakest, t.PowerDBm)
		order = append(order, i)
	}
	offCentre := func(i int) float64 { return roundTo(math.Abs(trials[i].FreqMHz-(low+high)/2), 6) }
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(trials[b].PowerDBm, trials[a].PowerDBm), cmp.Compare(offCentre(a), offCentre(b)),
			cmp.Compare(trials[b].FreqMHz, trials[a].FreqMHz))
	})
	middle := slices.MinFunc(order, func(a, b int) int { return cmp.Compare(offCentre(a), offCentre(b)) })
	strongest := trials[order[0]].PowerDBm
	why, excess := "KDB 447498 4.3.3: the power varies across the channels by", strongest-weakest
	leading := func(first int) []int {
		return slices.Insert(slices.DeleteFunc(order, func(i int) bool { return i == first }), 0, first)
	}
	first := slices.IndexFunc(order, func(i int) bool { return trials[i].First })
	switch clause := c.Rules.Set().MiddleChannelClause; {
	case len(trials) == 1:
		return order, "the only channel to test"
	case c.Rules.Set().IECChannels:
		return leading(middle), iecClause + ": the middle channel comes first"
	case first >= 0:
		return leading(order[first]), "the channel of the worst case comes first"
	case clause != "":
		why, excess = clause+": the highest power is above the middle channel's by", strongest-trials[middle].PowerDBm
	case rule.strongestFirst != "":
		return order, rule.strongestFirst
	}
	why = fmt.Sprintf("%s %s dB, so the", why, versus(roundTo(excess, 6), 0.5))
	if !atMost(excess, 0.5) {
		return order, why + " highest-power channel comes first"
	}
	return leading(middle), why + " middle channel comes first"
}

// MiddleOnly decides the trials in a band that cannot hold three channels without overlap (KDB 941225 D05). Those of the middle
// channel are left to decide. They stand for the others, unless one of them is invalid or over the limit.
func (c Condition) MiddleOnly(bandMHz [2]float64, trials []Trial, decide func([]Trial) []Decision) []Decision {
	offCentre := func(t Trial) float64 { return math.Abs(t.FreqMHz - (bandMHz[0]+bandMHz[1])/2) }
	middleMHz := slices.MinFunc(trials, func(a, b Trial) int { return cmp.Compare(offCentre(a), offCentre(b)) }).FreqMHz
	middle := slices.DeleteFunc(slices.Clone(trials), func(t Trial) bool { return t.FreqMHz != middleMHz })
	highest := Trial{Name: "the middle channel"}
	for _, t := range middle {
		highest.Tested, highest.SAR = highest.Tested || t.Tested, max(highest.SAR, t.SAR)
	}
	other := c.after("KDB 941225 D05, a channel that overlaps the middle one", highest, baseLimit)
	other.Code = "overlapping-channel"
	decisions, ofMiddle := slices.Repeat([]Decision{other}, len(trials)), decide(middle)
	for i, t := range trials {
		if t.FreqMHz == middleMHz {
			decisions[i], ofMiddle = ofMiddle[0], ofMiddle[1:]
		}
	}
	return decisions
}
