package exposure

import (
	"fmt"
	"math"
)

// Source is one channel of a transmitter, at a distance from the body.
type Source struct {
	FreqMHz float64
	// PowerMW is the conducted power at the top of the tune-up tolerance, averaged over time.
	PowerMW    float64
	GainDBi    float64
	DistanceMM float64
	Implant    bool
}

func (s Source) eirpMW() float64 { return s.PowerMW * fromDB(s.GainDBi) }

// Exclusion says whether a source needs no SAR test.
type Exclusion struct {
	Excluded bool `json:"excluded"`
	// Applies is false outside the rule's range, where nothing is excluded.
	Applies bool `json:"applies"`
	// ComparedMW is the power that the rule holds against ThresholdMW: rounded, or radiated.
	ThresholdMW float64 `json:"threshold_mw,omitempty"`
	ComparedMW  float64 `json:"compared_mw,omitempty"`
	// Value is the figure of KDB 447498 and TEC 13016 up to 50 mm, which alone decides there.
	// MaxValue is the highest that is excluded. Unrounded is Value with nothing rounded, as many exhibits print it.
	Value     *float64 `json:"value,omitempty"`
	MaxValue  float64  `json:"max_value,omitempty"`
	Unrounded *float64 `json:"unrounded_value,omitempty"`
	Reason    string   `json:"reason"`
	// Inquiry is set where the FCC must be asked before any test result is acceptable.
	Inquiry     bool     `json:"inquiry,omitempty"`
	Notices     []string `json:"notices,omitempty"`
	Unconfirmed []string `json:"unconfirmed,omitempty"`
}

// Exclude applies the standalone test exclusion.
func (c Condition) Exclude(s Source) Exclusion {
	if !(s.FreqMHz > 0 && s.PowerMW >= 0 && s.DistanceMM >= 0) || math.IsNaN(s.eirpMW()) {
		return outside(string(c.Rules), "the frequency must be positive, and power and distance not negative")
	}
	switch c.Rules.Set().Exclusion {
	case ByKDBFormula:
		return c.excludeByKDB(s)
	case ByCFRRoutes:
		return c.excludeByCFR(s)
	case ByTable:
		return c.excludeByRSS102(s)
	case ByLowPower:
		return c.excludeByIEC62479(s)
	}
	return outside(string(c.Rules), "no such rule set is known")
}

func outside(clause, why string) Exclusion {
	return Exclusion{Reason: clause + " does not apply: " + why}
}

// comparePower is the exclusion of every rule that holds a power against a threshold.
func comparePower(clause, what string, mW, thresholdMW float64, unconfirmed ...string) Exclusion {
	return Exclusion{
		Applies: true, Excluded: atMost(mW, thresholdMW), ThresholdMW: thresholdMW, ComparedMW: mW,
		Reason:      fmt.Sprintf("%s: %s %s mW", clause, what, versus(mW, thresholdMW)),
		Unconfirmed: unconfirmed,
	}
}

// excludeByIEC62479 allows the power that cannot exceed the limit even if one cube absorbs it all.
func (c Condition) excludeByIEC62479(s Source) Exclusion {
	if s.FreqMHz < 10 || s.FreqMHz > 300_000 {
		return outside("IEC 62479", "it covers 10 MHz to 300 GHz")
	}
	if s.FreqMHz > MaxSARFreqMHz {
		wm2 := c.DensityLimit(MaxScanFreqMHz).WM2
		return comparePower(fmt.Sprintf("ICNIRP 2020, %s W/m² × 4 cm²", num(wm2)), "power", s.PowerMW, 1000*wm2*densityAreaM2,
			"above 6 GHz, the low-power exclusion is the limit of absorbed power density times its area")
	}
	limit := c.Limit()
	return comparePower(fmt.Sprintf("IEC 62479, %s W/kg × %d g", num(limit.SAR), limit.MassG), "power",
		s.PowerMW, limit.SAR*float64(limit.MassG), "the low-power exclusion of IEC 62479 is the limit times the averaging mass")
}
