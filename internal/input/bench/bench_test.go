package bench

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

	"github.com/rs/zerolog"

	"sard/configs/benches"
	"sard/drivers/robot"
	hilsim "sard/hil-sim"
	"sard/internal/input/phantom"
	"sard/record"
	"sard/sequencer"
)

// example is a real bench's file. Its addresses are not ours, so tests load it and never open it.
const example = "igus-keithley"

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// edited is a built-in file with pairs of replacements made.
func edited(t *testing.T, name string, pairs ...string) string {
	t.Helper()
	data, err := benches.Files.ReadFile(name + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(data), "\r\n", "\n")
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("%s has no %q", name, pair[0])
		}
		text = strings.Replace(text, pair[0], pair[1], 1)
	}
	return text
}

func load(t *testing.T, text string) (*File, error) {
	return Load(write(t, filepath.Join(t.TempDir(), "bench.yaml"), text))
}

func TestTheExampleLoadsButCannotMoveTheProbe(t *testing.T) {
	f, err := Load(example)
	if err != nil {
		t.Fatal(err)
	}
	cell, err := f.Cell(*f.Robot.Down)
	if err == nil {
		_, err = cell.Phantom("flat")
	}
	if err == nil || !strings.Contains(err.Error(), "sard bench teach") {
		t.Error(err)
	}
	if _, err := Load("smi"); err == nil || !strings.Contains(err.Error(), `did you mean "sim"?`) {
		t.Error(err)
	}
}

func TestBadFilesAreRefusedWithLineAndRemedy(t *testing.T) {
	const untaught = "taught_mm: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]"
	for _, c := range [][3]string{
		{"format: 1", "format: 2", "install a newer one"},
		{"name: bench-1", "name: my.bench", "letters, digits"},
		{"settle_ms: 250", "setle_ms: 250", `did you mean "settle_ms"?`},
		{"speed_mm_s: 30", "speed_mm_s: fast", "number"},
		{"tolerance_mm: 0.1", "tolerance_mm: 0.5", "stop closer"},
		{"profile: igus-irc", "profile: nowhere.yaml", "check the name"},
		{"tcp://192.0.2.10:502", "192.0.2.10:502", "write tcp://host:port"},
		{"model: keithley-2000", "model: keithly-2000", `did you mean "keithley-2000"?`},
		{"channels: [1, 2, 3]", "channels: [1, 2, 2]", "three different channels"},
		{"norm: [0.55, 0.41, 0.32]", "norm: [550, 0.41, 0.32]", "check the figure and its unit"},
		{"travel_z_mm: 260", "travel_z_mm: 500", "above the robot's workspace"},
		{"# touch_gap_mm: 0.2", "touch_gap_mm: 20", "give -2 to 2"},
		{"shape: flat", "shape: sam", "stl"},
		{untaught, "taught_mm: [[0, 0, 50], [0, 100, 50], [100, 0, 50]]", "anticlockwise"},
		{untaught, "taught_mm: [[0, 0, 50], [100, 0, 50]]", "3"},
	} {
		text := edited(t, example, c[0], c[1])
		before, _, _ := strings.Cut(text, c[1])
		at := "bench.yaml:" + strconv.Itoa(1+strings.Count(before, "\n")) + ": "
		_, err := load(t, text)
		if err == nil || !slices.ContainsFunc(strings.Split(err.Error(), "\n"), func(line string) bool {
			_, message, found := strings.Cut(line, at)
			return found && strings.Contains(message, c[2])
		}) {
			t.Errorf("%s: got %v, want %s%s", c[1], err, at, c[2])
		}
	}
}

