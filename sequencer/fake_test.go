package sequencer

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"sard/drivers/probe"
	"sard/drivers/robot"
	"sard/drivers/scpi"
	"sard/internal/input/phantom"
	released "sard/internal/phantom"
	"sard/record"
)

const shellZ, travelZ = 50, 200

// fake is a bench, its operator and a post-processor that gives a fixed list of orders. All of it
// runs on the sequencer's goroutine, and it notes what happens as a list of events.
type fake struct {
	*Sequencer
	events []string
	// on is called after each event, and what it returns is the error of that step.
	on      func(event string) error
	pose    robot.Pose
	unhomed bool
	// unattended leaves the prompts unanswered.
	unattended bool
	orders     []record.Order
	records    []record.Body
}

func newFake(t *testing.T, orders ...record.Order) *fake {
	t.Helper()
	layout := phantom.Layout{TravelZMM: travelZ, Phantoms: []phantom.Config{{
		Name: "flat", Shape: "flat", TaughtMM: [3][3]float64{{0, 0, shellZ}, {100, 0, shellZ}, {0, 100, shellZ}},
	}}}
	layout.Phantoms[0].ReachMM.Min, layout.Phantoms[0].ReachMM.Max = [2]float64{-100, -100}, [2]float64{100, 100}
	if err := layout.Load(""); err != nil {
		t.Fatal(err)
	}
	cell, err := phantom.NewCell(layout, phantom.Probe{TipRadiusMM: 1.25, SensorOffsetMM: 1}, [3]float64{0, 0, 180})
	if err != nil {
		t.Fatal(err)
	}
	f := &fake{orders: orders, pose: robot.Pose{Z: travelZ, C: 180}, on: func(string) error { return nil }}
	f.Sequencer = New(Bench{Robot: f, Readout: f, Tester: f, Cell: &released.Cell{Cell: cell}, SpeedMMS: 50}, f)
	return f
}

func (f *fake) do(ctx context.Context, format string, args ...any) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	f.events = append(f.events, fmt.Sprintf(format, args...))
	return f.on(f.events[len(f.events)-1])
}

// once makes the first event of this name call act.
func (f *fake) once(name string, act func() error) {
	before, done := f.on, false
	f.on = func(event string) error {
		if event == name && !done {
			done = true
			return act()
		}
		return before(event)
	}
}

func (*fake) Enable(context.Context) error               { return nil }
func (f *fake) Homed(context.Context) (bool, error)      { return !f.unhomed, nil }
func (f *fake) Stop(ctx context.Context) error           { return f.do(ctx, "stop") }
func (*fake) Ready(context.Context) error                { return nil }
func (f *fake) Pose(context.Context) (robot.Pose, error) { return f.pose, nil }
func (f *fake) Check(ctx context.Context) error          { return f.do(ctx, "check") }
func (f *fake) Off(ctx context.Context) error            { return f.do(ctx, "off") }
func (f *fake) Connect(c context.Context, call scpi.Call) error {
	return f.do(c, "call %d", call.Channel)
}

func (f *fake) Move(ctx context.Context, to robot.Pose, _ float64) (robot.Pose, error) {
	name := "move"
	if to.Z >= travelZ && f.pose.Z < travelZ {
		name = "lift"
	}
	err := f.do(ctx, "%s", name)
	if err == nil {
		f.pose = to
	}
	return f.pose, err
}

func (f *fake) Zero(ctx context.Context) (probe.Reading, error) {
	return probe.Reading{}, f.do(ctx, "zero")
}

func (f *fake) Read(ctx context.Context, _ time.Duration) (probe.Reading, error) {
	return probe.Reading{}, f.do(ctx, "read")
}

func (f *fake) Decide(ctx context.Context) (record.Body, error) {
	switch {
	case ctx.Err() != nil:
		return record.Body{}, ctx.Err()
	case len(f.orders) == 0:
		return record.Body{Verdict: &record.Verdict{Outcome: record.OutcomePass}}, nil
	}
	return record.Body{Order: &f.orders[0]}, nil
}

func (f *fake) Append(_ context.Context, body record.Body) error {
	event := "record " + string(body.Which())
	switch {
	case body.Prompt != nil:
		event = "prompt " + string(body.Prompt.Action)
	case body.State != nil:
		event = string(body.State.To)
	case body.OrderEnd != nil:
		f.orders = f.orders[1:]
	}
	if err := f.do(context.Background(), "%s", event); err != nil {
		return err
	}
	f.records = append(f.records, body)
	if body.Prompt != nil && !f.unattended {
		return f.Confirm(body.Prompt.ID, "")
	}
	return nil
}

func (f *fake) Home(ctx context.Context) error {
	err := errors.Join(f.do(ctx, "home"), ctx.Err())
	f.unhomed = err != nil
	return err
}

type silentMeter struct{}

func (silentMeter) Zero(context.Context) error                           { return nil }
func (silentMeter) AverageDBm(context.Context, float64) (float64, error) { return -60, nil }
