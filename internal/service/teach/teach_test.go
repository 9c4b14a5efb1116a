package teach

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/drivers/robot"
	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/input/phantom"
	"sard/internal/service/instruments"
)

var unpaced = math.Inf(1)

// simulated is the built-in bench on a simulator whose probe must meet nothing.
func simulated(t *testing.T, scene hilsim.Scene) *bench.File {
	t.Helper()
	file, err := bench.Load(bench.Sim)
	if err != nil {
		t.Fatal(err)
	}
	sim, err := instruments.SimulateFor(t.Context(), file, &scene, hilsim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		sim.Close()
		if len(sim.Contacts()) > 0 {
			t.Errorf("contacts: %+v", sim.Contacts())
		}
	})
	return file
}

func raised(mm float64) hilsim.Scene {
	return hilsim.Scene{Seed: 3, Bench: hilsim.Figures{ShellRaisedMM: mm}}
}

func run(ctx context.Context, file *bench.File, o Options) (*Result, error) {
	o.AboveMM, o.BelowMM = max(o.AboveMM, 3), 3
	lesson, err := Plan(file, o)
	if err != nil {
		return nil, err
	}
	return lesson.Run(ctx, unpaced)
}

type anywhere struct{}

func (anywhere) Check(_, _ robot.Pose) error { return nil }

// pendant is a second client of the robot.
func pendant(t *testing.T, file *bench.File) *robot.Robot {
	t.Helper()
	r, err := robot.Open(t.Context(), file.Robot, robot.Options{Obstacle: anywhere{}, Pace: unpaced})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = r.Close() })
	return r
}

// jogger answers each prompt to jog by taking the probe to the next point, over the rims.
func jogger(t *testing.T, file *bench.File, points ...robot.Pose) func(context.Context, string) error {
	r := pendant(t, file)
	return func(ctx context.Context, text string) error {
		if !strings.Contains(text, "Jog") {
			return nil
		}
		lifted, err := r.Pose(ctx)
		over, to := points[0], points[0]
		lifted.Z, over.Z, points = 300, 300, points[1:]
		for _, next := range []robot.Pose{lifted, over, to} {
			if err == nil {
				_, err = r.Move(ctx, next, 50)
			}
		}
		return err
	}
}

func upright(x, y, z float64) robot.Pose { return robot.Pose{X: x, Y: y, Z: z, C: 180} }

func mustBeAt(t *testing.T, result *Result, err error, want [3][3]float64, raisedMM float64) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range result.TaughtMM {
		if math.Hypot(got[0]-want[i][0], got[1]-want[i][1]) > 0.15 || math.Abs(got[2]-want[i][2]-raisedMM) > 0.06 {
			t.Errorf("point %d is at %v, not %g mm above %v", i+1, got, raisedMM, want[i])
		}
	}
}

func TestTheSearchFindsAShellThatHasMoved(t *testing.T) {
	for index, mm := range []float64{1.7, -1.2, 0.4} {
		file := simulated(t, raised(mm))
		result, err := run(t.Context(), file, Options{Phantom: file.Phantoms[index].Name})
		mustBeAt(t, result, err, file.Phantoms[index].TaughtMM, mm)
		if len(result.ResidualsMM) != 4 {
			t.Errorf("residuals: %v", result.ResidualsMM)
		}
	}
}

func TestJoggingTeachesAMeshInAFrameOfItsOwn(t *testing.T) {
	file := simulated(t, raised(0))
	inMesh := func(x, y, z float64) [3]float64 { return [3]float64{z + 7, x - 300, y} }
	mesh := phantom.HeadLike(phantom.HeadLikeLeft)
	for i := range mesh {
		for j, v := range mesh[i] {
			p := inMesh(v.X, v.Y, v.Z)
			mesh[i][j].X, mesh[i][j].Y, mesh[i][j].Z = p[0], p[1], p[2]
		}
	}
	stl, err := os.Create(filepath.Join(t.TempDir(), "own.stl"))
	if err != nil || errors.Join(phantom.WriteSTL(stl, "", mesh), stl.Close()) != nil {
		t.Fatal("the mesh was not written: ", err)
	}
	head := &file.Phantoms[1]
	*head = phantom.Config{
		Name: head.Name, Shape: phantom.Mesh, STL: stl.Name(), ReachMM: head.ReachMM, OriginMM: inMesh(0, 0, 0), XTowardsMM: inMesh(100, 0, 25),
		MarksMM: [3][3]float64{inMesh(0, -50, 12.5), inMesh(160, 0, 64), inMesh(0, 50, 12.5)},
	}
	result, err := run(t.Context(), file, Options{
		Phantom: head.Name, Jog: true, Ask: jogger(t, file, upright(250, 150, 65), upright(410, 200, 117), upright(250, 250, 65)),
	})
	mustBeAt(t, result, err, [3][3]float64{{250, 150, 62.5}, {410, 200, 114}, {250, 250, 62.5}}, 0)
}

