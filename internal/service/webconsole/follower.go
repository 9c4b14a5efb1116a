package webconsole

import (
	"context"
	"errors"
	"sync"
	"time"

	"sard/internal/base/problem"
	"sard/internal/replay"
	"sard/internal/service/journal"
	"sard/internal/view/console"
	"sard/record"
)

// follower keeps the view of one run up with its records.
type follower struct {
	changes *changes
	// wanted and stop belong to followers.
	wanted time.Time
	stop   context.CancelFunc

	mu  sync.Mutex
	run console.Run
	// backlog is the last record that was there at the start. Pages are spared the replay up to it.
	backlog int64
	trouble string
}

type runFrame struct {
	console.Frame
	// Loaded is the share of the run's earlier records that has been read.
	Loaded  float64 `json:"loaded"`
	Trouble string  `json:"trouble,omitempty"`
}

func (f *follower) follow(ctx context.Context, a *archive, id runID) {
	err := problem.Recover(func() error {
		if err := f.catchUp(ctx, a, id); err != nil {
			return err
		}
		// Even a finished run can gain a note.
		return a.conn.Follow(ctx, id.bench, id.run, f.add)
	})
	if ctx.Err() == nil {
		f.update(func() { f.trouble = err.Error() })
	}
}

// catchUp sizes the backlog, and reads the run's folder if it has one: the stream may hold only a part of the run, or none.
func (f *follower) catchUp(ctx context.Context, a *archive, id runID) error {
	last, _ := a.conn.Last(ctx, id.bench, id.run, record.Any) // at worst, pages see the replay
	f.update(func() { f.backlog = last.Seq })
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
	f.update(func() {
		if r.Seq > f.run.Progress().Seq {
			err = f.run.Apply(r, r.Seq > f.backlog)
		}
	})
	return err
}

func (f *follower) frame(asked console.Request) runFrame {
	f.mu.Lock()
	defer f.mu.Unlock()
	if seq, backlog := f.run.Progress().Seq, max(1, f.backlog); seq < backlog {
		return runFrame{Loaded: float64(seq) / float64(backlog), Trouble: f.trouble}
	}
	return runFrame{f.run.Frame(asked), 1, f.trouble}
}

// attempt is nil, too, if f is.
func (f *follower) attempt(id int64) *replay.Attempt {
	if f == nil {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.run.Attempt(id)
}

// photo is nil, too, if f is.
func (f *follower) photo(number int) []byte {
	if f == nil {
		return nil
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.run.Photo(number)
}
