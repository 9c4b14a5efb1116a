package keyer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/internal/wire"
	"sard/internal/base/problem"
)

// ErrNotKeyed means that a keyer's check has failed, so that the device may not be transmitting as it was told.
var ErrNotKeyed = errors.New("the device is not keyed as it should be")

// Signal is what a device is to transmit.
type Signal struct {
	// Keyer names the keyer that makes it, or is empty.
	Keyer                       string
	Radio, Mode, Antenna, State string
	Channel                     int
	// Unnumbered is set where the device would not take Channel for FreqMHz.
	Unnumbered bool
	// PowerDBm is the top of the tune-up tolerance.
	FreqMHz, BandwidthMHz, PowerDBm, DutyCycle float64
}

// Set is the keyers that one run uses, for one goroutine at a time. Each signal names its keyer.
type Set struct {
	keyers  map[string]*keyer
	configs []Config
	dir     string
	log     zerolog.Logger
}

type keyer struct {
	Config
	// dir is where programs run.
	dir  string
	conn wire.Conn
	// mark is the file that holds its signal from its start to its stop. It may be empty.
	mark string
	// last is the signal that it started last, or may have. isStopped is set once its stop has worked since.
	last      Signal
	isStopped bool
}

// NewSet fails unless the keyers can make all the signals that name one. It sends nothing. Programs run in dir.
func NewSet(configs []Config, signals []Signal, dir string, log zerolog.Logger) (*Set, error) {
	s := &Set{keyers: map[string]*keyer{}, configs: configs, dir: dir, log: log}
	var names []string
	for _, c := range configs {
		names = append(names, c.Name)
	}
	for _, signal := range signals {
		i := slices.Index(names, signal.Keyer)
		switch {
		case signal.Keyer == "":
			continue
		case len(names) == 0:
			return nil, fmt.Errorf("radio %s: the bench file has no keyers; add %q to it, or remove the radio's keyer", signal.Radio, signal.Keyer)
		case i < 0:
			return nil, fmt.Errorf("radio %s: the bench has no keyer %q; %s", signal.Radio, signal.Keyer, problem.Suggest(signal.Keyer, names))
		case s.keyers[signal.Keyer] == nil:
			s.keyers[signal.Keyer] = &keyer{Config: configs[i], dir: dir, last: signal}
		}
		if _, err := configs[i].fill(slices.Concat(configs[i].Start, configs[i].Stop, configs[i].Check), signal); err != nil {
			return nil, fmt.Errorf("radio %s: keyer %s: %w", signal.Radio, signal.Keyer, err)
		}
	}
	return s, nil
}

func (c Config) fill(commands []Command, signal Signal) (filled []Command, err error) {
	f := filler{names: c.Names, signal: signal}
	for _, command := range commands {
		filled = append(filled, f.command(command))
	}
	return filled, f.err
}

// For returns the keyer of a signal, or nil.
func (s *Set) For(signal Signal) *Config {
	if k := s.keyers[signal.Keyer]; k != nil {
		return &k.Config
	}
	return nil
}

// Start runs the start commands until one fails. Call Stop afterwards, even then.
func (s *Set) Start(ctx context.Context, signal Signal) error {
	k := s.keyers[signal.Keyer]
	s.stopIfUnknown(ctx, k)
	k.last, k.isStopped = signal, false
	if err := k.setMark(); err != nil {
		return k.wrap("start", err)
	}
	return k.wrap("start", k.runAll(ctx, k.Start, signal))
}

// Check fails with ErrNotKeyed unless the check commands all succeed.
func (s *Set) Check(ctx context.Context, signal Signal) error {
	k := s.keyers[signal.Keyer]
	err := k.wrap("check", k.runAll(ctx, k.Check, signal))
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("%w: %w", ErrNotKeyed, err)
	}
	return err
}

// Stop runs every stop command, even after one has failed or ctx has ended.
func (s *Set) Stop(ctx context.Context, signal Signal) error {
	return s.keyers[signal.Keyer].stop(context.WithoutCancel(ctx))
}

func (k *keyer) stop(ctx context.Context) (err error) {
	for _, command := range k.Stop {
		failure := k.runAll(ctx, []Command{command}, k.last)
		if failure != nil && command.Run == nil { // the link may have died while it was idle
			failure = k.runAll(ctx, []Command{command}, k.last)
		}
		err = cmp.Or(err, failure)
	}
	if k.isStopped = err == nil; k.isStopped {
		k.clearMark()
	}
	return k.wrap("stop", err)
}

// StopAll is for the start of a run, since a process that was killed may have left the device transmitting.
func (s *Set) StopAll(ctx context.Context) {
	for _, name := range slices.Sorted(maps.Keys(s.keyers)) {
		s.stopIfUnknown(ctx, s.keyers[name])
	}
}

// stopIfUnknown only logs a failure: many commands fail if there is nothing to stop.
func (s *Set) stopIfUnknown(ctx context.Context, k *keyer) {
	if k.isStopped {
		return
	}
	if err := k.stop(ctx); err != nil {
		s.log.Warn().Err(err).Msg("a keyer's stop failed ahead of its start; see that the device is not transmitting")
	}
}

// Close ends the links.
func (s *Set) Close() error {
	for _, k := range s.keyers {
		k.disconnect()
	}
	return nil
}

func (k *keyer) wrap(action string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("keyer %s, %s: %w", k.Name, action, err)
}

func (k *keyer) runAll(ctx context.Context, commands []Command, signal Signal) error {
	filled, err := k.fill(commands, signal)
	for i := 0; i < len(filled) && err == nil; i++ {
		if err = k.run(ctx, filled[i]); err != nil {
			err = fmt.Errorf("%.200q: %w", filled[i].text(), err)
		}
	}
	return err
}

func (k *keyer) run(ctx context.Context, c Command) error {
	limit := wire.Milliseconds(1000 * cmp.Or(k.TimeoutS, 10))
	expected, err := regexp.Compile(c.Expect)
	if err != nil {
		return err
	}
	var output string
	if c.Run != nil {
		output, err = runProgram(ctx, c.Run, k.dir, limit)
	} else {
		output, err = k.send(ctx, c, expected, time.Now().Add(limit))
	}
	if err == nil && !hasMatch(output, expected) {
		err = fmt.Errorf("no line matches %q", c.Expect)
	}
	const maxQuoted = 200
	if output = strings.TrimSpace(output); err != nil && output != "" {
		return fmt.Errorf("%w; it said %q", err, output[max(0, len(output)-maxQuoted):])
	}
	return err
}

var lineEnds = regexp.MustCompile(`[\r\n]+`)

func hasMatch(output string, expected *regexp.Regexp) bool {
	return slices.ContainsFunc(lineEnds.Split(strings.TrimSpace(output), -1), expected.MatchString)
}
