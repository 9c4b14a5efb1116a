package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"sard/record"
	"sard/sequencer"
)

// Alarm is why the bench is not known to be safe, if it is not. Only a later run can clear it.
func (s *Station) Alarm() record.Alarm {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.snapshot.Alarm
}

// runSequencer passes the alarm from run to run. An alarm is an error even after a verdict, and
// reaches the snapshot even if it could not be recorded.
func (s *Station) runSequencer(ctx context.Context, seq *sequencer.Sequencer) error {
	seq.InheritAlarm(s.Alarm())
	err := seq.Run(ctx)
	alarm := sequencer.AlarmOf(seq.Unsafe())
	s.update(true, func(snapshot *record.Snapshot) { snapshot.Alarm = alarm })
	if sequencer.AlarmOf(err) != alarm {
		return errors.Join(seq.Unsafe(), err)
	}
	return err
}

// recallAlarm raises the alarm with which a finished run ended, so that asking again does not hide it.
func (s *Station) recallAlarm(alarm record.Alarm) error {
	if alarm == "" {
		return nil
	}
	s.update(true, func(snapshot *record.Snapshot) { snapshot.Alarm = cmp.Or(snapshot.Alarm, alarm) })
	return fmt.Errorf("when the run ended, %w; `sard report` gives its verdict alone", sequencer.AlarmError(alarm))
}
