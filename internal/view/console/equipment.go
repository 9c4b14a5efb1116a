package console

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"sard/internal/base/date"
	"sard/internal/input/bench"
	"sard/internal/input/lab"
	"sard/record"
)

// Equipment is what a bench's results rest on, with its age.
type Equipment struct {
	// Run is set where this is as a run recorded it, and not as the bench file is now.
	Run          string        `json:"run,omitempty"`
	Certificates []certificate `json:"certificates"`
	Liquids      []liquid      `json:"liquids"`
	// Targets are those of a head liquid, between which the page interpolates.
	Targets []lab.Dielectric `json:"targets"`
	// Checks are the latest first.
	Checks []check `json:"checks"`
}

// certificate is the calibration of the probe, a dipole or another instrument.
type certificate struct {
	Kind string `json:"kind"`
	Name string `json:"name"`
	// FreqMHz is set for a dipole.
	FreqMHz    float64   `json:"freq_mhz,omitempty"`
	Calibrated date.Date `json:"calibrated,omitzero"`
	Expires    date.Date `json:"expires,omitzero"`
	// DaysLeft is negative once it has expired.
	DaysLeft *int `json:"days_left,omitempty"`
}

type liquid struct {
	Name         string    `json:"name"`
	Measured     date.Date `json:"measured,omitzero"`
	AgeDays      *int      `json:"age_days,omitempty"`
	TemperatureC float64   `json:"temperature_c"`
	DepthMM      float64   `json:"depth_mm"`
	// Points are the latest at each frequency, and By is whoever entered the last.
	Points []lab.Dielectric `json:"points"`
	By     string           `json:"by,omitempty"`
}

type check struct {
	record.Check
	Current    bool    `json:"current"`
	AgeSeconds float64 `json:"age_seconds"`
}

// EquipmentOf describes a bench file, which may be nil, and its system checks, oldest first.
func EquipmentOf(file *bench.File, run string, checks []record.Check, now time.Time) Equipment {
	e := Equipment{Run: run, Certificates: []certificate{}, Liquids: []liquid{}, Checks: []check{}, Targets: lab.HeadTargets()}
	if file == nil {
		return e
	}
	today, probe := date.Of(now), file.Probe
	add := func(c certificate) {
		c.Name = strings.TrimSpace(c.Name)
		if !c.Expires.IsZero() {
			c.DaysLeft = new(c.Expires.DaysSince(today))
		}
		e.Certificates = append(e.Certificates, c)
	}
	add(certificate{Kind: "Probe", Name: probe.Model + " " + probe.Serial, Calibrated: probe.Calibrated, Expires: probe.Expires})
	for _, item := range file.Equipment {
		add(certificate{Kind: item.Name, Name: item.Model + " " + item.Serial, Calibrated: item.Calibrated, Expires: item.Expires})
	}
	for _, dipole := range file.Dipoles {
		add(certificate{Kind: "Dipole", Name: dipole.Serial, FreqMHz: dipole.FreqMHz, Calibrated: dipole.Calibrated, Expires: dipole.Expires})
	}
	for _, l := range file.Liquids {
		view := liquid{Name: l.Name, Measured: l.Measured, TemperatureC: l.TemperatureC, DepthMM: l.DepthMM, Points: l.Points}
		for _, row := range l.Rows {
			if row.Measured == l.Measured {
				view.By = cmp.Or(row.By, view.By)
			}
		}
		if !l.Measured.IsZero() {
			view.AgeDays = new(today.DaysSince(l.Measured))
		}
		e.Liquids = append(e.Liquids, view)
	}
	for _, c := range slices.Backward(checks) {
		current := len(file.CurrentChecks([]record.Check{c}, now)) > 0
		e.Checks = append(e.Checks, check{c, current, now.Sub(c.Time).Seconds()})
	}
	return e
}
