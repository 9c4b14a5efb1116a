package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"sard/internal/service/bus"
	"sard/internal/view/terminal"
	"sard/postproc"
	"sard/record"
	"sard/sequencer"
)

func newWatchCommand() *cobra.Command {
	var flags remoteFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "watch [RUN]",
		Short: "Follow a run from its first record, and exit by its verdict",
		Long: "Follow the run of that name, or else the bench's present or last one. A late watcher catches up from the\n" +
			"stream. Prompts are shown, but only `sard confirm` or the console confirms them.",
		Example: "  sard watch\n  sard watch --json | jq -c .reading",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.with(cmd, func(conn *bus.Conn, bench string) error {
				run := strings.Join(args, "")
				if run == "" {
					run = awaitRun(cmd, conn, bench)
				}
				return watchRun(cmd, conn, bench, run, asJSON)
			})
		},
	}
	flags.add(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print every record, one a line")
	return cmd
}

func awaitRun(cmd *cobra.Command, conn *bus.Conn, bench string) string {
	log := logger(cmd)
	for snapshot, err := range conn.Watch(cmd.Context(), bench) {
		switch {
		case err != nil:
			log.Warn().Msg(err.Error())
		case runToWatch(snapshot) != "":
			return runToWatch(snapshot)
		default:
			terminal.LogAlarm(log, snapshot.Alarm)
			log.Info().Str("bench", bench).Msg("the bench is idle; waiting for a run")
		}
	}
	return ""
}

// runToWatch prefers the work at hand, since the snapshot's own run may be the one before, or a
// simulated bench's system check, whose verdict is not the one that is waited for.
func runToWatch(s record.Snapshot) string {
	if s.Active == "" && len(s.Queue) > 0 {
		return s.Queue[0].Run
	}
	return cmp.Or(s.Active, s.Run)
}

var errRunEnded = errors.New("the run has ended")

// watchRun follows a run until it has its verdict, or is neither on the bench nor in its queue.
func watchRun(cmd *cobra.Command, conn *bus.Conn, bench, name string, asJSON bool) error {
	if cmd.Context().Err() != nil {
		return exitIncomplete
	}
	ctx, stop := context.WithCancelCause(cmd.Context())
	var helpers sync.WaitGroup
	var seen atomic.Int64
	helpers.Go(func() { attend(ctx, cmd, conn, bench, false) })
	helpers.Go(func() { stop(untilGone(ctx, conn, bench, name, &seen)) })
	var run postproc.Run
	var progress record.Progress
	var asked time.Time
	lines := json.NewEncoder(cmd.OutOrStdout())
	backlog, _ := conn.Last(ctx, bench, name, record.Any) // a run with no record yet has no backlog
	err := conn.Follow(ctx, bench, name, func(r record.Record) error {
		if err := run.Apply(r); err != nil {
			return err
		}
		seen.Store(r.Seq)
		progress.Add(r)
		terminal.LogRecord(loggerAt(cmd, r.Time), r)
		// A prompt from before is shown only if it is still open.
		if r.Prompt != nil {
			asked = r.Time
		}
		if p := progress.Prompt; p != nil && (r.Seq == backlog.Seq || r.Seq > backlog.Seq && r.Prompt != nil) {
			log := loggerAt(cmd, asked)
			log.Info().Str("prompt", p.ID).Msg(p.Text)
		}
		if asJSON {
			if err := lines.Encode(r); err != nil {
				return err
			}
		}
		if r.Verdict != nil {
			return errRunEnded
		}
		return nil
	})
	stop(nil)
	helpers.Wait()
	// The bench may have an alarm from a later run. If it does not answer, the run's own is all that is known.
	now, _ := conn.Status(cmd.Context(), bench)
	unsafe := sequencer.AlarmError(cmp.Or(now.Alarm, progress.Alarm))
	if seen.Load() == 0 || !errors.Is(err, errRunEnded) {
		return benchError{errors.Join(unsafe, fmt.Errorf("watching run %s: %w", name, err))}
	}
	if progress.State == record.StateHeld { // only RF that stays on holds a run at its verdict
		unsafe = errors.Join(unsafe, benchError{errors.New(progress.Cause)})
	}
	results := run.Results()
	if !asJSON {
		if err := terminal.PrintResults(cmd.OutOrStdout(), &results, ""); err != nil {
			return benchError{errors.Join(unsafe, err)}
		}
	}
	return cmp.Or(unsafe, exitFor(results.Verdict))
}

// untilGone returns once the bench has given the run up, and the stream has had nothing more for a while.
func untilGone(ctx context.Context, conn *bus.Conn, bench, run string, seen *atomic.Int64) error {
	const quiet = 2 * time.Second
	for last, gone := int64(-1), false; ; {
		s, err := conn.Status(ctx, bench)
		queued := slices.IndexFunc(s.Queue, func(q record.Queued) bool { return q.Run == run })
		blocked := s.Blocked != "" && (queued == 0 || s.Alarm != "")
		wasGone := gone
		gone = err == nil && (blocked || queued < 0 && s.Active != run)
		if gone && wasGone && seen.Load() == last {
			return errors.Join(sequencer.AlarmError(s.Alarm), fmt.Errorf("%w, or is not known to bench %s. %s", errRunEnded, bench, s.Blocked))
		}
		last = seen.Load()
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(quiet):
		}
	}
}
