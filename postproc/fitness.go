package postproc

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/internal/date"
	"sard/internal/lab"
	"sard/record"
)

// The limits of KDB 865664 D01 on the liquid; the last three were not checked against it.
const (
	liquidPercent          = 5
	liquidDepthMM          = 150
	liquidCorrectedPercent = 10
	coldestC, warmestC     = 18, 25
)

// What a result can rest on that was not checked against its source.
const (
	unconfirmedBoundary   = "the form of the probe's boundary correction, alpha x exp(-z / depth)"
	unconfirmedCorrection = "the SAR correction for a liquid 5 % to 10 % off target"
	unconfirmedTarget     = "the liquid's target values outside 150-2000, 2450-3900 and 5250-5800 MHz"
)

func finding(severity record.Severity, code, format string, args ...any) record.Finding {
	return record.Finding{Code: code, Text: fmt.Sprintf(format, args...), Severity: severity}
}

func invalid(code, format string, args ...any) record.Finding {
	return finding(record.SeverityInvalid, code, format, args...)
}

func has(findings []record.Finding, severity record.Severity) bool {
	return slices.ContainsFunc(findings, func(f record.Finding) bool { return f.Severity == severity })
}

func voided(findings []record.Finding) bool {
	return has(findings, record.SeverityRetest) || has(findings, record.SeverityInvalid)
}

// explain gives the findings that void a measurement as one text.
func explain(findings []record.Finding) string {
	var texts []string
	for _, f := range findings {
		if f.Severity != record.SeverityNote {
			texts = append(texts, f.Text)
		}
	}
	return strings.Join(texts, "; ")
}

// fitness judges the bench for a signal in a phantom, before anything is scanned.
func (r *Run) fitness(phantomName string, signal record.Signal) (*converter, []record.Finding) {
	c, unfit := r.converter(phantomName, signal)
	if unfit != nil {
		return nil, []record.Finding{*unfit}
	}
	findings := liquidFindings(c.fill)
	if probe := c.probe; !probe.Expires.IsZero() && r.today().DaysSince(probe.Expires) > 0 {
		findings = append(findings, invalid("calibration-expired", "the calibration of probe %s expired on %s; have it calibrated",
			probe.Serial, probe.Expires))
	}
	if r.bench.Simulator != nil || r.start.Start.Campaign == nil {
		return c, findings
	}
	if _, err := r.bench.CheckFor(r.session().Checks, signal.FreqMHz); err != nil && r.session().CheckOverride == "" {
		findings = append(findings, invalid("system-check", "%v", err))
	} else if err != nil {
		findings = append(findings, finding(record.SeverityNote, "system-check-override",
			"measured with no current system check; the operator's reason: %s", r.session().CheckOverride))
	}
	return c, findings
}

func (r *Run) today() date.Date { return date.Of(r.last.Time) }

func offTarget(fill lab.Fill) float64 {
	permittivity, conductivity := fill.OffTarget()
	return max(math.Abs(permittivity), math.Abs(conductivity))
}

func liquidFindings(fill lab.Fill) (findings []record.Finding) {
	if permittivity, conductivity := fill.OffTarget(); offTarget(fill) > liquidCorrectedPercent {
		findings = append(findings, invalid("liquid-off-target",
			"at %g MHz %s is %+.1f %% from its target in permittivity and %+.1f %% in conductivity, beyond the %d %% that can be corrected; "+
				"adjust the liquid and measure it again", fill.FreqMHz, fill.Name, permittivity, conductivity, liquidCorrectedPercent))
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
// The FCC takes a correction only if it raises the SAR.
func correctForLiquid(m *record.Measurement, fill lab.Fill, upwardOnly bool) {
	if offTarget(fill) <= liquidPercent || voided(m.Findings) {
		return
	}
	for1g, for10g := liquidFactors(fill, upwardOnly)
	m.SAR1g, m.Estimate1g, m.SAR10g, m.Estimate10g = m.SAR1g*for1g, m.Estimate1g*for1g, m.SAR10g*for10g, m.Estimate10g*for10g
	for interval, factor := range map[*[2]float64]float64{m.Interval1g: for1g, m.Interval10g: for10g} {
		if interval != nil {
			*interval = [2]float64{interval[0] * factor, interval[1] * factor}
		}
	}
	m.Findings = append(m.Findings, finding(record.SeverityNote, "liquid-corrected",
		"%s is %.1f %% off target, so 1 g SAR is multiplied by %.4f and 10 g SAR by %.4f", fill.Name, offTarget(fill), for1g, for10g))
}

func liquidFactors(fill lab.Fill, upwardOnly bool) (for1g, for10g float64) {
	if offTarget(fill) <= liquidPercent {
		return 1, 1
	}
	if for1g, for10g = fill.Correction(); upwardOnly {
		return max(for1g, 1), max(for10g, 1)
	}
	return for1g, for10g
}

// unconfirmed lists what a valid measurement through this converter rests on.
func (c *converter) unconfirmed() (facts []string) {
	if c.calibration.Boundary.Alpha > 0 {
		facts = append(facts, unconfirmedBoundary)
	}
	if offTarget(c.fill) > liquidPercent {
		facts = append(facts, unconfirmedCorrection)
	}
	if !c.fill.TargetConfirmed() {
		facts = append(facts, unconfirmedTarget)
	}
	return facts
}

// steepestDeg is the widest angle allowed between the probe and the surface's normal.
func steepestDeg(freqMHz float64) float64 {
	if freqMHz <= 3000 {
		return 30
	}
	return 20
}
