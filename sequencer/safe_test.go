package sequencer

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"sard/drivers/robot"
	"sard/record"
)

// mustWarnBeforeHoming fails unless the robot homed once, and the last prompt before that said that it would.
func (f *fake) mustWarnBeforeHoming(t *testing.T) {
	t.Helper()
	homing := slices.Index(f.events, "home")
	if homing < 0 {
		t.Fatalf("the robot never homed: %q", f.events)
	}
	asked := slices.DeleteFunc(slices.Clone(f.events[:homing]), func(event string) bool { return !strings.HasPrefix(event, "prompt") })
	prompts := slices.DeleteFunc(slices.Clone(f.records), func(body record.Body) bool { return body.Prompt == nil })
	if text := prompts[len(asked)-1].Prompt.Text; !strings.Contains(text, "It will home first") {
		t.Errorf("the robot homed after the prompt %q", text)
	}
}

func TestAReferenceLostAfterThePromptIsNotHomedWithoutAWarning(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("prompt clear", func() error {
		f.unhomed = true
		return nil
	})
	f.mustFinish(t)
	f.mustWarnBeforeHoming(t)
}

func TestAReferenceLostInAPauseIsNotHomedWithoutAWarning(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("read", func() error { return f.Pause("") })
	f.once("paused", func() error {
		f.unhomed = true
		return f.Resume("")
	})
	f.mustFinish(t)
	f.mustWarnBeforeHoming(t)
}

// lostPose is a robot that cannot say where it is.
type lostPose struct{ *fake }

func (lostPose) Pose(context.Context) (robot.Pose, error) { return robot.Pose{}, robot.ErrFault }

func TestAProbeThatCannotBeFoundAtTheStartCountsAsDown(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.bench.Robot = lostPose{f}
	f.Abort("")
	if err := f.Run(t.Context()); !errors.Is(err, ErrProbeNotLifted) {
		t.Errorf("the run ended with %v", err)
	}
}

// unwatched is a log whose records reach nobody.
type unwatched struct{ *fake }

func (unwatched) Ready(context.Context) error { return errors.New("no NATS") }

func TestTheProbeStaysUpWhileNobodyCanWatch(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.log = unwatched{f}
	if err := f.Run(t.Context()); err == nil {
		t.Error("the run finished")
	}
	f.mustShow(t, "move read", "")
}

func TestAProbeJustBelowTheTravelHeightIsLiftedBeforeTheDeviceIsPlaced(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.pose.Z = travelZ - 1
	f.mustFinish(t)
	f.mustShow(t, "prompt lift", "prompt clear, lift, prompt place, lift")
}

func TestRFThatStaysOnIsToldBeforeTheVerdictAndIsAnError(t *testing.T) {
	f := newFake(t, called("back", 1))
	f.once("read", func() error {
		f.once("off", func() error { return errors.New("the tester is silent") })
		return nil
	})
	if err := f.Run(t.Context()); !errors.Is(err, ErrRFNotOff) || !strings.Contains(err.Error(), "the tester is silent") {
		t.Errorf("the run ended with %v", err)
	}
	if last := f.events[len(f.events)-3:]; !slices.Equal(last, []string{"held", "record verdict", "finished"}) {
		t.Errorf("the last events are %q", last)
	}
}
