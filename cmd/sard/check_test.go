package main

import (
	"os"
	"regexp"
	"testing"

	"sard/record"
)

func TestSystemCheckAndItsHistory(t *testing.T) {
	t.Parallel()
	benchFile := edited(t, "../../configs/benches/sim.yaml")
	check := func(want exitStatus, figures string) string {
		scene := writeFile(t, t.TempDir(), "scene.yaml", "bench: {"+figures+"}")
		return mustSard(t, want, "check", "--bench", benchFile, "--scene", scene, "--freq", "2.4GHz", "--out", t.TempDir())
	}
	mustSay(t, check(0, "sensitivity_percent: 8"), "System checks: - at 2450 MHz", "against 51.4")
	mustSay(t, check(exitOverLimit, "sensitivity_percent: -12"), "the limit is 10 %")
	// A meter that reads 0.6 dB high makes the SAR for 1 W come out 13 % low.
	check(exitOverLimit, "meter_error_db: 0.6")
	history := mustSard(t, 0, "check", "--bench", benchFile, "--history")
	if !regexp.MustCompile(`(?s)\+[78]\.\d %.*passed.*-1[12]\.\d %.*failed.*-1[23]\.\d %.*failed`).MatchString(history) {
		t.Errorf("the history:\n%s", history)
	}
	mustSay(t, mustSard(t, exitBadInput, "check", "--bench", benchFile, "--freq", "1200MHz"), "no dipole within 100 MHz")
}

func TestARealBenchNeedsASystemCheckOrAReason(t *testing.T) {
	t.Parallel()
	_, simulated := startSim(t, exampleScene)
	section := regexp.MustCompile(`(?m)^simulator:.*\n(  .*\n)+`).FindString(contentOf(t, simulated))
	benchFile := edited(t, simulated, section, "", "  serial: SIM-0001\n", "  serial: SIM-0001\n  calibrated: 2020-01-01\n  expires: 2100-01-01\n")
	dir := t.TempDir()
	args := []string{"run", exampleCampaign, "--bench", benchFile, "--out", dir}
	mustSay(t, mustSard(t, exitIncomplete, args...), "sard check --bench "+benchFile+" --freq 1950MHz", "--without-check")

	run := startSard(t, append(args, "--without-check", "dipole away")...)
	run.awaitLog("Press Enter")
	run.signal(os.Interrupt)
	run.mustExit(exitIncomplete)
	// The instruments say that they are simulated, whatever the bench file leaves out.
	if results := resultsIn(t, dir); len(results.Overrides) != 1 || results.Overrides[0] != "dipole away" || !results.Simulated {
		t.Errorf("results: %+v", results)
	}
	if countIn(dir, record.KindOrder) > 0 {
		t.Error("the run went on with nobody's confirmation")
	}
}
