package main

import (
	"cmp"
	"errors"

	"github.com/spf13/cobra"

	"sard/internal/service/journal"
	"sard/internal/view/diff"
	"sard/internal/view/terminal"
	"sard/postproc"
)

func newDiffCommand() *cobra.Command {
	tolerance, floorWKg := percentFlag(0.05), 0.01
	var all, asJSON bool
	cmd := &cobra.Command{
		Use:   "diff DIR DIR",
		Short: "Compare two runs test by test",
		Long: "Compare the reported SAR and the status of every test in two runs' records, and their verdicts.\n" +
			"The exit status is 0 if they agree, 1 if they differ, and 3 if either run is not finished.",
		Example: "  sard diff runs/prototype runs/sample --tolerance 10%",
		Args:    takes(2),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if !(floorWKg >= 0 && floorWKg <= 1) {
				return errors.New("--floor is in W/kg, from 0 to 1")
			}
			var results [2]postproc.Results
			for i, dir := range args {
				run, err := postproc.Replay(journal.Records(dir))
				if err != nil {
					return err
				}
				results[i] = run.Results()
			}
			d := diff.Of(&results[0], &results[1], float64(tolerance), floorWKg)
			if asJSON {
				err = writeJSON(cmd.OutOrStdout(), d)
			} else {
				err = terminal.PrintDiff(cmd.OutOrStdout(), d, all)
			}
			switch {
			case !results[0].Finished || !results[1].Finished:
				return benchError{cmp.Or(err, errors.New("a run is not finished, so its tests may still change"))}
			case !d.Same:
				return cmp.Or(err, error(exitOverLimit))
			}
			return err
		},
	}
	cmd.Flags().Var(&tolerance, "tolerance", "how far a value may change")
	cmd.Flags().Float64Var(&floorWKg, "floor", floorWKg, "a change of no more `W/kg` than this is noise, whatever its share")
	cmd.Flags().BoolVar(&all, "all", false, "list the tests that agree too")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print every test as JSON")
	return cmd
}
