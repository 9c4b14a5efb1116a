package sequencer

import (
	"context"
	"errors"

	"sard/drivers/keyer"
	"sard/internal/base/geometry"
	"sard/record"
)

// setup is how the bench is known to stand. The zero value knows nothing, as after a restart.
type setup struct {
	// The device is at placement, or else cabled to the meter at that port.
	placement *record.Placement
	cabled    port
	// signal is on the air; the operator keyed it, or an instrument commands it.
	signal                   *record.Signal
	keyed, commanded         bool
	probeZeroed, meterZeroed bool
	// started is the signal for which a keyer has run its start and not yet its stop.
	started *keyer.Signal
	// mode is what the operator last set the tester and the device up for.
	mode byHand
	// test and attempt are those of the last order.
	test    record.Test
	attempt int
	// pose is where the robot came to rest on its way to target.
	pose      *geometry.Pose
	target    geometry.Pose
	averaging averagingState
}

// port is an antenna port of the device, as one radio uses it.
type port struct{ radio, antenna string }

func portOf(signal record.Signal) port { return port{signal.Radio, signal.AntennaName()} }

// setUp brings the bench from how it stands to what the order needs, with as few prompts as it can.
func (s *Sequencer) setUp(ctx context.Context, o *record.Order) error {
	if o.Attempt > 1 && (o.Test != s.setup.test || o.Attempt != s.setup.attempt) {
		// A second attempt zeroes the probe and starts the signal anew. A third calls the operator too.
		s.setup.probeZeroed = false
		if s.setup.averaging == averagingOff {
			s.setup.averaging = averagingUnknown
		}
		if o.Attempt > 2 {
			s.setup.placement, s.setup.cabled = nil, port{}
		}
	}
	if o.Code == record.CodeKeyAnew {
		s.setup.probeZeroed = false // zeroing switches the signal off
	}
	if isVariabilityRepeat(o) && o.Test != s.setup.test {
		s.setup.placement = nil // a repeat is there to show how much the mounting matters
	}
	s.setup.test, s.setup.attempt = o.Test, o.Attempt
	if err := s.place(ctx, o); err != nil {
		return err
	}
	if err := s.holdSteady(ctx, o); err != nil {
		return err
	}
	if err := s.zero(ctx, o); err != nil || o.Log != nil {
		return err
	}
	if o.Rekeys && len(o.Points) > 0 {
		if _, err := s.approach(ctx, o, o.Points[0]); err != nil {
			return err
		}
	}
	if o.Purpose == record.PurposeRekey || o.Rekeys {
		if err := s.switchOff(ctx); err != nil {
			return err
		}
		s.setup.signal = nil
	}
	if s.setup.signal != nil && *s.setup.signal == o.Signal {
		return nil
	}
	s.setup.signal = nil
	if err := s.transmit(ctx, o); err != nil {
		return err
	}
	s.setup.signal = new(o.Signal)
	return nil
}

// isVariabilityRepeat reports whether the order is of the first attempt at one.
func isVariabilityRepeat(o *record.Order) bool {
	return o.Test.Repeat > 0 && o.Study == "" && o.Attempt < 2 && o.Code != record.CodeWitness
}

func (s *Sequencer) place(ctx context.Context, o *record.Order) error {
	at := &s.setup
	if o.Placement == nil && at.cabled == portOf(o.Signal) || o.Placement != nil && at.placement != nil && *at.placement == *o.Placement {
		return nil
	}
	// The operator presses on the shell, so the probe must be well away from it.
	if err := errors.Join(s.lift(ctx), s.switchOff(ctx)); err != nil {
		return err
	}
	at.placement, at.cabled = nil, port{}
	if err := s.ask(ctx, placePrompt(o)); err != nil {
		return err
	}
	at.signal, at.keyed, at.probeZeroed = nil, false, false
	at.placement = o.Placement
	if o.Placement == nil {
		at.cabled = portOf(o.Signal)
	}
	if at.mode.Antenna != "" || at.mode.State != "" {
		at.mode = byHand{} // a device that is handled may choose another antenna or state
	}
	return nil
}

func (s *Sequencer) zero(ctx context.Context, o *record.Order) error {
	probe := o.Placement != nil && !s.setup.probeZeroed
	meter := o.Purpose == record.PurposePower && !s.setup.meterZeroed
	if !probe && !meter {
		return nil
	}
	if err := errors.Join(s.switchOff(ctx), s.unkey(ctx)); err != nil {
		return err
	}
	if meter {
		if err := s.bench.Meter.Zero(ctx); err != nil {
			return err
		}
		s.setup.meterZeroed = true
	}
	if !probe {
		return nil
	}
	// Lifted, the probe would see next to nothing of a transmitter that was left on.
	if err := s.lift(ctx); err != nil {
		return err
	}
	reading, err := s.bench.Readout.Zero(ctx)
	if err != nil {
		return err
	}
	s.setup.probeZeroed = true
	return s.append(ctx, record.Body{Zero: &record.Zero{Volts: reading.Volts}})
}
