package exposure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// EstimateSAR returns the SAR that an excluded source counts with when others transmit at the
// same time. The ruling does not hold where the rule set gives no estimate.
func (c Condition) EstimateSAR(s Source) (sar float64, r Ruling) {
	limit := c.Limit().SAR
	switch e := c.Exclude(s); {
	case !e.Excluded:
		return 0, Ruling{Reason: fmt.Sprintf("the source at %g MHz is not excluded by itself, so it has no estimate to add", s.FreqMHz)}
	case c.sumsShares():
		ratio, facts := c.exemptionRatio(s)
		if math.IsInf(ratio, 1) {
			const format = "the source at %g MHz has only the 1 mW exemption, which cannot be combined with others"
			return 0, Ruling{Reason: fmt.Sprintf(format, s.FreqMHz)}
		}
		return limit * ratio, Ruling{true, fmt.Sprintf("47 CFR 1.1307(b)(3)(ii)(B): %s of its threshold", num(ratio)), facts}
	case c.Rules.IsRSS102() && isAboveRSS102Table(s):
		const sharePerMW = 0.1
		return limit * sharePerMW * e.ComparedMW, Ruling{Holds: true,
			Reason: fmt.Sprintf("RSS-102: above 6 GHz, an exempt source counts as %g × %s mW / 1 mW of the limit", sharePerMW, num(e.ComparedMW))}
	case c.Rules.IsRSS102():
		const shareOfLimit = 0.25 // the table stands for about 0.4 W/kg
		ratio := e.ComparedMW / e.ThresholdMW
		reason := fmt.Sprintf("%s: %s of its threshold, which stands for %s W/kg", canadasExceptions, num(ratio), num(shareOfLimit*limit))
		return shareOfLimit * limit * ratio, Ruling{true, reason,
			[]string{"under RSS-102 an exempt source counts as its share of the threshold, times a quarter of the limit"}}
	case !c.Rules.CitesKDB():
		ratio := e.ComparedMW / e.ThresholdMW
		return limit * ratio, Ruling{true, fmt.Sprintf("%s of its threshold, and so of the limit", num(ratio)),
			[]string{"under " + string(c.Rules) + " an exempt source counts as the same share of the limit as of its threshold"}}
	}
	facts := []string{"KDB 447498 D01 v06 keeps the estimated SAR of the 2012 draft"}
	mW, mm := kdbRounded(s)
	divisor := limbFactor * c.numericThreshold()
	sar, fixed := kdbValue(s)/divisor, c.Level(0.4)
	// The formula was not made for frequencies below 100 MHz, where the higher of the two is taken.
	if mm > nearDistanceMM || s.Implant || s.FreqMHz < lowFreqMHz && sar < fixed {
		return fixed, Ruling{true, "KDB 447498 4.3.2: the fixed estimate", facts}
	}
	return sar, Ruling{true, fmt.Sprintf("KDB 447498 4.3.2: %s mW / %g mm × √%s GHz / %g", num(mW), mm, num(s.FreqMHz/1000), divisor), facts}
}

// ExcludeTogether says whether sources that transmit at the same time need no test between
// them. spacingMM is the least distance between their radiators, or 0 if it is not known.
func (c Condition) ExcludeTogether(sources []Source, spacingMM float64) Ruling {
	var powers, sars []float64
	var total Source
	for _, s := range sources {
		powers = append(powers, s.PowerMW)
		total = Source{
			FreqMHz: s.FreqMHz, PowerMW: total.PowerMW + s.PowerMW, GainDBi: max(total.GainDBi, s.GainDBi), Implant: total.Implant || s.Implant,
		}
	}
	if r := OneMilliwatt(powers, spacingMM); c.sumsShares() && (r.Holds || total.Implant) {
		return r
	}
	if total.Implant {
		e := c.Exclude(total)
		return Ruling{e.Excluded, e.Reason, e.Unconfirmed}
	}
	var unconfirmed []string
	for _, s := range sources {
		sar, r := c.EstimateSAR(s)
		if !r.Holds {
			return r
		}
		sars, unconfirmed = append(sars, sar), append(unconfirmed, r.Unconfirmed...)
	}
	r := c.Sum(sars, nil)
	if c.sumsShares() || c.Rules.Set().Exclusion == ByLowPower {
		for i := range sars {
			sars[i] /= c.Limit().SAR
		}
		total, terms := added(sars)
		r.Reason = fmt.Sprintf("%s: the sources' shares of their thresholds are %s = %s", c.sumClause(false), terms, versus(total, 1))
	}
	slices.Sort(unconfirmed)
	r.Unconfirmed = slices.Compact(unconfirmed)
	return r
}

