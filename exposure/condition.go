// Package exposure holds the RF exposure rules as pure functions: limits, test exclusion,
// channels, test reduction, simultaneous transmission and power density.
//
// Every ruling gives its clause and the numbers compared. Where it rests on a fact that was not
// checked against the regulation's own text, it names that fact as unconfirmed.
// SAR is in W/kg throughout.
package exposure

import "slices"

// Population is who is exposed.
type Population string

// The populations.
const (
	General      Population = "general"
	Occupational Population = "occupational"
)

// Title names the population for people.
func (p Population) Title() string {
	if p == Occupational {
		return "occupational use"
	}
	return "general population"
}

// Condition picks a limit, and with it every level that follows from the limit.
type Condition struct {
	Rules      Rules
	Population Population
	// Limb is set for hands, wrists, feet and ankles, and clear for the head and trunk.
	Limb bool
	// Table, unless it is nil, takes the place of the built-in exemption table of RSS-102.
	Table *Table
}

// Limit is the most SAR allowed, averaged over a cube of MassG grams.
type Limit struct {
	SAR         float64  `json:"w_kg"`
	MassG       int      `json:"mass_g"`
	Unconfirmed []string `json:"unconfirmed,omitempty"`
}

// Ruling says whether a provision holds, and why.
type Ruling struct {
	Holds       bool
	Reason      string
	Unconfirmed []string
}

const (
	// baseLimit is the limit that the KDB procedures state their levels for.
	baseLimit          = 1.6
	occupationalFactor = 5
	limbFactor         = 2.5
	// MaxSARFreqMHz is the frequency above which power density takes the place of SAR.
	MaxSARFreqMHz = 6000
	// MaxScanFreqMHz is the highest frequency at which a SAR bench measures.
	MaxScanFreqMHz = 10_000
	// MobileDistanceMM is the distance from which a device is judged on power density.
	MobileDistanceMM = 200
)

// Limit returns the limit of local SAR.
func (c Condition) Limit() Limit {
	if c.Limb {
		return c.forPopulation(Limit{SAR: 4, MassG: 10, Unconfirmed: c.Rules.Set().trunk.Unconfirmed})
	}
	return c.forPopulation(c.Rules.Set().trunk)
}

func (c Condition) forPopulation(l Limit) Limit {
	if c.Population == Occupational {
		l.SAR, l.Unconfirmed = l.SAR*occupationalFactor, c.Rules.Set().otherLimitsUnconfirmed
	}
	l.Unconfirmed = slices.Clone(l.Unconfirmed) // the caller may change it, and the table must stay
	return l
}

// Level turns a KDB level for 1 g into the same share of this condition's general-population
// limit. The KDB procedures give workers no higher reduction levels.
func (c Condition) Level(sar1g float64) float64 {
	c.Population = General
	return roundTo(sar1g*c.Limit().SAR/baseLimit, 6)
}

// borrowed adds to the unconfirmed facts of a KDB procedure that the rule set accepts it.
func (c Condition) borrowed(facts ...string) []string {
	if set := c.Rules.Set(); set.CitesKDB || set.AcceptsKDBSteps {
		return facts
	}
	return append(facts, string(c.Rules)+" accepts the FCC's KDB procedures, with their levels scaled to its limits")
}
