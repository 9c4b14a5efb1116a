package sequencer

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"sard/drivers/robot"
	"sard/record"
)

// mustRecord compares the state records, each written as its state and its alarm.
func (f *fake) mustRecord(t *testing.T, want string) {
	t.Helper()
	var states []string
	for _, body := range f.records {
		if body.State != nil {
			states = append(states, strings.TrimSpace(fmt.Sprint(body.State.To, " ", body.State.Alarm)))
		}
	}
	if got := strings.Join(states, ", "); got != want {
		t.Errorf("states:\n got %s\nwant %s", got, want)
	}
}

// failSecondMove has the move to a second order end in fail's error, with the probe down.
func failSecondMove(t *testing.T, fail func(*fake) error) *fake {
	second := called("back", 1)
	second.Points = []record.Point{{9, 9, 4}}
	f := newFake(t, called("back", 1), second)
	f.once("read", func() error {
		f.once("move", func() error { return fail(f) })
		return nil
	})
	return f
}

func TestAnUnconfirmedStopOutranksWhatEndsTheRun(t *testing.T) {
	for _, cause := range []error{context.Canceled, ErrAborted, robot.ErrTouched} {
		ctx, cancel := context.WithCancelCause(t.Context())
		f := failSecondMove(t, func(*fake) error {
			if !errors.Is(cause, robot.ErrTouched) {
				cancel(cause)
			}
			return errors.Join(robot.ErrStopUnconfirmed, cause)
		})
		err := f.Run(ctx)
		cancel(nil)
		if !errors.Is(err, cause) || AlarmOf(err) != record.AlarmStopUnconfirmed {
			t.Errorf("%v: the run ended with %v", cause, err)
		}
		f.mustRecord(t, "starting, running, stopping stop-unconfirmed, stopped stop-unconfirmed")
		f.mustShow(t, "read lift off", "off, read, off")
	}
}

func TestAnUnconfirmedStopTurnsAPauseIntoAHoldUntilAStopIsConfirmed(t *testing.T) {
	f := failSecondMove(t, func(f *fake) error {
		f.once("stop", func() error { return errors.New("no reply") })
		return errors.Join(f.Pause(""), robot.ErrStopUnconfirmed, paused{})
	})
	f.mustFinish(t)
	f.mustRecord(t, "starting, running, held stop-unconfirmed, held stop-unconfirmed, running probe-not-lifted, running, finished")
	f.mustShow(t, "stop prompt move lift", "stop, prompt clear, prompt place, move, prompt repair, stop, prompt repair, stop, move, lift")
}

func TestAStopThatFailsAtTheStartHoldsTheRunAndOutlastsAnAbort(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("stop", func() error { return robot.ErrStopUnconfirmed })
	f.once("held", func() error { f.Abort("me"); return nil })
	f.unattended = true
	if err := f.Run(t.Context()); !errors.Is(err, ErrAborted) || !errors.Is(err, robot.ErrStopUnconfirmed) {
		t.Errorf("the run ended with %v", err)
	}
	f.mustRecord(t, "starting, held stop-unconfirmed, stopping stop-unconfirmed, stopped stop-unconfirmed")
	f.mustShow(t, "stop held move", "stop, held, stop")
}

func TestAnIgnoredStopIsNotHiddenByAnAbort(t *testing.T) {
	f := failSecondMove(t, func(f *fake) error { f.Abort("me"); return robot.ErrStopIgnored })
	if err := f.Run(t.Context()); !errors.Is(err, robot.ErrStopIgnored) || AlarmOf(err) != record.AlarmProbeNotLifted {
		t.Errorf("the run ended with %v", err)
	}
}

func TestAVerdictStandsWithTheProbeDown(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("lift", func() error { return robot.ErrFault })
	f.mustFinish(t)
	f.mustRecord(t, "starting, running, running probe-not-lifted, finished probe-not-lifted")
	if !errors.Is(f.Unsafe(), ErrProbeNotLifted) || !slices.Contains(f.events, "record verdict") {
		t.Errorf("%v after %q", f.Unsafe(), f.events)
	}
}

func TestALiftThatFailsInAHoldRaisesTheAlarm(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("read", func() error { return errors.New("readout: no reply") })
	f.once("lift", func() error { return errors.New("robot: no reply") })
	f.mustFinish(t)
	f.mustRecord(t, "starting, running, held, held probe-not-lifted, running probe-not-lifted, running, finished")
}

func TestAnInheritedAlarmStandsUntilTheOperatorConfirms(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.InheritAlarm(record.AlarmStopUnconfirmed)
	f.mustFinish(t)
	f.mustRecord(t, "starting stop-unconfirmed, running, finished")
	if prompt := f.records[1].Prompt; !strings.HasPrefix(prompt.Text, "Press the emergency stop") {
		t.Errorf("the first prompt is %+v", prompt)
	}
}

func TestAProbeThatAPredecessorLeftDownRaisesTheAlarmIfItStaysThere(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.pose.Z, f.unattended = shellZ+3, true
	ctx, cancel := context.WithCancel(t.Context())
	f.once("prompt "+string(record.ActionClear), func() error { cancel(); return nil })
	if err := f.Run(ctx); !errors.Is(err, ErrProbeNotLifted) || slices.Contains(f.events, "lift") {
		t.Errorf("%v, after %v", err, f.events)
	}
	f.mustRecord(t, "starting, stopping, stopped probe-not-lifted")
}
