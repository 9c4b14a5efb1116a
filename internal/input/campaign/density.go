package campaign

import (
	"strings"

	"sard/exposure"
	"sard/internal/base/problem"
)

// IncidentDensity is a power density that another system has measured.
type IncidentDensity struct {
	// WM2 is the highest mean over 4 cm² in W/m², scaled for tune-up, duty cycle and uncertainty.
	WM2 float64 `json:"w_m2" required:"true"`
	// Source names the report or the system that it comes from.
	Source string `json:"source" required:"true"`
	// Antenna, Exposure and Position narrow where it holds; without them it holds everywhere.
	Antenna  string   `json:"antenna,omitempty"`
	Exposure Exposure `json:"exposure,omitempty"`
	Position string   `json:"position,omitempty"`
}

// Holds reports whether the value is given for an antenna in a position.
func (d IncidentDensity) Holds(antenna string, at Position) bool {
	return (d.Antenna == "" || d.Antenna == antenna) && (d.Exposure == "" || d.Exposure == at.Exposure) &&
		(d.Position == "" || d.Position == at.Name)
}

func (c *Campaign) validateDensities(r *Radio, l *problem.List) {
	const maxRows, minWM2, maxWM2 = 200, 1e-6, 1e4
	if len(r.IncidentDensity) == 0 {
		return
	}
	if c.BandOf(r).EdgesMHz()[1] <= exposure.MaxSARFreqMHz || r.MPEDistanceMM > 0 {
		l.Add("incident_density", "it is for a radio above 6 GHz that is used within 20 cm; remove the key")
		return
	}
	positions := namesOf(c.TestPositions(), func(at *Requirement) string { return at.Name })
	each(l, "incident_density", r.IncidentDensity, maxRows, nil, func(d *IncidentDensity, l *problem.List) {
		inRange(l, "w_m2", d.WM2, minWM2, maxWM2, "in W/m², which is 10 times the figure in mW/cm²")
		l.Require(strings.TrimSpace(d.Source) != "", "source", "name the report or the system that the value comes from")
		optionalName(l, "source", d.Source)
		if d.Antenna != "" {
			oneOf(l, "antenna", d.Antenna, r.Antennas()...)
		}
		if d.Exposure != "" {
			oneOf(l, "exposure", d.Exposure, Exposures()...)
		}
		if d.Position != "" {
			oneOf(l, "position", d.Position, positions...)
		}
	})
}
