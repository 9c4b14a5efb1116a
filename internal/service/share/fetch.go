package share

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"sard/internal/service/bus"
	"sard/internal/service/journal"
	"sard/record"
)

var (
	errFinished = errors.New("the run is finished")
	errDropped  = errors.New("its part was dropped from the queue before it began, and will be queued again")
)

// fetch follows a part to its end, and keeps its records in dir. They take the place of its earlier revision, which they hold.
func (s *Share) fetch(ctx context.Context, p *part, dir string) error {
	watched, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	go func() { stop(s.watch(watched, p.Bench, p.Run)) }()
	err := journal.Create(ctx, dir, func(add func(*record.Record) error) error {
		err := s.Conn.Follow(watched, p.Bench, p.Run, func(r record.Record) error {
			hash := r.Hash
			if err := add(&r); err != nil {
				return err
			}
			switch {
			case r.Hash != hash:
				return errors.New("it writes its records otherwise than this sard; install the same release on every bench")
			case r.State != nil && r.State.To == record.StateFinished:
				return errFinished
			}
			return nil
		})
		if errors.Is(err, errFinished) {
			return nil
		}
		return err
	})
	if err == nil && p.Earlier != "" {
		err = os.RemoveAll(s.folderOf(p.Earlier))
	}
	return err
}

// watch tells of whatever the bench waits for. It returns an error once the bench has given the run up without a verdict.
func (s *Share) watch(ctx context.Context, bench, run string) error {
	const every, patience = time.Second, 10
	log, told := s.Log.With().Str("bench", bench).Logger(), ""
	for absent := 0; absent < patience; {
		now, err := s.Conn.Status(ctx, bench)
		waits := now.Blocked
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case err != nil:
			waits = err.Error()
		case now.Prompt != nil:
			waits = fmt.Sprintf("prompt %s: %s", now.Prompt.ID, now.Prompt.Text)
		}
		if waits != told && waits != "" {
			log.Warn().Msg(waits)
		}
		told, absent = waits, absent+1
		if err != nil || now.Active == run || slices.ContainsFunc(now.Queue, func(q record.Queued) bool { return q.Run == run }) {
			absent = 0
		} else if _, err := s.Conn.Last(ctx, bench, run, record.KindVerdict); err == nil {
			absent = 0 // its records are on their way
		}
		select {
		case <-ctx.Done():
		case <-time.After(every):
		}
	}
	if _, err := s.Conn.Last(ctx, bench, run, record.KindStart); errors.Is(err, bus.ErrNotKept) {
		return errDropped
	}
	return fmt.Errorf("run %s was stopped before its verdict; take it up with `sard resume %[1]s --bench %s`", run, bench)
}

// awaitRelease returns once the bench has written a finished run's files, or does not answer.
func (s *Share) awaitRelease(ctx context.Context, bench, run string) {
	for now, err := range s.Conn.Watch(ctx, bench) {
		if err != nil || now.Active != run {
			return
		}
	}
}
