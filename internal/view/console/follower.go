package console

import (
	"context"
	"errors"
	"sync"
	"time"

	"sard/internal/base/problem"
	"sard/internal/service/bus"
	"sard/internal/service/journal"
	"sard/postproc"
	"sard/record"
)

// follower turns the records of one run into what pages show.
type follower struct {
	changes *changes
	// wanted and stop belong to followers.
	wanted time.Time
	stop   context.CancelFunc

	mu       sync.Mutex
	run      postproc.Run
	progress record.Progress
	scans    scans
	// backlog is the last record that was there at the start. Pages are spared the replay up to it.
	backlog int64
	trouble string
	// summary is made when a page asks, and is stale unless it has the tag.
	summary    *summary
	summaryTag string
}

// wish is what a page asks of a run, and the tags of what it has already.
type wish struct {
	scan                int64
	summaryTag, scanTag string
}

// runFrame leaves out a part whose tag the page has. An empty tag means that there is no such part.
type runFrame struct {
	SummaryTag string   `json:"summary_tag"`
	Summary    *summary `json:"summary,omitempty"`
	ScanTag    string   `json:"scan_tag"`
	Scan       *scan    `json:"scan,omitempty"`
	// Loaded is the share of the run's earlier records that has been read.
	Loaded  float64 `json:"loaded"`
	Trouble string  `json:"trouble,omitempty"`
}

func newFollower(changes *changes) *follower {
	f := &follower{changes: changes}
	f.run.OnSample = f.scans.addSample
	return f
}

var errComplete = errors.New("the run can have no more records")

func (f *follower) follow(ctx context.Context, a *archive, id runID) {
	err := problem.Contain(func() error {
		if err := f.catchUp(ctx, a, id); err != nil {
			return err
		}
		return a.conn.Follow(ctx, id.bench, id.run, f.add)
	})
	if !errors.Is(err, errComplete) && ctx.Err() == nil {
		f.update(func() { f.trouble = err.Error() })
	}
}

// catchUp sizes the backlog. A run that is too old for the stream it reads from its folder.
func (f *follower) catchUp(ctx context.Context, a *archive, id runID) error {
	_, err := a.conn.Last(ctx, id.bench, id.run, record.KindStart)
	if !errors.Is(err, bus.ErrNotKept) {
		last, _ := a.conn.Last(ctx, id.bench, id.run, record.Any) // at worst, pages see the replay
		f.update(func() { f.backlog = last.Seq })
		return nil
	}
	dir, kept := a.folder(id)
	if !kept {
		return nil
	}
	for r, err := range journal.Records(dir) {
		if err == nil {
			err = errors.Join(ctx.Err(), f.add(r))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (f *follower) update(change func()) {
	f.mu.Lock()
	defer f.changes.notify()
	defer f.mu.Unlock()
	change()
}

func (f *follower) add(r record.Record) (err error) {
	f.update(func() { err = f.apply(r) })
	return err
}

func (f *follower) apply(r record.Record) error {
	if r.Seq <= f.progress.Seq {
		return nil
	}
	if err := f.run.Apply(r); err != nil {
		return err
	}
	f.progress.Add(r)
	listed := f.scans.note(r, r.Seq > f.backlog)
	if listed || r.Start != nil || r.Session != nil || r.State != nil || r.Power != nil || r.Kind.IsDecision() && r.Order == nil {
		f.summaryTag = tagOf(r)
	}
	if f.progress.State == record.StateFinished {
		return errComplete
	}
	return nil
}

// tagOf stands for the state of things after a record, in any process and across restarts.
func tagOf(r record.Record) string { return r.Hash[:min(len(r.Hash), 16)] }

func (f *follower) frame(w wish) runFrame {
	f.mu.Lock()
	defer f.mu.Unlock()
	frame := runFrame{Trouble: f.trouble}
	if f.progress.Seq < max(1, f.backlog) {
		frame.Loaded = float64(f.progress.Seq) / float64(max(1, f.backlog))
		return frame
	}
	frame.Loaded, frame.SummaryTag = 1, f.summaryTag
	if w.summaryTag != f.summaryTag {
		if f.summary == nil || f.summary.tag != f.summaryTag {
			f.summary = summarise(f.run.Results(), f.progress, f.scans.index())
			f.summary.tag = f.summaryTag
		}
		frame.Summary = f.summary
	}
	if s := f.scans.find(w.scan); s != nil {
		frame.ScanTag = s.tag
		if w.scanTag != s.tag {
			frame.Scan = s.snapshot()
		}
	}
	return frame
}
