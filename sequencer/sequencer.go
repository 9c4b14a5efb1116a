// Package sequencer runs the bench. It carries out the post-processor's orders one by one, asks the
// operator for what only a person can do, and keeps the probe safe. It computes no SAR, and keeps
// nothing that a resumed run would need: all of that is in the records.
package sequencer

import (
	"cmp"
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
	// refusedUplinks are the transmitters whose uplink the tester could not be set to, which leaves it to the operator.
	refusedUplinks map[record.Transmitter]bool
	// probeMayBeDown holds from a move until the probe is seen at the travel height.
	probeMayBeDown bool
	// unsafe is the error behind the alarm that stands, and recordedAlarm what the records last said.
	unsafe        error
	recordedAlarm record.Alarm

	mu sync.Mutex
	// interrupt ends runOrders, and abort ends the run.
	interrupt, abort context.CancelCauseFunc
	abortCause       error
	state            record.State
	awaited          *awaited
}

// New prepares a run on a bench.
func New(bench Bench, log Log) *Sequencer {
	return &Sequencer{bench: bench, log: log, state: record.StateIdle, refusedUplinks: map[record.Transmitter]bool{}}
}

// unrecorded is a failure to write a record, after which nothing more may be measured.
type unrecorded struct{ error }

func (s *Sequencer) append(ctx context.Context, body record.Body) error {
	if err := s.log.Append(ctx, body); err != nil {
		return unrecorded{err}
	}
	return nil
}

// Run works until the verdict is recorded, and returns an error if it stopped before that, or ErrRFNotOff.
// Either way it tries to leave the robot still, the probe lifted and the RF off. Unsafe says whether
// the robot failed in that, which a verdict does not hinge on.
func (s *Sequencer) Run(ctx context.Context) error {
	ctx, abort := context.WithCancelCause(ctx)
	defer abort(nil)
	s.mu.Lock()
	s.abort = abort
	if s.abortCause != nil {
		abort(s.abortCause)
	}
	s.mu.Unlock()

	verdict, err := s.runToVerdict(ctx)
	ctx = context.WithoutCancel(ctx)
	if err != nil {
		return s.stopEarly(ctx, err)
	}
	return s.finish(ctx, verdict)
}

// stopEarly makes the bench safe even if the records cannot say so.
func (s *Sequencer) stopEarly(ctx context.Context, cause error) error {
	wasHeld := s.state == record.StateHeld
	stopping := s.enter(ctx, record.StateStopping, s.withAlarm(cause).Error())
	if wasHeld && errors.Is(s.unsafe, robot.ErrStopUnconfirmed) {
		_ = s.stopRobot(ctx) // the link may be back by now; either way the alarm stands until an operator confirms
	}
	failure := s.makeSafe(ctx)
	cause = s.withAlarm(join(cause, failure))
	text := cause.Error()
	if failure == nil && s.mayMove {
		text += "; the probe is lifted, and the bench's RF is off"
	}
	return join(cause, cmp.Or(stopping, s.enter(ctx, record.StateStopped, s.withKeyNotice(text))))
}

// finish records the verdict last, so that a run which has one never needs the bench again.
func (s *Sequencer) finish(ctx context.Context, verdict *record.Verdict) error {
	cause := ""
	if err := s.makeSafe(ctx); err != nil {
		cause = err.Error()
	}
	// Watchers stop at the verdict, so they must hear before it of an alarm, and of RF that stays on: the run is then held.
	var rfNotOff error
	if s.setup.commanded || s.setup.started != nil {
		rfNotOff = fmt.Errorf("%w: %s", ErrRFNotOff, cause)
		cause = rfNotOff.Error()
		if err := s.enter(ctx, record.StateHeld, cause); err != nil {
			return s.withAlarm(join(rfNotOff, err))
		}
	}
	if err := s.recordAlarm(ctx, cause); err != nil {
		return s.withAlarm(err)
	}
	if err := s.append(ctx, record.Body{Verdict: verdict}); err != nil {
		return s.withAlarm(join(rfNotOff, err))
	}
	return join(rfNotOff, s.enter(ctx, record.StateFinished, s.withKeyNotice(cause)))
}

