package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"sard/internal/base/quantity"
	"sard/internal/input/bench"
	"sard/internal/service/teach"
	"sard/internal/view/terminal"
)

func newBenchTeach() *cobra.Command {
	var flags benchFlags
	var options teach.Options
	var write bool
	above := quantity.Flag{Value: 10, Text: "10mm", Kind: "distance", Parse: quantity.MM}
	below := quantity.Flag{Value: 3, Text: "3mm", Kind: "distance", Parse: quantity.MM}
	cmd := &cobra.Command{
		Use:   "teach",
		Short: "Find where a phantom stands, from three points of its surface",
		Long: "Find three points of a phantom's inner surface with the touch input, try four more against them, and print\n" +
			"taught_mm for the bench file. The search is at the points that the file has, so the phantom must stand within\n" +
			"--above and --below of them. For a new phantom, or with no touch input, use --jog and the robot's pendant.",
		Example: "  sard bench teach --bench bench.yaml --jog --write\n  sard bench teach --bench sim --phantom left-head",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			file, err := bench.Load(flags.bench)
			if err != nil {
				return err
			}
			if write && file.Path == "" {
				return errors.New("a built-in bench cannot be written to; leave out --write, or give a bench file")
			}
			options.AboveMM, options.BelowMM, options.Log = above.Value, below.Value, logger(cmd)
			options.Ask = askByEnter(cmd.InOrStdin(), cmd.ErrOrStderr())
			lesson, err := teach.Plan(file, options)
			if err != nil {
				return err
			}
			return flags.hold(cmd, file, func(pace float64) error {
				setGrace(cmd, unlimitedGrace)
				result, err := lesson.Run(cmd.Context(), pace)
				if err != nil {
					return fromBench(fmt.Errorf("nothing was taught: %w", err))
				}
				printTaught(cmd.OutOrStdout(), file, lesson.Index, result)
				if !write {
					return nil
				}
				if err := file.WriteTaught(lesson.Index, result.TaughtMM); err != nil {
					return err
				}
				fmt.Fprintf(cmd.ErrOrStderr(), "wrote %s; make a system check before the next campaign\n", file.Path)
				return nil
			})
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&options.Phantom, "phantom", "flat", "the `name` of the phantom to teach")
	cmd.Flags().BoolVar(&options.Jog, "jog", false, "bring the probe to each point yourself, with the robot's pendant")
	cmd.Flags().Var(&above, "above", "how far above a point of the file the slow search begins")
	cmd.Flags().Var(&below, "below", "how far below a point of the file, or the jogged probe, the search gives up")
	cmd.Flags().BoolVar(&write, "write", false, "put the points into the bench file, keeping its comments")
	return cmd
}

// printTaught prints YAML, so that it can be pasted whole.
func printTaught(w io.Writer, file *bench.File, index int, result *teach.Result) {
	before := file.Phantoms[index]
	name := terminal.OneLine(before.Name)
	if file.Simulator != nil {
		name += " (simulated)"
	}
	fmt.Fprintln(w, "# Phantom", name)
	if before.IsTaught() {
		fmt.Fprintln(w, "# Before:", pointsYAML(before.TaughtMM))
	}
	if len(result.ResidualsMM) == 0 {
		fmt.Fprintln(w, "# With no touch input, the surface was not tried at other points.")
	} else {
		fmt.Fprintf(w, "# Residuals at the check points: %+.2f mm\n", result.ResidualsMM)
	}
	fmt.Fprintln(w, "taught_mm:", pointsYAML(result.TaughtMM))
}

// askByEnter shows a prompt and waits for a line.
func askByEnter(in io.Reader, out io.Writer) func(context.Context, string) error {
	lines := bufio.NewReader(in)
	return func(ctx context.Context, text string) error {
		fmt.Fprintf(out, "%s Then press Enter.\n", text)
		read := make(chan error, 1)
		go func() {
			_, err := lines.ReadString('\n')
			read <- err
		}()
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case err := <-read:
			if err != nil {
				return fmt.Errorf("nobody answered (%w); run this in a terminal", err)
			}
			return nil
		}
	}
}