// Sum adds the SAR of sources that transmit together (KDB 447498 4.3.2), and the MPE ratios of
// those that are 20 cm or more away (7.2). Either list may be empty.
func (c Condition) Sum(sars, mpeRatios []float64) Ruling {
	limit := c.Limit().SAR
	sar, sarTerms := added(sars)
	ratio, ratioTerms := added(mpeRatios)
	clause := c.sumClause(len(mpeRatios) > 0)
	if len(mpeRatios) == 0 && !c.sumsShares() {
		comparison := versus(sar, limit)
		if len(sars) > 1 {
			comparison = sarTerms + " = " + comparison
		}
		return Ruling{Holds: atMost(sar, limit), Reason: fmt.Sprintf("%s: %s W/kg", clause, comparison)}
	}
	var shares []string
	if len(sars) > 1 {
		sarTerms = "(" + sarTerms + ")"
	}
	if len(sars) > 0 {
		shares = append(shares, fmt.Sprintf("SAR %s / %s W/kg", sarTerms, num(limit)))
	}
	if len(mpeRatios) > 0 {
		shares = append(shares, "MPE ratios "+ratioTerms)
	}
	total := sar/limit + ratio
	return Ruling{Holds: atMost(total, 1), Reason: fmt.Sprintf("%s: %s = %s", clause, strings.Join(shares, " + "), versus(total, 1))}
}

func (c Condition) sumClause(withMPE bool) string {
	switch {
	case c.sumsShares():
		return "47 CFR 1.1307(b)(3)(ii)(B)"
	case !c.Rules.CitesKDB():
		return c.Rules.Title()
	case withMPE:
		return "KDB 447498 7.2"
	}
	return "KDB 447498 4.3.2"
}

func added(values []float64) (sum float64, terms string) {
	texts := make([]string, len(values))
	for i, x := range values {
		texts[i], sum = num(x), sum+x
	}
	return sum, strings.Join(texts, " + ")
}

// PeakSeparation applies the SAR to peak location separation ratio to a pair of antennas. The ratio of
// KDB 447498 4.3.2 is rounded to two decimals. It is 0 where it has no value.
func (c Condition) PeakSeparation(sar1, sar2, distanceMM float64) (ratio float64, r Ruling) {
	clause, trunk, limb := "KDB 447498 4.3.2", 0.04, 0.10
	switch set := c.Rules.Set(); {
	case !set.CitesKDB && set.separationClause == "":
		return 0, Ruling{Reason: "the peak separation ratio is not known to hold under " + string(c.Rules)}
	case !(distanceMM >= 0.1):
		return 0, Ruling{Reason: cmp.Or(set.separationClause, clause) + ": the peaks coincide"}
	case set.CitesKDB:
		ratio = roundTo(math.Pow(sar1+sar2, 1.5)/distanceMM, 2)
	default:
		clause, trunk, limb = set.separationClause, 0.02, 0.013
		sar1, sar2 = sar1/c.Limit().SAR, sar2/c.Limit().SAR
		ratio = math.Pow(sar1+sar2, 1.5) / distanceMM
		r.Unconfirmed = []string{"the separation ratio of RSS-102 is (ratio 1 + ratio 2)^1.5 / mm, on SAR over its limit"}
	}
	threshold := trunk
	if c.Limb {
		threshold = limb
	}
	r.Holds = atMost(ratio, threshold)
	r.Reason = fmt.Sprintf("%s: (%s + %s)^1.5 / %s mm = %s", clause, num(sar1), num(sar2), num(distanceMM), versus(ratio, threshold))
	return ratio, r
}

// sumsShares reports whether sources add as shares of their thresholds and limits, and not in W/kg.
func (c Condition) sumsShares() bool { return c.Rules.Set().Exclusion == ByCFRRoutes }
