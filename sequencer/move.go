package sequencer

import (
	"context"
	"fmt"

	"sard/drivers/robot"
	"sard/internal/base/geometry"
	"sard/internal/input/phantom"
	released "sard/internal/phantom"
)

// moveTo goes by a safe route, and returns the pose read back.
func (s *Sequencer) moveTo(ctx context.Context, to geometry.Pose) (geometry.Pose, error) {
	from, err := s.pose(ctx)
	if err != nil {
		return from, err
	}
	route, err := s.cell().Route(from, to)
	if err != nil {
		return from, fmt.Errorf("%w: no safe path: %w", errUnreachable, err)
	}
	for _, next := range route {
		s.setup.pose, s.probeMayBeDown = nil, true
		reached, err := s.bench.Robot.Move(ctx, robot.Pose(next), s.bench.SpeedMMS)
		if err != nil {
			return from, err
		}
		s.setup.pose, s.setup.target = (*geometry.Pose)(&reached), next
	}
	return *s.setup.pose, s.clearAlarm(ctx)
}

func (s *Sequencer) pose(ctx context.Context) (geometry.Pose, error) {
	if s.setup.pose != nil {
		return *s.setup.pose, nil
	}
	at, err := s.bench.Robot.Pose(ctx)
	return geometry.Pose(at), err
}

// lift takes the probe straight up to the travel height.
func (s *Sequencer) lift(ctx context.Context) error {
	from, err := s.pose(ctx)
	if err != nil {
		return err
	}
	if !s.isLifted(from) {
		s.setup.pose = &from
		if _, err := s.moveTo(ctx, s.cell().Lifted(from)); err != nil {
			return err
		}
	}
	s.probeMayBeDown = false
	return s.clearAlarm(ctx)
}

func (s *Sequencer) isLifted(at geometry.Pose) bool {
	const closeEnoughMM = 0.5
	return s.cell().Lifted(at).Z-at.Z <= closeEnoughMM
}

// PoseOf is a pose in the form that Bench.Cell takes.
func PoseOf(p robot.Pose) released.Pose {
	return released.Pose{TipMM: geometry.Pose(p).TipMM(), AnglesDeg: geometry.Pose(p).AnglesDeg()}
}

func (s *Sequencer) cell() *phantom.Cell { return s.bench.Cell.Cell }
