package exposure

import (
	"fmt"
	"math"
)

const (
	minDistanceMM  = 5
	nearDistanceMM = 50
	lowFreqMHz     = 100
	// lowestFreqMHz is the last row of Appendix C.
	lowestFreqMHz = 0.01
	implantMW     = 1

	inquiryNotice = "below 100 MHz no SAR procedure is established: a KDB inquiry is required (KDB 447498 4.3.1)"
)

func (c Condition) excludeByKDB(s Source) Exclusion {
	clause := c.Rules.Set().exclusionClause
	mW, mm := kdbRounded(s)
	var e Exclusion
	switch {
	case s.Implant:
		// TEC 13016 has no clause for implants, and refers to the KDB.
		return comparePower("KDB 447498 4.2.4, implant", "power", s.PowerMW, implantMW)
	case s.FreqMHz > MaxSARFreqMHz || s.FreqMHz < lowestFreqMHz:
		return outside(clause, "it covers 10 kHz to 6 GHz")
	case mm > MobileDistanceMM:
		return outside(clause, "beyond 200 mm a device is judged on power density")
	case s.FreqMHz < lowFreqMHz && mm == MobileDistanceMM:
		e = outside(clause, "below 100 MHz it covers distances under 200 mm")
	case c.Population == Occupational:
		e = outside(clause, "its thresholds are not for occupational limits")
	case s.FreqMHz < lowFreqMHz:
		thresholdMW, arithmetic := c.lowThreshold(s.FreqMHz, mm)
		e = comparePower(fmt.Sprintf("%s c), %g MHz at %g mm", clause, s.FreqMHz, mm), "power", mW, thresholdMW)
		e.Reason += ", which is " + arithmetic
	case mm > nearDistanceMM:
		thresholdMW, arithmetic := c.farThreshold(s.FreqMHz, mm)
		e = comparePower(fmt.Sprintf("%s b), %g MHz at %g mm", clause, s.FreqMHz, mm), "power", mW, thresholdMW)
		e.Reason += ", which is " + arithmetic
	default:
		e = c.excludeNear(clause, s)
	}
	if c.Rules.IsFCC() {
		e.Notices, e.Inquiry = c.tcbNotice(s), s.FreqMHz < lowFreqMHz && !e.Excluded
		if e.Inquiry {
			e.Notices = append(e.Notices, inquiryNotice)
		}
	}
	return e
}

func kdbRounded(s Source) (mW, mm float64) {
	return roundTo(s.PowerMW, 0), max(minDistanceMM, roundTo(s.DistanceMM, 0))
}

func rootGHz(freqMHz float64) float64 { return math.Sqrt(freqMHz / 1000) }

func kdbValue(s Source) float64 {
	mW, mm := kdbRounded(s)
	return mW / mm * rootGHz(s.FreqMHz)
}

func (c Condition) numericThreshold() float64 {
	if c.Limb {
		return 7.5
	}
	return 3
}

func (c Condition) excludeNear(clause string, s Source) Exclusion {
	mW, mm := kdbRounded(s)
	value, threshold := roundTo(kdbValue(s), 1), c.numericThreshold()
	unrounded := s.PowerMW / max(minDistanceMM, s.DistanceMM) * rootGHz(s.FreqMHz)
	e := Exclusion{
		Applies: true, Excluded: atMost(value, threshold), Value: &value, MaxValue: threshold, Unrounded: &unrounded,
		ThresholdMW: threshold * mm / rootGHz(s.FreqMHz), ComparedMW: mW,
	}
	sign := ">"
	if e.Excluded {
		sign = "≤"
	}
	e.Reason = fmt.Sprintf("%s a): %s mW / %g mm × √%s GHz = %.1f %s %.1f (unrounded: %.3f from %s mW)",
		clause, num(mW), mm, num(s.FreqMHz/1000), value, sign, threshold, unrounded, num(s.PowerMW))
	return e
}

// farThreshold starts from the 50 mm threshold in whole milliwatts, as Appendices B and C do.
func (c Condition) farThreshold(freqMHz, mm float64) (mW float64, arithmetic string) {
	at50, slope := roundTo(c.numericThreshold()*nearDistanceMM/rootGHz(freqMHz), 0), min(freqMHz, 1500)/150
	return at50 + (mm-nearDistanceMM)*slope, fmt.Sprintf("%g mW at 50 mm + %g mm × %s mW/mm", at50, mm-nearDistanceMM, num(slope))
}

func (c Condition) lowThreshold(freqMHz, mm float64) (mW float64, arithmetic string) {
	at100, _ := c.farThreshold(lowFreqMHz, max(mm, nearDistanceMM))
	mW, arithmetic = at100*(1+math.Log10(lowFreqMHz/freqMHz)), fmt.Sprintf("%s mW at 100 MHz × (1 + log(100 / %g))", num(at100), freqMHz)
	if mm <= nearDistanceMM {
		return mW / 2, arithmetic + " / 2"
	}
	return mW, arithmetic
}

func (c Condition) tcbNotice(s Source) []string {
	level := 24.0
	if c.Population == Occupational {
		level = 60
	}
	value := roundTo(kdbValue(s), 1)
	if _, mm := kdbRounded(s); mm > nearDistanceMM || s.FreqMHz < lowFreqMHz || value < level {
		return nil
	}
	return []string{fmt.Sprintf("the exclusion value is %g or more: a TCB cannot grant the device "+
		"without SAR data taken by a published KDB procedure (KDB 628591)", level)}
}
