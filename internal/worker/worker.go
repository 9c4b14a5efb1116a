// Package worker puts the post-processor on NATS.
package worker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"sard/internal/bus"
	"sard/postproc"
	"sard/record"
)

const (
	// catchUpWait is under the time that a sequencer waits, so that it hears why there is no answer.
	catchUpWait = 2 * time.Second
	// forgetAfter is how long a run is kept with no record and no question.
	forgetAfter = 10 * time.Minute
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

	mu     sync.Mutex
	runs   map[[2]string]*follower
	closed bool
}

// follower keeps one run up with its stream.
type follower struct {
	cancel context.CancelFunc
	idle   *time.Timer

	mu      sync.Mutex
	run     postproc.Run
	end     record.Chain
	err     error
	changed chan struct{}
}

// Start starts answering.
func Start(conn *bus.Conn, log zerolog.Logger) (*Worker, error) {
	ctx, cancel := context.WithCancel(context.Background())
	w := &Worker{name: "pp-" + rand.Text()[:8], conn: conn, log: log, cancel: cancel, runs: map[[2]string]*follower{}}
	var err error
	if w.stop, err = conn.Answer(w.name, func(q record.Question) (record.Body, error) { return w.decide(ctx, q) }); err != nil {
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
	w.cancel()
	w.mu.Lock()
	w.closed = true
	w.mu.Unlock()
	w.group.Wait()
}

func (w *Worker) decide(ctx context.Context, q record.Question) (decision record.Body, err error) {
	f, err := w.follow(ctx, q.Bench, q.Run)
	if err != nil {
		return decision, err
	}
	f.idle.Reset(forgetAfter)
	for patience := time.After(catchUpWait); ; {
		f.mu.Lock()
		seq, changed := f.end.Seq, f.changed
		decision, err = f.answer(q)
		f.mu.Unlock()
		if !errors.Is(err, errBehind) {
			return decision, err
		}
		select {
		case <-changed:
		case <-patience:
			return decision, fmt.Errorf("it has record %d of %d from the stream", seq, q.Seq)
		}
	}
}

var errBehind = errors.New("not caught up")

// answer needs f.mu. A panic in the maths fails this run, and not the other benches' runs.
func (f *follower) answer(q record.Question) (decision record.Body, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in sard itself: %v", cause)
		}
	}()
	switch {
	case f.err != nil:
		return decision, f.err
	case f.end.Seq < q.Seq:
		return decision, errBehind
	case f.end.Hash != q.Hash:
		f.cancel()
		return decision, fmt.Errorf("the stream's records differ from the folder's at record %d; is a copy of this run going on too?", q.Seq)
	}
	return f.run.Decide()
}

func (w *Worker) follow(ctx context.Context, bench, run string) (*follower, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	key := [2]string{bench, run}
	switch f := w.runs[key]; {
	case w.closed:
		return nil, errors.New("it is shutting down")
	case f != nil:
		return f, nil
	}
	ctx, cancel := context.WithCancel(ctx)
	f := &follower{cancel: cancel, idle: time.AfterFunc(forgetAfter, cancel), changed: make(chan struct{})}
	w.runs[key] = f
	w.log.Info().Msgf("post-processing run %s of bench %s", run, bench)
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

var errDone = errors.New("the run has its verdict")

func (f *follower) apply(rec record.Record) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.idle.Reset(forgetAfter)
	f.end = record.Chain{Seq: rec.Seq, Hash: rec.Hash}
	if f.err = f.run.Apply(rec); f.err == nil && rec.Verdict != nil {
		f.err = errDone
	}
	close(f.changed)
	f.changed = make(chan struct{})
	return f.err
}
