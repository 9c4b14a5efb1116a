package lab

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"sard/internal/base/date"
	"sard/internal/base/problem"
	"sard/record"
)

// maxCheckOffsetMHz is how far from its own frequency a system check is valid.
const maxCheckOffsetMHz = 100

// Dipole is a reference antenna with its certificate.
type Dipole struct {
	Serial  string  `json:"serial" required:"true"`
	FreqMHz float64 `json:"freq_mhz" required:"true"`
	// SAR1g and SAR10g are the certificate's values, in W/kg for 1 W.
	SAR1g      float64   `json:"sar_1g" required:"true"`
	SAR10g     float64   `json:"sar_10g" required:"true"`
	Calibrated date.Date `json:"calibrated,omitzero"`
	Expires    date.Date `json:"expires,omitzero"`
	// SpacingMM is from the dipole's axis to the liquid. The default is 15 up to 1 GHz, then 10.
	SpacingMM float64 `json:"spacing_mm,omitempty"`
	// LevelDBm is what the generator is set to. The default is 20. The meter gives the power into the dipole.
	LevelDBm *float64 `json:"level_dbm,omitempty"`
}

func (d Dipole) validate() error {
	var faults problem.List
	requireRange(&faults, "freq_mhz", d.FreqMHz, 4, 10_000)
	requireRange(&faults, "sar_1g", d.SAR1g, 0.1, 500)
	requireRange(&faults, "sar_10g", d.SAR10g, 0.1, max(0.1, d.SAR1g))
	requireRange(&faults, "spacing_mm", d.SpacingMM, 0, 50)
	requireRange(&faults, "level_dbm", d.Level(), -60, 30)
	return faults.Err()
}

// Level is the generator's setting in dBm.
func (d Dipole) Level() float64 { return *cmp.Or(d.LevelDBm, new(20.0)) }

// Spacing is the distance from the liquid in millimetres.
func (d Dipole) Spacing() float64 {
	if d.FreqMHz <= 1000 {
		return cmp.Or(d.SpacingMM, 15)
	}
	return cmp.Or(d.SpacingMM, 10)
}

// DipoleFor returns the dipole that checks the bench for a frequency.
func (l *Lab) DipoleFor(freqMHz float64) (Dipole, error) {
	best, distance := Dipole{}, math.Inf(1)
	for _, d := range l.Dipoles {
		if off := math.Abs(d.FreqMHz - freqMHz); off < distance {
			best, distance = d, off
		}
	}
	if distance > maxCheckOffsetMHz {
		return Dipole{}, fmt.Errorf("bench %s has no dipole within %d MHz of %g MHz; add one under `dipoles`", l.Name, maxCheckOffsetMHz, freqMHz)
	}
	return best, nil
}

// CurrentChecks keeps the checks, oldest first, that are recent and were made with this probe.
func (l *Lab) CurrentChecks(history []record.Check, now time.Time) []record.Check {
	var current []record.Check
	for _, c := range history {
		if age := now.Sub(c.Time).Hours(); c.Probe == l.Probe.Serial && age > -1 && age <= cmp.Or(l.CheckValidHours, 24) {
			current = append(current, c)
		}
	}
	// A check joins the history when its run ends, which may be long after it was measured.
	slices.SortStableFunc(current, func(a, b record.Check) int { return a.Time.Compare(b.Time) })
	return current
}

// Unchecked gives a reason for each frequency that has no valid system check. It skips a frequency with no liquid, because
// each test there is refused with its own message.
func (l *Lab) Unchecked(checks []record.Check, freqsMHz []float64) (reasons []string) {
	for _, freqMHz := range freqsMHz {
		_, noLiquid := l.LiquidAt(freqMHz)
		if _, err := l.CheckFor(checks, freqMHz); err != nil && noLiquid == nil {
			reasons = append(reasons, err.Error())
		}
	}
	return slices.Compact(reasons)
}

// CheckFor returns the latest check that covers a frequency, and an error unless that check passed.
func (l *Lab) CheckFor(checks []record.Check, freqMHz float64) (record.Check, error) {
	fill, err := l.LiquidAt(freqMHz)
	if err != nil {
		return record.Check{}, err
	}
	for _, c := range slices.Backward(checks) {
		if math.Abs(c.FreqMHz-freqMHz) > maxCheckOffsetMHz || c.Liquid != fill.Name {
			continue
		}
		if !c.Passed {
			return c, fmt.Errorf("the last system check for %g MHz failed (%s); find the cause, then run `sard check --freq %gMHz`",
				freqMHz, c.Reason, c.FreqMHz)
		}
		return c, nil
	}
	return record.Check{}, fmt.Errorf("no system check is current for %g MHz; run `sard check --freq %[1]gMHz`", freqMHz)
}
