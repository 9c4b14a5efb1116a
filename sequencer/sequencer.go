// Package sequencer runs the bench. It carries out the post-processor's orders one by one, asks the
// operator for what only a person can do, and keeps the probe safe. It computes no SAR, and keeps
// nothing that a resumed run would need: all of that is in the records.
package sequencer

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"sard/drivers/robot"
	"sard/record"
)

const (
	// maxHolds in a row, with nothing measured between them, end the run.
	maxHolds = 5
	// safetyTimeout bounds lifting the probe, and then switching off, which no caller can cancel.
	safetyTimeout = time.Minute
)

// Log is a run's records, and the post-processor behind them. Only Run's goroutine calls it.
type Log interface {
	// Append makes body the run's next record.
	Append(ctx context.Context, body record.Body) error
	// Ready waits while the records are not reaching those who watch, and fails if that lasts.
	Ready(ctx context.Context) error
	// Decide returns the post-processor's answer to the records so far.
	Decide(ctx context.Context) (record.Body, error)
}

// Sequencer takes one run as far as it can. Its commands may come from any goroutine.
type Sequencer struct {
	bench Bench
	log   Log
	setup setup
	// mayMove holds from the operator's confirmation until a fault.
	mayMove bool
	holds   int

	mu sync.Mutex
	// interrupt ends the present stretch of work, and abort the run.
	interrupt, abort context.CancelCauseFunc
	abortCause       error
	state            record.State
	awaited          *awaited
}

// New prepares a run on a bench.
func New(bench Bench, log Log) *Sequencer {
	return &Sequencer{bench: bench, log: log, state: record.StateIdle}
}

// unrecorded is a failure to write a record, after which nothing more may be measured.
type unrecorded struct{ error }

func (s *Sequencer) append(ctx context.Context, body record.Body) error {
	if err := s.log.Append(ctx, body); err != nil {
		return unrecorded{err}
	}
	return nil
}

// Run works until the verdict is recorded, and returns an error if it stopped before that.
// Either way it leaves the robot still, the probe lifted if that was safe, and the RF off.
func (s *Sequencer) Run(ctx context.Context) error {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	s.mu.Lock()
	s.abort = abort
	if s.abortCause != nil {
		abort(s.abortCause)
	}
	s.mu.Unlock()

	verdict, err := s.persevere(ctx)
	ctx = context.WithoutCancel(ctx)
	if err != nil {
		// The bench is made safe even if the records cannot say so.
		_ = s.enter(ctx, record.StateStopping, err.Error())
		unsafe := s.makeSafe(ctx)
		err = errors.Join(err, unsafe)
		cause := err.Error()
		if unsafe == nil && s.mayMove {
			cause += "; the probe is lifted, and the bench's RF is off"
		}
		_ = s.enter(ctx, record.StateStopped, s.withKeyNotice(cause))
		return err
	}
	// The verdict comes last, so that a run which has one never needs the bench again.
	cause := ""
	if err := s.makeSafe(ctx); err != nil {
		cause = err.Error()
	}
	if err := s.append(ctx, record.Body{Verdict: verdict}); err != nil {
		return err
	}
	return s.enter(ctx, record.StateFinished, s.withKeyNotice(cause))
}

// persevere works through pauses and faults.
func (s *Sequencer) persevere(ctx context.Context) (*record.Verdict, error) {
	if err := s.enter(ctx, record.StateStarting, ""); err != nil {
		return nil, err
	}
	// A predecessor that was killed may have left the robot moving and the RF on. An instrument
	// that fails here fails again when it is needed, and then holds the run.
	s.setup.commanded = true
	_ = errors.Join(s.bench.Robot.Stop(ctx), s.switchOff(ctx))
	var fault error
	for {
		verdict, err := s.stretch(ctx, fault)
		var pause paused
		if errors.As(err, &pause) && ctx.Err() == nil {
			err = s.rest(ctx, pause)
		}
		fault = err
		switch {
		case verdict != nil:
			return verdict, nil
		case ctx.Err() != nil:
			return nil, causeOf(ctx)
		case isFinal(err):
			return nil, err
		case err != nil:
			if err := s.hold(ctx, fault); err != nil {
				return nil, err
			}
		}
	}
}

