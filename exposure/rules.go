// Package exposure holds the RF exposure rules as pure functions: limits, test exclusion,
// channels, test reduction, simultaneous transmission and power density.
//
// Every ruling gives its clause and the numbers compared. Where it rests on a fact that was not
// checked against the regulation's own text, it names that fact as unconfirmed.
// SAR is in W/kg throughout.
package exposure

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
)

// Rules is a set of regulations.
type Rules string

// The rule sets.
const (
	FCCKDB447498 Rules = "fcc-kdb447498" // KDB 447498 D01 v06
	FCC2021      Rules = "fcc-2021"      // 47 CFR 1.1307(b)(3), with KDB 447498 D04
	TEC13016     Rules = "tec-13016"     // TEC 13016:2023
	RSS102Issue5 Rules = "rss102-5"
	RSS102Issue6 Rules = "rss102-6"
	ICNIRP       Rules = "icnirp" // with IEC 62479
)

// AllRules lists the rule sets.
func AllRules() []Rules {
	return []Rules{FCCKDB447498, FCC2021, TEC13016, RSS102Issue5, RSS102Issue6, ICNIRP}
}

// Title is the rule set's name for people.
func (r Rules) Title() string {
	return cmp.Or(map[Rules]string{
		FCCKDB447498: "FCC KDB 447498 D01 v06",
		FCC2021:      "FCC 47 CFR 1.1307(b)(3), with KDB 447498 D04",
		TEC13016:     "TEC 13016:2023",
		RSS102Issue5: "ISED RSS-102 Issue 5",
		RSS102Issue6: "ISED RSS-102 Issue 6",
		ICNIRP:       "ICNIRP, with IEC 62479",
	}[r], string(r))
}

// IsFCC reports whether r is one of the FCC's rule sets.
func (r Rules) IsFCC() bool { return r == FCCKDB447498 || r == FCC2021 }

// IsRSS102 reports whether r is an issue of RSS-102.
func (r Rules) IsRSS102() bool { return r == RSS102Issue5 || r == RSS102Issue6 }

// CitesKDB reports whether r is known to accept the FCC's KDB procedures.
func (r Rules) CitesKDB() bool { return r.IsFCC() || r == TEC13016 }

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
	// MobileDistanceMM is the distance from which a device is judged on power density.
	MobileDistanceMM = 200
)

// Limit returns the limit of local SAR.
func (c Condition) Limit() Limit {
	l := Limit{SAR: baseLimit, MassG: 1}
	switch {
	case c.Limb:
		l = Limit{SAR: 4, MassG: 10}
	case c.Rules == ICNIRP:
		l = Limit{SAR: 2, MassG: 10}
	}
	return c.forPopulation(l, c.Limb)
}

func (c Condition) forPopulation(l Limit, recalledForCanada bool) Limit {
	if c.Population == Occupational {
		l.SAR *= occupationalFactor
	}
	switch {
	case c.Rules == ICNIRP:
		l.Unconfirmed = []string{"ICNIRP 2020 keeps the SAR limits of 1998"}
	case c.Rules.IsRSS102() && (recalledForCanada || c.Population == Occupational):
		l.Unconfirmed = []string{"the limits of RSS-102 for limbs, the whole body and controlled use"}
	}
	return l
}

// level turns a KDB level for 1 g into the same share of this condition's general-population
// limit. The KDB procedures give workers no higher reduction levels.
func (c Condition) level(sar1g float64) float64 {
	c.Population = General
	return roundTo(sar1g*c.Limit().SAR/baseLimit, 6)
}

// borrowed adds to the unconfirmed facts of a KDB procedure that the rule set accepts it.
func (c Condition) borrowed(facts ...string) []string {
	if c.Rules.CitesKDB() {
		return facts
	}
	return append(facts, string(c.Rules)+" accepts the FCC's KDB procedures, with their levels scaled to its limits")
}

// slack absorbs the error of binary fractions, so that a value typed as equal to a threshold is.
const slack = 1e-9

func atMost(value, threshold float64) bool { return value <= threshold+slack }

// roundTo rounds halves up, as the regulations do.
func roundTo(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	return math.Floor(x*scale+0.5+slack) / scale
}

// num prints four significant figures, with no exponent.
func num(x float64) string {
	if x != 0 && math.Abs(x) < 1e9 {
		x = roundTo(x, min(12, max(0, 3-int(math.Floor(math.Log10(math.Abs(x)))))))
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// versus words a comparison that includes equality. It adds figures where four would show two
// different values as the same.
func versus(value, threshold float64) string {
	if atMost(value, threshold) {
		return num(value) + " ≤ " + num(threshold)
	}
	if num(value) == num(threshold) {
		return fmt.Sprintf("%.7g > %.7g", value, threshold)
	}
	return num(value) + " > " + num(threshold)
}

func fromDB(db float64) float64 { return math.Pow(10, db/10) }
