// Package daemon is `sard serve`: a station that works through a durable queue.
package daemon

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/rs/zerolog"

	"sard/internal/base/safefile"
	"sard/internal/service/station"
	"sard/record"
	"sard/sequencer"
)

// Daemon owns a bench and a data folder.
type Daemon struct {
	*station.Station
	// RunsDir has a folder for each run.
	RunsDir string

	log     zerolog.Logger
	lock    io.Closer
	metrics *metrics
	// queueChanged tells Serve to look at the queue again.
	queueChanged chan struct{}
	// ready is closed once Station is set; commands can come a moment before that.
	ready chan struct{}

	mu    sync.Mutex
	queue *queue
	// active is the run on the bench, and abort ends it even before it has a sequencer.
	active string
	abort  context.CancelCauseFunc
	// blocked is why the first run could not go on. The queue waits until an operator says what to do.
	blocked string
	// alarm mirrors the file at alarmPath. alarmAcknowledged lets one run start in spite of it.
	alarm             storedAlarm
	alarmPath         string
	alarmAcknowledged bool
	// alarmUnstored is set while the file is behind, as on a full disk.
	alarmUnstored bool
}

// Open takes the folder dir, and starts the station.
func Open(ctx context.Context, dir string, o station.Options) (*Daemon, error) {
	d := &Daemon{
		RunsDir: filepath.Join(dir, "runs"), alarmPath: filepath.Join(dir, "alarm.json"),
		log: o.Log, queueChanged: make(chan struct{}, 1), ready: make(chan struct{}),
	}
	if err := d.claim(dir); err != nil {
		return nil, station.Refuse(err)
	}
	d.metrics = newMetrics(d)
	observe := o.Observe
	o.Alarm = d.alarm.Alarm
	o.StoreDir, o.Queue, o.Observe = filepath.Join(dir, "nats"), commands{d}, func(r record.Record) {
		d.metrics.count(r)
		if r.State != nil {
			d.mu.Lock()
			d.storeAlarm(r.State.Alarm)
			d.mu.Unlock()
		}
		if observe != nil {
			observe(r)
		}
	}
	var err error
	d.Station, err = station.Open(ctx, o)
	close(d.ready)
	if err != nil {
		return nil, errors.Join(err, d.lock.Close())
	}
	return d, nil
}

func (d *Daemon) claim(dir string) error {
	if err := os.MkdirAll(d.RunsDir, 0o755); err != nil {
		return err
	}
	lock, err := safefile.LockDir(dir)
	if err != nil {
		return err
	}
	d.queue, err = openQueue(filepath.Join(dir, "queue"))
	if err == nil {
		d.alarm, err = readAlarm(d.alarmPath)
	}
	if err != nil {
		return errors.Join(err, lock.Close())
	}
	d.lock = lock
	return nil
}

// Close stops the station and releases the folder. Serve must have returned.
func (d *Daemon) Close() {
	d.Station.Close()
	_ = d.lock.Close() // the lock ends with the process anyway
}

// Serve works through the queue until ctx ends. A run that it ends in is first in line next time.
func (d *Daemon) Serve(ctx context.Context) {
	for ctx.Err() == nil {
		if d.runNext(ctx) {
			continue
		}
		select {
		case <-ctx.Done():
		case <-d.queueChanged:
		case <-d.retryAlarm():
		}
	}
}

func (d *Daemon) runNext(ctx context.Context) bool {
	running, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	d.mu.Lock()
	if d.whyBlocked() != "" || len(d.queue.entries) == 0 {
		d.mu.Unlock()
		return false
	}
	e := d.queue.entries[0]
	d.active, d.abort, d.alarmAcknowledged = e.Run, abort, false
	d.mu.Unlock()

	d.log.Info().Str("run", e.Run).Str("title", e.Job.Title).Msg("starting the run")
	results, err := d.Run(running, station.Work{Job: e.Job, Dir: filepath.Join(d.RunsDir, e.Run), Run: e.Run, CheckOverride: e.CheckOverride})
	aborted := errors.Is(err, sequencer.ErrAborted) || errors.Is(context.Cause(running), sequencer.ErrAborted)
	alarm := d.Alarm()

	defer d.QueueChanged()
	d.mu.Lock()
	defer d.mu.Unlock()
	d.storeAlarm(alarm)
	d.active = ""
	switch {
	case err == nil || alarm != "" && results != nil && results.Finished:
		d.log.Info().Str("run", e.Run).Str("verdict", string(results.Verdict)).Str("scope", string(results.Scope)).
			Msg("the run has finished")
		err = d.queue.remove(e.Run)
	case errors.Is(err, sequencer.ErrRFNotOff):
		d.blocked, err = fmt.Sprintf("run %s: %v. `sard resume` then goes on with the queue", e.Run, err), nil
		d.log.Error().Msg(d.blocked)
	case aborted:
		err = d.queue.remove(e.Run)
	case ctx.Err() != nil:
		err = nil
	case d.queue.index(e.Run) > 0:
		// A system check has gone ahead, and may be what it lacks. It is tried again after that.
		d.log.Warn().Str("run", e.Run).Err(err).Msg("the run has stopped")
		err = nil
	}
	if err != nil {
		d.blocked = fmt.Sprintf("run %s cannot go on: %v. `sard resume` tries again, and `sard abort` drops it", e.Run, err)
		d.log.Error().Msg(d.blocked)
	}
	return true
}

// Health returns why the bench cannot work, if it cannot. Waiting for an operator's hands is healthy.
func (d *Daemon) Health() error {
	d.mu.Lock()
	blocked := d.blocked != ""
	d.mu.Unlock()
	switch alarm := d.Alarm(); {
	case alarm != "":
		return fmt.Errorf("%s: %s", alarm, alarm.Advice())
	case !d.Conn.Connected():
		return errors.New("NATS cannot be reached")
	case blocked:
		return errors.New("the queue is blocked")
	case d.Snapshot().State == record.StateHeld:
		return errors.New("the run is held by a fault")
	}
	return nil
}
