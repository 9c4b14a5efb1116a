package guard

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"sard/drivers/internal/wire"
)

// Pose reads where the probe is. A pose outside the workspace comes with ErrFault.
func (g *Guard) Pose(ctx context.Context) (Pose, error) { return call(ctx, g, g.readPose) }

// State reads the controller's state.
func (g *Guard) State(ctx context.Context) (State, error) { return call(ctx, g, g.controller.State) }

// Faults lists what the controller reports as wrong, followed by its explanations.
func (g *Guard) Faults(ctx context.Context) ([]string, error) {
	return call(ctx, g, func(ctx context.Context) ([]string, error) {
		s, err := g.controller.State(ctx)
		if len(s.Faults) == 0 {
			return nil, err
		}
		return append(s.Faults, g.controller.Explain(ctx)...), nil
	})
}

// Touched reads the surface sensor.
func (g *Guard) Touched(ctx context.Context) (bool, error) {
	return call(ctx, g, func(ctx context.Context) (bool, error) {
		// A wrong "no" would drive the probe on, so it must hold twice, around an identity check.
		if touched, err := g.controller.Touched(ctx); touched || err != nil {
			return touched, err
		}
		if err := g.controller.Identify(ctx); err != nil {
			return false, err
		}
		return g.controller.Touched(ctx)
	})
}

// observe reads the state before the pose, so that a pose at rest is the final one.
func (g *Guard) observe(ctx context.Context) (State, Pose, error) {
	s, err := g.controller.State(ctx)
	if err != nil {
		return s, Pose{}, err
	}
	if fault := s.checkReady(); fault != nil {
		// Shifted addresses look like faults, and would send the stop to the wrong coil.
		if err := g.controller.Identify(ctx); errors.Is(err, wire.ErrWrongDevice) {
			return s, Pose{}, err
		}
		return s, Pose{}, fault
	}
	pose, err := g.readPose(ctx)
	return s, pose, err
}

// readPose asks again about a pose outside the workspace, which is how a garbled one looks.
func (g *Guard) readPose(ctx context.Context) (Pose, error) {
	for try := 1; ; try++ {
		pose, err := g.controller.Pose(ctx)
		if err != nil {
			return Pose{}, err
		}
		if !isFinite(pose) {
			return Pose{}, fmt.Errorf("%w: the pose reads %v; check the profile's types and word_order", ErrFault, pose)
		}
		outside := g.checkWorkspace(pose, g.StrayMM)
		if outside == nil {
			return pose, nil
		}
		if err := g.controller.Identify(ctx); err != nil {
			return Pose{}, err
		}
		if try == maxTries {
			return pose, fmt.Errorf("%w: it reads as outside the workspace: %w; jog it back, or check workspace_mm and the profile's word_order",
				ErrFault, outside)
		}
	}
}

// checkPower fails unless the motors are on and nothing is wrong.
func (s State) checkPower() error {
	switch {
	case len(s.Faults) > 0:
		return fmt.Errorf("%w: %s; clear the cause, then enable the robot again", ErrFault, strings.Join(s.Faults, ", "))
	case !s.Enabled:
		return fmt.Errorf("%w: the motors are not enabled", ErrFault)
	}
	return nil
}

// checkReady fails unless the robot can be trusted to follow a line.
func (s State) checkReady() error {
	if err := s.checkPower(); err != nil || s.Homed {
		return err
	}
	return fmt.Errorf("%w: the axes are not referenced; home the robot", ErrFault)
}
