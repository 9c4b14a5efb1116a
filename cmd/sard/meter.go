package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/stat"

	"sard/internal/base/quantity"
	"sard/internal/service/station"
	"sard/internal/view/terminal"
	"sard/postproc"
	"sard/record"
)

func newMeterCommand() *cobra.Command {
	var flags runFlags
	var point []float64
	job := record.MeterJob{Signal: record.Signal{Technology: "generic"}}
	freq := quantity.Flag{Kind: "frequency", Parse: quantity.MHz}
	duty := quantity.Flag{Kind: "duty", Parse: quantity.Duty, Value: 1, Text: "100%"}
	separation := quantity.Flag{Kind: "distance", Parse: quantity.MM, Text: "0mm"}
	cmd := &cobra.Command{
		Use:   "meter",
		Short: "Read the SAR at one point again and again, as a multimeter would",
		Long: "Take the probe to one point and print each reading as it comes, while the operator keys the device.\n" +
			"The readings are recorded like any run's. They are point SAR, and give no verdict.",
		Example: "  sard meter --bench bench.yaml --freq 2437MHz --at 10,-5,2 --readings 50",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if len(point) != len(job.Point) {
				return errors.New("--at takes x, y and depth in millimetres, as in 10,-5,2")
			}
			job.Point, job.Placement.SeparationMM = record.Point(point), separation.Value
			job.Signal.FreqMHz, job.Signal.DutyCycle = freq.Value, duty.Value
			if !flags.json {
				flags.options.Observe = printSamples(cmd.OutOrStdout())
			}
			results, err := flags.run(cmd, station.Work{Job: record.Job{
				Title: fmt.Sprintf("Point SAR at %g MHz", freq.Value), Strategy: record.StrategyFixed, Meter: &job,
			}})
			if err != nil || len(results.Reasons) > 0 {
				return flags.conclude(cmd, results, err)
			}
			if flags.json {
				return writeJSON(cmd.OutOrStdout(), results)
			}
			mean, deviation := stat.PopMeanStdDev(results.PointSAR, nil)
			fmt.Fprintf(cmd.OutOrStdout(), "Mean of %d: %#.4g W/kg, standard deviation %.2g%s\n",
				len(results.PointSAR), mean, deviation, terminal.Marks(results))
			return nil
		},
	}
	flags.add(cmd, "127.0.0.1:0")
	flags.addOutput(cmd)
	set := cmd.Flags()
	set.Var(&freq, "freq", "of the signal, such as 2437MHz")
	set.Var(&duty, "duty", "on-time of the signal, which gives its crest factor")
	set.Var(&separation, "separation", "of the device from the phantom")
	set.Float64SliceVar(&point, "at", []float64{0, 0, 0}, "`x,y,depth` in mm from the reference point; depth 0 is as close as allowed")
	set.Lookup("at").DefValue = "0,0,0"
	set.IntVar(&job.Readings, "readings", 10, "how many to take")
	set.StringVar(&job.Placement.Phantom, "phantom", "flat", "the phantom's `name`")
	set.StringVar(&job.Placement.Position, "position", "back", "the `name` of the device's position, for the prompt and the records")
	set.StringVar(&job.Signal.Radio, "radio", "its radio", "the radio's `name`, for the prompt and the records")
	cobra.CheckErr(cmd.MarkFlagRequired("freq"))
	return cmd
}

// printSamples returns an observer of a new run that prints each reading as SAR.
func printSamples(w io.Writer) func(record.Record) {
	run := postproc.Run{OnSample: func(_ *record.Order, s postproc.Sample) {
		fmt.Fprintf(w, "%#.4g W/kg at x %.1f, y %.1f, depth %.1f mm\n", s.SAR, s.X, s.Y, s.Z)
	}}
	return func(r record.Record) { _ = run.Apply(r) } // the post-processor reports a record that does not fit
}
