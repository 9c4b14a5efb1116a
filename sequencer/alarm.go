package sequencer

import (
	"context"
	"errors"
	"fmt"

	"sard/drivers/robot"
	"sard/record"
)

// ErrProbeNotLifted means that the probe was left below the travel height, or may have been.
var ErrProbeNotLifted = errors.New("the probe could not be lifted")

// AlarmOf returns the most urgent alarm that err holds, if it holds one.
func AlarmOf(err error) record.Alarm {
	switch {
	case errors.Is(err, robot.ErrStopUnconfirmed):
		return record.AlarmStopUnconfirmed
	case errors.Is(err, ErrProbeNotLifted):
		return record.AlarmProbeNotLifted
	}
	return ""
}

// AlarmError is the inverse of AlarmOf. It takes an alarm that it does not know as the most urgent one.
func AlarmError(alarm record.Alarm) error {
	switch alarm {
	case "":
		return nil
	case record.AlarmProbeNotLifted:
		return ErrProbeNotLifted
	}
	return robot.ErrStopUnconfirmed
}

// InheritAlarm hands over the alarm that an earlier run left on the bench. Call it before Run.
func (s *Sequencer) InheritAlarm(alarm record.Alarm) {
	s.unsafe, s.probeMayBeDown = AlarmError(alarm), alarm != ""
}

// Unsafe returns why the bench is not known to be safe, or nil. Call it after Run, also after a verdict.
func (s *Sequencer) Unsafe() error { return s.unsafe }

// needsOperator reports whether err forbids any move until the operator confirms.
func needsOperator(err error) bool { return errors.Is(err, robot.ErrFault) || AlarmOf(err) != "" }

// noteFault withdraws the permission to move and raises the alarm, as far as err calls for that.
func (s *Sequencer) noteFault(err error) {
	if needsOperator(err) {
		s.mayMove = false
	}
	if errors.Is(err, robot.ErrStopUnconfirmed) || errors.Is(err, ErrProbeNotLifted) && s.unsafe == nil {
		s.unsafe = err
	}
}

// clearAlarm is for when the robot has shown, with the operator's permission, that it is under control.
func (s *Sequencer) clearAlarm(ctx context.Context) error {
	s.unsafe = nil
	if s.state != record.StateRunning { // a change of state is about to follow
		return nil
	}
	return s.recordAlarm(ctx, "")
}

// recordAlarm enters the present state again if the alarm has changed since the last state record.
func (s *Sequencer) recordAlarm(ctx context.Context, cause string) error {
	if AlarmOf(s.unsafe) == s.recordedAlarm {
		return nil
	}
	return s.enter(ctx, s.state, cause)
}

// withAlarm puts the alarm that stands ahead of err, unless err holds it already.
func (s *Sequencer) withAlarm(err error) error {
	if AlarmOf(err) == AlarmOf(s.unsafe) {
		return err
	}
	return join(s.unsafe, err)
}

// join is errors.Join on one line. The error with the more urgent alarm comes first.
func join(first, second error) error {
	switch {
	case first == nil:
		return second
	case second == nil:
		return first
	case AlarmOf(errors.Join(first, second)) != AlarmOf(first):
		first, second = second, first
	}
	return fmt.Errorf("%w; %w", first, second)
}
