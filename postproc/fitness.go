package postproc

import (
	"sard/internal/base/date"
	"sard/record"
)

// What a result can rest on that was not checked against its source.
const (
	unconfirmedBoundary   = "the form of the probe's boundary correction, alpha x exp(-z / depth)"
	unconfirmedCorrection = "the SAR correction for a liquid 5 % to 10 % off target"
	unconfirmedTarget     = "the liquid's target values outside 150-2000, 2450-3900 and 5250-5800 MHz"
)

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