func TestCalibrationAndLiquidComeFromFilesOfTheirOwn(t *testing.T) {
	dir, text := t.TempDir(), edited(t, example)
	before, rest, _ := strings.Cut(text, "\nprobe:\n")
	certificate, after, _ := strings.Cut(rest, "\n\n")
	liquid, rest, _ := strings.Cut(after, "    points:\n")
	_, after, _ = strings.Cut(rest, "\n\n")
	write(t, filepath.Join(dir, "probe.yaml"), certificate)
	write(t, filepath.Join(dir, "liquid.csv"), "Frequency (GHz);Permittivity;Conductivity (S/m)\r\n1,9;39,7;1,42\r\n0,9;41,8;0,95\r\n")
	f, err := Load(write(t, filepath.Join(dir, "bench.yaml"), before+"\nprobe_file: probe.yaml\n"+liquid+"    file: liquid.csv\n"+after))
	if err != nil {
		t.Fatal(err)
	}
	if fill, err := f.LiquidAt(1400); err != nil || math.Abs(fill.ConductivitySM-1.185) > 1e-9 || f.Probe.Norm[1] != 0.41 {
		t.Errorf("%+v, %+v, %v", fill.Dielectric, f.Probe, err)
	}
}

func TestWritingTaughtPointsChangesNothingElse(t *testing.T) {
	const flow = "    taught_mm: [[0, 0, 0], [0, 0, 0], [0, 0, 0]]"
	taught := [3][3]float64{{400.01, -250, 51.3}, {500, -250.02, 51.29}, {400, -150, 51}}
	for _, c := range []struct{ before, after, ending string }{
		{flow + " # à la µ", "    taught_mm: [[400.01, -250, 51.3], [500, -250.02, 51.29], [400, -150, 51]] # à la µ", "\n"},
		{
			"    taught_mm:\n      - [1.0,2.0,  -3]   # ear\n      # between\n      - [1e2, 2, -3]\n      - - 1\n        - 102 # y\n        - -3",
			"    taught_mm:\n      - [400.01,-250,  51.3]   # ear\n      # between\n      - [500, -250.02, 51.29]\n      - - 400\n        - -150 # y\n        - 51",
			"\r\n",
		},
	} {
		saved := func(points string) string {
			return strings.ReplaceAll(edited(t, example, flow, points), "\n", c.ending)
		}
		f, err := load(t, saved(c.before))
		if err == nil {
			err = f.WriteTaught(0, taught)
		}
		if got, _ := os.ReadFile(f.Path); err != nil || string(got) != saved(c.after) {
			t.Errorf("%v\n%s", err, got)
		}
		tooHigh := [3][3]float64{{0, 0, 250}, {100, 0, 250}, {0, 100, 250}}
		err = f.WriteTaught(0, tooHigh)
		if got, _ := os.ReadFile(f.Path); err == nil || !strings.Contains(err.Error(), "travel_z_mm") || string(got) != saved(c.after) {
			t.Errorf("points above the travel height: %v", err)
		}
	}
}

func TestASecondLockIsRefused(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	f := &File{}
	f.Robot.Address = t.Name()
	for range 2 { // the second time, the lock's file is there already
		lock, err := f.Lock()
		if err != nil {
			t.Fatal(err)
		}
		if _, err := f.Lock(); err == nil || !strings.Contains(err.Error(), "another sard") || lock.Close() != nil {
			t.Error(err)
		}
	}
}

