package robot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"sard/drivers/internal/regmap"
)

type state struct {
	moving, enabled, homed, touched bool
	faults                          []string
}

// Pose reads where the probe is. A pose outside the workspace comes with ErrFault.
func (r *Robot) Pose(ctx context.Context) (Pose, error) { return call(ctx, r, r.readPose) }

// Homed reports whether the axes are referenced.
func (r *Robot) Homed(ctx context.Context) (bool, error) {
	s, err := call(ctx, r, r.readState)
	return s.homed, err
}

// Faults lists what the controller reports as wrong. Motors that are merely off are no fault.
func (r *Robot) Faults(ctx context.Context) ([]string, error) {
	return call(ctx, r, func(ctx context.Context) ([]string, error) {
		s, err := r.readState(ctx)
		if len(s.faults) == 0 {
			return nil, err
		}
		return append(s.faults, r.explanations(ctx)...), nil
	})
}

// Touched reads the surface sensor.
func (r *Robot) Touched(ctx context.Context) (bool, error) {
	return call(ctx, r, func(ctx context.Context) (bool, error) {
		touch := r.config.Touch
		if touch == nil {
			return false, errors.New("no surface sensor is described; add the key touch to the robot in the bench file")
		}
		// A wrong "no" would drive the probe on, so it must hold twice, around an identity check.
		if touched, err := r.readBit(ctx, *touch); touched || err != nil {
			return touched, err
		}
		if err := r.bus.Identify(ctx); err != nil {
			return false, err
		}
		return r.readBit(ctx, *touch)
	})
}

func (r *Robot) readBit(ctx context.Context, bit regmap.Bit) (bool, error) {
	image, err := r.profile.Gatherer(bit.Span()).Read(ctx, r.bus.Do)
	return err == nil && bit.In(image), err
}

// readPose asks again about a pose outside the workspace, which is how a garbled one looks.
func (r *Robot) readPose(ctx context.Context) (Pose, error) {
	for try := 1; ; try++ {
		pose, err := r.readActual(ctx)
		if err != nil {
			return Pose{}, err
		}
		outside := r.config.Workspace.check(pose, r.config.StrayMM)
		if outside == nil {
			return pose, nil
		}
		if err := r.bus.Identify(ctx); err != nil {
			return Pose{}, err
		}
		if try == tries {
			return pose, fmt.Errorf("%w: it reads as outside the workspace: %w; jog it back, or check workspace_mm and the profile's word_order",
				ErrFault, outside)
		}
	}
}

func (r *Robot) readActual(ctx context.Context) (Pose, error) {
	image, err := r.actual.Read(ctx, r.bus.Do)
	if err != nil {
		return Pose{}, err
	}
	var values [6]float64
	copy(values[3:], r.config.Down[:])
	for i, register := range r.profile.Actual.List() {
		values[i] = r.decode(image, register)
	}
	pose := poseOf(values)
	if !isFinite(pose) {
		return Pose{}, fmt.Errorf("%w: the pose reads %v; check the profile's types and word_order", ErrFault, pose)
	}
	return pose, nil
}

func (r *Robot) readState(ctx context.Context) (state, error) {
	image, err := r.status.Read(ctx, r.bus.Do)
	if err != nil {
		return state{}, err
	}
	bits := r.profile.Status
	s := state{
		moving:  bits.Moving.In(image),
		enabled: bits.Enabled == nil || bits.Enabled.In(image),
		homed:   bits.Homed == nil || bits.Homed.In(image),
		touched: r.guard != nil && r.guard.In(image),
	}
	for _, fault := range r.profile.Faults {
		if fault.In(image) && (s.enabled || !fault.WhenIdle) {
			s.faults = append(s.faults, fault.Name)
		}
	}
	return s, nil
}

// explanations are the controller's own words on a fault. A failure to read them hides nothing.
func (r *Robot) explanations(ctx context.Context) []string {
	var notes []string
	if code := r.profile.ErrorCode; code != nil {
		if image, err := r.profile.Gatherer(code.Span()).Read(ctx, r.bus.Do); err == nil {
			if n := int(r.decode(image, code.Register)); n != 0 {
				notes = append(notes, fmt.Sprintf("error code %d (%s)", n, cmp.Or(code.Names[n], "unknown")))
			}
		}
	}
	if message := r.profile.Message; message != nil {
		if image, err := r.profile.Gatherer(message.Span()).Read(ctx, r.bus.Do); err == nil && message.In(image) != "" {
			notes = append(notes, fmt.Sprintf("the controller says %q", message.In(image)))
		}
	}
	return notes
}

// powered fails unless the motors are on and nothing is wrong.
func (s state) powered() error {
	switch {
	case len(s.faults) > 0:
		return fmt.Errorf("%w: %s; clear the cause, then enable the robot again", ErrFault, strings.Join(s.faults, ", "))
	case !s.enabled:
		return fmt.Errorf("%w: the motors are not enabled", ErrFault)
	}
	return nil
}

// fit fails unless the robot can be trusted to follow a line.
func (s state) fit() error {
	if err := s.powered(); err != nil || s.homed {
		return err
	}
	return fmt.Errorf("%w: the axes are not referenced; home the robot", ErrFault)
}
