package guard

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

var (
	parked  = Pose{Z: 100}
	target  = Pose{Z: 50}
	errLink = errors.New("no reply")
)

// fake is a robot with no protocol, which descends 1 mm at each read of its pose.
type fake struct {
	pose, target Pose
	moving       bool
	// haltsOn is the command that ends a move; Start stands for none.
	haltsOn                  Command
	hidesMotion, missesStart bool
	linkErr                  error
	given                    []Command
}

func (*fake) Identify(context.Context) error         { return nil }
func (*fake) Touched(context.Context) (bool, error)  { return false, nil }
func (*fake) Explain(context.Context) []string       { return nil }
func (*fake) Round(m Move) (Move, error)             { m.Target.Z = math.Round(m.Target.Z); return m, nil }
func (*fake) Started(context.Context) error          { return nil }
func (*fake) Release(context.Context, Command) error { return nil }

func (f *fake) State(context.Context) (State, error) {
	return State{Moving: f.moving && !f.hidesMotion, Enabled: true, Homed: true}, f.linkErr
}

func (f *fake) Pose(context.Context) (Pose, error) {
	if f.moving {
		f.pose.Z--
		f.moving = f.pose != f.target
	}
	return f.pose, f.linkErr
}

func (f *fake) Start(_ context.Context, m Move) (bool, error) {
	f.given, f.target, f.moving, f.missesStart = append(f.given, Start), m.Target, !f.missesStart, false
	return false, nil
}

func (f *fake) Give(_ context.Context, c Command) error {
	f.given, f.moving = append(f.given, c), f.moving && c != f.haltsOn
	return f.linkErr
}

type floorZ float64

func (z floorZ) Check(_, to Pose) error {
	if to.Z < float64(z) {
		return errors.New("below the floor")
	}
	return nil
}

func guardOf(f *fake) *Guard {
	f.pose = parked
	return New(f, Settings{
		SpeedMMS: 50, AccelerationMMS2: 200, ToleranceMM: 0.3, ToleranceDeg: 0.5, StrayMM: 0.6, StallMS: 2000,
		MaxMM: [3]float64{100, 100, 100}, CheckPath: floorZ(10.2).Check,
	})
}

func TestTheEnvelopeJudgesTheRoundedTarget(t *testing.T) {
	f := &fake{}
	g := guardOf(f)
	if _, err := g.Move(t.Context(), Pose{Z: 10.4}, 50); !errors.Is(err, ErrEnvelope) {
		t.Errorf("rounded into the floor: %v", err)
	}
	g.CheckPath = nil
	if _, err := g.Move(t.Context(), target, 50); !errors.Is(err, ErrEnvelope) || len(f.given) > 0 {
		t.Errorf("with no obstacle, gave %v: %v", f.given, err)
	}
}

func TestAnUncertainStartIsRepeatedOnlyIfItWasMissed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for missed, want := range map[bool][]Command{false: {Start}, true: {Start, Start}} {
			f := &fake{missesStart: missed}
			if got, err := guardOf(f).Move(t.Context(), target, 50); got != target || err != nil || !slices.Equal(f.given, want) {
				t.Errorf("missed %v: reached %v after %v: %v", missed, got, f.given, err)
			}
		}
	})
}

func TestACancelledMoveSaysHowItsStopWent(t *testing.T) {
	escalated := []Command{Start, Stop, Stop, Reset, Disable}
	for name, c := range map[string]struct {
		robot                fake
		unconfirmed, ignored bool
		given                []Command
	}{
		"obeyed":             {fake{haltsOn: Stop}, false, false, []Command{Start, Stop}},
		"halted by disable":  {fake{haltsOn: Disable}, false, true, escalated},
		"never obeyed":       {fake{}, true, false, escalated},
		"only the bit falls": {fake{hidesMotion: true}, true, false, escalated},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
			defer cancel()
			_, err := guardOf(&c.robot).Move(ctx, Pose{Z: 11}, 50)
			if !errors.Is(err, context.DeadlineExceeded) || !slices.Equal(c.robot.given, c.given) ||
				errors.Is(err, ErrStopUnconfirmed) != c.unconfirmed || errors.Is(err, ErrStopIgnored) != c.ignored {
				t.Errorf("%s: gave %v: %v", name, c.robot.given, err)
			}
		})
	}
}

func TestAStopOverALostLinkIsUnconfirmed(t *testing.T) {
	if _, err := guardOf(&fake{linkErr: errLink}).Move(t.Context(), target, 50); !errors.Is(err, ErrStopUnconfirmed) {
		t.Error(err)
	}
}

func TestASecondMoveIsRefusedAndClosingReportsTheStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, moved := guardOf(&fake{}), make(chan error)
		go func() {
			_, err := g.Move(t.Context(), target, 50)
			moved <- err
		}()
		synctest.Wait()
		if _, err := g.Move(t.Context(), parked, 50); !errors.Is(err, errBusy) {
			t.Errorf("a second move: %v", err)
		}
		if err := g.StopIfBusy(t.Context()); !errors.Is(err, ErrStopUnconfirmed) || !errors.Is(<-moved, context.Canceled) {
			t.Error(err)
		}
	})
}