func TestJoggingWithNoTouchInputTakesThePoses(t *testing.T) {
	file := simulated(t, hilsim.Scene{Ideal: true})
	file.Robot.Touch = nil
	leaning := robot.Pose{X: 400, Y: -250, Z: 60, B: 10, C: 180}
	result, err := run(t.Context(), file, Options{
		Phantom: "flat", Jog: true,
		Ask: jogger(t, file, leaning, upright(400, -250, 50.01), upright(600, -250, 50.01), upright(400, -100, 50.01)),
	})
	mustBeAt(t, result, err, [3][3]float64{{400, -250, 50}, {600, -250, 50}, {400, -100, 50}}, 0)
}

func TestARealBenchMovesOnlyAfterItsSensorIsTriedAndTheOperatorWarned(t *testing.T) {
	file := simulated(t, raised(0))
	file.Simulator = nil
	hand := pendant(t, file)
	if err := errors.Join(hand.Enable(t.Context()), hand.Home(t.Context())); err != nil {
		t.Fatal(err)
	}
	heights, errDeclined := []float64{50.15, 280}, errors.New("declined")
	_, err := run(t.Context(), file, Options{Phantom: "flat", Ask: func(ctx context.Context, text string) (err error) {
		if len(heights) == 0 {
			return fmt.Errorf("%w: %s", errDeclined, text)
		}
		_, err = hand.Move(ctx, upright(400, -250, heights[0]), 50)
		heights = heights[1:]
		return err
	}})
	pose, _ := hand.Pose(t.Context())
	if !errors.Is(err, errDeclined) || !strings.Contains(err.Error(), "full speed to 3 mm above") ||
		pose.Z < 279 {
		t.Errorf("at %v: %v", pose, err)
	}
}

func TestWhatCannotBeTrustedIsRefused(t *testing.T) {
	for want, c := range map[string]struct {
		raisedMM float64
		spoil    func(*bench.File, *Options)
	}{
		"no surface was found": {-4, func(*bench.File, *Options) {}},
		"tripped already":      {2.87, func(*bench.File, *Options) {}},
		"mm from the taught surface": {0, func(f *bench.File, o *Options) {
			o.Phantom, f.Phantoms[1].Shape, f.Phantoms[1].ReachMM.Max[0] = "left-head", phantom.HeadLikeRight, 60
		}},
		"does not follow the sensor": {0, func(f *bench.File, o *Options) {
			f.Simulator, o.Ask = nil, func(context.Context, string) error { return nil }
		}},
		"no `touch` input":    {0, func(f *bench.File, _ *Options) { f.Robot.Touch = nil }},
		"does not say":        {0, func(f *bench.File, _ *Options) { f.Phantoms[0].TaughtMM = [3][3]float64{} }},
		`did you mean "flat"`: {0, func(_ *bench.File, o *Options) { o.Phantom = "falt" }},
	} {
		t.Run(want, func(t *testing.T) {
			scene, o := raised(c.raisedMM), Options{Phantom: "flat"}
			scene.Ideal = true
			file := simulated(t, scene)
			c.spoil(file, &o)
			if _, err := run(t.Context(), file, o); err == nil || !strings.Contains(err.Error(), want) {
				t.Error(err)
			}
			if pose, err := pendant(t, file).Pose(t.Context()); err != nil || pose.Z < file.TravelZMM {
				t.Errorf("the probe was left at %v, %v", pose, err)
			}
		})
	}
}

func TestFaultsCauseNoContactAndNoWrongResult(t *testing.T) {
	for _, kind := range []string{"shifted-address", "swapped-words", "ignored-write", "dropped-link", "emergency-stop"} {
		scene := raised(1)
		// Spread over the last steps of the first search.
		for after := 380; after < 500; after += 23 {
			scene.Faults = append(scene.Faults, hilsim.Fault{Kind: kind, Device: "robot", AfterRequests: after})
		}
		file := simulated(t, scene)
		if result, err := run(t.Context(), file, Options{Phantom: "flat"}); !errors.Is(err, robot.ErrFault) {
			mustBeAt(t, result, err, file.Phantoms[0].TaughtMM, 1)
		}
	}
}
