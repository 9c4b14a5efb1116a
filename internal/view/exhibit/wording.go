package exhibit

import (
	"fmt"
	"slices"

	"sard/exposure"
)

// exclusionRule states the parts of a rule that the case's radios fall under, a paragraph each.
func exclusionRule(c exposure.Condition, e ExclusionCase) (paragraphs []string) {
	say := func(text string, concerns func(Radio) bool) {
		if slices.ContainsFunc(e.Radios, concerns) {
			paragraphs = append(paragraphs, text)
		}
	}
	always := func(Radio) bool { return true }
	switch method := c.Rules.Set().Exclusion; {
	case e.Implant && method != exposure.ByLowPower:
		say("An implanted transmitter needs no SAR evaluation if its power is at most 1 mW.", always)
	case method == exposure.ByCFRRoutes:
		say("A source is exempt by any one of three tests. (A) Its time-averaged power is at most 1 mW. "+
			"(B) From 0.3 to 6 GHz and up to 40 cm, the larger of that power and the ERP is at most E × (d / 20 cm)^x, "+
			"where E is 2040 mW × f in GHz and at most 3060 mW, x is log₁₀(E × √f / 60), and d counts up to 20 cm. "+
			"(C) Beyond λ/2π, the ERP is at most the threshold that follows from the limit of power density.", always)
	case method == exposure.ByTable:
		say("Up to 20 cm from the body, a device is exempt if the larger of its conducted power and its EIRP is within "+
			"the exemption table for its frequency and distance.", func(r Radio) bool { return r.DistanceMM <= exposure.MobileDistanceMM })
		say("Beyond 20 cm, a device is exempt if its time-averaged EIRP is within the threshold for its frequency.",
			func(r Radio) bool { return r.DistanceMM > exposure.MobileDistanceMM })
	case method == exposure.ByLowPower:
		say("A device needs no test if it could not exceed the SAR limit even with all its power absorbed in one averaging cube.", always)
	default:
		level := "3.0"
		if c.Limb {
			level = "7.5"
		}
		say(fmt.Sprintf("From 100 MHz to 6 GHz and up to 50 mm, no test is needed if (P / d) × √f is at most %s. The time-averaged "+
			"power P is rounded to whole mW, the distance d to whole mm and at least 5, and the result to one decimal; f is in GHz.", level), always)
		say("Beyond 50 mm, the power allowed at 50 mm grows with each further millimetre by f / 150 mW up to 1500 MHz, "+
			"and by 10 mW above; f is in MHz.",
			func(r Radio) bool { return r.DistanceMM > 50 || r.FreqMHz < 100 })
		say("Below 100 MHz, the threshold for 100 MHz is multiplied by 1 + log₁₀(100 / f). Up to 50 mm, half of that for 50 mm holds.",
			func(r Radio) bool { return r.FreqMHz < 100 })
	}
	return paragraphs
}
