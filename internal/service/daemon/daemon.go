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
	"golang.org/x/crypto/ssh"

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
	key     ssh.Signer
	webhook *webhook
	// folders is held while a run's folder is changed off the bench. It is taken before mu.
	folders sync.Mutex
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
	// checksMHz are the system checks that it lacks, if that is why.
	checksMHz []float64
	// alarm mirrors the file at alarmPath. alarmAcknowledged lets one run start in spite of it.
	alarm             storedAlarm
	alarmPath         string
	alarmAcknowledged bool
	// alarmUnstored is set while the file is behind, as on a full disk.
	alarmUnstored bool
}

// Extras are what only the daemon's own configuration may name. Both may be left out.
type Extras struct {
	// Webhook is the URL that is told when the bench needs someone, or has a verdict.
	Webhook string
	// Key signs the runs that an operator asks it to.
	Key ssh.Signer
}

// Open takes the folder dir, and starts the station.
func Open(ctx context.Context, dir string, o station.Options, extras Extras) (*Daemon, error) {
	if err := checkWebhook(extras.Webhook); err != nil {
		return nil, station.Refuse(err)
	}
	d := &Daemon{
		RunsDir: filepath.Join(dir, "runs"), alarmPath: filepath.Join(dir, "alarm.json"),
		log: o.Log, queueChanged: make(chan struct{}, 1), ready: make(chan struct{}), key: extras.Key,
	}
	if err := d.claim(dir); err != nil {
		return nil, station.Refuse(err)
	}
	observe := o.Observe
	o.Alarm, o.LiquidsPath = d.alarm.Alarm, filepath.Join(dir, "liquids.jsonl")
	o.StoreDir, o.Queue, o.Observe = filepath.Join(dir, "nats"), commands{d}, func(r record.Record) {
		d.metrics.count(r)
		d.webhook.observe(r)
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
	defer close(d.ready)
	if err != nil {
		return nil, errors.Join(err, d.lock.Close())
	}
	d.metrics, d.webhook = newMetrics(d), startWebhook(extras.Webhook, d.Snapshot, d.log)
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
	d.webhook.close()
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
	e, isDue := d.activate(abort)
	if !isDue {
		return false
	}

	d.log.Info().Str("run", e.Run).Str("title", e.Job.Title).Msg("starting the run")
	results, err := d.Run(running, station.Work{
		Job: e.Job, Dir: filepath.Join(d.RunsDir, e.Run), Run: e.Run, CheckOverride: e.CheckOverride, By: e.By,
	})
	aborted := errors.Is(err, sequencer.ErrAborted) || errors.Is(context.Cause(running), sequencer.ErrAborted)
	alarm := d.Alarm()

	defer d.QueueChanged()
	d.mu.Lock()
	defer d.mu.Unlock()
	d.storeAlarm(alarm)
	var unchecked station.UncheckedError
	errors.As(err, &unchecked)
	d.active, d.checksMHz = "", unchecked.DipolesMHz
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
		d.blocked = fmt.Sprintf("run %s cannot go on: %v\n`sard resume` tries again, and `sard abort` drops it", e.Run, err)
		d.log.Error().Msg(d.blocked)
	}
	if why := d.whyBlocked(); why != "" {
		d.webhook.send(event{Event: "blocked", Run: e.Run, Title: e.Job.Title, Text: why})
	}
	return true
}

// activate gives the bench to the first run of the queue, if one may start.
func (d *Daemon) activate(abort context.CancelCauseFunc) (entry, bool) {
	d.folders.Lock()
	defer d.folders.Unlock()
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.whyBlocked() != "" || len(d.queue.entries) == 0 {
		return entry{}, false
	}
	e := d.queue.entries[0]
	d.active, d.abort, d.alarmAcknowledged = e.Run, abort, false
	return e, true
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
