package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"sard/configs/benches"
	"sard/internal/input/bench"
	"sard/record"
)

var withPLC = flag.Bool("plc", false, "run a test through a PLC in real time, which takes minutes")

func TestACampaignOnAGantryThatLosesSteps(t *testing.T) {
	t.Parallel()
	scene := edited(t, exampleScene, "sources:", "bench: {left_over: true}\nfaults: [{kind: lost-steps, at_seconds: 120}]\nsources:")
	sim, file := startSim(t, scene, "--robot", "grbl", "--readout", "keysight-34970a", "--link", "vxi11")
	dir, again := t.TempDir(), t.TempDir()
	mustSard(t, 0, "run", exampleCampaign, "--bench", file, "--out", dir)
	mustBeNear(t, "1 g SAR", resultsIn(t, dir).Tests[0].SAR1g, example1g, 1)
	mustSay(t, contentOf(t, filepath.Join(dir, "report.html")), "counted, not measured", "was voided: the gantry had lost steps", "0.50 mm off")
	mustSard(t, 0, "verify", dir)
	mustSard(t, 0, "reprocess", dir, "--out", again)
	mustBeNear(t, "1 g SAR, reprocessed", resultsIn(t, again).Tests[0].SAR1g, example1g, 1)
	sim.signal(os.Interrupt)
	sim.awaitLog(" 0 contacts")
}

// The emergency stop makes the gantry home, which would hide the steps that it has lost before.
func TestReadingsBeforeAHomingDoNotCount(t *testing.T) {
	t.Parallel()
	scene := edited(t, exampleScene, "sources:", "faults: [{kind: lost-steps, at_seconds: 60}, {kind: emergency-stop, at_seconds: 130}]\nsources:")
	_, file := startSim(t, scene, "--robot", "grbl")
	dir := t.TempDir()
	mustSard(t, 0, "run", exampleCampaign, "--bench", file, "--out", dir)
	mustBeNear(t, "1 g SAR", resultsIn(t, dir).Tests[0].SAR1g, example1g, 1)
	mustSay(t, contentOf(t, filepath.Join(dir, "report.html")), "had to home before its steps were checked")
}

func TestAKeyerNeedsNoOperator(t *testing.T) {
	t.Parallel()
	for keyer, wantPrompts := range map[string]bool{"sim-test-mode": false, "the laboratory's own": true} {
		dir := t.TempDir()
		campaign := writeFile(t, dir, "c.yaml", `
device: {name: Tag, category: other, size_mm: [30, 30, 8]}
rules: fcc-kdb447498
positions: [{name: back, exposure: body, phantom: flat, separation_mm: 5}]
radios: [{name: "Wi-Fi, 2.4", technology: wifi, band: "2.4", tune_up_dbm: 18, duty_cycle: 1, keyer: "`+keyer+`"}]`)
		scene := writeFile(t, dir, "s.yaml", `sources: [{radio: "Wi-Fi, 2.4", field: hotspot, sar_1g: 0.5}]`)
		out := filepath.Join(dir, "out")
		mustSard(t, 0, "run", campaign, "--bench", "sim", "--scene", scene, "--out", out)
		mustBeNear(t, "1 g SAR", resultsIn(t, out).Tests[0].SAR1g, 0.5, 1)
		prompted := false
		for _, r := range recordsIn(t, out) {
			prompted = prompted || r.Prompt != nil && r.Prompt.Action != record.ActionClear && r.Prompt.Action != record.ActionPlace &&
				r.Prompt.Action != record.ActionCable
		}
		if prompted != wantPrompts {
			t.Errorf("%s: prompted %v", keyer, prompted)
		}
	}
}

// outside skips a test whose outside tools do not work here, except in CI.
func outside(t *testing.T, trial ...string) {
	output, err := exec.CommandContext(t.Context(), trial[0], trial[1:]...).CombinedOutput()
	switch {
	case err != nil && os.Getenv("CI") != "":
		t.Fatalf("%v: %s", err, output)
	case err != nil:
		t.Skipf("%v: %s", err, output)
	}
}

// Debian's Python has the packages.
const python = "/usr/bin/python3"

// Both clients ask port 111, so they run in a network namespace that has only loopback.
func TestOtherClientsReachTheSimulatorOverVXI11(t *testing.T) {
	t.Parallel()
	outside(t, "unshare", "-rn", "sh", "-c", "ip link set lo up && command -v lxi && "+python+" -c 'import pyvisa_py'")
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	script := exec.CommandContext(t.Context(), "unshare", "-rn", "sh", "testdata/vxi11.sh", self, filepath.Join(t.TempDir(), "bench.yaml"))
	script.Env = append(os.Environ(), asSard+"=1")
	output, err := script.CombinedOutput()
	if err != nil {
		t.Errorf("%v\n%s", err, output)
	}
	mustSay(t, string(output), "lxi: Agilent Technologies,N1911A,SIM,1", "pyvisa: KEITHLEY INSTRUMENTS INC.,MODEL 2000,SIM,1",
		"pyvisa: +2.45000000E+09", "faults 0,")
}

