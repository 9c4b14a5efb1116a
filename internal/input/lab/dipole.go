package lab

import (
	"cmp"
	"fmt"
	"math"

	"sard/exposure"
	"sard/internal/base/date"
	"sard/internal/base/problem"
)

const maxCheckOffsetMHz = 100

// loopBelowMHz is where the check source is a loop at the shell, and a liquid changes too fast to be taken from another frequency.
const loopBelowMHz = 20

// isChecked reports whether a system check with a dipole is valid at a frequency. One above 6 GHz reaches 10 % either way.
func isChecked(dipoleMHz, freqMHz float64) bool {
	switch {
	case dipoleMHz > exposure.MaxSARFreqMHz:
		return math.Abs(dipoleMHz-freqMHz) <= dipoleMHz/10
	case min(dipoleMHz, freqMHz) < loopBelowMHz:
		return max(dipoleMHz, freqMHz) <= 30
	}
	return math.Abs(dipoleMHz-freqMHz) <= maxCheckOffsetMHz
}

// Dipole is a reference antenna with its certificate.
type Dipole struct {
	Serial  string  `json:"serial" required:"true"`
	FreqMHz float64 `json:"freq_mhz" required:"true"`
	// SAR1g and SAR10g are the certificate's values, in W/kg for 1 W.
	SAR1g      float64   `json:"sar_1g" required:"true"`
	SAR10g     float64   `json:"sar_10g" required:"true"`
	Calibrated date.Date `json:"calibrated,omitzero"`
	Expires    date.Date `json:"expires,omitzero"`
	// SpacingMM is from the dipole's axis to the liquid. The default is 2 for a loop below 20 MHz, 15 up to 1 GHz, 10 up to 6 GHz, then 5.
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
	switch {
	case d.FreqMHz < loopBelowMHz:
		return cmp.Or(d.SpacingMM, 2)
	case d.FreqMHz <= 1000:
		return cmp.Or(d.SpacingMM, 15)
	case d.FreqMHz <= exposure.MaxSARFreqMHz:
		return cmp.Or(d.SpacingMM, 10)
	}
	return cmp.Or(d.SpacingMM, 5)
}

// DipoleFor returns the dipole that checks the bench for a frequency.
func (l *Lab) DipoleFor(freqMHz float64) (Dipole, error) {
	best, distance := Dipole{}, math.Inf(1)
	for _, d := range l.Dipoles {
		if off := math.Abs(d.FreqMHz - freqMHz); off < distance && isChecked(d.FreqMHz, freqMHz) {
			best, distance = d, off
		}
	}
	switch {
	case math.IsInf(distance, 1) && freqMHz < loopBelowMHz:
		return Dipole{}, fmt.Errorf("bench %s has no loop for %g MHz; add one of up to 30 MHz under `dipoles`", l.Name, freqMHz)
	case math.IsInf(distance, 1):
		return Dipole{}, fmt.Errorf("bench %s has no dipole within %d MHz of %g MHz; add one under `dipoles`", l.Name, maxCheckOffsetMHz, freqMHz)
	}
	return best, nil
}
