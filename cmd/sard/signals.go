package main

import (
	"context"
	"math"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"sard/record"
)

// A signal cancels the command's context. The command then has a grace period to return, after which
// the process exits without it. Files are written under a temporary name, so none is left half done.
const (
	// defaultGrace is for a command that has at most temporary files to remove.
	defaultGrace = 500 * time.Millisecond
	// cleanupGrace is for one that closes servers, or writes the report of an interrupted run.
	cleanupGrace = 3 * time.Second
	// unlimitedGrace is for one that may have to make the bench safe, or to say that it could not.
	unlimitedGrace = time.Duration(math.MaxInt64)
)

// daemons are the commands for which a signal is the normal end.
var daemons = []string{"serve", "sim", "console", "postproc"}

type graceKey struct{}

// setGrace changes the command's grace period. Raise it before anything can move: once a signal
// has come, the context is cancelled and no new move starts.
func setGrace(cmd *cobra.Command, grace time.Duration) {
	if current, ok := cmd.Context().Value(graceKey{}).(*atomic.Int64); ok {
		current.Store(int64(grace))
	}
}

// setGraceFor follows a run: the bench is in use from its first record until it has ended with no alarm.
func setGraceFor(cmd *cobra.Command, r record.Record) {
	if s := r.State; s != nil && s.Alarm == "" && (s.To == record.StateStopped || s.To == record.StateFinished) {
		setGrace(cmd, cleanupGrace)
	} else {
		setGrace(cmd, unlimitedGrace)
	}
}

// runWithGrace runs a command until it returns, or until ctx has ended and its grace period is over.
// interrupted is true if the command was given up, or met the signal with no plan of its own for one.
func runWithGrace(ctx context.Context, command func(context.Context) exitStatus) (status exitStatus, interrupted bool) {
	var grace atomic.Int64
	grace.Store(int64(defaultGrace))
	done := make(chan exitStatus, 1)
	go func() { done <- command(context.WithValue(ctx, graceKey{}, &grace)) }()
	select {
	case status = <-done:
	case <-ctx.Done():
		if !awaitWithin(&grace, done) {
			return 0, true
		}
		status = <-done
	}
	return status, ctx.Err() != nil && grace.Load() == int64(defaultGrace)
}

// awaitWithin reports whether done got its value in time. The time counts from the last change of grace.
func awaitWithin(grace *atomic.Int64, done chan exitStatus) bool {
	const interval = 10 * time.Millisecond
	for allowed, since := grace.Load(), time.Now(); len(done) == 0; time.Sleep(interval) {
		if now := grace.Load(); now != allowed {
			allowed, since = now, time.Now()
		}
		if time.Since(since) > time.Duration(allowed) {
			return false
		}
	}
	return true
}
