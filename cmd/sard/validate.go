package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"sard/internal/trial/validate"
	"sard/internal/view/terminal"
)

func newValidateCommand() *cobra.Command {
	const maxSeeds = 1000
	var (
		options                      validate.Options
		asJSON, benchTime, wallClock bool
	)
	cmd := &cobra.Command{
		Use:   "validate [FOLDER]",
		Short: "Measure sard's accuracy or bench time on fields with known averages",
		Long: "Run fields whose 1 g and 10 g averages are known through the whole chain on the simulated bench, and hold\n" +
			"the errors against their targets. Five analytic fields are built in. FOLDER adds those of its truth.json,\n" +
			"each in NAME.csv.gz or NAME.csv, with an optional zoom scan in zoom/NAME.csv.\n\n" +
			"The exit status is 1 if a target is missed.",
		Example: "  sard validate\n  sard validate testdata/fields --seeds 10\n" +
			"  sard validate testdata/fields --bench-time --wall-clock --seeds 10",
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if options.Seeds < 1 || options.Seeds > maxSeeds {
				return fmt.Errorf("--seeds must be from 1 to %d", maxSeeds)
			}
			if wallClock && !benchTime {
				return errors.New("--wall-clock goes with --bench-time")
			}
			if len(args) > 0 {
				options.Folder = args[0]
			}
			log := logger(cmd)
			options.Progress = func(done, total int) { log.Info().Int("done", done).Int("total", total).Msg("campaign finished") }
			var report validate.Report
			if benchTime {
				report, err = validate.BenchTime(cmd.Context(), options, wallClock)
			} else {
				report, err = validate.Accuracy(cmd.Context(), options)
			}
			if err != nil && cmd.Context().Err() != nil {
				return benchError{errors.New("the validation was interrupted")}
			}
			if err != nil {
				return err
			}
			return printValidation(cmd.OutOrStdout(), report, asJSON)
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&options.Seeds, "seeds", 1, "how many times to run each campaign, with other offsets and noise")
	flags.BoolVar(&benchTime, "bench-time", false, "compare the bench time of the strategies, in place of the accuracy")
	flags.BoolVar(&wallClock, "wall-clock", false, "with --bench-time, also time this computer, which must be idle; it adds five minutes")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

// printValidation also gives the exit status.
func printValidation(w io.Writer, report validate.Report, asJSON bool) error {
	write := writeValidation
	if asJSON {
		write = writeJSON
	}
	return overLimitUnless(report.Passed, write(w, report))
}

func writeValidation(w io.Writer, report validate.Report) error {
	p := terminal.NewPrintout(w)
	for _, t := range report.Tables {
		p.Paragraph("%s", t.Title)
		rows := [][]string{slices.Concat([]string{"", "count"}, t.Columns, []string{"target"})}
		for _, row := range t.Rows {
			rows = append(rows, validationCells(row))
		}
		p.Columns("  ", rows)
	}
	p.List("These tests gave no value:", report.Faults)
	verdict := "Every target is met"
	if !report.Passed {
		verdict = "A target is MISSED"
	}
	p.Paragraph("%s (simulated bench, seeds: %d).", verdict, report.Seeds)
	return p.Flush()
}

func validationCells(row validate.Row) []string {
	cells := []string{terminal.OneLine(row.Name), fmt.Sprintf("%5d", row.Count)}
	for _, v := range row.Values {
		decimals := 2
		if math.Abs(v) >= 100 || v == 0 {
			decimals = 0
		}
		cells = append(cells, fmt.Sprintf("%5.*f", decimals, v))
	}
	if row.Missed {
		return append(cells, row.Target.String()+": MISSED")
	}
	return append(cells, row.Target.String())
}
