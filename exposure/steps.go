package exposure

import "fmt"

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

type stepRule struct {
	code   string
	decide func(c Condition, earlier Trial, excessDB float64) Decision
}

// handsetSteps hold for every technology.
var handsetSteps = map[Step]stepRule{
	LimbAfterHotspot: {"limb-after-hotspot", func(c Condition, earlier Trial, _ float64) Decision {
		const fact = "KDB 648474 D04 needs limb tests only where hotspot SAR is above 1.2 W/kg"
		c.Limb = false
		return c.after("KDB 648474 D04, limb test of a phablet", earlier, 1.2, fact)
	}},
	Headset: {"headset", func(c Condition, earlier Trial, _ float64) Decision {
		return c.after("KDB 648474 D04, with a headset", earlier, 1.2, "KDB 648474 D04 needs a headset test only above 1.2 W/kg")
	}},
}

// Further decides a step. earlier is the highest result of what was tested first, and
// excessDB is how much more power the mode in question has.
func (c Condition) Further(step Step, earlier Trial, excessDB float64) Decision {
	rule, known := handsetSteps[step]
	for i := 0; i < len(technologies) && !known; i++ {
		rule, known = technologies[i].steps[step]
	}
	if !known {
		return Decision{Need: Required, Reason: "no provision leaves it out"}
	}
	d := rule.decide(c, earlier, roundTo(excessDB, 6))
	d.Code = rule.code
	return d
}

func (t Trial) scaledBy(dB float64) Trial {
	t.Name, t.SAR = fmt.Sprintf("%s, scaled by %+.2f dB,", t.Name, dB), t.SAR*fromDB(dB)
	return t
}
