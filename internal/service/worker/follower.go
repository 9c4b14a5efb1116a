package worker

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"sard/internal/base/problem"
	"sard/record"
)

const (
	// catchUpWait is shorter than a sequencer's time-out, so that the sequencer is told why there is no decision.
	catchUpWait = 2 * time.Second
	// idleTimeout is how long a run is kept with no record and no question.
	idleTimeout = 10 * time.Minute
)

var (
	errBehind = errors.New("not caught up")
	errDone   = errors.New("the run has its verdict")
)

// run is a postproc.Run.
type run interface {
	Apply(record.Record) error
	Decide() (record.Body, error)
}

// follower applies a run's records as they arrive on the stream.
type follower struct {
	cancel context.CancelFunc
	idle   *time.Timer

	mu  sync.Mutex
	run run
	end record.Chain
	// decision is the one that follows end. It is cached because the sequencer repeats its question while a slow one is being made.
	decision *record.Body
	err      error
	changed  chan struct{}
}

func newFollower(r run, cancel context.CancelFunc) *follower {
	return &follower{run: r, cancel: cancel, idle: time.AfterFunc(idleTimeout, cancel), changed: make(chan struct{})}
}

func (f *follower) apply(rec record.Record) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.idle.Reset(idleTimeout)
	f.end, f.decision = record.Chain{Seq: rec.Seq, Hash: rec.Hash}, nil
	f.err = problem.Recover(func() error { return f.run.Apply(rec) })
	if f.err == nil && rec.Verdict != nil {
		f.err = errDone
	}
	close(f.changed)
	f.changed = make(chan struct{})
	return f.err
}

// await answers once the stream has brought the record that the question names.
func (f *follower) await(q record.Question) (record.Body, error) {
	f.idle.Reset(idleTimeout)
	timeout := time.After(catchUpWait)
	for {
		f.mu.Lock()
		seq, changed := f.end.Seq, f.changed
		decision, err := f.answer(q)
		f.mu.Unlock()
		if !errors.Is(err, errBehind) {
			return decision, err
		}
		select {
		case <-changed:
		case <-timeout:
			return decision, fmt.Errorf("it has record %d of %d from the stream", seq, q.Seq)
		}
	}
}

// answer needs f.mu.
func (f *follower) answer(q record.Question) (record.Body, error) {
	switch {
	case f.err != nil:
		return record.Body{}, f.err
	case f.end.Seq < q.Seq:
		return record.Body{}, errBehind
	case f.end.Hash != q.Hash:
		f.cancel()
		return record.Body{}, fmt.Errorf("the stream's records differ from the folder's at record %d; is a copy of this run going on too?", q.Seq)
	case f.decision != nil:
		return *f.decision, nil
	}
	var decision record.Body
	err := problem.Recover(func() (err error) {
		decision, err = f.run.Decide()
		return err
	})
	if err == nil {
		f.decision = &decision
	}
	return decision, err
}
