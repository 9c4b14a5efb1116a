package station

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sard/record"
)

// progressPeriod is how often the snapshot goes out while only readings come in.
const progressPeriod = 200 * time.Millisecond

// Snapshot is the bench's state now.
func (s *Station) Snapshot() record.Snapshot {
	s.mu.Lock()
	snapshot := s.snapshot
	if s.sequencer != nil {
		snapshot.Active = snapshot.Run
	}
	s.mu.Unlock()
	if s.options.Queue != nil {
		s.options.Queue.Describe(&snapshot)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if cause := waitsFor(snapshot); cause != s.waitCause && snapshot.Revision == s.snapshot.Revision {
		s.waitCause, s.waitingSince = cause, time.Now().UTC().Truncate(time.Second)
	}
	if s.waitCause != "" {
		snapshot.WaitingSince = s.waitingSince
	}
	return snapshot
}

// waitsFor tells one wait for a person from the next. It is empty while the bench works, or has no work.
func waitsFor(s record.Snapshot) string {
	switch {
	case s.Blocked != "":
		return s.Blocked
	case s.Prompt != nil:
		return s.Prompt.ID
	case s.State == record.StatePaused || s.State == record.StateHeld:
		return string(s.State)
	}
	return ""
}

// enterLiquid stores a measurement beside the bench file. A run takes it up when it starts or is resumed.
func (s *Station) enterLiquid(cmd record.Command) error {
	file, err := s.File()
	if err != nil {
		return err
	}
	path := cmp.Or(file.LiquidsPath(), s.options.LiquidsPath)
	if cmd.Liquid == nil || path == "" {
		return errors.New("the command needs a liquid, and a bench that has a file or is served by `sard serve`")
	}
	if err := file.AddLiquidEntry(path, *cmd.Liquid, cmd.By, time.Now()); err != nil {
		return err
	}
	s.options.Log.Info().Str("liquid", cmd.Liquid.Name).Str("by", cmd.By).Msg("the liquid was measured")
	return nil
}

// update changes the snapshot, and publishes it at once if that is urgent.
func (s *Station) update(urgent bool, change func(*record.Snapshot)) {
	s.mu.Lock()
	change(&s.snapshot)
	s.snapshot.Revision++
	s.mu.Unlock()
	if !urgent {
		return
	}
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

// QueueChanged tells watchers that the queue has changed.
func (s *Station) QueueChanged() { s.update(true, func(*record.Snapshot) {}) }

func (s *Station) announce(ctx context.Context) {
	ticker := time.NewTicker(progressPeriod)
	defer ticker.Stop()
	for announced := int64(0); ctx.Err() == nil; {
		select {
		case <-ctx.Done():
		case <-s.changed:
		case <-ticker.C:
		}
		s.mu.Lock()
		revision := s.snapshot.Revision
		s.mu.Unlock()
		if revision != announced {
			announced = revision
			s.service.PublishSnapshot()
		}
	}
}

// runVerbs are the commands that the run on the bench takes itself.
var runVerbs = []record.Verb{record.VerbPause, record.VerbResume, record.VerbAbort, record.VerbConfirm, record.VerbNote}

// Execute carries out an operator's command.
func (s *Station) Execute(verb record.Verb, cmd record.Command) (run string, err error) {
	// During a simulated bench's own system check, the check and its campaign both name the work.
	campaign := s.Snapshot().Active
	s.mu.Lock()
	active, recorder, run, prompt := s.sequencer, s.recorder, s.snapshot.Run, s.snapshot.Prompt
	s.mu.Unlock()
	if verb == record.VerbLiquid {
		return "", s.enterLiquid(cmd)
	}
	if verb == record.VerbNote && cmd.Note != nil {
		cmd.Note.By = cmd.By
	}
	if !slices.Contains(runVerbs, verb) || active == nil || cmd.Run != "" && cmd.Run != run && cmd.Run != campaign {
		return s.executeOnQueue(verb, cmd)
	}
	switch verb {
	case record.VerbNote:
		if run != campaign && cmd.Run != run {
			return "", errors.New("the bench is making a system check for this run; try again once the run has begun")
		}
		err = recorder.addNote(cmd.Note)
	case record.VerbPause:
		err = active.Pause(cmd.By)
	case record.VerbResume:
		err = active.Resume(cmd.By)
	case record.VerbAbort:
		active.Abort(cmd.By)
	default:
		if s.hands != nil && prompt != nil && prompt.ID == cmd.Prompt {
			ctx, cancel := context.WithTimeout(context.Background(), time.Second)
			defer cancel()
			err = s.hands(ctx, prompt)
		}
		if err == nil {
			err = active.Confirm(cmd.Prompt, cmd.By)
		}
	}
	return run, err
}

func (s *Station) executeOnQueue(verb record.Verb, cmd record.Command) (string, error) {
	switch {
	case s.options.Queue != nil && verb != record.VerbConfirm && verb != record.VerbPause:
		return s.options.Queue.Execute(verb, cmd)
	case !slices.Contains(runVerbs, verb):
		return "", errors.New("this bench is busy with `sard run`, and has no queue; use `sard serve`")
	case cmd.Run != "":
		return "", fmt.Errorf("run %q is not on the bench", cmd.Run)
	}
	return "", errors.New("no run is on the bench")
}
