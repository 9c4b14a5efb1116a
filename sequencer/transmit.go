package sequencer

import (
	"context"
	"errors"

	"sard/drivers/keyer"
	"sard/drivers/scpi"
	"sard/record"
)

// byHand is the part of a signal that neither the tester's driver nor a keyer sets.
type byHand struct {
	record.Transmitter
	// uplink is set if the operator sets the tester up.
	uplink bool
}

func (h byHand) isNothing() bool { return h == byHand{Transmitter: record.Transmitter{Radio: h.Radio}} }

// transmit puts the order's signal on the air: by the generator, a keyer, the tester or else the operator.
func (s *Sequencer) transmit(ctx context.Context, o *record.Order) error {
	signal, k := o.Signal, s.keyerOf(o.Signal)
	switch {
	case signal.Technology == record.TechnologyDipole:
		s.setup.commanded = true
		return s.bench.Generator.On(ctx, signal.FreqMHz, signal.TuneUpDBm)
	case k != nil && !k.WithTester:
		return s.transmitByKeyer(ctx, o, k)
	case signal.Band != "" && s.bench.Tester != nil:
		return s.transmitByTester(ctx, o, k)
	}
	if err := s.switchOff(ctx); err != nil {
		return err
	}
	if k != nil {
		if err := s.startKeyer(ctx, signal); err != nil {
			return err
		}
	}
	s.setup.keyed, s.setup.mode = true, byHand{}
	return s.ask(ctx, keyPrompt(o))
}

// KeyingOf is a signal as a keyer takes it.
func KeyingOf(s record.Signal) keyer.Signal {
	return keyer.Signal{
		Keyer: s.Keyer, Radio: s.Radio, Mode: s.Mode, Antenna: s.AntennaName(), State: s.State, Channel: s.Channel, Unnumbered: s.Unnumbered,
		FreqMHz: s.FreqMHz, BandwidthMHz: s.BandwidthMHz, PowerDBm: s.TuneUpDBm, DutyCycle: s.DutyCycle,
	}
}

func (s *Sequencer) keyerOf(signal record.Signal) *keyer.Config {
	if s.bench.Keyers == nil {
		return nil
	}
	return s.bench.Keyers.For(KeyingOf(signal))
}

func (s *Sequencer) transmitByKeyer(ctx context.Context, o *record.Order, k *keyer.Config) error {
	if err := errors.Join(s.switchOff(ctx), s.unkey(ctx)); err != nil {
		return err
	}
	if err := s.configure(ctx, o, leftBy(k, o.Signal), k); err != nil {
		return err
	}
	if err := s.startKeyer(ctx, o.Signal); err != nil {
		return err
	}
	return s.checkKeyer(ctx)
}

func (s *Sequencer) transmitByTester(ctx context.Context, o *record.Order, k *keyer.Config) error {
	if err := errors.Join(s.stopKeyer(ctx), s.unkey(ctx)); err != nil {
		return err
	}
	left := leftBy(k, o.Signal)
	left.Mode, left.uplink = "", s.callOf(o.Signal).ByHand
	if left.uplink {
		left.Mode = o.Signal.Mode
	}
	// A tester keeps a WCDMA mode from band to band.
	if left.uplink && o.Signal.Technology == "wcdma" && left.Antenna == "" && left.State == "" && left.Mode != "" {
		left.Radio = ""
	}
	if err := s.configure(ctx, o, left, k); err != nil {
		return err
	}
	if k != nil {
		if err := s.startKeyer(ctx, o.Signal); err != nil {
			return err
		}
	}
	s.setup.commanded = true
	err := s.bench.Tester.Connect(ctx, s.callOf(o.Signal))
	if errors.Is(err, scpi.ErrCannotSet) && !left.uplink {
		s.refusedUplinks[o.Signal.Transmitter()] = true
		return s.transmitByTester(ctx, o, k)
	}
	if err != nil {
		return err
	}
	return s.checkKeyer(ctx)
}

// leftBy is what a keyer, which may be nil, leaves to the operator.
func leftBy(k *keyer.Config, signal record.Signal) byHand {
	left := byHand{Transmitter: signal.Transmitter()}
	for name, part := range map[string]*string{"mode": &left.Mode, "antenna": &left.Antenna, "state": &left.State} {
		if k != nil && k.Sets(name) {
			*part = ""
		}
	}
	return left
}

// CallOf is the call that makes a signal which has a band. An LTE cell is 10 MHz wide unless the signal says otherwise.
func CallOf(signal record.Signal) scpi.Call {
	u := signal.Uplink
	call := scpi.Call{
		Technology: signal.Technology, Band: signal.Band, Channel: signal.Channel, BandwidthMHz: signal.BandwidthMHz,
		Slots: u.Slots, TDDConfig: u.TDDConfig, Modulation: u.Modulation, Blocks: u.Blocks, FirstBlock: u.FirstBlock, ByHand: u.ByHand,
	}
	if call.Technology == "lte" && call.BandwidthMHz == 0 {
		call.BandwidthMHz = 10
	}
	return call
}

func (s *Sequencer) callOf(signal record.Signal) scpi.Call {
	call := CallOf(signal)
	call.ByHand = call.ByHand || s.refusedUplinks[signal.Transmitter()]
	return call
}

// configure asks the operator for what is left by hand, unless it is set so already. k is the signal's keyer, or nil.
func (s *Sequencer) configure(ctx context.Context, o *record.Order, left byHand, k *keyer.Config) error {
	isInDoubt := o.Code == record.CodeKeyAnew && (k == nil || !left.isNothing())
	if !left.isNothing() && left != s.setup.mode || isInDoubt {
		if err := s.ask(ctx, modePrompt(o, left, k != nil && !k.WithTester)); err != nil {
			return err
		}
	}
	s.setup.mode = left
	return nil
}

func (s *Sequencer) unkey(ctx context.Context) error {
	if !s.setup.keyed {
		return nil
	}
	s.setup.signal = nil
	prompt := record.Prompt{Action: record.ActionUnkey, Text: "Switch the device's transmitter off. Leave the device where it is."}
	if err := s.ask(ctx, prompt); err != nil {
		return err
	}
	s.setup.keyed = false
	return nil
}

func (s *Sequencer) startKeyer(ctx context.Context, signal record.Signal) error {
	s.setup.started = new(KeyingOf(signal)) // a start that fails halfway needs its stop too
	return s.bench.Keyers.Start(ctx, *s.setup.started)
}

func (s *Sequencer) checkKeyer(ctx context.Context) error {
	if s.setup.started == nil {
		return nil
	}
	return s.bench.Keyers.Check(ctx, *s.setup.started)
}

func (s *Sequencer) stopKeyer(ctx context.Context) error {
	if s.setup.started == nil {
		return nil
	}
	s.setup.signal = nil
	err := s.bench.Keyers.Stop(ctx, *s.setup.started)
	if err == nil {
		s.setup.started = nil
	}
	return err
}

// switchOff ends all that sard itself has put on the air.
func (s *Sequencer) switchOff(ctx context.Context) (err error) {
	if s.setup.commanded {
		s.setup.signal = nil
		err = s.bench.switchOff(ctx)
		s.setup.commanded = err != nil
	}
	return errors.Join(err, s.stopKeyer(ctx))
}
