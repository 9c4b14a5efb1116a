package robot

import (
	"context"
	"errors"
	"fmt"
	"math"

	"sard/drivers/robot/internal/grbl"
	"sard/drivers/robot/internal/guard"
)

var (
	// ErrLostSteps is the ErrFault of a gantry that is not where its count says. It must home before it moves again.
	ErrLostSteps = fmt.Errorf("%w: the gantry has lost steps", ErrFault)
	// ErrNoSteps means that the robot measures its position, and has no steps to check.
	ErrNoSteps = errors.New("this robot does not count steps")
)

// CheckSteps takes a gantry straight up, and across to its limit switches. It returns how far the probe truly is from its count.
// The error is ErrLostSteps if that is more than the configuration allows.
func (r *Robot) CheckSteps(ctx context.Context) (offMM [3]float64, err error) {
	if r.gantry == nil {
		return offMM, ErrNoSteps
	}
	from, err := r.guard.Pose(ctx)
	if err != nil {
		return offMM, err
	}
	corner, err := r.gantry.CheckPose(ctx)
	if err != nil {
		return offMM, r.guard.Wrap(err)
	}
	from.Z = max(from.Z, corner.Z)
	for _, to := range []guard.Pose{from, corner} {
		if _, err := r.guard.Move(ctx, to, r.guard.SpeedMMS); err != nil {
			return offMM, err
		}
	}
	err = r.guard.Supervise(ctx, func(ctx context.Context) (err error) {
		offMM, err = r.gantry.MeasureLoss(ctx)
		return err
	})
	if err != nil || max(math.Abs(offMM[0]), math.Abs(offMM[1]), math.Abs(offMM[2])) <= r.lostStepsMM {
		return offMM, err
	}
	advice := "look for what blocks an axis, or lower the speed"
	if offMM[2] < -r.lostStepsMM {
		advice = "it was too low and may have struck the shell, so inspect both, and make a system check; then " + advice
	}
	lost := fmt.Errorf("%w: the probe is %s; %s", ErrLostSteps, DescribeLoss(offMM), advice)
	return offMM, errors.Join(r.guard.Wrap(lost), r.gantry.Unhome(ctx))
}

// DescribeLoss puts what CheckSteps returns into words.
func DescribeLoss(offMM [3]float64) string {
	text := fmt.Sprintf("%+.2f, %+.2f and %+.2f mm off in x, y and z", offMM[0], offMM[1], offMM[2])
	if max(math.Abs(offMM[0]), math.Abs(offMM[1]), math.Abs(offMM[2])) >= grbl.MarginMM {
		text += ", or further, since the search ends there"
	}
	return text
}

// learnSwitches follows a gantry's homing.
func (r *Robot) learnSwitches(ctx context.Context) error {
	if at, err := r.guard.Pose(ctx); errors.Is(err, ErrFault) {
		err = fmt.Errorf("%w: its home, %v, lies outside workspace_mm; correct origin_mm, or widen the workspace", ErrFault, at)
		return errors.Join(r.guard.Wrap(err), r.gantry.Unhome(ctx))
	}
	return r.guard.Supervise(ctx, r.gantry.LearnSwitches)
}

// requireCount fails if a gantry has not homed, since its count then starts from anywhere.
func (r *Robot) requireCount(ctx context.Context) error {
	if r.gantry == nil {
		return nil
	}
	homed, err := r.Homed(ctx)
	if err == nil && !homed {
		return r.guard.Wrap(fmt.Errorf("%w: it does not know where it is until it has homed", ErrFault))
	}
	return err
}
