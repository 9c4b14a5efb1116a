package sequencer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"sard/drivers/robot"
	"sard/drivers/scpi"
	"sard/record"
)

func called(position string, channel int) record.Order {
	return record.Order{
		Purpose: record.PurposeArea, Attempt: 1, Points: []record.Point{{0, 0, 4}},
		Test: record.Test{Position: position, Channel: channel}, Placement: &record.Placement{Position: position, Phantom: "flat"},
		Signal: record.Signal{Radio: "GSM", Technology: "gsm", Band: "1900", Channel: channel},
	}
}

func keyed(position string, attempt int) record.Order {
	o := called(position, 1)
	o.Signal.Band, o.Attempt = "", attempt
	return o
}

// mustShow compares the events that begin with one of the words.
func (f *fake) mustShow(t *testing.T, words, want string) {
	t.Helper()
	shown := slices.DeleteFunc(slices.Clone(f.events), func(event string) bool {
		return !slices.Contains(strings.Fields(words), strings.Fields(event)[0])
	})
	if got := strings.Join(slices.Compact(shown), ", "); got != want {
		t.Errorf("events:\n got %s\nwant %s", got, want)
	}
}

func (f *fake) mustFinish(t *testing.T) {
	t.Helper()
	if err := f.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
}

func TestTheOperatorIsAskedOnlyWhenTheDeviceMoves(t *testing.T) {
	f := newFake(t, called("back", 1), called("back", 2), called("front", 2))
	f.mustFinish(t)
	f.mustShow(t, "prompt zero call read lift off", "off, prompt clear, prompt place, zero, call 1, read, call 2, read, "+
		"lift, off, prompt place, zero, call 2, read, lift, off")
}

func TestAVariabilityRepeatIsMountedAnew(t *testing.T) {
	repeat := called("back", 1)
	repeat.Test.Repeat = 1
	f := newFake(t, called("back", 1), repeat, repeat)
	f.mustFinish(t)
	f.mustShow(t, "prompt read", "prompt clear, prompt place, read, prompt place, read")
}

func TestANewAttemptTrustsNothingOfTheLast(t *testing.T) {
	f := newFake(t, keyed("back", 1), keyed("back", 2), keyed("back", 3))
	f.mustFinish(t)
	f.mustShow(t, "prompt zero read", "prompt clear, prompt place, zero, prompt key, read, "+
		"prompt unkey, zero, prompt key, read, prompt place, zero, prompt key, read")
	if last := f.records[len(f.records)-1].State; !strings.Contains(last.Cause, "switch it off") {
		t.Errorf("the operator is not told that the device is still on: %+v", last)
	}
}

func TestAReadingCountsOnlyIfTheCallOutlastedIt(t *testing.T) {
	f := newFake(t, called("back", 1), called("back", 1))
	f.once("check", func() error { return scpi.ErrCallDropped })
	f.mustFinish(t)
	f.mustShow(t, "call read", "call 1, read, call 1, read")
	end := slices.IndexFunc(f.records, func(b record.Body) bool { return b.OrderEnd != nil || b.Reading != nil })
	if e := f.records[end].OrderEnd; e == nil || e.Fault == nil || e.Fault.Code != "call-dropped" {
		t.Errorf("after the dropped call comes %+v", f.records[end])
	}
}

func TestAfterARobotFaultNothingMovesUntilTheOperatorConfirms(t *testing.T) {
	f := newFake(t, called("back", 1), called("back", 1))
	f.once("read", func() error {
		// A pause at the same moment must not hide the fault.
		f.once("move", func() error { return errors.Join(f.Pause(""), robot.ErrFault) })
		f.orders[1].Points = []record.Point{{9, 9, 4}}
		return nil
	})
	f.mustFinish(t)
	f.mustShow(t, "prompt held paused lift move read", "prompt clear, prompt place, move, read, move, held, prompt repair, move, read, lift")
}

func TestAFaultThatStaysEndsTheRun(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.on = func(event string) error {
		if event == "read" {
			return errors.New("readout: no reply")
		}
		return nil
	}
	if err := f.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "readout: no reply") || f.pose.Z < travelZ {
		t.Errorf("the run ended with %v, and the probe at z %g", err, f.pose.Z)
	}
}

func TestAPauseLiftsTheProbeAndResumesWithNoPrompt(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("read", func() error { return f.Pause("me") })
	f.once("paused", func() error { return f.Resume("me") })
	f.mustFinish(t)
	f.mustShow(t, "prompt read lift off pausing paused call",
		"off, prompt clear, prompt place, call 1, read, pausing, lift, off, paused, call 1, read, lift, off")
}

