// Package worker puts the post-processor on NATS.
package worker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"

	"github.com/rs/zerolog"

	"sard/internal/service/bus"
	"sard/postproc"
	"sard/record"
)

// Worker answers sequencers' questions from the records on the stream. Workers on one NATS system
// share the runs, and any can take over a run from another, since the stream is all it needs.
type Worker struct {
	name   string
	conn   *bus.Conn
	log    zerolog.Logger
	stop   func()
	cancel context.CancelFunc
	group  sync.WaitGroup

	mu   sync.Mutex
	runs map[[2]string]*follower
}

// Start starts answering.
func Start(conn *bus.Conn, log zerolog.Logger) (*Worker, error) {
	ctx, cancel := context.WithCancel(context.Background())
	w := &Worker{name: "pp-" + rand.Text()[:8], conn: conn, log: log, cancel: cancel, runs: map[[2]string]*follower{}}
	var err error
	w.stop, err = conn.Answer(w.name, func(q record.Question) (record.Body, error) {
		f, err := w.follow(ctx, q.Bench, q.Run)
		if err != nil {
			return record.Body{}, err
		}
		return f.await(q)
	})
	if err != nil {
		cancel()
		return nil, fmt.Errorf("starting the post-processor: %w", err)
	}
	return w, nil
}

// Name is what sequencers ask this worker by.
func (w *Worker) Name() string { return w.name }

// Close stops answering.
func (w *Worker) Close() {
	w.stop()
	w.mu.Lock() // so that follow starts no goroutine after this
	w.cancel()
	w.mu.Unlock()
	w.group.Wait()
}

func (w *Worker) follow(ctx context.Context, bench, run string) (*follower, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	key := [2]string{bench, run}
	switch f := w.runs[key]; {
	case ctx.Err() != nil:
		return nil, errors.New("it is shutting down")
	case f != nil:
		return f, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	f := newFollower(&postproc.Run{}, cancel)
	w.runs[key] = f
	w.log.Info().Str("bench", bench).Str("run", run).Msg("post-processing a run")
	w.group.Go(func() {
		defer cancel()
		defer f.idle.Stop()
		_ = w.conn.Follow(ctx, bench, run, f.apply) // f.err holds what the sequencer needs to hear
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.runs, key)
	})
	return f, nil
}