// runToVerdict works through pauses and faults.
func (s *Sequencer) runToVerdict(ctx context.Context) (*record.Verdict, error) {
	if err := s.enter(ctx, record.StateStarting, ""); err != nil {
		return nil, err
	}
	// A predecessor that was killed may have left the robot moving, the probe down and the RF on.
	fault := s.stopRobot(ctx)
	s.probeMayBeDown = s.probeMayBeDown || fault == nil && s.isSeenDown(context.WithoutCancel(ctx))
	s.setup.commanded = true
	_ = s.switchOff(ctx) // an instrument that fails here fails again when it is needed, and then holds the run
	if s.bench.Keyers != nil {
		s.bench.Keyers.StopAll(ctx)
	}
	for {
		switch {
		case ctx.Err() != nil && needsOperator(fault):
			return nil, join(fault, causeOf(ctx))
		case ctx.Err() != nil:
			return nil, causeOf(ctx)
		case isFinal(fault):
			return nil, fault
		case fault != nil:
			if err := s.hold(ctx, fault); err != nil {
				return nil, err
			}
		}
		verdict, err := s.runOrders(ctx, fault)
		if verdict != nil {
			return verdict, nil
		}
		var pause paused
		if errors.As(err, &pause) && !needsOperator(err) && ctx.Err() == nil {
			err = s.pause(ctx, pause)
		}
		fault = err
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

// runOrders works until the verdict or an interruption. fault is what held the run, if anything did.
func (s *Sequencer) runOrders(ctx context.Context, fault error) (verdict *record.Verdict, err error) {
	ctx, interrupt := context.WithCancelCause(ctx)
	s.mu.Lock()
	s.interrupt = interrupt
	s.mu.Unlock()
	defer func() {
		// A robot fault outranks a pause: it must not be resumed without the operator's look.
		if err != nil && ctx.Err() != nil && !needsOperator(err) && !isFinal(err) {
			err = context.Cause(ctx)
		}
		s.noteFault(err)
		interrupt(nil)
	}()
	if err := s.readyRobot(ctx, fault); err != nil {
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

// readyRobot asks the operator whether the robot may move, unless that is settled, and enables and homes it.
func (s *Sequencer) readyRobot(ctx context.Context, fault error) error {
	// A robot that cannot say is taken to need homing, which the prompt then warns of.
	homed, _ := s.bench.Robot.Homed(ctx)
	if !s.mayMove || !homed {
		prompt := clearPrompt(fault, AlarmOf(s.unsafe), homed)
		if s.setup.started != nil {
			prompt.Text += " The keyer's stop has failed: see that the device is not transmitting."
		}
		if err := s.ask(ctx, prompt); err != nil {
			return err
		}
		s.setup.started = nil
	}
	s.mayMove = false
	if errors.Is(s.unsafe, robot.ErrStopUnconfirmed) {
		if err := s.stopRobot(ctx); err != nil {
			return err
		}
		s.unsafe = nil
		_ = s.checkLifted(ctx) // it raises the alarm for the probe, which the next record carries
	}
	// The run counts as running from here, so that a pause stops the homing too.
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

// pause makes the bench safe, and waits to be resumed.
func (s *Sequencer) pause(ctx context.Context, cause paused) error {
	if err := s.enter(ctx, record.StatePausing, cause.Error()); err != nil {
		return err
	}
	if err := s.makeSafe(ctx); err != nil {
		return err
	}
	_, err := s.await(ctx, resumeID, func() error { return s.enter(ctx, record.StatePaused, s.withKeyNotice(cause.Error())) })
	return err
}

// hold makes the bench safe after a fault, and withdraws the permission to move.
func (s *Sequencer) hold(ctx context.Context, fault error) error {
	s.holds++
	if s.holds > maxHolds {
		return fmt.Errorf("gave up after %d faults in a row; the last: %w", s.holds, fault)
	}
	err := s.enter(ctx, record.StateHeld, s.withAlarm(fault).Error())
	failure := s.makeSafe(ctx)
	s.mayMove = false
	if err == nil {
		err = s.recordAlarm(ctx, s.withAlarm(join(fault, failure)).Error())
	}
	if err != nil {
		return join(fault, err)
	}
	return nil
}
