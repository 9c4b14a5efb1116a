// Package robot moves a probe with a robot or PLC that speaks Modbus TCP or RTU, or with a GRBL gantry. The register
// map is data: see docs/drivers.md. Every move passes one envelope check and is watched
// until the pose read back is at the target.
//
// A stop over the link is never the emergency stop.
package robot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/rs/zerolog"

	"sard/drivers/internal/fieldbus"
	"sard/drivers/internal/wire"
	"sard/drivers/robot/internal/grbl"
	"sard/drivers/robot/internal/guard"
	"sard/drivers/robot/internal/modbus"
	"sard/internal/base/geometry"
)

var (
	// ErrEnvelope means that a move was refused before anything was sent.
	ErrEnvelope = guard.ErrEnvelope
	// ErrFault means that the robot needs the operator: an emergency stop, a stall, a move off
	// its line or an error of the controller. Other errors are those of the link.
	ErrFault = guard.ErrFault
	// ErrTouched means that the surface sensor ended a move. The robot can still go straight up.
	ErrTouched = guard.ErrTouched
	// ErrStopUnconfirmed means that the robot may still be moving: it was told to stop, and did not
	// or could not report that it is at rest. Look for it before any other error, a cancellation included.
	ErrStopUnconfirmed = guard.ErrStopUnconfirmed
	// ErrStopIgnored is the ErrFault of a robot that did not obey a stop, but is now at rest.
	ErrStopIgnored = guard.ErrStopIgnored
)

// Pose is the place of the probe's tip in the robot's frame, as X, Y and Z in mm, and the probe's
// orientation, as A, B and C in degrees and in the controller's convention.
type Pose geometry.Pose

func (p Pose) String() string { return geometry.Pose(p).String() }

// DegreesFrom is the largest difference in any angle, between the nearest forms of two orientations.
func (p Pose) DegreesFrom(q Pose) float64 { return geometry.Pose(p).DegreesFrom(geometry.Pose(q)) }

// Obstacle knows what the probe must not touch.
type Obstacle interface {
	// Check fails unless the whole straight path is clear.
	Check(from, to Pose) error
}

// Options are what a robot needs beyond the bench file.
type Options struct {
	// Obstacle is asked about every move. Without one, every move is refused.
	Obstacle Obstacle
	// StopOnTouch has the surface sensor, if there is one, end every move but one straight up.
	StopOnTouch bool
	// Pace is bench seconds per wall second. 0 means 1, and +Inf that nothing is waited for.
	Pace float64
	Log  zerolog.Logger
	// Transcript, unless it is nil, gets a line of JSON for all that is sent and received.
	Transcript io.Writer
}

// Robot is an open robot. It is safe for concurrent use, and after an error the next call reconnects.
type Robot struct {
	guard      *guard.Guard
	controller protocol
	// gantry is the controller if that counts steps, and else nil.
	gantry      *grbl.Controller
	lostStepsMM float64
}

// protocol is a controller with what Open and Close need of it.
type protocol interface {
	guard.Controller
	Identity() string
	Close() error
}

// Open connects to the robot and checks its identity. It starts no move.
func Open(ctx context.Context, c Config, o Options) (*Robot, error) {
	if err := c.Validate(); err != nil {
		return nil, fmt.Errorf("robot: %w", err)
	}
	c.fillDefaults()
	r := &Robot{lostStepsMM: c.LostStepsMM}
	canHome, err := r.chooseController(c, o)
	if err != nil {
		return nil, fmt.Errorf("robot: %w", err)
	}
	var checkPath func(from, to geometry.Pose) error
	if o.Obstacle != nil {
		checkPath = func(from, to geometry.Pose) error { return o.Obstacle.Check(Pose(from), Pose(to)) }
	}
	r.guard = guard.New(r.controller, guard.Settings{
		Address: c.Address, SpeedMMS: c.SpeedMMS, AccelerationMMS2: c.AccelerationMMS2,
		ToleranceMM: c.ToleranceMM, ToleranceDeg: c.ToleranceDeg, StrayMM: c.StrayMM, SettleMS: c.SettleMS, StallMS: c.StallMS,
		MinMM: c.Workspace.Min, MaxMM: c.Workspace.Max, CanHome: canHome, LinkTimeout: c.endpoint().Timeout(),
		CheckPath: checkPath, Pace: wire.Pace(o.Pace), Log: o.Log,
	})
	if err := r.controller.Identify(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("robot at %s: %w", c.Address, err), r.controller.Close())
	}
	return r, nil
}

