package daemon

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/internal/view/report"
	"sard/record"
)

// The commands for a run that is not on the bench.

// inFolder does work on a run's folder, while no run can start in it and no other such work goes on.
func (d *Daemon) inFolder(run string, work func(dir string) error) error {
	if !record.IsName(run) {
		return errors.New("no run is on the bench; name the one that is meant")
	}
	d.folders.Lock()
	defer d.folders.Unlock()
	d.mu.Lock()
	isActive, isQueued := d.active == run, d.queue.index(run) >= 0
	d.mu.Unlock()
	dir := filepath.Join(d.RunsDir, run)
	switch {
	case isActive:
		return fmt.Errorf("run %s has the bench; try again in a moment, or once it has finished", run)
	case journal.Exists(dir):
		return work(dir)
	case isQueued:
		return fmt.Errorf("run %s has not begun; try again once it has", run)
	}
	return fmt.Errorf("this bench has no run %s", run)
}

// publish tells watchers of what a folder has gained. The folder has it whether or not they hear.
func (d *Daemon) publish(dir string) {
	if err := d.Publish(context.Background(), dir); err != nil {
		d.log.Warn().Err(err).Str("folder", dir).Msg("watchers on other machines may not see this run's latest records")
	}
}

func (d *Daemon) amend(cmd record.Command) (string, error) {
	if cmd.Amendment == nil {
		return "", errors.New("the command has no amendment")
	}
	cmd.Amendment.By = cmd.By
	var work station.Work
	err := d.inFolder(cmd.Run, func(dir string) (err error) {
		if latest := station.LatestRevision(dir, dir); latest != "" {
			return fmt.Errorf("run %s has a later revision, %s; amend that, or resume it if it is not finished", cmd.Run, latest)
		}
		name := station.NewRunName()
		work, err = station.Amend(context.Background(), dir, filepath.Join(d.RunsDir, name), name, *cmd.Amendment, d.Name)
		return err
	})
	if err != nil {
		return "", err
	}
	return d.takeAmended(work, cmd)
}

// takeAmended queues an amended run, or writes its files if it needs no bench.
func (d *Daemon) takeAmended(work station.Work, cmd record.Command) (string, error) {
	if !work.IsDone {
		return d.takeUp(entry{Run: work.Run, Command: cmd.ID, Job: work.Job, CheckOverride: cmd.CheckOverride, By: cmd.By})
	}
	return work.Run, d.inFolder(work.Run, func(dir string) error {
		_, err := report.Write(journal.Records(dir), dir)
		d.publish(dir)
		return err
	})
}

func (d *Daemon) addNote(cmd record.Command) error {
	return d.inFolder(cmd.Run, func(dir string) error {
		if err := station.AddNotes(dir, cmd.Note); err != nil {
			return err
		}
		d.publish(dir)
		return nil
	})
}

func (d *Daemon) sign(cmd record.Command) error {
	if d.key == nil {
		return errors.New("this daemon has no key; start it with --sign-key, or sign the run's folder with `sard sign`")
	}
	return d.inFolder(cmd.Run, func(dir string) error {
		if err := station.Sign(dir, d.key, cmd.By); err != nil {
			return err
		}
		d.publish(dir)
		return nil
	})
}
