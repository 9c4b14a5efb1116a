package drivers_test

import (
	"errors"
	"math"
	"testing"

	"sard/drivers/robot"
	hilsim "sard/hil-sim"
)

var gantry = hilsim.Options{Robot: "grbl"}

func TestAGantryFindsItsLostSteps(t *testing.T) {
	t.Parallel()
	b := start(t, gantry)
	r := b.robot()
	for _, lostMM := range [][3]float64{{0.05, 0, 0}, {0, -0.3, 0}, {0, 0, 1.2}, {-2, 0.5, -0.15}} {
		must(t, b.Inject(hilsim.Fault{Kind: "lost-steps", LostMM: lostMM}), b.move(r, higher))
		offMM, err := r.CheckSteps(t.Context())
		if errors.Is(err, robot.ErrLostSteps) == (lostMM[0] == 0.05) {
			t.Errorf("%v: %v", lostMM, err)
		}
		for axis, mm := range offMM {
			if math.Abs(mm-lostMM[axis]) > 0.03 {
				t.Errorf("found %v, not %v", offMM, lostMM)
			}
		}
		if err == nil { // undo it, since the gantry will not home
			must(t, b.Inject(hilsim.Fault{Kind: "lost-steps", LostMM: [3]float64{-0.05, 0, 0}}), b.move(r, robot.Pose{X: 700, Y: 300, Z: 300, C: 180}))
		} else if _, poseErr := r.Pose(t.Context()); poseErr == nil || b.move(r, higher) == nil {
			t.Error("it went on without homing")
		}
		must(t, r.Enable(t.Context()), r.Home(t.Context()))
		b.leaveHome(r)
	}
}

func TestAGantryThatIsFarOffIsFoundToo(t *testing.T) {
	t.Parallel()
	for _, lostMM := range []float64{-20, 20} {
		b := start(t, gantry)
		r := b.robot()
		must(t, b.Inject(hilsim.Fault{Kind: "lost-steps", LostMM: [3]float64{lostMM, 0, 0}}), b.move(r, higher))
		if _, err := r.CheckSteps(t.Context()); !errors.Is(err, robot.ErrFault) {
			t.Errorf("%g mm: %v", lostMM, err)
		}
	}
}
