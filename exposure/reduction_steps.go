package exposure

import (
	"fmt"
	"slices"
)

func (c Condition) wifiFacts(ofdm bool) (facts []string) {
	if ofdm {
		facts = append(facts, "the steps of KDB 248227 for further OFDM channels and configurations")
	}
	if c.Limb {
		facts = append(facts, "KDB 248227 allows 2.5 times its levels for limbs")
	}
	return facts
}

// laterSteps refines the decisions of the procedures that do not go from one channel to all.
func (c Condition) laterSteps(p Procedure, trials []Trial, order []int, decisions []Decision) {
	switch p {
	case WiFiDSSS:
		for _, i := range order[min(2, len(order)):] {
			decisions[i] = c.after("KDB 248227", higherOf(trials[order[0]], trials[order[1]]), 1.2, c.wifiFacts(false)...)
		}
	case WiFiOFDM:
		c.untilLow(trials, order[1:], decisions, 1.2, c.wifiFacts(true))
	case LTEPartial:
		// In the order of testing, each channel's first trial is its strongest offset.
		for at, i := range order {
			lead := slices.IndexFunc(order, func(j int) bool { return trials[j].FreqMHz == trials[i].FreqMHz })
			if lead < at {
				decisions[i] = c.after("KDB 941225 D05, other RB offsets", trials[order[lead]], 1.45)
			}
		}
	}
}

func higherOf(a, b Trial) Trial {
	t := Trial{Name: "the higher of " + a.Name + " and " + b.Name, Tested: a.Tested && b.Tested}
	t.SAR = max(a.SAR, b.SAR)
	return t
}

// untilLow goes through the trials in order until one is at or below the level.
func (c Condition) untilLow(trials []Trial, order []int, decisions []Decision, level1g float64, facts []string) {
	for at := 1; at < len(order); at++ {
		before := order[at-1]
		decisions[order[at]] = decisions[before]
		if decisions[before].Need == Required {
			decisions[order[at]] = c.after("KDB 248227", trials[before], level1g, facts...)
		}
	}
}

// WiFiPositions decides the head or hotspot positions of a Wi-Fi mode (KDB 248227). The trials
// are the positions in falling order of extrapolated peak SAR.
func (c Condition) WiFiPositions(trials []Trial) []Decision {
	decisions := make([]Decision, len(trials))
	order := make([]int, len(trials))
	for i := range trials {
		order[i] = i
		decisions[i] = c.after("KDB 248227, initial test position", trials[0], 0.4)
	}
	if len(trials) > 0 {
		decisions[0] = Decision{Need: Required, Reason: "KDB 248227: the position with the highest peak SAR"}
		c.untilLow(trials, order[1:], decisions, 0.8, nil)
	}
	return decisions
}

// Step is a provision that leaves out a whole mode or position, given the results of another.
type Step int

// The steps.
const (
	OFDMAfterDSSS       Step = iota // 2.4 GHz Wi-Fi
	FurtherOFDM                     // after the band's first OFDM configuration
	OtherUNIIBand                   // U-NII-1 and U-NII-2A
	LTEFullAfterPartial             // 100 % RB after 1 RB and 50 %
	LTESecondary                    // QAM after QPSK, and narrower bandwidths after the widest
	WCDMASecondary                  // such as HSPA
	LimbAfterHotspot                // a phablet's face or edge
	Headset                         // the worst body-worn test again
)

// Further decides a step. earlier is the highest result of what was tested first, and
// excessDB is how much more power the mode in question has.
func (c Condition) Further(step Step, earlier Trial, excessDB float64) Decision {
	excessDB = roundTo(excessDB, 6)
	scaled := earlier
	scaled.Name, scaled.SAR = fmt.Sprintf("%s, scaled by %+.2f dB,", earlier.Name, excessDB), earlier.SAR*fromDB(excessDB)
	switch step {
	case OFDMAfterDSSS:
		return c.after("KDB 248227, OFDM at 2.4 GHz", scaled, 1.2, c.wifiFacts(false)...)
	case FurtherOFDM:
		return c.after("KDB 248227, further OFDM configuration", scaled, 1.2, c.wifiFacts(true)...)
	case OtherUNIIBand:
		return c.after("KDB 248227, U-NII-1 and U-NII-2A", scaled, 1.2, append(c.wifiFacts(false), "KDB 248227 tests one of U-NII-1 and U-NII-2A")...)
	case LTEFullAfterPartial:
		if excessDB >= 0 {
			return Decision{Need: Required, Reason: "KDB 941225 D05: 100 % RB has no less power than 1 RB and 50 %"}
		}
		return c.after(fmt.Sprintf("KDB 941225 D05, 100 %% RB at %+.2f dB", excessDB), earlier, 0.8)
	case LTESecondary:
		if excessDB > 0.5 {
			return Decision{Need: Required, Reason: fmt.Sprintf("KDB 941225 D05: the power is %s > 0.5 dB above that of %s", num(excessDB), earlier.Name)}
		}
		return c.after(fmt.Sprintf("KDB 941225 D05, a mode at %+.2f dB", excessDB), earlier, 1.45,
			"the steps of KDB 941225 D05 for QAM and narrower bandwidths")
	case WCDMASecondary:
		const fact = "the step of KDB 941225 D01 for secondary 3G modes"
		if excessDB <= 0.25 {
			return Decision{Reduced, fmt.Sprintf("KDB 941225 D01: the power is %s ≤ 0.25 dB above that of %s", num(excessDB), earlier.Name), c.borrowed(fact)}
		}
		return c.after("KDB 941225 D01", scaled, 1.2, fact)
	case LimbAfterHotspot:
		c.Limb = false
		return c.after("KDB 648474 D04, limb test of a phablet", earlier, 1.2, "KDB 648474 D04 needs limb tests only where hotspot SAR is above 1.2 W/kg")
	case Headset:
		return c.after("KDB 648474 D04, with a headset", earlier, 1.2, "KDB 648474 D04 needs a headset test only above 1.2 W/kg")
	}
	return Decision{Need: Required, Reason: "no provision leaves it out"}
}
