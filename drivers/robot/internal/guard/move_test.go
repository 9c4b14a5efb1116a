package guard

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
)

// touching is a robot whose surface sensor has tripped.
type touching struct{ *fake }

func (touching) State(context.Context) (State, error) {
	return State{Enabled: true, Homed: true, Touched: true}, nil
}

func TestAProbeOnTheShellMayNotRiseAtASlant(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := &fake{}
		g := guardOf(f)
		g.controller, f.pose = touching{f}, target
		if _, err := g.Move(t.Context(), Pose{X: 20, Z: target.Z + 1}, 50); !errors.Is(err, ErrTouched) || slices.Contains(f.given, Start) {
			t.Errorf("gave %v: %v", f.given, err)
		}
	})
}

// tilting is a robot that keeps to its line, but leans by 20° on the way.
type tilting struct{ *fake }

func (r tilting) Pose(ctx context.Context) (Pose, error) {
	pose, err := r.fake.Pose(ctx)
	if r.moving {
		pose.B = 20
	}
	return pose, err
}

func TestAProbeThatTiltsOnItsWayIsStopped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := &fake{haltsOn: Stop}
		g := guardOf(f)
		g.controller = tilting{f}
		if _, err := g.Move(t.Context(), target, 50); !errors.Is(err, ErrFault) || !slices.Contains(f.given, Stop) || f.pose == target {
			t.Errorf("gave %v, and reached %v: %v", f.given, f.pose, err)
		}
	})
}
