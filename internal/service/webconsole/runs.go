package webconsole

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sard/internal/plan"
	"sard/internal/service/bus"
	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/service/station"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

const (
	runsPerPage = 25
	// maxStreamRuns is how many of a stream's latest runs are listed. Folders are all listed.
	maxStreamRuns = 1000
	maxRemembered = 50_000
)

// pastRun is one line of the list of runs. Most of its keys are those of results.json.
type pastRun struct {
	Run       string            `json:"run"`
	Title     string            `json:"title"`
	Identity  postproc.Identity `json:"identity,omitzero"`
	Started   time.Time         `json:"started,omitzero"`
	Verdict   record.Outcome    `json:"verdict"`
	Scope     record.Scope      `json:"scope,omitempty"`
	Finished  bool              `json:"finished"`
	Simulated bool              `json:"simulated"`
	Screening bool              `json:"screening"`
	// Made is when this run was started, amended or reprocessed from another.
	Made     time.Time       `json:"made,omitzero"`
	Highest  *record.Highest `json:"highest,omitempty"`
	Revision int             `json:"revision,omitempty"`
	// Amends is the run that this one is a revision of, and AmendedIn are those of this one.
	Amends    string   `json:"amends,omitempty"`
	AmendedIn []string `json:"amended_in,omitempty"`
	Signed    bool     `json:"signed,omitempty"`
	// Trouble is why the run cannot be read.
	Trouble string `json:"trouble,omitempty"`
}

type runList struct {
	Runs []pastRun `json:"runs"`
	// Older is set when `before` the last of these there are more.
	Older bool `json:"older"`
}

// knownRun holds for as long as its results.json is that of written, which is zero for a run in the stream.
type knownRun struct {
	pastRun
	written time.Time
}

// serveRuns lists the runs that have every word of a search, the latest first.
func (c *Console) serveRuns(w http.ResponseWriter, r *http.Request) error {
	runs, err := c.archive.all(r.Context(), r.PathValue("bench"))
	if err != nil {
		return err
	}
	if before := r.URL.Query().Get("before"); before != "" {
		if i := slices.IndexFunc(runs, func(run pastRun) bool { return run.Run == before }); i >= 0 {
			runs = runs[i+1:]
		} else {
			runs = slices.DeleteFunc(runs, func(run pastRun) bool { return run.Run >= before })
		}
	}
	words := strings.Fields(strings.ToLower(r.URL.Query().Get("search")))
	runs = slices.DeleteFunc(runs, func(run pastRun) bool { return !run.has(words) })
	return writeJSON(w, runList{runs[:min(len(runs), runsPerPage)], len(runs) > runsPerPage})
}

func (c *Console) serveRun(w http.ResponseWriter, r *http.Request) error {
	runs, err := c.archive.all(r.Context(), r.PathValue("bench"))
	if i := slices.IndexFunc(runs, func(run pastRun) bool { return run.Run == r.PathValue("run") }); i >= 0 {
		return writeJSON(w, runs[i])
	}
	return cmp.Or(err, error(refusal{http.StatusNotFound, errors.New("the bench has no such run")}))
}

