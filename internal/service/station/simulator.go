package station

import (
	"context"
	"fmt"
	"maps"
	"slices"

	hilsim "sard/hil-sim"
	"sard/internal/base/problem"
	"sard/internal/input/bench"
	"sard/internal/plan"
	"sard/internal/service/instruments"
	"sard/internal/trial/operator"
	"sard/record"
)

func (s *Station) startSimulator(ctx context.Context, file *bench.File) (err error) {
	o := s.options.Sim
	o.Log = s.options.Log
	s.Sim, err = instruments.SimulateFor(ctx, file, s.options.Scene, o)
	if err != nil {
		return InputError{err}
	}
	s.closers = append(s.closers, s.Sim.Close)
	return nil
}

// attendSimulator takes the simulator's pace, and sets the simulated operator to work.
func (s *Station) attendSimulator(ctx context.Context, file *bench.File) (err error) {
	if file.Simulator == nil {
		return nil
	}
	s.control, s.pace, err = instruments.DialSimulator(ctx, file)
	if err != nil {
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

// nameRadio tells a simulator whose call comes next. A call needs no prompt and carries no name,
// so without this a scene could not pick its sources by `radio`. The channel still comes by the wire.
func (s *Station) nameRadio(ctx context.Context, o *record.Order) {
	if s.control != nil && o != nil && o.Signal.Band != "" {
		// A simulator that does not answer shows up as an instrument's fault.
		_ = operator.Obey(ctx, s.control, &record.Prompt{Action: record.ActionMode, Signal: &o.Signal})
	}
}

// strangersInScene names the radios and positions that a scene has and the campaign lacks, since
// their sources stay silent.
func strangersInScene(scene *hilsim.Scene, tests []plan.Row) (warnings []string) {
	radios, positions := map[string]bool{}, map[string]bool{}
	for _, row := range tests {
		radios[row.Radio], positions[row.Position] = true, true
	}
	check := func(key, name string, known map[string]bool) {
		if name != "" && !known[name] {
			warnings = append(warnings, fmt.Sprintf("the campaign has no %s %q, so the scene's source for it is silent; %s",
				key, name, problem.Suggest(name, slices.Sorted(maps.Keys(known)))))
		}
	}
	for _, source := range scene.Sources {
		check("radio", source.Radio, radios)
		for _, position := range append([]string{source.Position}, source.Positions...) {
			if position != "*" && position != "dipole" {
				check("position", position, positions)
			}
		}
	}
	slices.Sort(warnings)
	return slices.Compact(warnings)
}
