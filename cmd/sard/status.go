package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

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
				benches, err = listBenches(cmd, conn)
			}
			if err != nil {
				return err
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
	if s.Alarm != "" {
		fmt.Fprintln(&text, alarmLine(s.Alarm))
	}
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
