package main

import (
	"io"

	"sard/internal/view/terminal"

	"github.com/spf13/cobra"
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
					_, err = io.WriteString(cmd.OutOrStdout(), terminal.Printable(terminal.DescribeBench(snapshot)))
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
