package instruments

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"sard/configs/benches"
	"sard/drivers/robot"
	hilsim "sard/hil-sim"
	"sard/internal/base/geometry"
	"sard/internal/input/bench"
	released "sard/internal/phantom"
	"sard/record"
	"sard/sequencer"
)

// load reads the built-in simulated bench with pairs of replacements made.
func load(t *testing.T, pairs ...string) (*bench.File, error) {
	data, err := benches.Files.ReadFile("sim.yaml")
	if err != nil {
		return nil, err
	}
	text, path := string(data), filepath.Join(t.TempDir(), "bench.yaml")
	for pair := range slices.Chunk(pairs, 2) {
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		return nil, err
	}
	return bench.Load(path)
}

func TestASecondLockIsRefused(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	f := &bench.File{}
	f.Robot.Address = t.Name()
	for range 2 { // the second time, the lock's file is there already
		lock, err := Lock(f)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Lock(f); err == nil || !strings.Contains(err.Error(), "another sard") || lock.Close() != nil {
			t.Error(err)
		}
	}
}

func TestDiagnoseNamesEachTrouble(t *testing.T) {
	now := time.Date(2026, 3, 10, 12, 0, 0, 0, time.UTC)
	f, err := load(t,
		"serial: SIM-0001", "serial: SIM-0001\n  calibrated: 2025-03-01\n  expires: 2026-03-01",
		"temperature_c: 22", "temperature_c: 22\n    measured: 2026-03-08",
		"conductivity_s_m: 1.80", "conductivity_s_m: 1.926",
		"sar_10g: 1.94}", "sar_10g: 1.94, expires: 2026-03-20}",
		"max: [280, 180]", "max: [480, 180]",
		"[[550, 200, 50], [650, 200, 75], [550, 250, 62.5]]", "[[0, 0, 0], [0, 0, 0], [0, 0, 0]]")
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range []record.Check{
		{FreqMHz: 835, Passed: true}, {FreqMHz: 2450}, {FreqMHz: 2450, Passed: true}, {FreqMHz: 900, Reason: "12 % low"},
	} {
		c.Run, c.Probe, c.Time = strconv.Itoa(i), "SIM-0001", now.Add(time.Duration(10*i-30)*time.Hour)
		if err := bench.AddCheck(f.ChecksPath(), c); err != nil {
			t.Fatal(err)
		}
	}
	sim, err := SimulateFor(t.Context(), f, &hilsim.Scene{
		Bench: hilsim.Figures{OffsetUV: new(900.0)}, Faults: []hilsim.Fault{{Kind: "emergency-stop"}, {Kind: "unplug", Device: "meter"}},
	}, hilsim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer sim.Close()
	f.Generator.Model = "rs"
	var got strings.Builder
	for _, finding := range Diagnose(t.Context(), f, now, Options{Pace: math.Inf(1)}) {
		got.WriteString(string(finding.Health) + " " + finding.Part + ": " + finding.Text + "\n")
	}
	for _, want := range []string{
		"fault controller: emergency stop or low voltage, the controller says", "warning pose: (400.00, -250.00, 300.00 mm", "ok touch",
		"ok readout: KEITHLEY", "warning diodes", "fault power_meter: power meter at tcp://", "check the cable",
		"which is no signal generator of the model rs", "ok tester",
		"warning phantom: flat: x 404, y -180 is outside", "ok phantom: left-head", `fault phantom: phantom "right-head" is not taught`,
		"fault probe: the calibration of SIM-0001 expired on 2026-03-01", "warning dipole: the calibration of SIM-D300 expires on",
		"measured 2 days ago, is 7.0 % off target at 2450 MHz",
		"warning system check: 835 MHz passed 30.0 hours ago", "ok system check: 2450 MHz passed 10.0 hours ago",
		"900 MHz failed 0.0 hours ago (12 % low)",
	} {
		if !strings.Contains(got.String(), want) {
			t.Errorf("%q is missing from:\n%s", want, &got)
		}
	}
	if sim.Seconds() > 2 {
		t.Errorf("it took %.1f bench seconds, so something moved or measured", sim.Seconds())
	}
}

// ready opens the built-in bench on a simulator, and homes the robot.
func ready(t *testing.T, scene hilsim.Scene) (*bench.File, *Simulation, *Set) {
	t.Helper()
	f, err := bench.Load(bench.Sim)
	if err != nil {
		t.Fatal(err)
	}
	sim, err := SimulateFor(t.Context(), f, &scene, hilsim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(sim.Close)
	in, err := Open(t.Context(), f, Options{Pace: math.Inf(1)})
	t.Cleanup(func() { _ = in.Close() })
	if err != nil || errors.Join(in.Robot.Enable(t.Context()), in.Robot.Home(t.Context())) != nil {
		t.Fatal("the robot is not ready: ", err)
	}
	return f, sim, in
}

func TestAShellOutOfPlaceEndsEveryMoveButTheLift(t *testing.T) {
	_, sim, in := ready(t, hilsim.Scene{Ideal: true, Bench: hilsim.Figures{ShellRaisedMM: 0.3}})
	for _, c := range []struct {
		x, z float64
		want error
	}{{400, 51, nil}, {400, 50.4, robot.ErrTouched}, {405, 52, robot.ErrTouched}, {400, 52, nil}, {405, 52, nil}} {
		if _, err := in.Robot.Move(t.Context(), robot.Pose{X: c.x, Y: -250, Z: c.z, C: 180}, 50); !errors.Is(err, c.want) {
			t.Errorf("to x %g, z %g: %v", c.x, c.z, err)
		}
	}
	if len(sim.Contacts()) > 0 {
		t.Error(sim.Contacts())
	}
}

// The simulator has a geometry of its own, so it is the judge of the routes.
func TestRoutesAllOverEachPhantomTouchNothing(t *testing.T) {
	f, sim, in := ready(t, hilsim.Scene{Seed: 1})
	at, err := in.Robot.Pose(t.Context())
	random := rand.New(rand.NewPCG(1, 1))
	for i := 0; i < 600 && err == nil; i++ {
		p, _ := in.Cell.Phantom(f.Phantoms[i/20%len(f.Phantoms)].Name)
		// A fifth of the points lie on each edge of the reach.
		part := func() float64 { return min(max(random.Float64()*5/3-1.0/3, 0), 1) }
		x, y := p.Reach.At(part(), part())
		var route []released.Pose
		route, err = in.Cell.Route(sequencer.PoseOf(at), in.Cell.PoseFor(p, [3]float64{x, y, in.Cell.ClosestMM(p) + float64(i%3/2*30)}))
		for _, next := range route {
			if err == nil {
				at, err = in.Robot.Move(t.Context(), robot.Pose(geometry.NewPose(next.TipMM, next.AnglesDeg)), 50)
			}
		}
	}
	if err != nil || len(sim.Contacts()) > 0 {
		t.Errorf("%v; contacts: %+v", err, sim.Contacts())
	}
}

func TestPortsGetTheirStableNames(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	links, usb := t.TempDir(), filepath.Join(dir, "ttyUSB0")
	if err := os.WriteFile(usb, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	link := filepath.Join(links, "usb-FTDI-port0")
	if err := os.Symlink(usb, link); err != nil {
		t.Skip(err)
	}
	plain := filepath.Join(dir, "ttyS0")
	if got := withStableNames([]string{usb, plain}, links); !slices.Equal(got, []Port{{plain, ""}, {usb, link}}) {
		t.Error(got)
	}
}

func TestARobotThatWillNotStopIsAFault(t *testing.T) {
	file, err := bench.Load(bench.Sim)
	if err != nil {
		t.Fatal(err)
	}
	scene := &hilsim.Scene{Faults: []hilsim.Fault{{Kind: "silent-stall"}, {Kind: "ignored-stop", Times: 1000}}}
	sim, err := SimulateFor(t.Context(), file, scene, hilsim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer sim.Close()
	in, err := Open(t.Context(), file, Options{Pace: math.Inf(1)})
	if err := errors.Join(err, in.Arm.Enable(t.Context()), in.Arm.Home(t.Context())); err != nil {
		t.Fatal(err)
	}
	_, err = in.Arm.Move(t.Context(), robot.Pose{X: 400, Y: -250, Z: 280, C: 180}, 50)
	if err := errors.Join(err, in.Close()); !errors.Is(err, robot.ErrStopUnconfirmed) {
		t.Fatal(err)
	}
	found := Diagnose(t.Context(), file, time.Now(), Options{Pace: math.Inf(1)})
	if !slices.ContainsFunc(found, func(f Finding) bool { return f.Part == "motion" && f.Health == Fault }) {
		t.Errorf("%+v", found)
	}
}
