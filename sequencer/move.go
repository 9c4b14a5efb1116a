package sequencer

import (
	"context"
	"fmt"

	"sard/drivers/robot"
	"sard/internal/input/phantom"
)

// moveTo goes by a safe route, and returns the pose read back.
func (s *Sequencer) moveTo(ctx context.Context, to phantom.Pose) (phantom.Pose, error) {
	from, err := s.pose(ctx)
	if err != nil {
		return from, err
	}
	route, err := s.bench.Cell.Route(from, to)
	if err != nil {
		return from, fmt.Errorf("%w: no safe path: %w", errUnreachable, err)
	}
	for _, next := range route {
		s.setup.pose = nil
		reached, err := s.bench.Robot.Move(ctx, robot.Pose{
			X: next.TipMM[0], Y: next.TipMM[1], Z: next.TipMM[2], A: next.AnglesDeg[0], B: next.AnglesDeg[1], C: next.AnglesDeg[2],
		}, s.bench.SpeedMMS)
		if err != nil {
			return from, err
		}
		s.setup.pose = new(PoseOf(reached))
	}
	return *s.setup.pose, nil
}

func (s *Sequencer) pose(ctx context.Context) (phantom.Pose, error) {
	if s.setup.pose != nil {
		return *s.setup.pose, nil
	}
	pose, err := s.bench.Robot.Pose(ctx)
	return PoseOf(pose), err
}

// PoseOf is a robot's pose as the geometry takes it.
func PoseOf(p robot.Pose) phantom.Pose {
	return phantom.Pose{TipMM: [3]float64{p.X, p.Y, p.Z}, AnglesDeg: [3]float64{p.A, p.B, p.C}}
}

// lift takes the probe straight up to the travel height.
func (s *Sequencer) lift(ctx context.Context) error {
	from, err := s.pose(ctx)
	if err != nil {
		return err
	}
	const closeEnoughMM = 0.5
	if to := s.bench.Cell.Lifted(from); to.TipMM[2]-from.TipMM[2] > closeEnoughMM {
		s.setup.pose = &from
		_, err = s.moveTo(ctx, to)
	}
	return err
}
