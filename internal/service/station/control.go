package station

import (
	"context"
	"errors"
	"fmt"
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
	return snapshot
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

// Execute carries out an operator's command.
func (s *Station) Execute(verb record.Verb, cmd record.Command) (run string, err error) {
	// During a simulated bench's own system check, the check and its campaign both name the work.
	campaign := s.Snapshot().Active
	s.mu.Lock()
	active, run, prompt := s.sequencer, s.snapshot.Run, s.snapshot.Prompt
	s.mu.Unlock()
	if verb == record.VerbSubmit || active == nil || cmd.Run != "" && cmd.Run != run && cmd.Run != campaign {
		return s.executeOnQueue(verb, cmd)
	}
	switch verb {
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
	case verb == record.VerbSubmit:
		return "", errors.New("this bench is busy with `sard run`, and has no queue; use `sard serve`")
	case cmd.Run != "":
		return "", fmt.Errorf("run %q is not on the bench", cmd.Run)
	}
	return "", errors.New("no run is on the bench")
}
