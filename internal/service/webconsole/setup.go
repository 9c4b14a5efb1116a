package webconsole

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"sard/internal/input/bench"
	"sard/internal/service/bus"
	"sard/internal/view/console"
	"sard/record"
)

// maxChecks is how many of the latest system checks are shown.
const maxChecks = 30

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
	runs, err := a.conn.Runs(ctx, name, record.KindCheck, "", maxChecks)
	for _, run := range runs {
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
	runs, err := a.conn.Runs(ctx, name, record.KindStart, "", 1)
	if err != nil || len(runs) == 0 {
		return setup{}, err
	}
	s := setup{file: &bench.File{}, run: runs[0]}
	start, err := a.conn.Last(ctx, name, s.run, record.KindStart)
	if err != nil {
		return setup{}, err
	}
	recorded := start.Start.Bench
	if r, err := a.conn.Last(ctx, name, s.run, record.KindSession); err == nil {
		s.checks = r.Session.Checks
		if r.Session.Bench != nil {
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

func (c *Console) serveEquipment(w http.ResponseWriter, r *http.Request) error {
	s, err := c.archive.setup(r.Context(), r.PathValue("bench"))
	if err != nil {
		return err
	}
	// The post-processor, which judges the dates, counts days in UTC too.
	return writeJSON(w, console.EquipmentOf(s.file, s.run, s.checks[max(0, len(s.checks)-maxChecks):], time.Now().UTC()))
}
