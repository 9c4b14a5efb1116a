package station

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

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
// so without this a scene could not pick its sources by their names. The channel still comes by the wire.
func (r *recorder) nameRadio(ctx context.Context, body record.Body) {
	var signal record.Signal
	switch {
	case body.Order != nil:
		signal, r.log = body.Order.Signal, body.Order.Log
	case body.Cue != nil && !r.log.ByOperator:
		signal = r.log.Parts[r.log.Requests[body.Cue.Request].Part].Signal
	}
	if control := r.station.control; control != nil && signal.Band != "" {
		// A simulator that does not answer shows up as an instrument's fault.
		_ = operator.Obey(ctx, control, &record.Prompt{Action: record.ActionMode, Signal: &signal})
	}
}

// strangersInScene names the radios, antennas, states, modes and positions that a scene has and the campaign lacks, since
// their sources stay silent.
func strangersInScene(scene *hilsim.Scene, tests []plan.Row, ports map[string]string) (warnings []string) {
	// Names are kept for each radio, and under "" for all.
	type kind struct{ key, radio string }
	known := map[kind]map[string]bool{}
	add := func(key, radio, name string) {
		for _, k := range []kind{{key, radio}, {key, ""}} {
			if known[k] == nil {
				known[k] = map[string]bool{}
			}
			if name != "" {
				known[k][name] = true
			}
		}
	}
	for _, row := range tests {
		add("radio", "", row.Radio)
		add("antenna", row.Radio, cmp.Or(row.Antenna, ports[row.Radio]))
		add("state", row.Radio, row.State)
		add("mode", row.Radio, row.Mode)
		add("position", "", row.Position)
	}
	check := func(key, radio, name string) {
		// A radio that the campaign lacks has its own warning.
		if names, ok := known[kind{key, radio}]; ok && name != "" && !names[name] {
			warnings = append(warnings, fmt.Sprintf("the campaign has no %s %q, so the scene's source for it is silent; %s",
				strings.TrimSpace(radio+" "+key), name, problem.Suggest(name, slices.Sorted(maps.Keys(names)))))
		}
	}
	for _, source := range scene.Sources {
		check("radio", "", source.Radio)
		check("antenna", source.Radio, source.Antenna)
		check("state", source.Radio, source.State)
		check("mode", source.Radio, source.Mode)
		for _, position := range append([]string{source.Position}, source.Positions...) {
			if position != "*" && position != "dipole" {
				check("position", "", position)
			}
		}
	}
	slices.Sort(warnings)
	return slices.Compact(warnings)
}
