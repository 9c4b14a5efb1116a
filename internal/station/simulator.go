package station

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	hilsim "sard/hil-sim"
	"sard/hil-sim/operator"
	"sard/internal/bench"
	"sard/record"
)

// startSimulator gives the simulator the instruments that the bench file expects.
func (s *Station) startSimulator(ctx context.Context, file *bench.File) (_ *bench.File, err error) {
	if file.Simulator == nil {
		return nil, InputError{errors.New("--scene is for a simulated bench, and this bench file has no `simulator`; use --bench sim")}
	}
	o := s.options.Sim
	o.Readout, o.Log = file.Readout.Model, s.options.Log
	if file.PowerMeter != nil {
		o.Meter = file.PowerMeter.Model
	}
	if file.Generator != nil {
		o.Generator = file.Generator.Model
	}
	// The simulator outlives a cancelled ctx, so that the probe can still be lifted.
	if s.Sim, err = hilsim.Start(context.WithoutCancel(ctx), s.options.Scene, o); err != nil {
		return nil, InputError{err}
	}
	s.closers = append(s.closers, s.Sim.Close)
	return s.File()
}

// pointAt puts a running simulator's addresses into a bench file.
func pointAt(file *bench.File, sim *hilsim.Bench, scene *hilsim.Scene) error {
	encoded, err := json.Marshal(scene)
	if err != nil {
		return fmt.Errorf("the scene: %w", err)
	}
	at := sim.Addresses()
	file.Simulator = &bench.Simulator{Address: at.Control, Scene: fmt.Sprintf("%.8x", sha256.Sum256(encoded))}
	file.Robot.Address, file.Readout.Address = at.Robot, at.Readout
	if file.PowerMeter != nil {
		file.PowerMeter.Address = at.Meter
	}
	if file.Generator != nil {
		file.Generator.Address = at.Generator
	}
	if file.Tester != nil {
		file.Tester.Address = at.Tester
	}
	return nil
}

// attendSimulator takes the simulator's pace, and sets the simulated operator to work.
func (s *Station) attendSimulator(ctx context.Context, file *bench.File) (err error) {
	if file.Simulator == nil {
		return nil
	}
	if s.control, s.pace, err = DialSimulator(ctx, file); err != nil {
		return err
	}
	s.closers = append(s.closers, func() { _ = s.control.Close() })
	if !s.options.ByHand {
		s.background(func(ctx context.Context) { operator.Attend(ctx, s.Conn, s.Name, s.control, s.options.Log) })
	} else {
		s.hands = func(ctx context.Context, p *record.Prompt) error { return operator.Obey(ctx, s.control, p) }
	}
	return nil
}

// DialSimulator connects to a simulated bench, and returns its bench seconds per wall second.
func DialSimulator(ctx context.Context, file *bench.File) (control *hilsim.Control, pace float64, err error) {
	if control, err = hilsim.Dial(ctx, file.Simulator.Address); err != nil {
		return nil, 0, fmt.Errorf("%w; start `sard sim`, and use the bench file that it prints", err)
	}
	if pace, err = control.Speed(ctx); err != nil {
		return nil, 0, errors.Join(err, control.Close())
	}
	if pace == 0 {
		pace = math.Inf(1)
	}
	return control, pace, nil
}

// nameRadio tells a simulator whose call comes next. A call needs no prompt and carries no name,
// so without this a scene could not pick its sources by `radio`. The channel still comes by the wire.
func (s *Station) nameRadio(ctx context.Context, o *record.Order) {
	if s.control != nil && o != nil && o.Signal.Band != "" {
		// A simulator that does not answer shows up as an instrument's fault.
		_ = operator.Obey(ctx, s.control, &record.Prompt{Action: record.ActionMode, Signal: &o.Signal})
	}
}
