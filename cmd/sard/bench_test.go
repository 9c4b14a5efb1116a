package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/internal/input/bench"
	"sard/internal/service/instruments"
)

func TestTeachingMovesTheScansOffARaisedShell(t *testing.T) {
	t.Parallel()
	sim, file := startSim(t, edited(t, exampleScene, "sources:", "bench: {shell_raised_mm: 1.5}\nsources:"))
	comments := strings.Count(contentOf(t, file), "#")
	mustSay(t, mustSard(t, 0, "bench", "teach", "--bench", file, "--above", "2mm", "--write"), "taught_mm: [[400, -250, 51.5", "(simulated)")
	if got := strings.Count(contentOf(t, file), "#"); got != comments {
		t.Errorf("%d of %d comments are left", got, comments)
	}
	mustSay(t, mustSard(t, 0, "bench", "check", "--bench", file), "faults 0, warnings 0")
	dir := t.TempDir()
	mustSard(t, 0, "run", exampleCampaign, "--bench", file, "--out", dir)
	mustBeNear(t, "1 g SAR", resultsIn(t, dir).Tests[0].SAR1g, example1g, 1)

	sim.signal(os.Interrupt)
	sim.awaitLog(" 0 contacts")
	sim.mustExit(0)
	mustSay(t, mustSard(t, exitIncomplete, "bench", "check", "--bench", file), "start `sard sim`")
}

func TestAShellThatWasNotTaughtAgainEndsTheRun(t *testing.T) {
	t.Parallel()
	scene := edited(t, exampleScene, "sources:", "bench: {shell_raised_mm: 0.3}\nsources:")
	mustSay(t, mustSard(t, exitIncomplete, runExample(scene, t.TempDir())...), "surface sensor")
}

func TestBenchCommandsKeepOffABenchInUse(t *testing.T) {
	t.Parallel()
	_, path := startSim(t, exampleScene)
	file, err := bench.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	lock, err := instruments.Lock(file)
	if err != nil {
		t.Fatal(err)
	}
	defer lock.Close()
	for _, command := range []string{"check", "teach"} {
		mustSay(t, mustSard(t, exitBadInput, "bench", command, "--bench", path), "another sard is using the robot")
	}
}

func TestBenchCheckStartsTheBuiltInSimulator(t *testing.T) {
	t.Parallel()
	mustSay(t, mustSard(t, 0, "bench", "check", "--bench", "sim", "--json"), `"part": "readout"`)
	stopped := writeFile(t, t.TempDir(), "scene.yaml", "faults: [{kind: emergency-stop}]")
	mustSay(t, mustSard(t, exitIncomplete, "bench", "check", "--bench", "sim", "--scene", stopped), "emergency stop")
	mustSay(t, mustSard(t, exitBadInput, "bench", "teach", "--bench", "sim", "--write"), "built-in")
	mustSay(t, mustSard(t, exitIncomplete, "bench", "teach", "--bench", "sim", "--jog"), "nobody answered")
}

func TestEveryInstrumentAndLinkOfTheSimulatorRuns(t *testing.T) {
	t.Parallel()
	campaign := edited(t, exampleCampaign, ", conducted_dbm: 29.5", "") // so that the meter is used
	for _, flags := range []string{
		"--rtu --readout keithley-2700 --meter rs-nrp --generator rs", "--rtu --serial-over-tcp --readout line",
	} {
		_, file := startSim(t, exampleScene, strings.Fields(flags)...)
		dir := t.TempDir()
		mustSay(t, mustSard(t, 0, "bench", "check", "--bench", file), "faults 0")
		mustSard(t, 0, "run", campaign, "--bench", file, "--out", dir)
		mustBeNear(t, flags, resultsIn(t, dir).Tests[0].SAR1g, example1g, 1)
	}
}

func TestSimKeepsOffARealBenchsFile(t *testing.T) {
	file := writeFile(t, t.TempDir(), "bench.yaml", "name: ours\n")
	mustSay(t, mustSard(t, exitBadInput, "sim", "--out", file)+contentOf(t, file), "name another", "name: ours")
}

func TestAHeadIsScannedFromItsSTL(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	stl := filepath.Join(dir, "left.stl")
	keys, _, _ := sard(t, "bench", "stl", "head-like-left", stl)
	mustSay(t, mustSard(t, exitBadInput, "bench", "stl", "head-like-left", stl), "exists already")

	file := edited(t, "../../configs/benches/sim.yaml", "shape: head-like-left", strings.ReplaceAll(keys, "\n", "\n    "))
	campaign := edited(t, exampleCampaign, "exposure: body, phantom: flat, separation_mm: 5",
		"exposure: head, phantom: left-head, separation_mm: 0")
	scene := writeFile(t, dir, "scene.yaml", "ideal: true\nsources: [{field: hotspot, sar_1g: 0.4, duty_cycle: 0.125, offset_mm: [30, 20]}]")
	var sar [2]float64
	for i, name := range []string{"sim", file} {
		out := filepath.Join(dir, fmt.Sprint(i))
		mustSard(t, 0, "run", campaign, "--bench", name, "--scene", scene, "--out", out)
		sar[i] = resultsIn(t, out).Tests[0].SAR1g
	}
	mustBeNear(t, "SAR on the mesh, against the generated shape", sar[1], sar[0], 0.05)
	mustBeNear(t, "SAR on the head, against the same field on a flat shell", sar[0], 0.4, 3)
}
