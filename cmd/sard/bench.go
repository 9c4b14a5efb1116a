package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	hilsim "sard/hil-sim"
	"sard/internal/base/problem"
	"sard/internal/base/safefile"
	"sard/internal/input/bench"
	"sard/internal/input/phantom"
	"sard/internal/service/instruments"
	"sard/internal/view/terminal"
)

func newBenchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "bench",
		Short:   "Bring up a bench: try its instruments, list serial ports, read a certificate, teach a phantom",
		Example: "  sard bench check --bench bench.yaml\n  sard bench teach --bench bench.yaml --write",
		// Without these a mistyped subcommand would print the help and succeed.
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newBenchCheck(), newBenchPorts(), newBenchProbe(), newBenchTeach(), newBenchSTL())
	return cmd
}

// benchFlags choose a bench for a command that uses its instruments directly.
type benchFlags struct{ bench, scene string }

func (f *benchFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.bench, "bench", "", "bench `file`, or sim for the simulated bench")
	cmd.Flags().StringVar(&f.scene, "scene", "", "start a simulator with this scene `file`")
	cobra.CheckErr(cmd.MarkFlagRequired("bench"))
}

// hold starts the bench's simulator or else locks its robot, and keeps it so while work runs.
func (f *benchFlags) hold(cmd *cobra.Command, file *bench.File, work func(pace float64) error) (err error) {
	scene := &hilsim.Scene{}
	if f.scene != "" {
		scene, err = hilsim.LoadScene(f.scene)
		if err != nil {
			return err
		}
	}
	switch {
	case f.scene != "" || file.Path == "" && file.Simulator != nil:
		sim, err := instruments.SimulateFor(cmd.Context(), file, scene, hilsim.Options{Log: logger(cmd)})
		if err != nil {
			return err
		}
		defer sim.Close()
	case file.Path == "":
		return fmt.Errorf("%s is an example with made-up addresses; `sard init --bench` writes a copy to fill in", f.bench)
	default:
		lock, err := instruments.Lock(file)
		if err != nil {
			return err
		}
		defer lock.Close()
	}
	if file.Simulator == nil {
		return work(1)
	}
	control, pace, err := instruments.DialSimulator(cmd.Context(), file)
	if err != nil {
		return fromBench(err)
	}
	defer control.Close()
	return work(pace)
}

func newBenchCheck() *cobra.Command {
	var flags benchFlags
	var transcriptPath string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check",
		Short: "Try each instrument, and say what is wrong",
		Long: "Connect to each instrument, read the robot's pose and the diodes, and give the age of the calibration, the\n" +
			"liquids and the system checks. Nothing moves and no RF is switched. The exit status is 3 if anything is at fault.",
		Example: "  sard bench check --bench bench.yaml\n  sard bench check --bench sim",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			file, err := bench.Load(flags.bench)
			if err != nil {
				return err
			}
			if _, err := os.Lstat(transcriptPath); err == nil {
				return errors.New(transcriptPath + " exists already; name another file")
			}
			return flags.hold(cmd, file, func(pace float64) error {
				findings, unwritten := diagnose(cmd, file, pace, transcriptPath)
				if asJSON {
					err = writeJSON(cmd.OutOrStdout(), findings)
				} else {
					err = printDiagnosis(cmd.OutOrStdout(), file, findings)
				}
				err = errors.Join(err, unwritten)
				if err == nil && slices.ContainsFunc(findings, func(f instruments.Finding) bool { return f.Health == instruments.Fault }) {
					return exitIncomplete
				}
				return err
			})
		},
	}
	flags.add(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().StringVar(&transcriptPath, "transcript", "", "write every exchange to this `file`, with no address in it")
	return cmd
}

// diagnose fails only if it cannot write the transcript.
func diagnose(cmd *cobra.Command, file *bench.File, pace float64, transcriptPath string) ([]instruments.Finding, error) {
	o := instruments.Options{Pace: pace, Log: logger(cmd)}
	if o.Log.GetLevel() != zerolog.DebugLevel { // the findings say what each retry would
		o.Log = zerolog.Nop()
	}
	if transcriptPath == "" {
		return instruments.Diagnose(cmd.Context(), file, time.Now(), o), nil
	}
	transcript, err := instruments.NewTranscript(file)
	o.Transcript = transcript
	findings := instruments.Diagnose(cmd.Context(), file, time.Now(), o)
	return findings, errors.Join(err, safefile.WriteBytes(transcriptPath, transcript.Bytes()))
}

func printDiagnosis(w io.Writer, file *bench.File, findings []instruments.Finding) error {
	name, counts := file.Name, map[instruments.Health]int{}
	if file.Simulator != nil {
		name += " (simulated)"
	}
	var rows [][]string
	for _, f := range findings {
		counts[f.Health]++
		rows = append(rows, []string{string(f.Health), f.Part, f.Text})
	}
	p := terminal.NewPrintout(w)
	p.Table(rows)
	p.Paragraph("Bench %s: faults %d, warnings %d", name, counts[instruments.Fault], counts[instruments.Warning])
	return p.Flush()
}

func newBenchPorts() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "ports",
		Short:   "List this computer's serial ports",
		Long:    "List the serial ports. Where a port has a second name, use that: it survives replugging.",
		Example: "  sard bench ports",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			ports, err := instruments.Ports()
			switch {
			case err != nil:
				return fromBench(err)
			case asJSON:
				return writeJSON(cmd.OutOrStdout(), ports)
			case len(ports) == 0:
				fmt.Fprintln(cmd.ErrOrStderr(), "This computer has no serial port. Plug the adapter in, and check that its driver is installed.")
			}
			for _, port := range ports {
				fmt.Fprintln(cmd.OutOrStdout(), terminal.OneLine(port.Name+" "+port.Stable))
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func newBenchSTL() *cobra.Command {
	shapes := []string{string(phantom.HeadLikeLeft), string(phantom.HeadLikeRight)}
	return &cobra.Command{
		Use:   "stl SHAPE FILE",
		Short: "Write a generated head-like surface as STL",
		Long: "Write the inner surface of head-like-left or head-like-right as binary STL, in millimetres.\n" +
			"It is a generated surface, not the SAM phantom. Nothing is overwritten.",
		Example: "  sard bench stl head-like-left left.stl",
		Args:    takes(2), ValidArgs: shapes,
		RunE: func(cmd *cobra.Command, args []string) error {
			shape, path := phantom.Shape(args[0]), args[1]
			if !slices.Contains(shapes, args[0]) {
				return fmt.Errorf("no surface %q is generated; %s", shape, problem.Suggest(args[0], shapes))
			}
			if _, err := os.Lstat(path); err == nil {
				return errors.New(path + " exists already; name another file")
			}
			err := safefile.Write(path, func(w io.Writer) error {
				return phantom.WriteSTL(w, "sard "+args[0]+", mm: a generated surface, not the SAM phantom", phantom.HeadLike(shape))
			})
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "# For the bench file:\nshape: stl\nstl: %q\nmarks_mm: %s\n"+
					"origin_mm: [0, 0, 0]\nx_towards_mm: [100, 0, 25]\n",
					path, pointsYAML(phantom.HeadLikeMarks(shape)))
			}
			return err
		},
	}
}

func pointsYAML(points [3][3]float64) string {
	return strings.ReplaceAll(fmt.Sprintf("%g", points), " ", ", ")
}
