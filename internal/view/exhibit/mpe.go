package exhibit

import (
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/base/quantity"
)

// MPECase is what to judge by power density.
type MPECase struct {
	Radios    []Radio
	Condition exposure.Condition
	// Together is set if the radios transmit at the same time.
	Together bool
	// SAR is the sum for the head or trunk, of portable transmitters that are on at the same time.
	SAR float64
}

// MPE is the answer for all the radios.
type MPE struct {
	Compliant bool           `json:"compliant"`
	Rules     exposure.Rules `json:"rules"`
	// Ratio is the highest of the radios' ratios or, if they are on together, their sum. It includes any SAR.
	Ratio float64 `json:"ratio"`
	// LeastDistanceMM serves all bands (KDB 447498 7.1). It is never under 200, and is left out where none would do.
	LeastDistanceMM float64     `json:"least_distance_mm,omitempty"`
	Reason          string      `json:"reason"`
	Results         []MPEResult `json:"results"`

	Case MPECase `json:"-"`
}

// MPEResult is one radio's power density.
type MPEResult struct {
	Radio
	exposure.MPE
	// AllowedGainDBi is the most gain at the radio's distance, or at the least distance if that is
	// greater, beside whatever else is on. It is left out where no gain would do.
	AllowedGainDBi *float64 `json:"allowed_gain_dbi,omitempty"`
}

// Judge fails if the rules have no limit for one of the radios.
func (c MPECase) Judge() (*MPE, error) {
	m := &MPE{Rules: c.Condition.Rules, Case: c}
	for _, r := range c.Radios {
		density := c.Condition.MPE(r.source())
		if !density.Applies {
			return nil, fmt.Errorf("%s: %s", r.Label(), density.Reason)
		}
		m.Results = append(m.Results, MPEResult{Radio: r, MPE: density})
	}
	var sars, ratios []float64
	if c.SAR > 0 {
		sars = []float64{c.SAR}
	}
	room := 1 - c.SAR/c.Condition.Limit().SAR
	m.Ratio = 1 - room
	for _, i := range m.atOnce(func(r MPEResult) float64 { return r.Ratio }) {
		ratios, m.Ratio = append(ratios, m.Results[i].Ratio), m.Ratio+m.Results[i].Ratio
	}
	sum := c.Condition.Sum(sars, ratios)
	m.Compliant, m.Reason = sum.Holds, sum.Reason
	if len(sars)+len(ratios) == 1 {
		m.Reason = fmt.Sprintf("the highest power density is %s times the limit", quantity.Format(m.Ratio))
	}
	if room > 0 {
		m.findLeastDistance(room)
		m.findGains(room)
	}
	return m, nil
}

// atOnce returns the indexes of the worst results that can occur at the same time.
func (m *MPE) atOnce(share func(MPEResult) float64) []int {
	radios := m.Case.Radios
	if !m.Case.Together {
		radios = slices.Repeat([]Radio{{Name: "all as one"}}, len(radios))
	}
	return worstChannels(radios, func(i int) float64 { return share(m.Results[i]) })
}

// findLeastDistance takes room, the share of the limit that SAR leaves.
func (m *MPE) findLeastDistance(room float64) {
	var squares float64
	for _, i := range m.atOnce(func(r MPEResult) float64 { return r.LimitReachedMM }) {
		squares += m.Results[i].LimitReachedMM * m.Results[i].LimitReachedMM
	}
	m.LeastDistanceMM = max(exposure.MobileDistanceMM, math.Ceil(math.Sqrt(squares/room)))
}

func (m *MPE) findGains(room float64) {
	ratio := func(r MPEResult) float64 { return math.Pow(r.LimitReachedMM/max(r.DistanceMM, m.LeastDistanceMM), 2) }
	worst := m.atOnce(ratio)
	for i, r := range m.Results {
		left := room
		for _, other := range worst {
			if m.Case.Together && other != i && (r.Name == "" || m.Results[other].Name != r.Name) {
				left -= ratio(m.Results[other])
			}
		}
		if left > 0 {
			m.Results[i].AllowedGainDBi = new(math.Floor(100*(r.GainDBi+10*math.Log10(left/ratio(r)))) / 100)
		}
	}
}

// AllowedGain words AllowedGainDBi.
func (r MPEResult) AllowedGain() string {
	if r.AllowedGainDBi == nil {
		return "none"
	}
	return fmt.Sprintf("%.2f", *r.AllowedGainDBi)
}

// Remarks returns the notices, and the unconfirmed facts that the results rest on.
func (m *MPE) Remarks() (notices, unconfirmed []string) {
	for _, r := range m.Results {
		notices, unconfirmed = appendNew(notices, r.Notices), appendNew(unconfirmed, r.Unconfirmed)
	}
	if m.Case.SAR > 0 {
		unconfirmed = appendNew(unconfirmed, m.Case.Condition.Limit().Unconfirmed)
	}
	if !m.Case.Together && severalTransmitters(m.Case.Radios) {
		notices = append(notices, oneAtATime)
	}
	return notices, unconfirmed
}

// Conclusion sums the results up in two sentences.
func (m *MPE) Conclusion() string {
	word := "Over the limit"
	if m.Compliant {
		word = "Compliant"
	}
	if m.LeastDistanceMM == 0 {
		return fmt.Sprintf("%s: %s. The SAR alone reaches the limit, so no distance would do.", word, m.Reason)
	}
	return fmt.Sprintf("%s: %s. People must be kept %g cm or more from the antennas.", word, m.Reason, m.LeastDistanceMM/10)
}
