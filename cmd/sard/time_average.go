package main

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"sard/internal/base/quantity"
	"sard/internal/base/sliding"
	"sard/internal/input/sarlog"
	"sard/internal/view/terminal"
)

type timeAverageFlags struct {
	window, limit, maxGap quantity.Flag
	asJSON                bool
}

// timeAverage is what the command prints.
type timeAverage struct {
	HighestWKg float64 `json:"highest_w_kg"`
	// AtS is when the highest window ends.
	AtS      float64  `json:"at_s"`
	WindowS  float64  `json:"window_s"`
	LimitWKg float64  `json:"limit_w_kg"`
	Warnings []string `json:"warnings"`
}

func newTimeAverageCommand() *cobra.Command {
	f := timeAverageFlags{
		window: quantity.Flag{Kind: "time", Parse: quantity.Seconds},
		maxGap: quantity.Flag{Kind: "time", Parse: quantity.Seconds},
		limit:  quantity.Flag{Kind: "sar", Parse: parseLimit, Text: "1.6W/kg", Value: 1.6},
	}
	cmd := &cobra.Command{
		Use:   "time-average FILE",
		Short: "Find the highest mean SAR over any window of a log in a file",
		Long: `Find the highest mean SAR over a window that slides through a log. The file is CSV, TSV or xlsx, with the
columns time_s and sar_w_kg, or the same in other units. Each value holds until the next row, the last row marks
the end, and the time before the first counts as silence.

The exit status is 0 within the limit, 1 over it, and 3 within it if the log has a gap.`,
		Example: "  sard time-average log.csv --window 100s --max-gap 0.5s",
		Args:    takes(1),
		RunE:    f.run,
	}
	cmd.Flags().Var(&f.window, "window", "the averaging time; the FCC's is 100s below 3 GHz, and 60s up to 6 GHz")
	cmd.Flags().Var(&f.limit, "limit", "the most that a window's mean may be")
	cmd.Flags().Var(&f.maxGap, "max-gap", "the longest time between two rows that is no gap; any, by default")
	cmd.Flags().BoolVar(&f.asJSON, "json", false, "print JSON")
	return cmd
}

// parseLimit takes a bare number as W/kg, in which every rule states its limit.
func parseLimit(text string) (float64, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "W/kg"
	}
	return quantity.WKg(text)
}

func (f *timeAverageFlags) run(cmd *cobra.Command, args []string) error {
	if f.window.Value == 0 {
		return errors.New("give the averaging time, as in --window 100s")
	}
	log, err := sarlog.Read(args[0])
	if err != nil {
		return err
	}
	a := timeAverage{WindowS: f.window.Value, LimitWKg: f.limit.Value}
	a.HighestWKg, a.AtS = log.Highest(a.WindowS)
	a.Warnings = f.warnings(log, a.HighestWKg)
	within := a.HighestWKg <= a.LimitWKg*(1+sliding.Rounding)
	if err := f.print(cmd, a, within); err != nil || !within || !f.hasGap(log) {
		return overLimitUnless(within, err)
	}
	return exitIncomplete
}

// clockRoundingS covers the rounding of times that count from 1970.
const clockRoundingS = 1e-6

func (f *timeAverageFlags) hasGap(log sliding.Log) bool {
	stepS, _ := log.LongestStep()
	return f.maxGap.Value > 0 && stepS > f.maxGap.Value+clockRoundingS
}

func (f *timeAverageFlags) warnings(log sliding.Log, highestWKg float64) []string {
	const usualStepS = 0.5
	warnings := []string{}
	switch stepS, fromS := log.LongestStep(); {
	case f.hasGap(log):
		warnings = append(warnings, fmt.Sprintf("the log has a gap of %.4g s from %.1f s, so it shows no compliance; log again", stepS, fromS))
	case f.maxGap.Value == 0 && stepS > usualStepS+clockRoundingS:
		warnings = append(warnings, fmt.Sprintf("the value at %.1f s is taken to hold for %.4g s; with --max-gap that can count as a gap",
			fromS, stepS))
	}
	if lengthS := log.EndS() - log.StartS(); lengthS < f.window.Value {
		warnings = append(warnings, fmt.Sprintf("the log covers only %.4g s, so the rest of each window counts as silence", lengthS))
	}
	if highestWKg == 0 {
		warnings = append(warnings, "the log holds no SAR above zero; check that the device was transmitting")
	}
	return warnings
}

func (f *timeAverageFlags) print(cmd *cobra.Command, a timeAverage, within bool) error {
	if f.asJSON {
		return writeJSON(cmd.OutOrStdout(), a)
	}
	side := "over"
	if within {
		side = "within"
	}
	p := terminal.NewPrintout(cmd.OutOrStdout())
	p.Paragraph("Highest mean over %g s: %#.4g W/kg, ending at %.1f s. That is %s the limit of %g W/kg.",
		a.WindowS, a.HighestWKg, a.AtS, side, a.LimitWKg)
	p.List("Warnings:", a.Warnings)
	return p.Flush()
}
