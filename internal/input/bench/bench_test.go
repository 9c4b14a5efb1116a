package bench

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sard/configs/benches"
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

// edited is the example file with pairs of replacements made.
func edited(t *testing.T, pairs ...string) string {
	t.Helper()
	data, err := benches.Files.ReadFile(example + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(string(data), "\r\n", "\n")
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("%s has no %q", example, pair[0])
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
		text := edited(t, c[0], c[1])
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
	dir, text := t.TempDir(), edited(t)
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
			return strings.ReplaceAll(edited(t, flow, points), "\n", c.ending)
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

func TestModelsAndShapesAreReadInAnyCase(t *testing.T) {
	f, err := load(t, edited(t, "keithley-2000", "Keithley-2000", "model: keysight", "model: KEYSIGHT", "shape: flat", "shape: Flat"))
	if err != nil || f.Readout.Model != "keithley-2000" {
		t.Error(err)
	}
}
