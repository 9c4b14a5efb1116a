package main

import (
	"errors"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	hilsim "sard/hil-sim"
	"sard/internal/bench"
	"sard/internal/quantity"
	"sard/internal/station"
	"sard/record"
)

func newCheckCommand() *cobra.Command {
	var flags runFlags
	var phantom string
	var history bool
	freq := quantity.Flag{Kind: "frequency", Parse: quantity.MHz}
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Make a system check with a dipole, or list the past ones",
		Long: "Measure a dipole, normalise its SAR to 1 W, and compare it with the certificate: within 10 % passes.\n" +
			"The outcome joins the history beside the bench file. A campaign on a real bench needs a current check for each band.",
		Example: "  sard check --bench bench.yaml --freq 1900MHz\n  sard check --bench bench.yaml --history",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			file, err := bench.Load(flags.options.Bench)
			if err != nil {
				return err
			}
			if history {
				return printHistory(cmd.OutOrStdout(), file, flags.json)
			}
			job, err := station.CheckJob(file, freq.Value, phantom)
			if err != nil {
				return err
			}
			if file.Path == "" && file.Simulator != nil {
				flags.options.Scene = &hilsim.Scene{} // the simulator has its own dipoles
			}
			results, err := flags.run(cmd, station.Work{Job: job})
			return flags.conclude(cmd, results, err)
		},
	}
	flags.add(cmd, "127.0.0.1:0")
	flags.addOutput(cmd)
	cmd.Flags().Var(&freq, "freq", "check with the dipole nearest to this, such as 1900MHz")
	cmd.Flags().StringVar(&phantom, "phantom", "flat", "the `name` of the phantom to check in")
	cmd.Flags().BoolVar(&history, "history", false, "list the bench's past checks, and measure nothing")
	cmd.MarkFlagsOneRequired("freq", "history")
	cmd.MarkFlagsMutuallyExclusive("freq", "history")
	return cmd
}

func printHistory(w io.Writer, file *bench.File, asJSON bool) error {
	if file.ChecksPath() == "" {
		return errors.New("a built-in bench keeps no history; give a bench file")
	}
	checks, err := bench.ReadChecks(file.ChecksPath())
	if err != nil {
		return err
	}
	if asJSON {
		return writeJSON(w, append([]record.Check{}, checks...))
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Time (UTC)\tMHz\tDipole\tProbe\t1 g\t10 g\tOutcome")
	for _, c := range checks {
		off, outcome := "-\t-", "failed"
		if c.SAR1g > 0 {
			off = fmt.Sprintf("%+.1f %%\t%+.1f %%", 100*(c.SAR1g/c.Target1g-1), 100*(c.SAR10g/c.Target10g-1))
		}
		if c.Passed {
			outcome = "passed"
		}
		if len(file.CurrentChecks([]record.Check{c}, time.Now())) > 0 {
			outcome += ", current"
		}
		fmt.Fprintf(table, "%s\t%g\t%s\t%s\t%s\t%s\n", c.Time.Format(time.DateTime), c.FreqMHz, oneLine(c.Dipole), oneLine(c.Probe), off, outcome)
	}
	return table.Flush()
}
