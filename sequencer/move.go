package sequencer

import (
	"context"
	"fmt"

	"sard/drivers/robot"
	"sard/sequencer/internal/released"
)

// moveTo goes by a safe route, and returns the pose read back.
func (s *Sequencer) moveTo(ctx context.Context, to robot.Pose) (robot.Pose, error) {
	from, err := s.pose(ctx)
	if err != nil {
		return from, err
	}
	route, err := s.bench.Cell.Route(from, to)
	if err != nil {
		return from, fmt.Errorf("%w: no safe path: %w", errUnreachable, err)
	}
	for _, next := range route {
		s.setup.pose, s.probeMayBeDown = nil, true
		reached, err := s.bench.Robot.Move(ctx, next, s.bench.SpeedMMS)
		if err != nil {
			return from, err
		}
		s.setup.pose = &reached
	}
	return *s.setup.pose, s.clearAlarm(ctx)
}

func (s *Sequencer) pose(ctx context.Context) (robot.Pose, error) {
	if s.setup.pose != nil {
		return *s.setup.pose, nil
	}
	return s.bench.Robot.Pose(ctx)
}

// lift takes the probe straight up to the travel height.
func (s *Sequencer) lift(ctx context.Context) error {
	from, err := s.pose(ctx)
	if err != nil {
		return err
	}
	if !s.isLifted(from) {
		s.setup.pose = &from
		if _, err := s.moveTo(ctx, s.bench.Cell.Lifted(from)); err != nil {
			return err
		}
	}
	s.probeMayBeDown = false
	return s.clearAlarm(ctx)
}

func (s *Sequencer) isLifted(at robot.Pose) bool {
	const closeEnoughMM = 0.5
	return s.bench.Cell.Lifted(at).Z-at.Z <= closeEnoughMM
}

// PoseOf returns a pose as the arrays TipMM and AnglesDeg.
//
// Deprecated: sard takes a robot.Pose everywhere, and its methods of those names give the arrays.
func PoseOf(p robot.Pose) released.Pose {
	return released.Pose{TipMM: p.TipMM(), AnglesDeg: p.AnglesDeg()}
}
