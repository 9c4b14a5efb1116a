package bus

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"sard/internal/service/journal"
	"sard/record"
)

// Relay copies a run's journal to its stream. It publishes a record only once that is on the disk. After any error it asks
// the stream what it holds, and continues from there.
type Relay struct {
	conn       *Conn
	journal    *journal.Writer
	bench, run string
	replicas   int
	wake       chan struct{}
	stop       context.CancelFunc
	stopped    chan struct{}
	// copyID is part of each message's ID, so that JetStream does not drop a second copy of the run as duplicates.
	copyID string

	mu        sync.Mutex
	published int64
	lastErr   error
	changed   chan struct{}
}

// StartRelay starts copying. Close ends it.
func (c *Conn) StartRelay(w *journal.Writer, bench, run string, replicas int) *Relay {
	ctx, stop := context.WithCancel(context.Background())
	r := &Relay{conn: c, journal: w, bench: bench, run: run, replicas: replicas,
		wake: make(chan struct{}, 1), stop: stop, stopped: make(chan struct{}), changed: make(chan struct{})}
	go func() {
		defer close(r.stopped)
		for {
			err := r.copy(ctx)
			r.report(r.published, err)
			if err := pause(ctx); err != nil {
				return
			}
		}
	}()
	return r
}

// Wake tells the relay that the journal has grown.
func (r *Relay) Wake() {
	select {
	case r.wake <- struct{}{}:
	default:
	}
}

// Await returns once the stream is at most lag records behind, and the relay has no error. It gives up when no record has
// been published for the length of timeout.
func (r *Relay) Await(ctx context.Context, lag int64, timeout time.Duration) error {
	deadline, seen, cause := time.Now().Add(timeout), int64(-1), errors.New("no answer")
	for {
		r.mu.Lock()
		published, lastErr, changed := r.published, r.lastErr, r.changed
		r.mu.Unlock()
		if lastErr == nil && r.conn.Connected() && r.journal.End().Seq-published <= lag {
			return nil
		}
		if published > seen {
			deadline, seen = time.Now().Add(timeout), published
		}
		cause = cmp.Or(lastErr, cause)
		if time.Now().After(deadline) {
			return fmt.Errorf("the records cannot be published (%w); check the NATS server, and that no disk is full", cause)
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-changed:
		case <-time.After(retryPause):
		}
	}
}

// Close stops the relay, whatever it has published.
func (r *Relay) Close() {
	r.stop()
	<-r.stopped
}

func (r *Relay) report(published int64, lastErr error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.published, r.lastErr = published, lastErr
	close(r.changed)
	r.changed = make(chan struct{})
}

// copy publishes until something goes wrong.
func (r *Relay) copy(ctx context.Context) error {
	interruptions := r.conn.interruptions()
	held, err := r.countInStream(ctx)
	if err != nil {
		return err
	}
	reader, err := journal.NewReader(r.journal.Dir())
	if err != nil {
		return err
	}
	defer reader.Close()
	r.report(min(held, r.journal.End().Seq), nil)
	for read := int64(0); ; {
		if read < r.journal.End().Seq {
			if read, err = r.publishDurable(ctx, reader, read, held); err != nil {
				return err
			}
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-r.wake:
		case <-time.After(retryPause):
		}
		if r.conn.interruptions() != interruptions {
			return errors.New("NATS was interrupted, so the stream may have lost its end")
		}
	}
}

// publishDurable flushes the journal, and publishes those of its records after read that the stream lacks.
func (r *Relay) publishDurable(ctx context.Context, reader *journal.Reader, read, held int64) (int64, error) {
	durable, err := r.journal.Sync()
	if err != nil {
		return read, err
	}
	for ; read < durable; read++ {
		entry, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return read, errors.New("the journal was cut short while the run was going")
		}
		if err != nil {
			return read, err
		}
		if entry.Seq <= held {
			continue
		}
		attempt, cancel := context.WithTimeout(ctx, requestTimeout)
		_, err = r.conn.js.Publish(attempt, record.Subject(r.bench, r.run, entry.Kind), entry.Line,
			jetstream.WithMsgID(entry.Hash[:24]+r.copyID))
		cancel()
		if err != nil {
			return read, err
		}
		r.report(entry.Seq, nil)
	}
	return read, nil
}

// countInStream returns how many of the run's records the stream holds.
// With any gap it returns 0, so that all are published again.
func (r *Relay) countInStream(ctx context.Context) (int64, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	if err := r.conn.EnsureStream(ctx, r.bench, r.replicas); err != nil {
		return 0, err
	}
	_, err := r.conn.Last(ctx, r.bench, r.run, record.KindStart)
	subject := record.Subject(r.bench, r.run, record.Any)
	var last message
	if err == nil {
		last, err = r.conn.storedMessage(ctx, r.bench, messageQuery{LastFor: subject})
	}
	if errors.Is(err, ErrNotKept) {
		r.copyID = rand.Text()[:6]
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	counts, err := r.conn.countBySubject(ctx, r.bench, subject)
	if err != nil {
		return 0, err
	}
	var count int64
	for _, n := range counts {
		count += int64(n)
	}
	seq, err := r.find(last.Data)
	if err == nil && (seq == 0 || count < seq) {
		r.copyID, seq = rand.Text()[:6], 0
	}
	return seq, err
}

// find returns the number of the journal's record that has this encoding, or 0.
func (r *Relay) find(line []byte) (int64, error) {
	for entry, err := range journal.Entries(r.journal.Dir()) {
		if err != nil || bytes.Equal(entry.Line, line) {
			return entry.Seq, err
		}
	}
	return 0, nil
}
