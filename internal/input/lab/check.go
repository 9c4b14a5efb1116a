package lab

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"sard/internal/base/date"
	"sard/record"
)

// Why a system check does not cover a test, besides there being none.
var (
	ErrCheckFailed = errors.New("a failed system check cannot be overridden")
	ErrOtherSetup  = errors.New("a system check vouches only for what it was made with")
)

func digest(parts ...any) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendln(nil, parts...)))[:16]
}

// SetupAt identifies the calibration and the liquid that a check at a frequency would vouch for.
// The digests are stored, so what goes into them must not change.
func (l *Lab) SetupAt(freqMHz float64) (setup record.Setup) {
	p := &l.Probe
	if c, err := p.At(freqMHz); err == nil {
		setup.Calibration = digest(p.Serial, p.TipDiameterMM, p.SensorOffsetMM, p.Norm, p.DCPMV, c.Factors, c.Boundary.Alpha, c.Boundary.DepthMM)
	}
	if fill, err := l.LiquidAt(freqMHz); err == nil {
		parts := []any{fill.Name, fill.Measured.String()}
		for _, point := range fill.Points {
			parts = append(parts, point.FreqMHz, point.Permittivity, point.ConductivitySM)
		}
		setup.Liquid = digest(parts...)
	}
	return setup
}

// ReadoutOf identifies the readout of a recorded bench: the instrument, and the keys that turn its replies into volts.
// A gantry's origin counts with it, since that moves every reading against the phantom.
func ReadoutOf(bench json.RawMessage, instruments []record.Instrument) string {
	var file struct {
		Readout struct {
			Model    string  `json:"model"`
			Channels []int   `json:"channels"`
			SettleMS float64 `json:"settle_ms"`
			Line     struct {
				Columns []int   `json:"columns"`
				ScaleV  float64 `json:"scale_v"`
			} `json:"line"`
		} `json:"readout"`
		Robot struct {
			OriginMM *[3]float64 `json:"origin_mm"`
		} `json:"robot"`
	}
	_ = json.Unmarshal(bench, &file) // FromRecord reports a bench that cannot be read
	r, identity := file.Readout, ""
	for _, instrument := range instruments {
		if instrument.Role == "readout" {
			identity = instrument.Identity
		}
	}
	parts := []any{identity, r.Model, r.Channels, r.SettleMS, r.Line.Columns, r.Line.ScaleV}
	if origin := file.Robot.OriginMM; origin != nil {
		parts = append(parts, *origin)
	}
	return digest(parts...)
}

// WithReadout drops the checks that passed with another readout.
func WithReadout(checks []record.Check, readout string) []record.Check {
	return slices.DeleteFunc(slices.Clone(checks), func(c record.Check) bool {
		return c.Passed && cmp.Or(c.Setup.Readout, readout) != readout
	})
}

// changedSince names what differs from a check's set-up. The checks of earlier methods do not record theirs.
func (l *Lab) changedSince(c record.Check) string {
	if c.Setup == (record.Setup{}) {
		return ""
	}
	switch now := l.SetupAt(c.FreqMHz); {
	case c.Setup.Calibration != now.Calibration:
		return "the probe's calibration"
	case c.Setup.Liquid != now.Liquid:
		return "the liquid"
	}
	return ""
}

func (l *Lab) isRecent(c record.Check, now time.Time) bool {
	age := now.Sub(c.Time).Hours()
	return age > -1 && age <= cmp.Or(l.CheckValidHours, 24)
}

// ofProbe returns this probe's checks, oldest first. A check joins the history when its run ends, which may be long after it was measured.
func (l *Lab) ofProbe(history []record.Check) []record.Check {
	checks := slices.DeleteFunc(slices.Clone(history), func(c record.Check) bool { return c.Probe != l.Probe.Serial })
	slices.SortStableFunc(checks, func(a, b record.Check) int { return a.Time.Compare(b.Time) })
	return checks
}

// CurrentChecks keeps the checks, oldest first, that are recent and were made with this probe, calibration and liquid.
func (l *Lab) CurrentChecks(history []record.Check, now time.Time) []record.Check {
	return slices.DeleteFunc(l.ofProbe(history), func(c record.Check) bool { return !l.isRecent(c, now) || l.changedSince(c) != "" })
}

// ChecksInForce are those that bear on a test made now: the recent ones that say what they were made with, and every standing failure.
func (l *Lab) ChecksInForce(history []record.Check, now time.Time) (inForce []record.Check) {
	checks := l.ofProbe(history)
	for i, c := range checks {
		if l.isRecent(c, now) && (!c.Passed || c.Setup != record.Setup{}) || isStandingFailure(c, checks[i+1:]) {
			inForce = append(inForce, c)
		}
	}
	return inForce
}

// isStandingFailure reports whether a check was off target, with no later pass to show that the cause is gone.
func isStandingFailure(c record.Check, later []record.Check) bool {
	return !c.Passed && c.SAR1g > 0 && !slices.ContainsFunc(later, func(o record.Check) bool { return o.Passed && covers(o, c.FreqMHz) })
}

