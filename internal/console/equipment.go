package console

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"sard/internal/bench"
	"sard/internal/bus"
	"sard/internal/date"
	"sard/record"
)

// mostChecks is how many of the latest system checks are shown.
const mostChecks = 30

// setup is a bench's file and its system checks, oldest first.
type setup struct {
	// file is nil for a bench elsewhere that has no run in its stream.
	file *bench.File
	// run is the one that the file was recorded in, for a bench elsewhere.
	run    string
	checks []record.Check
}

func (a *archive) setup(ctx context.Context, name string) (s setup, err error) {
	if name != a.home.Name {
		s, err = a.recordedSetup(ctx, name)
	} else if s.file, err = a.home.File(); err == nil {
		s.checks, err = bench.ReadChecks(s.file.ChecksPath())
	}
	if err != nil || s.file == nil || s.file.ChecksPath() != "" {
		return s, err
	}
	// With no history at hand, the stream has the checks that were made as runs.
	runs, err := a.conn.Runs(ctx, name, record.KindCheck)
	for _, run := range runs[max(0, len(runs)-mostChecks):] {
		r, err := a.conn.Last(ctx, name, run, record.KindCheck)
		if err != nil {
			return s, err
		}
		if !slices.ContainsFunc(s.checks, func(c record.Check) bool { return c.Run == run }) {
			s.checks = append(s.checks, *r.Check)
		}
	}
	slices.SortStableFunc(s.checks, func(a, b record.Check) int { return a.Time.Compare(b.Time) })
	return s, err
}

// recordedSetup is that of the bench's last run.
func (a *archive) recordedSetup(ctx context.Context, name string) (setup, error) {
	runs, err := a.conn.Runs(ctx, name, record.KindStart)
	if err != nil || len(runs) == 0 {
		return setup{}, err
	}
	s := setup{file: &bench.File{}, run: runs[len(runs)-1]}
	start, err := a.conn.Last(ctx, name, s.run, record.KindStart)
	if err != nil {
		return setup{}, err
	}
	recorded := start.Start.Bench
	if r, err := a.conn.Last(ctx, name, s.run, record.KindSession); err == nil {
		if s.checks = r.Session.Checks; r.Session.Bench != nil {
			recorded = r.Session.Bench
		}
	} else if !errors.Is(err, bus.ErrNotKept) {
		return setup{}, err
	}
	if err = json.Unmarshal(recorded, s.file); err == nil && s.file.Robot.Down == nil {
		err = errors.New("its robot has no down_deg")
	}
	if err != nil {
		return setup{}, fmt.Errorf("the bench recorded in run %s: %w", s.run, err)
	}
	return s, nil
}

// equipment is what a bench's results rest on, with its age.
type equipment struct {
	// Run is set where this is as a run recorded it, and not as the bench file is now.
	Run          string        `json:"run,omitempty"`
	Certificates []certificate `json:"certificates"`
	Liquids      []liquid      `json:"liquids"`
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
}

type check struct {
	record.Check
	Current    bool    `json:"current"`
	AgeSeconds float64 `json:"age_seconds"`
}

func (c *Console) serveEquipment(w http.ResponseWriter, r *http.Request) error {
	s, err := c.archive.setup(r.Context(), r.PathValue("bench"))
	if err != nil {
		return err
	}
	// The post-processor, which has the last word, counts days in UTC too.
	return writeJSON(w, s.equipment(time.Now().UTC()))
}

func (s setup) equipment(now time.Time) equipment {
	e := equipment{Run: s.run, Certificates: []certificate{}, Liquids: []liquid{}, Checks: []check{}}
	if s.file == nil {
		return e
	}
	today, probe := date.Of(now), s.file.Probe
	add := func(c certificate) {
		if c.Name = strings.TrimSpace(c.Name); !c.Expires.IsZero() {
			c.DaysLeft = new(c.Expires.DaysSince(today))
		}
		e.Certificates = append(e.Certificates, c)
	}
	add(certificate{Kind: "Probe", Name: probe.Model + " " + probe.Serial, Calibrated: probe.Calibrated, Expires: probe.Expires})
	for _, item := range s.file.Equipment {
		add(certificate{Kind: item.Name, Name: item.Model + " " + item.Serial, Calibrated: item.Calibrated, Expires: item.Expires})
	}
	for _, dipole := range s.file.Dipoles {
		add(certificate{Kind: "Dipole", Name: dipole.Serial, FreqMHz: dipole.FreqMHz, Calibrated: dipole.Calibrated, Expires: dipole.Expires})
	}
	for _, l := range s.file.Liquids {
		view := liquid{Name: l.Name, Measured: l.Measured, TemperatureC: l.TemperatureC}
		if !l.Measured.IsZero() {
			view.AgeDays = new(today.DaysSince(l.Measured))
		}
		e.Liquids = append(e.Liquids, view)
	}
	for _, c := range slices.Backward(s.checks[max(0, len(s.checks)-mostChecks):]) {
		current := len(s.file.CurrentChecks([]record.Check{c}, now)) > 0
		e.Checks = append(e.Checks, check{c, current, now.Sub(c.Time).Seconds()})
	}
	return e
}
