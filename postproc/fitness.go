package postproc

import (
	"errors"

	"sard/exposure"
	"sard/internal/base/date"
	"sard/internal/input/lab"
	"sard/internal/replay"
	"sard/record"
)

// What a result can rest on that was not checked against its source.
const (
	unconfirmedBoundary       = "the form of the probe's boundary correction, alpha x exp(-z / depth)"
	unconfirmedCorrection     = "the SAR correction for a liquid 5 % to 10 % off target"
	unconfirmedHighCorrection = "that the FCC accepts a liquid over 5 % off target above 3 GHz"
	unconfirmedAbove6GHz      = "above 6 GHz: the grids, the reach of a system check, and absorbed power density from the 8 g SAR"
	unconfirmedTarget         = "the liquid's target values outside 150-2000, 2450-3900 and 5250-5800 MHz"
)

// fitness judges the bench for a signal in a phantom, before anything is scanned.
func (r *Run) fitness(phantomName string, signal record.Signal) (*replay.Converter, []record.Finding) {
	c, unfit := r.past.Bench.Converter(phantomName, signal)
	if unfit != nil {
		return nil, []record.Finding{*unfit}
	}
	findings := liquidFindings(c.Fill, r.today())
	if probe := c.Probe; !probe.Expires.IsZero() && r.today().DaysSince(probe.Expires) > 0 {
		findings = append(findings, invalid("calibration-expired", "the calibration of probe %s expired on %s; have it calibrated",
			probe.Serial, probe.Expires))
	}
	if r.Job().Campaign != nil {
		findings = append(findings, r.checkFindings(signal.FreqMHz)...)
	}
	return c, findings
}

// checkFindings judges the system checks for a test. A simulated bench needs none, but heeds one that failed.
func (r *Run) checkFindings(freqMHz float64) []record.Finding {
	_, err := r.past.Bench.CheckFor(r.past.Checks(), freqMHz)
	override, simulated := r.past.Session().CheckOverride, r.past.Bench.Simulator != nil
	switch {
	case errors.Is(err, lab.ErrCheckFailed) && (simulated || override != ""):
		return []record.Finding{invalid("system-check-failed", "%v", err)}
	case err == nil || simulated:
		return nil
	case override != "":
		return []record.Finding{finding(record.SeverityNote, "system-check-override",
			"measured with no current system check; the operator's reason: %s", override)}
	case errors.Is(err, lab.ErrOtherSetup):
		return []record.Finding{invalid("system-check-setup", "%v", err)}
	}
	return []record.Finding{invalid("system-check", "%v", err)}
}

func (r *Run) hasMeter() bool { return r.past.Bench.PowerMeter != nil }

func (r *Run) hasTester() bool { return r.past.Bench.Tester != nil }

func (r *Run) today() date.Date { return date.Of(r.past.Last.Time) }

// unconfirmedOf lists what a valid measurement through a converter rests on.
func unconfirmedOf(c *replay.Converter, rules exposure.Rules) (facts []string) {
	if c.Calibration.Boundary.Alpha > 0 {
		facts = append(facts, unconfirmedBoundary)
	}
	if offTarget(c.Fill) > liquidPercent {
		facts = append(facts, unconfirmedCorrection)
		if rules.IsFCC() && c.Fill.FreqMHz > fccCorrectsToMHz {
			facts = append(facts, unconfirmedHighCorrection)
		}
	}
	if c.Fill.FreqMHz > exposure.MaxSARFreqMHz {
		facts = append(facts, unconfirmedAbove6GHz)
	}
	if !c.Fill.TargetConfirmed() {
		facts = append(facts, unconfirmedTarget)
	}
	return facts
}
