package main

import (
	"github.com/spf13/cobra"

	"sard/internal/service/station"
)

func newRetestCommand() *cobra.Command {
	var flags runFlags
	var override string
	cmd := &cobra.Command{
		Use:   "retest DIR",
		Short: "Measure the invalid tests of a finished run again, and keep the others",
		Long: "Start a new run from a finished one. Its valid results stand, its invalid tests are measured again, and\n" +
			"the reductions and the verdict are decided anew. The source is not touched. The same command resumes.",
		Example: "  sard retest runs/phone --bench bench.yaml --out runs/phone-2",
		Args:    takes(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			work, err := station.Retest(cmd.Context(), args[0], flags.out, station.NewRunName())
			if err != nil {
				return err
			}
			work.CheckOverride = override
			results, err := flags.run(cmd, work)
			return flags.conclude(cmd, results, err)
		},
	}
	flags.add(cmd, "127.0.0.1:0")
	flags.addOutput(cmd)
	addCheckOverride(cmd, &override)
	cmd.Flags().Lookup("out").Usage = "new `folder` for the records, results and report"
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}
