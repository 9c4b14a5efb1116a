package daemon

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"sard/internal/base/safefile"
	"sard/record"
)

// storedAlarm is the file that carries an alarm over a restart, also once its run has left the queue.
type storedAlarm struct {
	Format int          `json:"format"`
	Alarm  record.Alarm `json:"alarm"`
	// Run is the last one that was on the bench.
	Run string `json:"run"`
}

func readAlarm(path string) (stored storedAlarm, err error) {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return stored, nil
	}
	if err == nil && (json.Unmarshal(data, &stored) != nil || stored.Format != queueFormat) {
		err = fmt.Errorf("%s is not an alarm of format %d; see that the bench is safe, and move the file away", path, queueFormat)
	}
	return stored, err
}

// storeAlarm needs d.mu.
func (d *Daemon) storeAlarm(alarm record.Alarm) {
	if alarm == d.alarm.Alarm && (alarm == "" || d.active == d.alarm.Run) {
		return
	}
	d.alarm = storedAlarm{Format: queueFormat, Alarm: alarm, Run: d.active}
	if err := d.writeAlarm(); err != nil {
		d.log.Error().Err(err).Msg("the state of the alarm cannot be stored, so a restart would lose it; make room on the disk")
	}
}

// writeAlarm needs d.mu.
func (d *Daemon) writeAlarm() error {
	data, err := json.Marshal(d.alarm)
	if err == nil {
		err = safefile.WriteBytes(d.alarmPath, data)
	}
	d.alarmUnstored = err != nil
	return err
}

// retryAlarm stores an alarm that could not be stored before. If that fails again, the channel says when to try next.
func (d *Daemon) retryAlarm() <-chan time.Time {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.alarmUnstored {
		return nil
	}
	if err := d.writeAlarm(); err != nil {
		return time.After(time.Second)
	}
	return nil
}

// whyBlocked says why the first of the queue may not start, if it may not. It needs d.mu.
//
// An alarm holds back every run but the one that raised it. That one comes first only after a
// restart, and must then stop the robot and call the operator.
func (d *Daemon) whyBlocked() string {
	if d.blocked != "" || d.alarm.Alarm == "" || d.alarmAcknowledged || d.active != "" || len(d.queue.entries) == 0 {
		return d.blocked
	}
	if d.queue.entries[0].Run == d.alarm.Run {
		return ""
	}
	return fmt.Sprintf("run %s left an alarm. Once the bench is safe, `sard resume` starts the next run", d.alarm.Run)
}
