package sequencer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"sard/record"
)

// transitions is every change of state that may happen. A state may also be entered again.
var transitions = map[record.State][]record.State{
	record.StateIdle:     {record.StateStarting},
	record.StateStarting: {record.StateRunning, record.StateHeld, record.StateStopping},
	record.StateRunning:  {record.StatePausing, record.StateHeld, record.StateStopping, record.StateFinished},
	record.StatePausing:  {record.StatePaused, record.StateHeld, record.StateStopping},
	record.StatePaused:   {record.StateRunning, record.StateHeld, record.StateStopping},
	record.StateHeld:     {record.StateRunning, record.StateStopping, record.StateFinished},
	record.StateStopping: {record.StateStopped},
}

func (s *Sequencer) enter(ctx context.Context, to record.State, cause string) error {
	s.mu.Lock()
	from := s.state
	allowed := to == from || slices.Contains(transitions[from], to)
	if allowed {
		s.state = to
	}
	s.mu.Unlock()
	if !allowed {
		return unrecorded{fmt.Errorf("the sequencer cannot go from %s to %s", from, to)}
	}
	s.recordedAlarm = AlarmOf(s.unsafe)
	return s.append(ctx, record.Body{State: &record.Change{To: to, Cause: cause, Alarm: s.recordedAlarm}})
}

// paused is the cause that ends runOrders when an operator pauses.
type paused struct{ by string }

func (p paused) Error() string { return "asked for by " + someone(p.by) }

func someone(name string) string { return cmp.Or(name, "an operator") }

// Pause stops the robot at once. The probe is lifted, and the unfinished point is read again later.
func (s *Sequencer) Pause(by string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !slices.Contains(transitions[s.state], record.StatePausing) {
		return fmt.Errorf("the run is %s, so there is nothing to pause", s.state)
	}
	s.interrupt(paused{by})
	return nil
}

// Resume goes on after Pause.
func (s *Sequencer) Resume(by string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.release(resumeID, by):
		return nil
	case s.awaited != nil:
		return fmt.Errorf("the run is not paused, but waits at prompt %s; confirm that", s.awaited.id)
	}
	return fmt.Errorf("the run is %s, not paused", s.state)
}

// Confirm answers the prompt with this ID.
func (s *Sequencer) Confirm(id, by string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if id == resumeID || !s.release(id, by) {
		return fmt.Errorf("prompt %q is not open; look at the present one with `sard status`", id)
	}
	return nil
}

// ErrAborted is in the error of a run that an operator ended.
var ErrAborted = errors.New("aborted")

// Abort stops the robot at once and ends the run, which keeps its readings and can be taken up again.
func (s *Sequencer) Abort(by string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.abortCause = fmt.Errorf("%w by %s", ErrAborted, someone(by))
	if s.abort != nil {
		s.abort(s.abortCause)
	}
}

// resumeID is awaited in a pause; no prompt has it.
const resumeID = "resume"

type awaited struct {
	id string
	by chan string
}

// release needs s.mu.
func (s *Sequencer) release(id, by string) bool {
	if s.awaited == nil || s.awaited.id != id {
		return false
	}
	s.awaited.by <- by
	s.awaited = nil
	return true
}

// await listens before it announces, so that the quickest answer is not lost.
func (s *Sequencer) await(ctx context.Context, id string, announce func() error) (by string, err error) {
	wait := &awaited{id, make(chan string, 1)}
	set := func(a *awaited) {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.awaited = a
	}
	set(wait)
	defer set(nil)
	if err := announce(); err != nil {
		return "", err
	}
	select {
	case by = <-wait.by:
		return by, nil
	case <-ctx.Done():
		return "", context.Cause(ctx)
	}
}
