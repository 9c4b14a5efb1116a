package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"sard/internal/bus"
	"sard/postproc"
	"sard/record"
)

func newStatusCommand() *cobra.Command {
	var flags remoteFlags
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "status",
		Short:   "Show what each bench is doing, its prompt and its queue",
		Example: "  sard status\n  sard status --bench bench-1 --json",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			conn, err := flags.dial(cmd)
			if err != nil {
				return err
			}
			defer conn.Close()
			benches := []string{flags.bench}
			if flags.bench == "" {
				if benches, err = listBenches(cmd, conn); err != nil {
					return err
				}
			}
			for _, bench := range benches {
				snapshot, err := conn.Status(cmd.Context(), bench)
				if err == nil && asJSON {
					err = writeJSON(cmd.OutOrStdout(), snapshot)
				} else if err == nil {
					_, err = io.WriteString(cmd.OutOrStdout(), printable(describeBench(snapshot)))
				}
				if err != nil {
					return benchError{err}
				}
			}
			return nil
		},
	}
	flags.add(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print each bench's snapshot as JSON")
	return cmd
}

func describeBench(s record.Snapshot) string {
	var text strings.Builder
	fmt.Fprintf(&text, "Bench %s", s.Bench)
	if s.Simulated {
		text.WriteString(" (simulated)")
	}
	fmt.Fprintf(&text, ": %s\n", progressLine(s.Progress))
	if s.Run != "" {
		fmt.Fprintf(&text, "  Run %s: %s\n", s.Run, strings.TrimSuffix(s.Title+": "+string(s.Outcome), ": "))
	}
	if s.Prompt != nil {
		fmt.Fprintf(&text, "  Waiting: %s\n  When that is done: sard confirm %s\n", s.Prompt.Text, s.Prompt.ID)
	}
	if s.Blocked != "" {
		fmt.Fprintf(&text, "  Blocked: %s\n", s.Blocked)
	}
	for _, queued := range s.Queue {
		fmt.Fprintf(&text, "  Queued %s: %s\n", queued.Run, queued.Title)
	}
	for _, instrument := range s.Instruments {
		if instrument.Fault != "" {
			fmt.Fprintf(&text, "  Fault: %s\n", instrument.Fault)
		}
	}
	return text.String()
}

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
			log.Info().Msgf("bench %s is idle; waiting for a run", bench)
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
	log, lines := logger(cmd), json.NewEncoder(cmd.OutOrStdout())
	err := conn.Follow(ctx, bench, name, func(r record.Record) error {
		if err := run.Apply(r); err != nil {
			return err
		}
		if seen.Store(r.Seq); r.Prompt != nil {
			log.Info().Msgf("prompt %s: %s", r.Prompt.ID, r.Prompt.Text)
		} else {
			logRecord(log, r)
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
	if seen.Load() == 0 || !errors.Is(err, errRunEnded) {
		return benchError{fmt.Errorf("watching run %s: %w", name, err)}
	}
	results := run.Results()
	if !asJSON {
		if err := printResults(cmd.OutOrStdout(), &results, "", false); err != nil {
			return benchError{err}
		}
	}
	return exitFor(results.Verdict)
}

// untilGone returns once the bench has given the run up, and the stream has had nothing more for a while.
func untilGone(ctx context.Context, conn *bus.Conn, bench, run string, seen *atomic.Int64) error {
	const quiet = 2 * time.Second
	for last, gone := int64(-1), false; ; {
		s, err := conn.Status(ctx, bench)
		queued := slices.IndexFunc(s.Queue, func(q record.Queued) bool { return q.Run == run })
		blocked := queued == 0 && s.Blocked != ""
		wasGone := gone
		if gone = err == nil && (blocked || queued < 0 && s.Active != run); gone && wasGone && seen.Load() == last {
			return fmt.Errorf("%w, or is not known to bench %s. %s", errRunEnded, bench, s.Blocked)
		}
		last = seen.Load()
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(quiet):
		}
	}
}
