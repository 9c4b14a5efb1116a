// Package instruments opens what a bench file names, real or simulated, and tries it out.
package instruments

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
	"github.com/rs/zerolog"

	"sard/drivers/probe"
	"sard/drivers/robot"
	"sard/drivers/scpi"
	"sard/internal/base/geometry"
	"sard/internal/input/bench"
	"sard/internal/input/phantom"
	released "sard/internal/phantom"
	"sard/record"
	"sard/sequencer"
)

// Set is the instruments of a bench, open.
type Set struct {
	sequencer.Bench
	// Found says what became of each instrument of the file.
	Found []record.Instrument
	// Arm is the robot, for what the sequencer does not need of it.
	Arm     *robot.Robot
	closers []io.Closer
}

type instrument interface {
	io.Closer
	Identity() string
}

// obstacle keeps the robot clear of the phantoms.
type obstacle struct{ cell *phantom.Cell }

func (o obstacle) Check(from, to robot.Pose) error {
	return o.cell.Check(geometry.Pose(from), geometry.Pose(to))
}

// Options say how instruments are opened.
type Options struct {
	// Pace is bench seconds per wall second.
	Pace float64
	Log  zerolog.Logger
	// Transcript, unless it is nil, gets a line of JSON for all that is sent and received.
	Transcript io.Writer
}

// Open tries every instrument, so that one error names all that fail. Close the result even then.
func Open(ctx context.Context, f *bench.File, o Options) (*Set, error) {
	in := &Set{Bench: sequencer.Bench{SpeedMMS: f.Robot.SpeedMMS}}
	cell, err := f.Cell(*f.Robot.Down)
	if err != nil {
		return in, err
	}
	in.Cell = &released.Cell{Cell: cell}
	var faults []error
	opened := func(role string, device instrument, err error) bool {
		if err != nil {
			in.Found, faults = append(in.Found, record.Instrument{Role: role, Fault: err.Error()}), append(faults, err)
			return false
		}
		found := record.Instrument{Role: role, Identity: device.Identity()}
		if doubted, ok := device.(interface{ Notice() string }); ok {
			found.Notice = doubted.Notice()
		}
		in.Found, in.closers = append(in.Found, found), append(in.closers, device)
		return true
	}
	// A sensor that trips further out would do so at every point of a scan.
	armOptions := robot.Options{
		Obstacle: obstacle{cell}, StopOnTouch: f.TouchGapMM <= phantom.GapMM/2,
		Pace: o.Pace, Log: o.Log, Transcript: o.Transcript,
	}
	if arm, err := robot.Open(ctx, f.Robot, armOptions); opened("robot", arm, err) {
		in.Robot, in.Arm = arm, arm
	}
	if readout, err := probe.Open(ctx, f.Readout, probe.Options(o)); opened("readout", readout, err) {
		in.Readout = readout
	}
	options := scpi.Options(o)
	if f.PowerMeter != nil {
		if meter, err := scpi.OpenMeter(ctx, *f.PowerMeter, options); opened("power_meter", meter, err) {
			in.Meter = meter
		}
	}
	if f.Generator != nil {
		if generator, err := scpi.OpenGenerator(ctx, *f.Generator, options); opened("generator", generator, err) {
			in.Generator = generator
		}
	}
	if f.Tester != nil {
		if tester, err := scpi.OpenTester(ctx, *f.Tester, options); opened("tester", tester, err) {
			in.Tester = tester
		}
	}
	return in, errors.Join(faults...)
}

// Close releases every instrument.
func (in *Set) Close() (err error) {
	for _, c := range in.closers {
		err = errors.Join(err, c.Close())
	}
	return err
}

// Lock keeps a second sard on this machine off the bench's robot, until the result is closed.
func Lock(f *bench.File) (io.Closer, error) {
	digest := sha256.Sum256([]byte(f.Robot.Address))
	// Anyone may open the file, so that the lock holds between users too.
	path, options := filepath.Join(os.TempDir(), fmt.Sprintf("sard-%x.lock", digest[:8])), []flock.Option{flock.SetPermissions(0o666)}
	if _, err := os.Stat(path); err == nil { // Linux refuses to "create" another user's file in /tmp
		options = append(options, flock.SetFlag(os.O_RDONLY))
	}
	lock := flock.New(path, options...)
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("locking the bench: %w", err)
	}
	if !locked {
		return nil, fmt.Errorf("another sard is using the robot at %s; stop it, or give it the work with `sard submit`", f.Robot.Address)
	}
	return lock, nil
}
