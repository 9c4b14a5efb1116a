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
	AnyMode    Procedure = iota // KDB 447498 4.3.3
	WiFiDSSS                    // KDB 248227
	WiFiOFDM                    // KDB 248227
	LTEPartial                  // KDB 941225 D05, 1 RB or 50 %: a trial for each channel and offset
	LTEFull                     // KDB 941225 D05, 100 %
)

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
	order, why := c.testOrder(rule, trials)
	ordered, decisions := make([]Trial, len(trials)), make([]Decision, len(trials))
	for at, i := range order {
		ordered[at] = trials[i]
	}
	for at, d := range rule.decide(c, widthMHz, ordered) {
		d.Code = "further-channel"
		decisions[order[at]] = d
	}
	decisions[order[0]] = Decision{Need: Required, Code: "first-channel", Reason: why}
	return decisions
}

func anyModeChannels(c Condition, widthMHz float64, trials []Trial) []Decision {
	level, class := bandLevel(widthMHz)
	rest := c.after(fmt.Sprintf("KDB 447498 4.3.3, a band of %s MHz (%s)", num(widthMHz), class), trials[0], level,
		"KDB 447498 D01 v06 keeps the channel reduction levels of the 2012 draft")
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
	switch clause := c.Rules.Set().MiddleChannelClause; {
	case len(trials) == 1:
		return order, "the only channel to test"
	case clause != "":
		why, excess = clause+": the highest power is above the middle channel's by", strongest-trials[middle].PowerDBm
	case rule.strongestFirst != "":
		return order, rule.strongestFirst
	}
	why = fmt.Sprintf("%s %s dB, so the", why, versus(roundTo(excess, 6), 0.5))
	if !atMost(excess, 0.5) {
		return order, why + " highest-power channel comes first"
	}
	order = slices.DeleteFunc(order, func(i int) bool { return i == middle })
	return slices.Insert(order, 0, middle), why + " middle channel comes first"
}

// Repeat decides whether the highest measured SAR of a band is measured once more
// (KDB 865664 D01). measured holds the original value, then the repeats so far.
func (c Condition) Repeat(measured []float64) Ruling {
	if len(measured) == 0 || len(measured) > 3 {
		return Ruling{}
	}
	scale := c.Limit().SAR / baseLimit
	highest := slices.Max(measured)
	ratio := highest / slices.Min(measured)
	level := scale * [...]float64{0.8, 1.45, 1.5}[len(measured)-1]
	reaches, varies := atMost(level, highest), !atMost(ratio, 1.2)
	r := Ruling{Holds: reaches,
		Reason: fmt.Sprintf("KDB 865664 D01: the highest measured SAR is %s W/kg, against %s", num(highest), num(level))}
	if len(measured) == 1 {
		return r
	}
	r.Holds = reaches && varies || len(measured) == 2 && (reaches || varies)
	r.Reason += "; largest over smallest is " + versus(ratio, 1.2)
	return r
}