func TestDiagnoseNamesEachTrouble(t *testing.T) {
	now := time.Date(2026, 3, 10, 12, 0, 0, 0, time.UTC)
	f, err := load(t, edited(t, Sim,
		"serial: SIM-0001", "serial: SIM-0001\n  calibrated: 2025-03-01\n  expires: 2026-03-01",
		"temperature_c: 22", "temperature_c: 22\n    measured: 2026-03-08",
		"conductivity_s_m: 1.80", "conductivity_s_m: 1.926",
		"sar_10g: 1.94}", "sar_10g: 1.94, expires: 2026-03-20}",
		"max: [280, 180]", "max: [480, 180]",
		"[[550, 200, 50], [650, 200, 75], [550, 250, 62.5]]", "[[0, 0, 0], [0, 0, 0], [0, 0, 0]]"))
	if err != nil {
		t.Fatal(err)
	}
	for i, c := range []record.Check{{FreqMHz: 835, Passed: true}, {FreqMHz: 2450}, {FreqMHz: 2450, Passed: true}, {FreqMHz: 900, Reason: "12 % low"}} {
		c.Run, c.Probe, c.Time = strconv.Itoa(i), "SIM-0001", now.Add(time.Duration(10*i-30)*time.Hour)
		if err := AddCheck(f.ChecksPath(), c); err != nil {
			t.Fatal(err)
		}
	}
	sim, err := f.Simulate(t.Context(), &hilsim.Scene{
		Bench: hilsim.Figures{OffsetUV: new(900.0)}, Faults: []hilsim.Fault{{Kind: "emergency-stop"}, {Kind: "unplug", Device: "meter"}},
	}, hilsim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer sim.Close()
	f.Generator.Model = "rs"
	var got strings.Builder
	for _, finding := range f.Diagnose(t.Context(), math.Inf(1), now, zerolog.Nop()) {
		got.WriteString(string(finding.Health) + " " + finding.Part + ": " + finding.Text + "\n")
	}
	for _, want := range []string{
		"fault controller: emergency stop or low voltage, the controller says", "warning pose: (400.00, -250.00, 300.00 mm", "ok touch",
		"ok readout: KEITHLEY", "warning diodes", "fault power_meter: power meter at tcp://", "check the cable",
		"which is no signal generator of the model rs", "ok tester",
		"warning phantom: flat: x 404, y -180 is outside", "ok phantom: left-head", `fault phantom: phantom "right-head" is not taught`,
		"fault probe: the calibration of SIM-0001 expired on 2026-03-01", "warning dipole: the calibration of SIM-D300 expires on",
		"measured 2 days ago, is 7.0 % off target at 2450 MHz",
		"warning system check: 835 MHz passed 30.0 hours ago", "ok system check: 2450 MHz passed 10.0 hours ago", "900 MHz failed 0.0 hours ago (12 % low)",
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
func ready(t *testing.T, scene hilsim.Scene) (*File, *Simulation, *Instruments) {
	t.Helper()
	f, err := Load(Sim)
	if err != nil {
		t.Fatal(err)
	}
	sim, err := f.Simulate(t.Context(), &scene, hilsim.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(sim.Close)
	in, err := f.Open(t.Context(), math.Inf(1), zerolog.Nop())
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
		var route []phantom.Pose
		route, err = in.Cell.Route(sequencer.PoseOf(at), in.Cell.PoseFor(p, [3]float64{x, y, in.Cell.ClosestMM(p) + float64(i%3/2*30)}))
		for _, next := range route {
			tip, angles := next.TipMM, next.AnglesDeg
			if err == nil {
				at, err = in.Robot.Move(t.Context(), robot.Pose{X: tip[0], Y: tip[1], Z: tip[2], A: angles[0], B: angles[1], C: angles[2]}, 50)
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
	links, usb := t.TempDir(), write(t, filepath.Join(dir, "ttyUSB0"), "")
	link := filepath.Join(links, "usb-FTDI-port0")
	if err := os.Symlink(usb, link); err != nil {
		t.Skip(err)
	}
	plain := filepath.Join(dir, "ttyS0")
	if got := withStableNames([]string{usb, plain}, links); !slices.Equal(got, []Port{{plain, ""}, {usb, link}}) {
		t.Error(got)
	}
}

func TestModelsAndShapesAreReadInAnyCase(t *testing.T) {
	f, err := load(t, edited(t, example, "keithley-2000", "Keithley-2000", "model: keysight", "model: KEYSIGHT", "shape: flat", "shape: Flat"))
	if err != nil || f.Readout.Model != "keithley-2000" {
		t.Error(err)
	}
}
