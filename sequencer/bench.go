package sequencer

import (
	"context"
	"errors"
	"time"

	"sard/drivers/keyer"
	"sard/drivers/probe"
	"sard/drivers/robot"
	"sard/drivers/scpi"
	"sard/internal/phantom"
)

// Bench is the instruments, open. Meter, Generator and Tester are nil where the bench has none.
type Bench struct {
	Robot     Robot
	Readout   Readout
	Meter     Meter
	Generator Generator
	Tester    Tester
	Cell      *phantom.Cell
	SpeedMMS  float64
	// Clock times a log. Without it the bench cannot take one.
	Clock Clock
	// Keyers is nil where the operator does all the keying that the tester does not.
	Keyers Keyers
	// Stepper is set for a simulator whose time is not the wall's.
	Stepper Stepper
}

// Stepper is a simulator's clock: see hilsim.Control.
type Stepper interface {
	Step(ctx context.Context, on bool) error
	Seconds(ctx context.Context) (float64, error)
}

// SweepingRobot is a Robot that tells its pose on the way: see robot.Robot.Sweep.
type SweepingRobot interface {
	Sweep(ctx context.Context, to robot.Pose, speedMMS float64, watch func(robot.Pose) error) (robot.Pose, error)
}

// SweepingReadout is a Readout that tells when it read each axis: see probe.Readout.ReadMoving.
type SweepingReadout interface {
	ReadMoving(ctx context.Context, integration time.Duration) (probe.Reading, [3]time.Duration, error)
}

// Clock tells the bench time of the run's last record.
type Clock interface {
	Seconds() float64
}

// Robot moves the probe. A move that fails or is cancelled has stopped the robot when it returns,
// unless its error is robot.ErrStopUnconfirmed.
type Robot interface {
	Enable(ctx context.Context) error
	Homed(ctx context.Context) (bool, error)
	Home(ctx context.Context) error
	Pose(ctx context.Context) (robot.Pose, error)
	Move(ctx context.Context, to robot.Pose, speedMMS float64) (robot.Pose, error)
	Stop(ctx context.Context) error
}

// StepCounter is a Robot that can check its count of steps: see robot.Robot.CheckSteps.
type StepCounter interface {
	CheckSteps(ctx context.Context) (offMM [3]float64, err error)
}

// Keyers run the laboratory's own commands for the device: see keyer.Set.
type Keyers interface {
	For(signal keyer.Signal) *keyer.Config
	Start(ctx context.Context, signal keyer.Signal) error
	Check(ctx context.Context, signal keyer.Signal) error
	Stop(ctx context.Context, signal keyer.Signal) error
	StopAll(ctx context.Context)
}

// Readout reads the probe's diodes.
type Readout interface {
	Zero(ctx context.Context) (probe.Reading, error)
	Read(ctx context.Context, integration time.Duration) (probe.Reading, error)
}

// Meter reads RF power.
type Meter interface {
	Zero(ctx context.Context) error
	AverageDBm(ctx context.Context, freqMHz float64) (float64, error)
}

// Generator feeds a dipole.
type Generator interface {
	On(ctx context.Context, freqMHz, levelDBm float64) error
	Off(ctx context.Context) error
}

// Tester holds a call with the device.
type Tester interface {
	Connect(ctx context.Context, call scpi.Call) error
	Check(ctx context.Context) error
	Off(ctx context.Context) error
}

// switchOff ends whatever the bench's own instruments transmit or command.
func (b Bench) switchOff(ctx context.Context) (err error) {
	if b.Tester != nil {
		err = b.Tester.Off(ctx)
	}
	if b.Generator != nil {
		err = errors.Join(err, b.Generator.Off(ctx))
	}
	return err
}
