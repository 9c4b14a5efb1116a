// Sard runs a SAR test bench: see the README, or `sard help`.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"sard/internal/base/version"
	"sard/internal/service/station"
	"sard/internal/view/terminal"
	"sard/record"
	"sard/sequencer"
)

// exitStatus is an error that only sets the exit status.
type exitStatus int

const (
	exitOverLimit  exitStatus = 1
	exitBadInput   exitStatus = 2
	exitIncomplete exitStatus = 3
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// benchError is an error of the bench or the network, and not of the user's input.
type benchError struct{ error }

func (e benchError) Unwrap() error { return e.error }

// fromBench gives an error its exit status, unless the station has found the input at fault.
func fromBench(err error) error {
	if err == nil || errors.As(err, &station.InputError{}) {
		return err
	}
	return benchError{err}
}

func exitFor(outcome record.Outcome) error {
	switch outcome {
	case record.OutcomePass:
		return nil
	case record.OutcomeFail:
		return exitOverLimit
	}
	return exitIncomplete
}

func init() { cobra.EnableCommandSorting = false }

func main() {
	// The signals stay caught until the end, so that a second Ctrl-C cannot cut short the probe's lift.
	ctx, _ := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A closed pipe, as after `| head`, must not kill the process with the robot moving.
	signal.Ignore(syscall.SIGPIPE)
	status, interrupted := runWithGrace(ctx, func(ctx context.Context) exitStatus {
		return execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	})
	if interrupted {
		fmt.Fprintln(os.Stderr, "sard: interrupted")
		status = exitIncomplete
	}
	os.Exit(int(status))
}

func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) exitStatus {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(terminal.NewScreen(stderr))
	err := root.ExecuteContext(ctx)
	if alarm := sequencer.AlarmOf(err); alarm != "" {
		fmt.Fprintf(root.ErrOrStderr(), "\n%s\n\nsard: %v\n", terminal.AlarmLine(alarm), err)
		return exitIncomplete
	}
	if status := exitStatus(0); err == nil || errors.As(err, &status) {
		return status
	}
	fmt.Fprintln(root.ErrOrStderr(), "sard:", err)
	if errors.As(err, &benchError{}) {
		return exitIncomplete
	}
	return exitBadInput
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "sard",
		Short: "Run a SAR test bench, and judge a device by the regulations",
		Long: "sard runs a SAR test bench, real or simulated, and judges a device by the regulations.\n\n" +
			"Exit status: 0 done, and compliant or excluded; 1 done, but over a limit or not excluded;\n" +
			"2 bad usage or input; 3 incomplete, interrupted, or a bench fault.",
		Example: "  sard demo", Version: version.String(), SilenceUsage: true, SilenceErrors: true,
		PersistentPreRun: func(cmd *cobra.Command, _ []string) {
			if slices.Contains(daemons, cmd.Name()) {
				setGrace(cmd, cleanupGrace)
			}
		},
	}
	root.PersistentFlags().BoolP("verbose", "v", false, "log details, such as each retry of an instrument")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Start here:", []*cobra.Command{newDemoCommand(), newInitCommand(), newSchemaCommand()}},
		{"Plan and judge, with no bench:", []*cobra.Command{newPlanCommand(), newExclusionCommand(), newMPECommand()}},
		{"Measure:", []*cobra.Command{
			newRunCommand(), newRetestCommand(), newAmendCommand(), newNoteCommand(), newCheckCommand(), newMeterCommand(), newBenchCommand(),
		}},
		{"Serve a bench, and control it:", append([]*cobra.Command{
			newServeCommand(), newSubmitCommand(), newShareCommand(), newStatusCommand(), newWatchCommand(), newConsoleCommand(),
			newConfirmCommand(),
		}, newControlCommands()...)},
		{"Work with results:", []*cobra.Command{
			newReportCommand(), newSignCommand(), newVerifyCommand(), newDiffCommand(), newReprocessCommand(),
			newMergeCommand(), newAverageCommand(), newTimeAverageCommand(), newValidateCommand(),
		}},
		{"Run the parts by themselves:", []*cobra.Command{newSimCommand(), newPostprocCommand()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	root.AddCommand(&cobra.Command{
		Use: "version", Short: "Print the version", Example: "  sard version", Args: cobra.NoArgs,
		Run: func(cmd *cobra.Command, _ []string) {
			fmt.Fprintf(cmd.OutOrStdout(), "sard %s (records of format %d)\n", version.String(), record.Format)
		},
	})
	return root
}

// takes checks the number of arguments, and shows the usage if it is wrong.
func takes(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != n {
			return fmt.Errorf("usage: %s\nfor example:\n%s", cmd.UseLine(), cmd.Example)
		}
		return nil
	}
}

func logger(cmd *cobra.Command) zerolog.Logger {
	return unstampedLogger(cmd, time.TimeOnly).With().Timestamp().Logger()
}

// loggerAt stamps its lines with the time of an event, and with the day too unless that is today.
func loggerAt(cmd *cobra.Command, at time.Time) zerolog.Logger {
	format := time.TimeOnly
	if at.Local().Format(time.DateOnly) != time.Now().Format(time.DateOnly) {
		format = time.DateTime
	}
	return unstampedLogger(cmd, format).With().Time(zerolog.TimestampFieldName, at).Logger()
}

func unstampedLogger(cmd *cobra.Command, timeFormat string) zerolog.Logger {
	level := zerolog.InfoLevel
	if verbose, _ := cmd.Flags().GetBool("verbose"); verbose {
		level = zerolog.DebugLevel
	}
	return zerolog.New(zerolog.ConsoleWriter{Out: cmd.ErrOrStderr(), TimeFormat: timeFormat, NoColor: true}).Level(level)
}

func writeJSON[T any](w io.Writer, v T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}
