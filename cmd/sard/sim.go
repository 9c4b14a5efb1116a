package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	hilsim "sard/hil-sim"
	"sard/internal/base/safefile"
	"sard/internal/service/instruments"
)

func newSimCommand() *cobra.Command {
	var scene, out string
	var options hilsim.Options
	cmd := &cobra.Command{
		Use:   "sim",
		Short: "Run the simulated bench, and print a bench file for it",
		Long: "Run the simulated instruments on loopback ports and pseudo-terminals until Ctrl-C, and print a bench\n" +
			"file with their addresses. Any Modbus or SCPI client can talk to them. With no scene, nothing radiates.",
		Example: "  sard sim --scene scene.yaml --out sim-bench.yaml &\n  sard run campaign.yaml --bench sim-bench.yaml",
		Args:    takes(0),
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			radiating := &hilsim.Scene{}
			if scene != "" {
				radiating, err = hilsim.LoadScene(scene)
			}
			if err := errors.Join(err, checkSpeed(options.Speed), checkReplaceable(out)); err != nil {
				return err
			}
			options.Log = logger(cmd)
			sim, err := instruments.Simulate(cmd.Context(), radiating, options)
			if err != nil {
				return err
			}
			defer sim.Close()
			if out == "" {
				err = sim.WriteFile(cmd.OutOrStdout())
			} else {
				err = safefile.Write(out, sim.WriteFile)
			}
			if err != nil {
				return err
			}
			options.Log.Info().Msg("the simulated bench is ready")
			<-cmd.Context().Done()
			fmt.Fprintf(cmd.ErrOrStderr(), "%.1f bench seconds, %d contacts with a phantom\n", sim.Seconds(), len(sim.Contacts()))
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
	flags.StringVar(&options.Robot, "robot", "igus-irc", "igus-irc or grbl")
	flags.StringVar(&options.Link, "link", "", "put the SCPI instruments on a GPIB bus, behind vxi11 or prologix")
	flags.BoolVar(&options.Portmapper, "portmapper", false, "with --link vxi11, answer on port 111, as other clients need")
	flags.StringVar(&options.Readout, "readout", "keithley-2000",
		"keithley-2000, keithley-2700, keithley-dmm6500, keysight-34970a, keysight-daq970a or line")
	flags.StringVar(&options.Meter, "meter", "keysight", "keysight or rs-nrp")
	flags.StringVar(&options.Generator, "generator", "keysight", "keysight or rs")
	return cmd
}

// checkReplaceable keeps a simulator's file from replacing that of a real bench, or any other.
func checkReplaceable(path string) error {
	content, err := os.ReadFile(path)
	if err == nil && len(content) > 0 && !bytes.Contains(content, []byte("\nsimulator:")) {
		return fmt.Errorf("%s exists, and is not a simulator's bench file; name another", path)
	}
	return nil
}