// Wherever a run is cut short, it ends with the probe up and the RF off, and has no verdict.
func TestEveryMomentIsSafeToStopAt(t *testing.T) {
	orders := func() []record.Order { return []record.Order{called("back", 1), keyed("front", 1), called("front", 2)} }
	whole := newFake(t, orders()...)
	whole.mustFinish(t)
	lastReading := 0
	for i, event := range whole.events {
		if event == "record reading" {
			lastReading = i
		}
	}
	for moment := range lastReading {
		for _, cause := range []string{"abort", "full disk"} {
			f := newFake(t, orders()...)
			f.on = func(event string) error {
				switch {
				case len(f.events) <= moment:
				case cause == "abort":
					f.Abort("me")
				case strings.HasPrefix(event, "record") || strings.HasPrefix(event, "stopp"):
					return errors.New(cause)
				}
				return nil
			}
			err, name := f.Run(t.Context()), fmt.Sprintf("%s at %s (%d)", cause, whole.events[moment], moment)
			if err == nil || !strings.Contains(err.Error(), cause) || slices.Contains(f.events, "record verdict") {
				t.Errorf("%s: the run ended with %v", name, err)
			}
			radio := slices.DeleteFunc(f.events, func(event string) bool { return event != "off" && !strings.HasPrefix(event, "call") })
			if f.pose.Z < travelZ || len(radio) > 0 && radio[len(radio)-1] != "off" {
				t.Errorf("%s: the probe is at z %g, after %q", name, f.pose.Z, radio)
			}
		}
	}
}

func TestAPointInTheShellIsNeverApproached(t *testing.T) {
	for _, point := range []record.Point{{0, 0, -2}, {0, 0, 0.5}, {500, 0, 4}} {
		o := called("back", 1)
		o.Points = []record.Point{point}
		f := newFake(t, o)
		f.mustFinish(t)
		f.mustShow(t, "move read", "")
		if !slices.ContainsFunc(f.records, func(b record.Body) bool { return b.OrderEnd != nil && b.OrderEnd.Fault != nil }) {
			t.Errorf("%v: the order has no fault", point)
		}
	}
}

func TestCommandsOutOfTurnAreRefused(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("prompt place", func() error {
		for _, err := range []error{f.Confirm("stale", ""), f.Confirm(resumeID, ""), f.Resume("")} {
			if err == nil {
				t.Error("a command that does not answer the prompt was taken")
			}
		}
		return nil
	})
	if f.Pause("") == nil {
		t.Error("a run that has not started was paused")
	}
	f.mustFinish(t)
}

func TestAPauseStopsTheHoming(t *testing.T) {
	f := newFake(t)
	f.unhomed = true
	f.once("home", func() error { return f.Pause("") })
	f.once("paused", func() error { return f.Resume("") })
	f.mustFinish(t)
	f.mustShow(t, "prompt home paused held", "prompt clear, home, paused, prompt clear, home")
}

func TestMeetingTheShellEndsTheRun(t *testing.T) {
	f := newFake(t, called("back", 1), called("back", 1))
	f.once("read", func() error {
		f.once("move", func() error { return errors.Join(f.Pause(""), robot.ErrTouched) })
		f.orders[1].Points = []record.Point{{9, 9, 4}}
		return nil
	})
	if err := f.Run(t.Context()); !errors.Is(err, robot.ErrTouched) {
		t.Errorf("the run ended with %v", err)
	}
	f.mustShow(t, "move read lift held paused stopped", "move, read, move, lift, stopped")
}

func TestRFThatAPredecessorLeftOnIsOffBeforeTheZero(t *testing.T) {
	f := newFake(t, keyed("back", 1))
	f.once("off", func() error { return errors.New("tester: no reply") })
	f.mustFinish(t)
	f.mustShow(t, "off prompt zero", "off, prompt clear, off, prompt place, zero, prompt key")
}

func TestALiftThatHangsDoesNotLeaveTheRFOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := newFake(t, called("back", 1))
		f.once("lift", func() error {
			time.Sleep(2 * safetyTimeout)
			return context.DeadlineExceeded
		})
		f.mustFinish(t)
		f.mustShow(t, "call lift off", "off, call 1, lift, off")
	})
}

func TestAPauseDoesNotHideALostRecord(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("record zero", func() error { return errors.Join(f.Pause(""), errors.New("full disk")) })
	f.once("paused", func() error { return f.Resume("") })
	if err := f.Run(t.Context()); err == nil || slices.Contains(f.events, "read") {
		t.Errorf("the run went on without its zero, and ended with %v", err)
	}
}

func TestAShutdownIsNamedAsTheCause(t *testing.T) {
	f := newFake(t, called("back", 1))
	ctx, cancel := context.WithCancel(t.Context())
	f.once("read", func() error { cancel(); return nil })
	if err := f.Run(ctx); err == nil || !strings.HasPrefix(f.records[len(f.records)-1].State.Cause, "sard was shut down") {
		t.Errorf("the run ended with %v", err)
	}
}
