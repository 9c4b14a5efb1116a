package exposure

import (
	"fmt"
	"math"
)

// powerLaw is a row of a table of limits: factor × f^exponent, f in MHz.
type powerLaw struct{ fromMHz, toMHz, factor, exponent float64 }

// lowestAt takes the lower value where two rows share an end point; +Inf outside the table.
func lowestAt(rows []powerLaw, freqMHz float64) float64 {
	lowest := math.Inf(1)
	for _, r := range rows {
		if freqMHz >= r.fromMHz && freqMHz <= r.toMHz {
			lowest = min(lowest, r.factor*math.Pow(freqMHz, r.exponent))
		}
	}
	return lowest
}

type densityLimits struct {
	clause                string
	mWPerCM2              float64 // the unit of the rows
	general, occupational []powerLaw
	unconfirmed           []string
}

var (
	fccDensity = densityLimits{
		clause: "47 CFR 1.1310", mWPerCM2: 1,
		general:      []powerLaw{{0.3, 1.34, 100, 0}, {1.34, 30, 180, -2}, {30, 300, 0.2, 0}, {300, 1500, 1.0 / 1500, 1}, {1500, 100_000, 1, 0}},
		occupational: []powerLaw{{0.3, 3, 100, 0}, {3, 30, 900, -2}, {30, 300, 1, 0}, {300, 1500, 1.0 / 300, 1}, {1500, 100_000, 5, 0}},
	}
	canadaDensity = densityLimits{
		clause: "Safety Code 6", mWPerCM2: 0.1,
		general: []powerLaw{{10, 20, 2, 0}, {20, 48, 8.944, -0.5}, {48, 300, 1.291, 0},
			{300, 6000, 0.02619, 0.6834}, {6000, 150_000, 10, 0}},
		occupational: []powerLaw{{10, 20, 10, 0}, {20, 48, 44.72, -0.5}, {48, 100, 6.455, 0}, {100, 6000, 0.6455, 0.5}, {6000, 150_000, 50, 0}},
	}
	icnirpDensity = densityLimits{
		clause: "ICNIRP reference levels", mWPerCM2: 0.1,
		general:      []powerLaw{{30, 400, 2, 0}, {400, 2000, 1.0 / 200, 1}, {2000, 300_000, 10, 0}},
		occupational: []powerLaw{{30, 400, 10, 0}, {400, 2000, 1.0 / 40, 1}, {2000, 300_000, 50, 0}},
		unconfirmed:  []string{"the ICNIRP reference levels of power density"},
	}
)

// MPE compares a source's far-field power density with the maximum permissible exposure.
type MPE struct {
	// Applies is false outside the rule's range, where only Reason is set.
	Applies        bool    `json:"applies"`
	Compliant      bool    `json:"compliant"`
	DensityMWCM2   float64 `json:"density_mw_cm2,omitempty"`
	LimitMWCM2     float64 `json:"limit_mw_cm2,omitempty"`
	Ratio          float64 `json:"ratio,omitempty"`
	LimitReachedMM float64 `json:"limit_reached_mm,omitempty"`
	// MostGainDBi is the antenna gain at which the limit is reached at the source's distance.
	MostGainDBi float64  `json:"most_gain_dbi"`
	Reason      string   `json:"reason"`
	Notices     []string `json:"notices,omitempty"`
	Unconfirmed []string `json:"unconfirmed,omitempty"`
}

// nearFieldMM is λ/2π.
func nearFieldMM(freqMHz float64) float64 {
	const lightMMPerMicrosecond = 299_792.458
	return lightMMPerMicrosecond / freqMHz / (2 * math.Pi)
}

// MPE evaluates a source at 20 cm or more (KDB 447498 7.1).
func (c Condition) MPE(s Source) MPE {
	limits := c.Rules.Set().density
	rows := limits.general
	if c.Population == Occupational {
		rows = limits.occupational
	}
	limit := lowestAt(rows, s.FreqMHz) * limits.mWPerCM2
	switch {
	case rows == nil:
		return MPE{Reason: string(c.Rules) + " does not apply: it has no limits of power density"}
	case math.IsInf(limit, 1):
		return MPE{Reason: fmt.Sprintf("%s does not apply: it covers %g to %g MHz", limits.clause, rows[0].fromMHz, rows[len(rows)-1].toMHz)}
	case !(s.DistanceMM >= MobileDistanceMM):
		return MPE{Reason: limits.clause + " does not apply: nearer than 20 cm the far-field estimate does not show compliance"}
	case !(s.eirpMW() > 0):
		return MPE{Reason: limits.clause + " does not apply: the source has no power"}
	}
	cm := s.DistanceMM / 10
	density := s.eirpMW() / (4 * math.Pi * cm * cm)
	ratio := density / limit
	var notices []string
	if s.DistanceMM < nearFieldMM(s.FreqMHz) {
		notices = []string{fmt.Sprintf("at %g MHz the reactive near field reaches %s mm, and there the far-field estimate may be too low",
			s.FreqMHz, num(nearFieldMM(s.FreqMHz)))}
	}
	return MPE{
		Notices: notices, Applies: true, Compliant: atMost(ratio, 1), DensityMWCM2: density, LimitMWCM2: limit, Ratio: ratio,
		LimitReachedMM: s.DistanceMM * math.Sqrt(ratio), MostGainDBi: s.GainDBi - 10*math.Log10(ratio),
		Reason: fmt.Sprintf("%s, %g MHz: EIRP %s mW / (4π × (%s cm)²) = %s mW/cm²",
			limits.clause, s.FreqMHz, num(s.eirpMW()), num(cm), versus(density, limit)),
		Unconfirmed: limits.unconfirmed,
	}
}
