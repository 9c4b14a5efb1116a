package webconsole

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"sard/internal/view/console"
)

const (
	// maxFollowed bounds the memory that pages can ask for.
	maxFollowed = 12
	// A follower that no page has asked for is spare after a moment, and dropped after a while.
	// A browser lets a hidden tab ask only once a minute.
	spareAfter = 3 * heartbeat
	dropAfter  = 5 * time.Minute
)

// runID names a run on the NATS system.
type runID struct{ bench, run string }

// followers gives all the pages that show a run one follower of it.
type followers struct {
	archive *archive
	changes *changes

	mu      sync.Mutex
	open    map[runID]*follower
	closed  bool
	running sync.WaitGroup
}

// frame returns what a page lacks of a run, and starts to follow the run if need be.
func (fs *followers) frame(id runID, asked console.Request) runFrame {
	f := fs.get(id)
	if f == nil {
		return runFrame{Trouble: fmt.Sprintf("this console shows at most %d runs at once; close another page", maxFollowed)}
	}
	return f.frame(asked)
}

func (fs *followers) get(id runID) *follower {
	fs.mu.Lock()
	defer fs.mu.Unlock()
	f := fs.open[id]
	if f == nil {
		if len(fs.open) >= maxFollowed {
			fs.dropSpare()
		}
		if fs.closed || len(fs.open) >= maxFollowed {
			return nil
		}
		ctx, stop := context.WithCancel(context.Background())
		f = &follower{changes: fs.changes}
		f.stop, fs.open[id] = stop, f
		fs.running.Go(func() { f.follow(ctx, fs.archive, id) })
	}
	f.wanted = time.Now()
	return f
}

// dropSpare drops the follower that has gone longest unwanted, if it is spare. It needs fs.mu.
func (fs *followers) dropSpare() {
	id := slices.MinFunc(slices.Collect(maps.Keys(fs.open)), func(a, b runID) int { return fs.open[a].wanted.Compare(fs.open[b].wanted) })
	if time.Since(fs.open[id].wanted) >= spareAfter {
		fs.drop(id)
	}
}

// drop needs fs.mu.
func (fs *followers) drop(id runID) {
	fs.open[id].stop()
	delete(fs.open, id)
}

// keep drops the followers that nobody wants, and all of them when ctx ends.
func (fs *followers) keep(ctx context.Context) {
	defer fs.running.Wait()
	for closing := false; !closing; {
		select {
		case <-ctx.Done():
		case <-time.After(dropAfter / 10):
		}
		closing = ctx.Err() != nil
		fs.mu.Lock()
		fs.closed = closing
		for id, f := range fs.open {
			if closing || time.Since(f.wanted) >= dropAfter {
				fs.drop(id)
			}
		}
		fs.mu.Unlock()
	}
}
