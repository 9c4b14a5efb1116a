package webconsole

import (
	"context"
	"encoding/json"
	"errors"
	"iter"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"sard/internal/service/bus"
	"sard/internal/service/journal"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

const (
	runsPerPage   = 25
	maxRemembered = 2000
)

// archive finds a bench's past: in its stream, and for the home bench in the folders, which keep it for ever.
type archive struct {
	conn *bus.Conn
	home Home

	mu sync.Mutex
	// finished remembers the runs that can change no more.
	finished map[runID]pastRun
}

// pastRun is one line of the list of runs. Its keys are those of results.json.
type pastRun struct {
	Run       string         `json:"run"`
	Title     string         `json:"title"`
	Started   time.Time      `json:"started,omitzero"`
	Verdict   record.Outcome `json:"verdict"`
	Scope     record.Scope   `json:"scope,omitempty"`
	Finished  bool           `json:"finished"`
	Simulated bool           `json:"simulated"`
	Screening bool           `json:"screening"`
	// Trouble is why the run cannot be read.
	Trouble string `json:"trouble,omitempty"`
}

type runList struct {
	Runs []pastRun `json:"runs"`
	// Older is set when `before` the last of these there are more.
	Older bool `json:"older"`
}

// folder needs names that were checked.
func (a *archive) folder(id runID) (dir string, kept bool) {
	if id.bench != a.home.Name || a.home.RunsDir == "" {
		return "", false
	}
	dir = filepath.Join(a.home.RunsDir, id.run)
	info, err := os.Stat(filepath.Join(dir, journal.FileName))
	return dir, err == nil && info.Size() > 0
}

func (a *archive) records(ctx context.Context, id runID) iter.Seq2[record.Record, error] {
	if dir, kept := a.folder(id); kept {
		return journal.Records(dir)
	}
	return a.conn.Records(ctx, id.bench, id.run)
}

// serveRuns lists runs by name, which is by time, the latest first.
func (c *Console) serveRuns(w http.ResponseWriter, r *http.Request) error {
	bench, before := r.PathValue("bench"), r.URL.Query().Get("before")
	names, err := c.archive.names(r.Context(), bench, before)
	if err != nil {
		return err
	}
	list := runList{Runs: []pastRun{}}
	for _, name := range slices.Backward(names) {
		if before != "" && name >= before {
			continue
		}
		list.Older = len(list.Runs) == runsPerPage
		if list.Older {
			break
		}
		list.Runs = append(list.Runs, c.archive.describe(r.Context(), runID{bench, name}))
	}
	return writeJSON(w, list)
}

// names has at least a page of the runs ahead of before, and one more, if there are so many.
func (a *archive) names(ctx context.Context, bench, before string) ([]string, error) {
	names, err := a.conn.Runs(ctx, bench, record.KindStart, before, runsPerPage+1)
	if bench != a.home.Name || a.home.RunsDir == "" {
		return names, err
	}
	// The folders do without NATS: the stream adds only a simulator's own system checks.
	entries, err := os.ReadDir(a.home.RunsDir)
	for _, entry := range entries {
		if _, kept := a.folder(runID{bench, entry.Name()}); kept && record.IsName(entry.Name()) {
			names = append(names, entry.Name())
		}
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

func (a *archive) describe(ctx context.Context, id runID) pastRun {
	a.mu.Lock()
	run, known := a.finished[id]
	a.mu.Unlock()
	if known {
		return run
	}
	run, err := a.fromFolder(id)
	if err != nil {
		run, err = a.fromStream(ctx, id)
	}
	run.Run = id.run
	if err != nil {
		run.Trouble = err.Error()
	} else if run.Finished {
		a.mu.Lock()
		defer a.mu.Unlock()
		if len(a.finished) >= maxRemembered {
			clear(a.finished)
		}
		a.finished[id] = run
	}
	return run
}

func (a *archive) fromFolder(id runID) (run pastRun, err error) {
	dir, kept := a.folder(id)
	if !kept {
		return run, os.ErrNotExist
	}
	data, err := os.ReadFile(filepath.Join(dir, report.ResultsName))
	if err != nil {
		return run, err
	}
	var stored struct {
		pastRun
		Assessment struct {
			LeftOut []struct{} `json:"positions_left_out"`
		} `json:"assessment"`
	}
	err = json.Unmarshal(data, &stored)
	if len(stored.Assessment.LeftOut) > 0 { // the first release wrote no scope
		stored.Scope = record.ScopePartial
	}
	return stored.pastRun, err
}

// fromStream needs three of a run's records, however many it has.
func (a *archive) fromStream(ctx context.Context, id runID) (pastRun, error) {
	var run postproc.Run
	for _, kind := range []record.Kind{record.KindStart, record.KindSession, record.KindVerdict} {
		r, err := a.conn.Last(ctx, id.bench, id.run, kind)
		if err == nil {
			err = run.Apply(r)
		}
		if err != nil && (kind == record.KindStart || !errors.Is(err, bus.ErrNotKept)) {
			return pastRun{}, err
		}
	}
	r := run.Results()
	return pastRun{Title: r.Title, Started: r.Started, Verdict: r.Verdict, Scope: r.Scope,
		Finished: r.Finished, Simulated: r.Simulated, Screening: r.Screening}, nil
}