func TestAPLCOfPymodbusCarriesAWholeTest(t *testing.T) {
	if !*withPLC {
		t.Skip("give -plc")
	}
	outside(t, python, "-c", "import pymodbus.server")
	sim, file := startSim(t, exampleScene, "--speed", "1")
	robot := regexp.MustCompile(`robot:\n  address: tcp://127.0.0.1:(\d+)\n  profile: igus-irc`).FindStringSubmatch(contentOf(t, file))
	plc := exec.CommandContext(t.Context(), python, "testdata/plc.py", robot[1])
	plc.Stderr = os.Stderr
	announced, err := plc.StdoutPipe()
	if err := errors.Join(err, plc.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = plc.Wait() })
	var port int
	if _, err := fmt.Fscanln(announced, &port); err != nil {
		t.Fatal(err)
	}
	profile, _ := filepath.Abs("testdata/plc.yaml")
	file = edited(t, file, robot[0], fmt.Sprintf("robot:\n  address: tcp://127.0.0.1:%d\n  profile: %s", port, profile),
		"  touch: {table: coil, address: 364}\n", "", "max_tilt_deg: 55", "max_tilt_deg: 0")
	dir := t.TempDir()
	mustSard(t, 0, "run", exampleCampaign, "--bench", file, "--out", dir)
	mustBeNear(t, "1 g SAR", resultsIn(t, dir).Tests[0].SAR1g, example1g, 1)
	for _, r := range recordsIn(t, dir) {
		if r.State != nil && r.State.To == record.StateHeld {
			t.Errorf("it was held: %s", r.State.Cause)
		}
	}
	sim.signal(os.Interrupt)
	sim.awaitLog(" 0 contacts")
}

func TestEachInstrumentHasABenchFile(t *testing.T) {
	t.Parallel()
	for _, readout := range benches.Models("readout") {
		dir := t.TempDir()
		mustSard(t, 0, "init", dir, "--bench", "--robot", "grbl", "--readout", readout)
		if f, err := bench.Load(filepath.Join(dir, "bench.yaml")); err != nil || f.Readout.Model != readout || !f.Robot.CountsSteps() {
			t.Errorf("%s: %v", readout, err)
		}
	}
}

func TestAKeyerIsNotGivenANumberThatMeansAnotherFrequency(t *testing.T) {
	t.Parallel()
	for _, radio := range []string{
		"band_mhz: [2400, 2483.5], channels: [{freq_mhz: 2437}]",
		`technology: wifi, band: "2.4", channels: [{channel: 9, freq_mhz: 2462}]`,
	} {
		dir := t.TempDir()
		bench := edited(t, "../../configs/benches/sim.yaml", "keyers:\n", "keyers:\n  - {name: k, start: [{run: [key, '{channel}']}], stop: [{run: [unkey]}]}\n")
		campaign := writeFile(t, dir, "c.yaml", `
device: {name: Tag, category: other, size_mm: [30, 30, 8]}
rules: fcc-kdb447498
radios: [{name: R, tune_up_dbm: 18, duty_cycle: 1, keyer: k, `+radio+`}]`)
		mustSay(t, mustSard(t, exitBadInput, "run", campaign, "--bench", bench, "--scene", exampleScene, "--out", dir), "needs the number of the channel")
	}
}

func TestAnUplinkSetByHandIsNotHeldDownByTheLastUsersLimits(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	campaign := writeFile(t, dir, "c.yaml", `
device: {name: Tag, category: other, size_mm: [30, 30, 8]}
rules: fcc-kdb447498
positions: [{name: back, exposure: body, phantom: flat, separation_mm: 5}]
radios: [{name: L, technology: lte, band: 13, tune_up_dbm: 24, modes: [{name: one, modulation: qpsk, allocation: 1rb}]}]`)
	scene := writeFile(t, dir, "s.yaml", "bench: {left_over: true}\nsources: [{radio: L, field: hotspot, sar_1g: 0.5}]")
	_, _, _ = sard(t, "run", campaign, "--bench", "sim", "--scene", scene, "--out", filepath.Join(dir, "out"))
	for _, test := range resultsIn(t, filepath.Join(dir, "out")).Tests {
		if test.Status == "measured" {
			mustBeNear(t, "1 g SAR", test.SAR1g, 0.5, 1)
			return
		}
	}
	t.Error("nothing was measured")
}
