package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	hilsim "sard/hil-sim"
	"sard/internal/base/problem"
	"sard/internal/service/access"
	"sard/internal/service/bus"
	"sard/internal/service/station"
	"sard/internal/view/terminal"
	"sard/record"
)

// defaultNATS is where `sard serve` listens, and where its clients look for it.
const defaultNATS = "127.0.0.1:4222"

// natsFlags say how to reach a NATS server. The password comes from the environment, since
// everyone on a machine can read a command line.
type natsFlags struct{ bus.Remote }

func (f *natsFlags) add(cmd *cobra.Command, defaultURL, help string) {
	flags := cmd.Flags()
	flags.StringVar(&f.URL, "nats", defaultURL, help)
	flags.StringVar(&f.User, "user", "", "NATS user; the password is read from SARD_PASSWORD")
	flags.StringVar(&f.Creds, "creds", "", "NATS credentials `file`")
	flags.StringVar(&f.CA, "tls-ca", "", "`file` of the authority that signed the NATS server's certificate")
	flags.StringVar(&f.Cert, "tls-cert", "", "client certificate `file`")
	flags.StringVar(&f.Key, "tls-key", "", "client key `file`")
}

func (f *natsFlags) addForClient(cmd *cobra.Command) {
	f.add(cmd, "nats://"+defaultNATS, "`URL` of the NATS server")
}

func (f *natsFlags) remote() bus.Remote {
	remote := f.Remote
	remote.Password = os.Getenv("SARD_PASSWORD")
	return remote
}

func (f *natsFlags) dial(cmd *cobra.Command) (*bus.Conn, error) {
	conn, err := bus.Dial(f.remote(), cmd.CommandPath(), logger(cmd))
	return conn, fromBench(err)
}

// stationFlags describe a bench and its surroundings.
type stationFlags struct {
	natsFlags
	options       station.Options
	scene, access string
}

func (f *stationFlags) add(cmd *cobra.Command, listen string) {
	f.addOptional(cmd, listen)
	cobra.CheckErr(cmd.MarkFlagRequired("bench"))
}

// addOptional is add for a command that may need no bench.
func (f *stationFlags) addOptional(cmd *cobra.Command, listen string) {
	flags := cmd.Flags()
	flags.StringVar(&f.options.Bench, "bench", "", "bench `file`, or sim for the simulated bench")
	flags.StringVar(&f.scene, "scene", "", "`file` of what the simulated device radiates")
	f.addCommon(cmd, listen)
}

// addCommon adds the flags that do not choose the bench.
func (f *stationFlags) addCommon(cmd *cobra.Command, listen string) {
	flags := cmd.Flags()
	flags.Float64Var(&f.options.Sim.Speed, "speed", 0, "bench seconds per second on the simulated bench (default: as fast as it can)")
	flags.BoolVar(&f.options.ByHand, "by-hand", false, "on a simulated bench, leave the prompts for people to confirm")
	flags.StringVar(&f.options.Name, "name", "", "the bench's name on NATS (default: the one in its file)")
	flags.StringVar(&f.options.Listen, "listen", listen, "`address` of the embedded NATS server")
	flags.StringVar(&f.access, "access", "", "`file` of passwords and TLS keys, needed to listen beyond this machine")
	f.natsFlags.add(cmd, "", "`URL` of an outside NATS server or cluster (default: an embedded one)")
	flags.IntVar(&f.options.Replicas, "replicas", 1, "copies of the bench's stream, on a NATS cluster")
	flags.DurationVar(&f.options.Patience, "patience", station.DefaultPatience,
		"how long NATS or the post-processor may be away before the run is held")
	flags.BoolVar(&f.options.SharedPostproc, "shared-postproc", false, "start no post-processor here, and rely on sard postproc")
}

// resolve reads the files that the flags name, and has each record logged.
func (f *stationFlags) resolve(cmd *cobra.Command) (o station.Options, err error) {
	o = f.options
	o.NATS, o.Log = f.remote(), logger(cmd)
	o.Observe = func(r record.Record) {
		setGraceFor(cmd, r)
		terminal.LogRecord(o.Log, r)
		if f.options.Observe != nil {
			f.options.Observe(r)
		}
	}
	if err := checkSpeed(o.Sim.Speed); err != nil {
		return o, err
	}
	if f.scene != "" {
		o.Scene, err = hilsim.LoadScene(f.scene)
	}
	if err != nil {
		return o, err
	}
	if o.Sim.Speed != 0 && o.Scene == nil {
		return o, errors.New("--speed is for a simulator that this command starts, with --scene; give a separate one's speed to `sard sim`")
	}
	if f.access != "" {
		o.Policy, err = access.Load(f.access)
	}
	return o, err
}

func checkSpeed(speed float64) error {
	if speed < 0 || math.IsNaN(speed) || math.IsInf(speed, 0) {
		return errors.New("--speed must be a number above 0")
	}
	return nil
}

// jobFlags say how a campaign is measured.
type jobFlags struct {
	strategy strategyFlag
	accuracy percentFlag
	override string
}

func (f *jobFlags) add(cmd *cobra.Command) {
	f.strategy.add(cmd)
	cmd.Flags().Var(&f.accuracy, "accuracy", "half-width of the 95 % interval at which screening stops (default 5%)")
	addCheckOverride(cmd, &f.override)
}

func addCheckOverride(cmd *cobra.Command, reason *string) {
	cmd.Flags().StringVar(reason, "without-check", "", "measure with no current system check, recording this `reason`")
}

var strategies = []string{string(record.StrategyFixed), string(record.StrategySmart), string(record.StrategyScreen)}

type strategyFlag record.Strategy

func (s *strategyFlag) add(cmd *cobra.Command) {
	*s = strategyFlag(station.DefaultStrategy)
	cmd.Flags().Var(s, "strategy", "fixed (full rasters), smart (the same rules in less time) or screen (for design work; never a pass)")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("strategy", cobra.FixedCompletions(strategies, cobra.ShellCompDirectiveNoFileComp)))
}

func (s *strategyFlag) String() string { return string(*s) }
func (*strategyFlag) Type() string     { return "name" }

func (s *strategyFlag) Set(text string) error {
	if !slices.Contains(strategies, text) {
		return errors.New(problem.Suggest(text, strategies))
	}
	*s = strategyFlag(text)
	return nil
}

// percentFlag holds a fraction, and must be typed with its per cent sign.
type percentFlag float64

func (*percentFlag) Type() string { return "percent" }

func (p *percentFlag) String() string {
	if *p == 0 {
		return ""
	}
	return fmt.Sprintf("%g%%", 100*float64(*p))
}

func (p *percentFlag) Set(text string) error {
	number, marked := strings.CutSuffix(text, "%")
	percent, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if !marked || err != nil || !(percent > 0 && percent <= 100) {
		return errors.New("write it with its sign, as in 5%")
	}
	*p = percentFlag(percent / 100)
	return nil
}
