package postproc

import (
	"math"

	"sard/exposure"
	"sard/internal/base/date"
	"sard/internal/input/lab"
	"sard/record"
)

// The limits of KDB 865664 D01 on the liquid; the last four were not checked against it.
const (
	liquidPercent          = 5
	liquidDepthMM          = 150
	liquidCorrectedPercent = 10
	fccCorrectsToMHz       = 3000
	coldestC, warmestC     = 18, 25
)

func offTarget(fill lab.Fill) float64 {
	permittivity, conductivity := fill.OffTarget()
	return max(math.Abs(permittivity), math.Abs(conductivity))
}

func liquidFindings(fill lab.Fill, today date.Date) (findings []record.Finding) {
	if days := today.DaysSince(fill.Measured); !fill.Measured.IsZero() && max(days, -days) > lab.LiquidValidDays {
		findings = append(findings, invalid("liquid-age", "%s was measured on %s, more than %d days from this test (an unconfirmed limit); "+
			"measure it again", fill.Name, fill.Measured, lab.LiquidValidDays))
	}
	maxPercent, beyond := float64(liquidCorrectedPercent), "can be corrected"
	if fill.FreqMHz > exposure.MaxSARFreqMHz { // the correction's polynomials do not hold there
		maxPercent, beyond = liquidPercent, "is allowed above 6 GHz"
	}
	if permittivity, conductivity := fill.OffTarget(); offTarget(fill) > maxPercent {
		findings = append(findings, invalid("liquid-off-target",
			"at %g MHz %s is %+.1f %% from its target in permittivity and %+.1f %% in conductivity, beyond the %g %% that %s; "+
				"adjust the liquid and measure it again", fill.FreqMHz, fill.Name, permittivity, conductivity, maxPercent, beyond))
	}
	if fill.DepthMM < liquidDepthMM {
		findings = append(findings, invalid("liquid-depth", "%s is %g mm deep; fill it to %d mm", fill.Name, fill.DepthMM, liquidDepthMM))
	}
	if fill.TemperatureC < coldestC || fill.TemperatureC > warmestC {
		findings = append(findings, invalid("liquid-temperature", "%s is at %g C, outside %d to %d C (an unconfirmed limit)",
			fill.Name, fill.TemperatureC, coldestC, warmestC))
	}
	return findings
}

// correctForLiquid scales a measurement in a liquid that is more than 5 % off target.
// Most rule sets take a correction only if it raises the SAR.
func correctForLiquid(m *record.Measurement, fill lab.Fill, upwardOnly bool) {
	if offTarget(fill) <= liquidPercent || voided(m.Findings) {
		return
	}
	for1g, for10g := liquidFactors(fill, upwardOnly)
	m.SAR1g, m.Estimate1g, m.SAR10g, m.Estimate10g = m.SAR1g*for1g, m.Estimate1g*for1g, m.SAR10g*for10g, m.Estimate10g*for10g
	m.Interval1g, m.Interval10g = scaled(m.Interval1g, for1g), scaled(m.Interval10g, for10g)
	m.Findings = append(m.Findings, finding(record.SeverityNote, "liquid-corrected",
		"%s is %.1f %% off target, so 1 g SAR is multiplied by %.4f and 10 g SAR by %.4f", fill.Name, offTarget(fill), for1g, for10g))
}

func scaled(interval *[2]float64, factor float64) *[2]float64 {
	if interval == nil {
		return nil
	}
	return &[2]float64{interval[0] * factor, interval[1] * factor}
}

func liquidFactors(fill lab.Fill, upwardOnly bool) (for1g, for10g float64) {
	if offTarget(fill) <= liquidPercent {
		return 1, 1
	}
	for1g, for10g = fill.Correction()
	if upwardOnly {
		return max(for1g, 1), max(for10g, 1)
	}
	return for1g, for10g
}