func covers(c record.Check, freqMHz float64) bool {
	return isChecked(c.FreqMHz, freqMHz)
}

func failure(c record.Check) error {
	return fmt.Errorf("the last system check at %g MHz failed (%s), and %w; find the cause, then check again",
		c.FreqMHz, c.Reason, ErrCheckFailed)
}

// Unchecked gives a reason for each frequency that has no valid system check.
func (l *Lab) Unchecked(checks []record.Check, freqsMHz []float64) (reasons []string) {
	for _, err := range l.CheckFaults(checks, freqsMHz) {
		reasons = append(reasons, err.Error())
	}
	return reasons
}

// CheckFaults is Unchecked with errors. It skips a frequency with no liquid, because each test there is refused with its own message.
func (l *Lab) CheckFaults(checks []record.Check, freqsMHz []float64) (faults []error) {
	for _, freqMHz := range freqsMHz {
		_, noLiquid := l.LiquidAt(freqMHz)
		if _, err := l.CheckFor(checks, freqMHz); err != nil && noLiquid == nil {
			faults = append(faults, err)
		}
	}
	return slices.CompactFunc(faults, func(a, b error) bool { return a.Error() == b.Error() })
}

// CheckFor returns the latest check that vouches for a frequency, or else an error. checks are oldest first.
// Where none does, a failure at any frequency is the error, since the whole bench is then in doubt.
func (l *Lab) CheckFor(checks []record.Check, freqMHz float64) (record.Check, error) {
	fill, err := l.LiquidAt(freqMHz)
	if err != nil {
		return record.Check{}, err
	}
	var otherSetup error
	for _, c := range slices.Backward(checks) {
		switch {
		case !covers(c, freqMHz):
		case !c.Passed:
			return c, failure(c)
		case c.Liquid == fill.Name:
			mismatch := l.mismatch(c, freqMHz)
			if mismatch == nil {
				return c, nil
			}
			otherSetup = cmp.Or(otherSetup, mismatch)
		}
	}
	for i, c := range checks {
		if isStandingFailure(c, checks[i+1:]) {
			return c, failure(c)
		}
	}
	if otherSetup != nil {
		return record.Check{}, otherSetup
	}
	dipole, err := l.DipoleFor(freqMHz)
	if err != nil {
		return record.Check{}, fmt.Errorf("no system check is current for %g MHz, and %w", freqMHz, err)
	}
	return record.Check{}, fmt.Errorf("no system check is current with the %g MHz dipole; make one", dipole.FreqMHz)
}

// DipolesNeeded returns the frequencies of the dipoles whose checks would cover what the given ones do not.
func (l *Lab) DipolesNeeded(checks []record.Check, freqsMHz []float64) (needed []float64) {
	for _, freqMHz := range freqsMHz {
		_, noLiquid := l.LiquidAt(freqMHz)
		failed, unchecked := l.CheckFor(checks, freqMHz)
		if errors.Is(unchecked, ErrCheckFailed) {
			needed = append(needed, failed.FreqMHz)
		}
		if dipole, noDipole := l.DipoleFor(freqMHz); unchecked != nil && noLiquid == nil && noDipole == nil {
			needed = append(needed, dipole.FreqMHz)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(needed)))
}

// isMeasuredSince reports whether a test would take a row of a later day than both the check and the row that the check took.
func (l *Lab) isMeasuredSince(c record.Check, freqMHz float64) bool {
	used, _ := l.LiquidAt(freqMHz)
	checked, err := l.LiquidAt(c.FreqMHz)
	return err == nil && len(used.Rows) > 0 && used.Rows[0].IsAfter(checked.Measured) && used.Rows[0].IsAfter(date.Of(c.Time))
}

// mismatch says why a check that passed does not vouch for a test at a frequency near its own.
func (l *Lab) mismatch(c record.Check, freqMHz float64) error {
	// A real probe's factors change by a few percent over the reach of a check.
	const maxStep = 0.08
	if changed := l.changedSince(c); changed != "" {
		return fmt.Errorf("%s has changed since the check at %g MHz, and %w; check again", changed, c.FreqMHz, ErrOtherSetup)
	}
	if l.isMeasuredSince(c, freqMHz) {
		return fmt.Errorf("the liquid was measured at %g MHz after the check at %g MHz, and %w; check again",
			freqMHz, c.FreqMHz, ErrOtherSetup)
	}
	checked, _ := l.Probe.At(c.FreqMHz)
	used, uncalibrated := l.Probe.At(freqMHz)
	for axis, factor := range used.Factors {
		if uncalibrated == nil && math.Abs(factor/checked.Factors[axis]-1) > maxStep {
			return fmt.Errorf("the probe's factors for %g MHz are over %g %% from those of the check at %g MHz, and %w; "+
				"compare conv_f with the certificate", used.FreqMHz, 100*maxStep, c.FreqMHz, ErrOtherSetup)
		}
	}
	return nil
}
