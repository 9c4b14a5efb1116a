package sequencer

import (
	"context"
	"errors"
	"fmt"

	"sard/drivers/robot"
	"sard/internal/base/geometry"
)

// ErrRFNotOff means that a run has its verdict, and that an instrument did not confirm switching its RF off.
var ErrRFNotOff = errors.New("the verdict stands, but the bench's RF may still be on; switch the tester, " +
	"the generator and the device off by hand")

// makeSafe lifts the probe and switches the RF off. The driver has already stopped any move.
func (s *Sequencer) makeSafe(ctx context.Context) error {
	s.setup.pose = nil
	return join(withSafetyDeadline(ctx, s.liftIfAllowed), withSafetyDeadline(ctx, s.switchOff))
}

// liftIfAllowed raises the alarm if the probe stays down.
func (s *Sequencer) liftIfAllowed(ctx context.Context) error {
	if !s.mayMove {
		return s.checkLifted(ctx)
	}
	err := s.lift(ctx)
	if err == nil {
		return nil
	}
	s.mayMove = false
	if s.probeMayBeDown {
		err = fmt.Errorf("%w: %w", ErrProbeNotLifted, err)
	}
	s.noteFault(err)
	return err
}

// checkLifted raises the alarm unless the probe is at the travel height. It moves nothing.
func (s *Sequencer) checkLifted(ctx context.Context) error {
	if !s.probeMayBeDown || AlarmOf(s.unsafe) != "" {
		return nil
	}
	at, err := s.bench.Robot.Pose(ctx)
	if err == nil && s.isLifted(geometry.Pose(at)) {
		return nil
	}
	s.noteFault(fmt.Errorf("%w, since the robot may not move until the operator confirms", ErrProbeNotLifted))
	return s.unsafe
}

// isSeenDown reports whether a robot that knows its pose has the probe below the travel height.
func (s *Sequencer) isSeenDown(ctx context.Context) bool {
	if homed, _ := s.bench.Robot.Homed(ctx); !homed {
		return false
	}
	at, err := s.bench.Robot.Pose(ctx)
	return err != nil || !s.isLifted(geometry.Pose(at))
}

// stopRobot takes any failure as an unconfirmed stop, unless the driver knows the robot to be at rest.
func (s *Sequencer) stopRobot(ctx context.Context) error {
	err := s.bench.Robot.Stop(context.WithoutCancel(ctx))
	if err != nil && !errors.Is(err, robot.ErrStopIgnored) && !errors.Is(err, robot.ErrStopUnconfirmed) {
		err = fmt.Errorf("%w: %w", robot.ErrStopUnconfirmed, err)
	}
	s.noteFault(err)
	return err
}

// withSafetyDeadline gives a step of making safe its own deadline, even if ctx has ended.
func withSafetyDeadline(ctx context.Context, step func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), safetyTimeout)
	defer cancel()
	return step(ctx)
}

func (s *Sequencer) withKeyNotice(cause string) string {
	const notice = "the device may still be transmitting: switch it off"
	switch {
	case !s.setup.keyed && s.setup.started == nil:
		return cause
	case cause == "":
		return notice
	}
	return cause + "; " + notice
}