func (r pastRun) has(words []string) bool {
	text := strings.ToLower(fmt.Sprintln(r.Run, r.Title, r.Identity, r.Verdict, r.Scope, r.Made.Format(time.DateOnly)))
	if r.Signed {
		text += "signed"
	}
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

// all describes a bench's runs, the latest first.
func (a *archive) all(ctx context.Context, bench string) ([]pastRun, error) {
	names, err := a.names(ctx, bench)
	runs, amendedIn := []pastRun{}, map[string][]string{}
	for _, name := range names {
		run := a.describe(ctx, runID{bench, name})
		runs, amendedIn[run.Amends] = append(runs, run), append(amendedIn[run.Amends], name)
	}
	for i := range runs {
		runs[i].AmendedIn = amendedIn[runs[i].Run]
	}
	slices.SortFunc(runs, func(a, b pastRun) int { return cmp.Or(b.Made.Compare(a.Made), cmp.Compare(b.Run, a.Run)) })
	return runs, err
}

func (a *archive) names(ctx context.Context, bench string) ([]string, error) {
	names, err := a.conn.Runs(ctx, bench, record.KindStart, "", maxStreamRuns)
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
	var written time.Time
	dir, kept := a.folder(id)
	if info, err := os.Stat(filepath.Join(dir, report.ResultsName)); kept && err == nil {
		written = info.ModTime()
	}
	a.mu.Lock()
	run, isKnown := a.known[id]
	a.mu.Unlock()
	if !isKnown || !run.written.Equal(written) {
		run = knownRun{a.read(ctx, id, dir, !written.IsZero()), written}
	}
	if run.Trouble == "" && (run.Finished || !written.IsZero()) {
		a.mu.Lock()
		defer a.mu.Unlock()
		if len(a.known) >= maxRemembered {
			clear(a.known)
		}
		a.known[id] = run
	}
	run.Signed = kept && signature.IsSigned(dir)
	return run.pastRun
}

func (a *archive) read(ctx context.Context, id runID, dir string, hasResults bool) (run pastRun) {
	err := os.ErrNotExist
	if hasResults {
		run, err = fromFolder(dir)
	}
	if err != nil {
		run, err = a.fromStream(ctx, id)
	}
	if errors.Is(err, bus.ErrNotKept) && journal.Exists(dir) { // an amended run that waits in the queue
		run, err = fromRecords(dir)
	}
	if run.Run = id.run; err != nil {
		run.Trouble = err.Error()
	}
	return run
}

// lineOf takes the parts of a run's results that the list shows.
func lineOf(r *postproc.Results) pastRun {
	run := pastRun{Title: r.Title, Identity: r.Identity, Started: r.Started, Made: r.Started, Verdict: r.Verdict, Scope: r.Scope,
		Finished: r.Finished, Simulated: r.Simulated, Screening: r.Screening, Revision: len(r.Revisions)}
	if r.Source != nil {
		run.Made = r.Source.Reprocessed
	}
	if n := len(r.Revisions); n > 0 && r.Revisions[n-1].Time.After(run.Made) { // else it was reprocessed
		run.Made, run.Amends = r.Revisions[n-1].Time, r.Revisions[n-1].Of.Run
	}
	if a := r.Assessment; a != nil {
		run.Highest = cmp.Or(a.Verdict.Highest, a.NearestToLimit())
		if len(a.LeftOut) > 0 { // the first release wrote no scope
			run.Scope = record.ScopePartial
		}
	}
	return run
}

func fromFolder(dir string) (pastRun, error) {
	data, err := os.ReadFile(filepath.Join(dir, report.ResultsName))
	if err != nil {
		return pastRun{}, err
	}
	// The tests are nearly all of the file, and are skipped.
	type skipped []struct{}
	var stored struct {
		postproc.Results
		Tests      skipped `json:"tests"`
		Assessment *struct {
			plan.Assessment
			Tests  skipped `json:"tests"`
			Powers skipped `json:"powers"`
		} `json:"assessment"`
	}
	err = json.Unmarshal(data, &stored)
	if stored.Assessment != nil {
		stored.Results.Assessment = &stored.Assessment.Assessment
	}
	return lineOf(&stored.Results), err
}

func fromRecords(dir string) (pastRun, error) {
	run, err := postproc.Replay(journal.Records(dir))
	if err != nil {
		return pastRun{}, err
	}
	return lineOf(new(run.Results())), nil
}

// fromStream needs three of a run's records, however many it has.
func (a *archive) fromStream(ctx context.Context, id runID) (pastRun, error) {
	var run postproc.Run
	for _, kind := range []record.Kind{record.KindStart, record.KindSession, record.KindVerdict} {
		r, err := a.conn.Last(ctx, id.bench, id.run, kind)
		if s := r.Session; s != nil && s.Amendment != nil {
			s.Amendment.Remeasure = nil // the results that it names are not read here
		}
		if err == nil {
			err = run.Apply(r)
		}
		if err != nil && (kind == record.KindStart || !errors.Is(err, bus.ErrNotKept)) {
			return pastRun{}, err
		}
	}
	line := lineOf(new(run.Results()))
	// The last session does not tell how many revisions came before, and a run's name has the time at which it was made.
	line.Revision = 0
	if made := station.TimeOfRunName(id.run); made.After(line.Made) {
		line.Made = made
	}
	return line, nil
}
