package main

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/spf13/cobra"

	hilsim "sard/hil-sim"
	"sard/internal/base/quantity"
	"sard/internal/input/bench"
	"sard/internal/service/station"
	"sard/internal/view/terminal"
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
	rows := [][]string{{"Time (UTC)", "MHz", "Dipole", "Probe", "1 g", "10 g", "Outcome"}}
	for _, c := range checks {
		off := func(sar, target float64) string {
			if sar == 0 {
				return "-"
			}
			return fmt.Sprintf("%+.1f %%", 100*(sar/target-1))
		}
		outcome := "failed"
		if c.Passed {
			outcome = "passed"
		}
		if len(file.CurrentChecks([]record.Check{c}, time.Now())) > 0 {
			outcome += ", recent"
		}
		rows = append(rows, []string{c.Time.Format(time.DateTime), fmt.Sprint(c.FreqMHz), terminal.OneLine(c.Dipole), terminal.OneLine(c.Probe),
			off(c.SAR1g, c.Target1g), off(c.SAR10g, c.Target10g), outcome})
	}
	p := terminal.NewPrintout(w)
	p.Table(rows)
	return p.Flush()
}
