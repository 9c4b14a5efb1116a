package sequencer

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"sard/internal/base/geometry"
	"sard/internal/base/problem"
	"sard/record"
)

// averagingState is what is known of the device's time averaging.
type averagingState int

const (
	averagingUnknown averagingState = iota
	averagingOff
	averagingOn
)

// holdSteady has the operator switch time averaging off, if it is on or a reference depends on it.
func (s *Sequencer) holdSteady(ctx context.Context, o *record.Order) error {
	at := &s.setup
	if o.Log != nil || at.averaging == averagingOff || at.averaging == averagingUnknown && o.Study != record.StudyAveraging {
		return nil
	}
	if err := s.switchOff(ctx); err != nil {
		return err
	}
	at.signal = nil
	if err := s.ask(ctx, steadyPrompt(o)); err != nil {
		return err
	}
	at.averaging, at.keyed = averagingOff, false
	return nil
}

// logOverTime reads the parked probe without a break, while the tester or the operator plays the order's requests.
func (s *Sequencer) logOverTime(ctx context.Context, o *record.Order) error {
	if _, err := s.approach(ctx, o, o.Points[0]); err != nil {
		return err
	}
	if err := s.switchOff(ctx); err != nil {
		return err
	}
	// From here the device or the tester may be on, at anyone's hand.
	at := &s.setup
	at.signal, at.averaging, at.keyed, at.commanded = nil, averagingOn, o.Log.ByOperator, s.bench.Tester != nil
	if err := s.ask(ctx, averagePrompt(o)); err != nil {
		return err
	}
	dueS := s.bench.Clock.Seconds()
	for i, request := range o.Log.Requests {
		dueS += request.Seconds
		if err := s.cue(ctx, o, i, dueS); err != nil {
			return err
		}
		if !o.Log.ByOperator {
			if err := s.playByTester(ctx, o, request); err != nil {
				return err
			}
			dueS = s.bench.Clock.Seconds() + request.Seconds
		}
		if err := s.readUntil(ctx, o, request, dueS); err != nil {
			return err
		}
	}
	return s.switchOff(ctx)
}

func (s *Sequencer) cue(ctx context.Context, o *record.Order, request int, nextAtS float64) error {
	text := o.Log.Describe(request) + ", the last request"
	if request+1 < len(o.Log.Requests) {
		text = fmt.Sprintf("%s; then %s", o.Log.Describe(request), o.Log.Describe(request+1))
	}
	return s.append(ctx, record.Body{Cue: &record.Cue{Order: o.ID, Request: request, NextAtS: nextAtS, Text: text}})
}

// playByTester returns once a request is in force.
func (s *Sequencer) playByTester(ctx context.Context, o *record.Order, request record.Request) error {
	if request.Off {
		return s.readWhile(ctx, o, s.bench.Tester.Off)
	}
	call := s.callOf(o.Log.Parts[request.Part].Signal)
	call.PowerDBm = request.PowerDBm
	return s.readWhile(ctx, o, func(ctx context.Context) error { return s.bench.Tester.Connect(ctx, call) })
}

// readWhile goes on reading while the tester works, since that can take far longer than a log may pause.
func (s *Sequencer) readWhile(ctx context.Context, o *record.Order, work func(context.Context) error) error {
	working, stop := context.WithCancel(ctx)
	defer stop()
	done := make(chan error, 1)
	go func() { done <- problem.Recover(func() error { return work(working) }) }()
	for {
		if err := s.readParked(ctx, o); err != nil {
			stop()
			return cmp.Or(err, <-done)
		}
		select {
		case err := <-done:
			return err
		default:
		}
	}
}

func (s *Sequencer) readUntil(ctx context.Context, o *record.Order, request record.Request, dueS float64) error {
	// No readout is as quick as this, so only a clock that stands still gets there.
	const maxPerSecond = 1000
	for readings := 0.0; s.bench.Clock.Seconds() < dueS; readings++ {
		if readings > maxPerSecond*request.Seconds {
			return errors.New("the bench's clock stands still; restart the simulator")
		}
		if err := s.readParked(ctx, o); err != nil {
			return err
		}
		if !o.Log.ByOperator && !request.Off {
			if err := s.bench.Tester.Check(ctx); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Sequencer) readParked(ctx context.Context, o *record.Order) error {
	pose, err := s.bench.Robot.Pose(ctx)
	if err != nil {
		return err
	}
	reading, err := s.read(ctx, o, 0, geometry.Pose(pose))
	if err != nil {
		return err
	}
	return s.append(ctx, record.Body{Reading: reading})
}
