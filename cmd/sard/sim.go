package main

import (
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"sard/configs/benches"
	hilsim "sard/hil-sim"
	"sard/internal/bench"
	"sard/internal/safefile"
)

func newSimCommand() *cobra.Command {
	var scene, out string
	var options hilsim.Options
	cmd := &cobra.Command{
		Use:   "sim",
		Short: "Run the simulated bench, and print a bench file for it",
		Long: "Run the simulated instruments on loopback ports and pseudo-terminals until Ctrl-C, and print a bench\n" +
			"file with their addresses. Any Modbus or SCPI client can talk to them. With no scene, nothing radiates.",
		Example: "  sard sim --scene scene.yaml > bench.yaml &\n  sard run campaign.yaml --bench bench.yaml",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			radiating := &hilsim.Scene{}
			if scene != "" {
				radiating, err = hilsim.LoadScene(scene)
			}
			if err = errors.Join(err, checkSpeed(options.Speed)); err != nil {
				return err
			}
			options.Log = logger(cmd)
			sim, err := hilsim.Start(cmd.Context(), radiating, options)
			if err != nil {
				return err
			}
			defer sim.Close()
			write := func(w io.Writer) error { return writeSimBench(w, sim.Addresses(), options) }
			if out == "" {
				err = write(cmd.OutOrStdout())
			} else {
				err = safefile.Write(out, write)
			}
			if err != nil {
				return err
			}
			options.Log.Info().Msg("the simulated bench is ready")
			<-cmd.Context().Done()
			options.Log.Info().Msgf("%.1f bench seconds, %d contacts with a phantom", sim.Seconds(), len(sim.Contacts()))
			return nil
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&scene, "scene", "", "`file` of what the simulated device radiates")
	flags.StringVar(&out, "out", "", "write the bench `file` here, whole, once the bench is ready")
	flags.Float64Var(&options.Speed, "speed", 0, "bench seconds per second (default: as fast as it can)")
	flags.IntVar(&options.BasePort, "port", 0, "the first of the TCP ports (default: any free ones)")
	flags.BoolVar(&options.SerialOverTCP, "serial-over-tcp", false, "put the serial instruments on TCP, as serial device servers do")
	flags.BoolVar(&options.RobotRTU, "rtu", false, "give the robot Modbus RTU instead of TCP")
	flags.StringVar(&options.Readout, "readout", "keithley-2000", "keithley-2000, keithley-2700 or line")
	flags.StringVar(&options.Meter, "meter", "keysight", "keysight or rs-nrp")
	flags.StringVar(&options.Generator, "generator", "keysight", "keysight or rs")
	return cmd
}

// writeSimBench edits the text of the built-in bench file, which keeps its comments.
func writeSimBench(w io.Writer, at hilsim.Addresses, o hilsim.Options) error {
	text, err := benches.Files.ReadFile(bench.Sim + ".yaml")
	if err != nil {
		return err
	}
	robot := at.Robot
	if o.RobotRTU {
		robot += "\n  rtu: true"
	}
	_, err = strings.NewReplacer(
		"tcp://127.0.0.1:5020", at.Control,
		"tcp://127.0.0.1:5021", robot,
		"keithley-2000\n  address: /dev/ttyS0", o.Readout+"\n  address: "+at.Readout,
		"keysight\n  address: tcp://127.0.0.1:5022", o.Meter+"\n  address: "+at.Meter,
		"keysight\n  address: tcp://127.0.0.1:5023", o.Generator+"\n  address: "+at.Generator,
		"tcp://127.0.0.1:5024", at.Tester,
	).WriteString(w, strings.ReplaceAll(string(text), "\r\n", "\n"))
	return err
}
