package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"sard/internal/service/bus"
	"sard/internal/view/terminal"
	"sard/record"
)

// remoteFlags choose a bench that another process serves.
type remoteFlags struct {
	natsFlags
	bench string
}

func (f *remoteFlags) add(cmd *cobra.Command) {
	f.addForClient(cmd)
	cmd.Flags().StringVar(&f.bench, "bench", "", "the bench's `name` (default: the only one on the NATS system)")
}

// with connects, settles which bench is meant, and calls use.
func (f *remoteFlags) with(cmd *cobra.Command, use func(conn *bus.Conn, bench string) error) error {
	conn, err := f.dial(cmd)
	if err != nil {
		return err
	}
	defer conn.Close()
	if f.bench != "" {
		return use(conn, f.bench)
	}
	benches, err := listBenches(cmd, conn)
	if err != nil {
		return err
	}
	if len(benches) > 1 {
		return fmt.Errorf("choose a bench with --bench: %s", strings.Join(benches, ", "))
	}
	return use(conn, benches[0])
}

func listBenches(cmd *cobra.Command, conn *bus.Conn) ([]string, error) {
	benches, err := conn.Benches(cmd.Context())
	if err == nil && len(benches) == 0 {
		err = errors.New("no bench answers on this NATS system; start `sard serve`")
	}
	return benches, fromBench(err)
}

// command sends a command. A bench's refusal is the user's to put right; no answer is the bench's fault.
func command(cmd *cobra.Command, conn *bus.Conn, bench string, verb record.Verb, c record.Command) (string, error) {
	c.By = userName()
	run, err := conn.Command(cmd.Context(), bench, verb, c)
	if errors.Is(err, bus.ErrNoBench) || err != nil && !conn.Connected() {
		return run, benchError{err}
	}
	return run, err
}

func newConfirmCommand() *cobra.Command {
	var flags remoteFlags
	cmd := &cobra.Command{
		Use:     "confirm PROMPT",
		Short:   "Confirm a prompt, by the ID that `sard status` shows",
		Example: "  sard confirm 7f3a09",
		Args:    takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.with(cmd, func(conn *bus.Conn, bench string) error {
				_, err := command(cmd, conn, bench, record.VerbConfirm, record.Command{Prompt: args[0]})
				return err
			})
		},
	}
	flags.add(cmd)
	return cmd
}

func newControlCommands() []*cobra.Command {
	return []*cobra.Command{
		newControlCommand(record.VerbPause, "Stop the robot now, lift the probe and wait"),
		newControlCommand(record.VerbResume, "Go on after a pause, take up a stopped run, or retest a finished one"),
		newControlCommand(record.VerbAbort, "End the present run, keeping its readings, or drop a queued one"),
		newControlCommand(record.VerbMove, "Move a queued run ahead of another, or to the end of the queue"),
	}
}

func newControlCommand(verb record.Verb, short string) *cobra.Command {
	var flags remoteFlags
	var c record.Command
	cmd := &cobra.Command{
		Use: string(verb) + " [RUN]", Short: short, Args: cobra.MaximumNArgs(1),
		Example: fmt.Sprintf("  sard %s\n  sard %[1]s 20260314-091500-c41b7e", verb),
		RunE: func(cmd *cobra.Command, args []string) error {
			return flags.with(cmd, func(conn *bus.Conn, bench string) error {
				c.Run = strings.Join(args, "")
				run, err := command(cmd, conn, bench, verb, c)
				if err == nil {
					fmt.Fprintf(cmd.OutOrStdout(), "%s of run %s accepted\n", verb, terminal.Printable(run))
				}
				return err
			})
		},
	}
	switch verb {
	case record.VerbResume:
		addCheckOverride(cmd, &c.CheckOverride)
	case record.VerbMove:
		cmd.Use, cmd.Args, cmd.Example = "move RUN", takes(1), "  sard move 20260314-091500-c41b7e --before 20260314-084500-07d2aa"
		cmd.Flags().StringVar(&c.Before, "before", "", "the queued `run` that it goes ahead of (default: it goes to the end)")
	}
	flags.add(cmd)
	return cmd
}