func (r *Robot) chooseController(c Config, o Options) (canHome bool, err error) {
	endpoint, pace := c.endpoint().Transcribed(o.Transcript, "robot"), wire.Pace(o.Pace)
	if c.CountsSteps() {
		r.gantry = grbl.New(grbl.Settings{
			Endpoint: endpoint, OriginMM: *c.OriginMM, DownDeg: *c.Down, ProbePin: c.ProbePin, StopOnTouch: o.StopOnTouch,
			ToleranceMM: c.ToleranceMM, ToleranceDeg: c.ToleranceDeg, SpeedMMS: c.SpeedMMS, AccelerationMMS2: c.AccelerationMMS2,
			Pace: pace, Log: o.Log,
		})
		r.controller = r.gantry
		return true, nil
	}
	profile, err := c.profile()
	if err != nil {
		return false, err
	}
	r.controller = modbus.New(modbus.Settings{
		Device: fieldbus.Device{
			Endpoint: endpoint, UnitID: c.unitID(), RTU: c.IsRTU(), Pause: wire.Milliseconds(c.PauseMS), Pace: pace, Log: o.Log,
		},
		Profile: profile, Touch: c.Touch, StopOnTouch: o.StopOnTouch,
		DownDeg: *c.Down, ToleranceDeg: c.ToleranceDeg, AccelerationMMS2: c.AccelerationMMS2,
	})
	return profile.Commands.Home != nil, nil
}

// Identity is the profile's name and the controller's constants.
func (r *Robot) Identity() string { return r.controller.Identity() }

// Enable clears errors and switches the motors on, unless all is well already.
func (r *Robot) Enable(ctx context.Context) error { return r.guard.Enable(ctx) }

// Home references the axes, unless they are referenced already. The controller picks the path,
// which no envelope covers: the probe must be clear of the phantom.
func (r *Robot) Home(ctx context.Context) error {
	if err := r.guard.Home(ctx); err != nil || r.gantry == nil {
		return err
	}
	return r.learnSwitches(ctx)
}

// Move takes the probe along a straight line, and returns the pose read back at its end.
// Unless the move was refused, any error or cancellation also stops the robot, and includes Stop's error.
func (r *Robot) Move(ctx context.Context, target Pose, speedMMS float64) (Pose, error) {
	reached, err := r.guard.Move(ctx, geometry.Pose(target), speedMMS)
	return Pose(reached), err
}

// Sweep is Move, and calls watch with each pose that is read on the way. The robot is not looked at while watch runs,
// so that must return at once. An error from it stops the robot.
func (r *Robot) Sweep(ctx context.Context, target Pose, speedMMS float64, watch func(Pose) error) (Pose, error) {
	reached, err := r.guard.Sweep(ctx, geometry.Pose(target), speedMMS, func(p guard.Pose) error { return watch(Pose(p)) })
	return Pose(reached), err
}

// Stop halts the robot and waits until it is at rest. It interrupts every other call, and has a
// deadline of its own, so it works even if ctx is already cancelled. If the robot goes on moving,
// Stop resets it and switches the motors off. Its error is ErrStopIgnored or ErrStopUnconfirmed.
func (r *Robot) Stop(ctx context.Context) error { return r.guard.Stop(ctx) }

// Pose reads where the probe is. A pose outside the workspace comes with ErrFault.
func (r *Robot) Pose(ctx context.Context) (Pose, error) {
	at, err := r.guard.Pose(ctx)
	if err == nil || errors.Is(err, ErrFault) {
		err = cmp.Or(r.requireCount(ctx), err)
	}
	return Pose(at), err
}

// Homed reports whether the axes are referenced.
func (r *Robot) Homed(ctx context.Context) (bool, error) {
	s, err := r.guard.State(ctx)
	return s.Homed, err
}

// Moving reports whether the robot is moving, whoever told it to.
func (r *Robot) Moving(ctx context.Context) (bool, error) {
	s, err := r.guard.State(ctx)
	return s.Moving, err
}

// Faults lists what the controller reports as wrong. Motors that are merely off are no fault.
func (r *Robot) Faults(ctx context.Context) ([]string, error) { return r.guard.Faults(ctx) }

// Touched reads the surface sensor.
func (r *Robot) Touched(ctx context.Context) (bool, error) { return r.guard.Touched(ctx) }

// Close ends the link. It stops a move in hand first, and returns that stop's error.
func (r *Robot) Close() error {
	return errors.Join(r.guard.StopIfBusy(context.Background()), r.controller.Close())
}
