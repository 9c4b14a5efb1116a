package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/postproc"
	"sard/record"
	"sard/sequencer"
)

const maxOverrideBytes = 1000

// commands is the daemon as the station's queue.
type commands struct{ d *Daemon }

func (c commands) Describe(s *record.Snapshot) {
	c.d.mu.Lock()
	defer c.d.mu.Unlock()
	for _, e := range c.d.queue.entries {
		if e.Run != c.d.active {
			s.Queue = append(s.Queue, record.Queued{Run: e.Run, Title: e.Job.Title, By: e.By})
		}
	}
	s.Active, s.Blocked, s.Signs = c.d.active, c.d.whyBlocked(), c.d.key != nil
	if c.d.blocked != "" {
		s.ChecksMHz = c.d.checksMHz
	}
}

func (c commands) Execute(verb record.Verb, cmd record.Command) (run string, err error) {
	d := c.d
	<-d.ready
	if d.Station == nil {
		return "", errors.New("the daemon did not start")
	}
	if len(cmd.CheckOverride) > maxOverrideBytes {
		return "", fmt.Errorf("check_override has at most %d bytes", maxOverrideBytes)
	}
	cmd.CheckOverride = strings.TrimSpace(cmd.CheckOverride)
	switch verb {
	case record.VerbSubmit:
		run, err = d.submit(cmd)
	case record.VerbResume:
		run, err = d.resume(cmd)
	case record.VerbAmend:
		run, err = d.amend(cmd)
	case record.VerbNote:
		run, err = cmd.Run, d.addNote(cmd)
	case record.VerbSign:
		run, err = cmd.Run, d.sign(cmd)
	case record.VerbMove:
		run, err = cmd.Run, d.move(cmd)
	default:
		run, err = d.drop(cmd)
	}
	if err == nil {
		d.log.Info().Str("command", string(verb)).Str("run", run).Str("by", cmd.By).Msg("done")
	}
	d.QueueChanged()
	select {
	case d.queueChanged <- struct{}{}:
	default:
	}
	return run, err
}

// submit checks a submission before it queues it. Its content is all there is: it names no path.
func (d *Daemon) submit(cmd record.Command) (string, error) {
	s := cmd.Submission
	if s == nil || (s.Campaign == "") == (s.Dipole == nil) || len(s.CheckOverride) > maxOverrideBytes {
		return "", fmt.Errorf("a submission has a campaign or a dipole, and at most %d bytes of check_override", maxOverrideBytes)
	}
	file, err := d.File()
	if err != nil {
		return "", err
	}
	job, err := jobOf(s, file)
	if err != nil {
		return "", err
	}
	if _, _, err := station.Prepare(file, job); err != nil {
		return "", err
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	run, err := d.queue.add(entry{Run: station.NewRunName(), Command: cmd.ID, Job: job, CheckOverride: s.CheckOverride, By: cmd.By})
	if err != nil || s.Dipole == nil {
		return run, err
	}
	// A check goes to the front, as the campaign that blocks the queue may be waiting for it.
	d.blocked = ""
	if err := d.queue.promote(run); err != nil {
		// The check is queued all the same. An error would have it submitted twice.
		d.log.Warn().Err(err).Str("run", run).Msg("a restart would put this system check at the end of the queue")
	}
	return run, nil
}

func jobOf(s *record.Submission, file *bench.File) (record.Job, error) {
	if s.Dipole != nil {
		return station.CheckJob(file, s.Dipole.FreqMHz, s.Dipole.Phantom)
	}
	c, err := campaign.Parse("campaign", []byte(s.Campaign))
	if err != nil {
		return record.Job{}, err
	}
	job, err := station.CampaignJob(c, s.Strategy, s.Accuracy)
	job.Part = s.Part
	return job, err
}

// resume unblocks the queue, puts a stopped run back into it, or queues the retest of a finished one.
func (d *Daemon) resume(cmd record.Command) (string, error) {
	d.mu.Lock()
	if d.whyBlocked() != "" && len(d.queue.entries) > 0 && (cmd.Run == "" || cmd.Run == d.queue.entries[0].Run) {
		defer d.mu.Unlock()
		first := &d.queue.entries[0]
		if cmd.CheckOverride != "" {
			first.CheckOverride, first.By = cmd.CheckOverride, cmd.By
			if err := d.queue.store(*first); err != nil {
				return "", err
			}
		}
		d.blocked, d.alarmAcknowledged = "", true
		return first.Run, nil
	}
	d.mu.Unlock()
	if !record.IsName(cmd.Run) {
		return "", errors.New("nothing is paused; to take up a run that was aborted, name it")
	}
	dir := filepath.Join(d.RunsDir, cmd.Run)
	run, err := postproc.Replay(journal.Records(dir))
	if err != nil {
		return "", fmt.Errorf("run %s cannot be taken up: %w", cmd.Run, err)
	}
	results, e := run.Results(), entry{Run: cmd.Run, Command: cmd.ID, Job: run.Job(), CheckOverride: cmd.CheckOverride, By: cmd.By}
	if results.Finished {
		name := station.NewRunName()
		work, err := station.Retest(context.Background(), dir, filepath.Join(d.RunsDir, name), name, cmd.By)
		if err != nil {
			return "", err
		}
		return d.takeAmended(work, cmd)
	}
	if n := len(results.CheckOverrides); n > 0 {
		e.CheckOverride = cmp.Or(e.CheckOverride, results.CheckOverrides[n-1])
	}
	return d.takeUp(e)
}

// takeUp queues a run that has records already.
func (d *Daemon) takeUp(e entry) (string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.queue.index(e.Run) >= 0 {
		return "", fmt.Errorf("run %s is in the queue already", e.Run)
	}
	d.alarmAcknowledged = d.active == "" && len(d.queue.entries) == 0
	return d.queue.add(e)
}

// drop takes a run out of the queue: the one named, or else the one that is starting or blocks it.
func (d *Daemon) drop(cmd record.Command) (string, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	run := cmd.Run
	if run == "" && (d.active != "" || d.blocked != "") && len(d.queue.entries) > 0 {
		run = cmp.Or(d.active, d.queue.entries[0].Run)
	}
	switch run {
	case "":
		return "", errors.New("no run is on the bench; name a queued one to drop it")
	case d.active:
		d.abort(sequencer.ErrAborted)
		return run, nil
	}
	if d.queue.index(run) == 0 {
		d.blocked = ""
	}
	return run, d.queue.remove(run)
}

// move changes the order of the queue, behind the run that has the bench. It lets another go ahead of one that could not start.
func (d *Daemon) move(cmd record.Command) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.blocked == "" && d.whyBlocked() != "" {
		return errors.New(d.whyBlocked())
	}
	if d.active != "" && (cmd.Run == d.active || cmd.Before == d.active) {
		return fmt.Errorf("run %s has the bench, and keeps its place; abort it to let another go first", d.active)
	}
	isFirst := d.queue.index(cmd.Run) == 0 || d.queue.index(cmd.Before) == 0
	if err := d.queue.move(cmd.Run, cmd.Before); err != nil {
		return err
	}
	if isFirst {
		d.blocked = ""
	}
	return nil
}
