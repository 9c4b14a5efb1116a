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
	WCDMASecondary                  // such as HSPA, or another number of GSM slots
	LimbAfterHotspot                // a phablet's face or edge
	Headset                         // the worst body-worn test again
	DownlinkCA                      // a mode with carrier aggregation in the downlink
	UplinkCA                        // one with a second carrier in the uplink, outside its worst case
	HighPowerClass                  // LTE's power class 2: see Linearity
	OtherBattery                    // this and the next four are for a push-to-talk radio
	BatteryAdjacent
	OtherAudio
	AudioAdjacent
	AudioAll
)

type stepRule struct {
	code   string
	decide func(c Condition, earlier Trial, excessDB float64) Decision
}

// handsetSteps hold for every technology.
var handsetSteps = map[Step]stepRule{
	LimbAfterHotspot: {"limb-after-hotspot", func(c Condition, earlier Trial, excessDB float64) Decision {
		c.Limb = false
		if excessDB > 0 {
			earlier = earlier.scaledBy(excessDB)
		}
		return c.after("KDB 648474 D04, limb test of a phablet", earlier, 1.2)
	}},
	Headset: {"headset", func(c Condition, earlier Trial, _ float64) Decision {
		return c.after("KDB 648474 D04, with a headset", earlier, 1.2)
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
	// Modulations and bandwidths of LTE and NR are settings of one mode, of which there are dozens.
	if c.Rules.Set().EveryMode && step != LTESecondary && step != DownlinkCA {
		return c.everyMode()
	}
	d := rule.decide(c, earlier, roundTo(excessDB, 6))
	d.Code = rule.code
	return d
}

func (t Trial) scaledBy(dB float64) Trial {
	t.Name, t.SAR = fmt.Sprintf("%s, scaled by %+.2f dB,", t.Name, dB), t.SAR*fromDB(dB)
	return t
}

// LimbBound is the limb SAR that a side counts with in sums, where a hotspot test has spared it its own.
// KDB 648474 D04 supposes at most 4 / 1.2 times the hotspot SAR. A filed phone has up to 4.05 times.
func (c Condition) LimbBound(hotspotSAR float64) (sar float64, unconfirmed []string) {
	const maxRatio = 4.2
	return maxRatio * hotspotSAR, []string{"a phablet's side with no limb test counts in limb sums with 4.2 times its hotspot SAR"}
}