// isFinal reports whether a hold would be of no use: a shell that is not where it was taught would
// be met again, and a record that is lost stays so.
func isFinal(err error) bool {
	return errors.As(err, &unrecorded{}) || errors.Is(err, robot.ErrTouched)
}

// causeOf says why ctx has ended, in words for the records.
func causeOf(ctx context.Context) error {
	cause := context.Cause(ctx)
	if errors.Is(cause, context.Canceled) {
		return shutDown{cause}
	}
	return cause
}

// shutDown is the end of a context that was cancelled with no cause, or by a signal.
type shutDown struct{ error }

func (shutDown) Error() string   { return "sard was shut down" }
func (e shutDown) Unwrap() error { return e.error }

// stretch works until the verdict or an interruption.
func (s *Sequencer) stretch(ctx context.Context, fault error) (verdict *record.Verdict, err error) {
	ctx, interrupt := context.WithCancelCause(ctx)
	s.mu.Lock()
	s.interrupt = interrupt
	s.mu.Unlock()
	defer func() {
		// A robot fault outranks a pause: it must not be resumed without the operator's look.
		if errors.Is(err, robot.ErrFault) {
			s.mayMove = false
		} else if err != nil && ctx.Err() != nil && !isFinal(err) {
			err = context.Cause(ctx)
		}
		interrupt(nil)
	}()
	if err := s.wake(ctx, fault); err != nil {
		return nil, err
	}
	for {
		decision, err := s.log.Decide(ctx)
		if err != nil || decision.Verdict != nil {
			return decision.Verdict, err
		}
		if err := s.append(ctx, decision); err != nil {
			return nil, err
		}
		if decision.Order != nil {
			if err := s.carryOut(ctx, decision.Order); err != nil {
				return nil, err
			}
		}
	}
}

// wake readies the robot, with the operator's leave unless that still stands.
func (s *Sequencer) wake(ctx context.Context, fault error) error {
	// A robot that cannot say is taken to need homing, which the prompt then warns of.
	homed, _ := s.bench.Robot.Homed(ctx)
	if !s.mayMove || !homed {
		if err := s.ask(ctx, clearPrompt(fault, homed)); err != nil {
			return err
		}
	}
	// The run counts as running from here, so that a pause stops the homing too.
	s.mayMove = false
	if err := s.enter(ctx, record.StateRunning, ""); err != nil {
		return err
	}
	if err := s.bench.Robot.Enable(ctx); err != nil {
		return err
	}
	stillHomed, err := s.bench.Robot.Homed(ctx)
	switch {
	case err != nil:
		return err
	case homed && !stillHomed:
		return errors.New("the robot has lost its reference")
	case !stillHomed:
		if err := s.bench.Robot.Home(ctx); err != nil {
			return err
		}
	}
	s.mayMove, s.setup.pose = true, nil
	return nil
}

// rest is a pause: it makes the bench safe, and waits to be resumed.
func (s *Sequencer) rest(ctx context.Context, cause paused) error {
	if err := s.enter(ctx, record.StatePausing, cause.Error()); err != nil {
		return err
	}
	if err := s.makeSafe(ctx); err != nil {
		return err
	}
	_, err := s.await(ctx, resumeID, func() error { return s.enter(ctx, record.StatePaused, s.withKeyNotice(cause.Error())) })
	return err
}

// hold makes the bench safe after a fault, and takes back the leave to move.
func (s *Sequencer) hold(ctx context.Context, fault error) error {
	s.holds++
	if s.holds > maxHolds {
		return fmt.Errorf("gave up after %d faults in a row; the last: %w", s.holds, fault)
	}
	err := s.enter(ctx, record.StateHeld, fault.Error())
	_ = s.makeSafe(ctx) // the fault is likely to be in the way, and the operator has been called
	s.mayMove = false
	return err
}
