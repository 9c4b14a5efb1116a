package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/nats-io/nats.go"

	"sard/record"
)

func mustMatchTheExample(t *testing.T, dir string) {
	t.Helper()
	results := resultsIn(t, dir)
	if results.Format != 1 || results.Verdict != "pass" || !results.Simulated || results.BenchSeconds < 30 || len(results.Tests) != 3 {
		t.Fatalf("results: %+v", results)
	}
	first := results.Tests[0]
	if first.Radio != "PCS 1900" || first.Position != "back" || first.Channel != 661 || first.FreqMHz != 1880 || first.Status != "measured" {
		t.Errorf("the first test: %+v", first)
	}
	mustBeNear(t, "1 g SAR", first.SAR1g, example1g, 1)
	mustBeNear(t, "10 g SAR", first.SAR10g, example10g, 1)
	mustBeNear(t, "the scaling of 29.5 dBm to 30", first.Reported1g/first.SAR1g, 1.12202, 0.01)
	mustBeNear(t, "the scaling of 10 g SAR", first.Reported10g/first.SAR10g, 1.12202, 0.01)
	if readings := pointsIn(dir); first.Points != readings {
		t.Errorf("the test counts %d points, and the records hold %d readings", first.Points, readings)
	}
	for _, other := range results.Tests[1:] {
		if other.Status != "reduced" || !strings.Contains(other.Reason, "4.3.3") || !strings.Contains(other.Reason, "0.8 W/kg") {
			t.Errorf("another channel: %+v", other)
		}
	}
}

func TestExampleCampaign(t *testing.T) {
	t.Parallel()
	for _, strategy := range []string{"fixed", "smart"} {
		dir := t.TempDir()
		mustSay(t, mustSard(t, 0, runExample(exampleScene, dir, "--strategy", strategy)...), "Verdict: PASS (simulated)", "reduced [1]")
		mustMatchTheExample(t, dir)
		mustSay(t, contentOf(t, filepath.Join(dir, "report.html")), resultsIn(t, dir).Hash)
	}
}

func TestEverySolverFieldThroughTheWholeChain(t *testing.T) {
	t.Parallel()
	var truths map[string]struct {
		FreqMHz float64 `json:"freq_mhz"`
		SAR1g   float64 `json:"sar_1g"`
		SAR10g  float64 `json:"sar_10g"`
	}
	if err := json.Unmarshal([]byte(contentOf(t, "../../testdata/fields/truth.json")), &truths); err != nil || len(truths) != 5 {
		t.Fatal(truths, err)
	}
	for name, truth := range truths {
		dir, watts := t.TempDir(), 0.5/truth.SAR1g
		head, _, _ := strings.Cut(contentOf(t, exampleCampaign), "radios:")
		campaign := writeFile(t, dir, "campaign.yaml", head+fmt.Sprintf(
			"radios: [{name: R, technology: generic, antenna: a, band_mhz: [%g, %g], tune_up_dbm: 24, channels: [{channel: 1, freq_mhz: %g}]}]",
			truth.FreqMHz-1, truth.FreqMHz+1, truth.FreqMHz))
		scene := edited(t, exampleScene, "handset-1900", name, "freq_mhz: [1850, 1910], ", "", "0.02, duty_cycle: 0.125", fmt.Sprint(watts))
		mustSard(t, 0, "run", campaign, "--bench", "sim", "--scene", scene, "--out", dir)
		test := resultsIn(t, dir).Tests[0]
		mustBeNear(t, name+" 1 g", test.SAR1g, truth.SAR1g*watts, 1)
		mustBeNear(t, name+" 10 g", test.SAR10g, truth.SAR10g*watts, 1)
		// The simulated device is 0.5 dB under its tune-up limit, which only the meter can have told.
		mustBeNear(t, name+" scaling", test.Reported1g/test.SAR1g, 1.12202, 0.1)
	}
}

func TestVerdictSetsTheExitStatus(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		scene, flags []string
		status       exitStatus
		says         string
	}{
		"over the limit":  {scene: []string{"watts: 0.02", "watts: 0.06"}, status: exitOverLimit, says: "over the limit of 1.6"},
		"transmitter off": {scene: []string{"position: back", "position: front"}, status: exitIncomplete, says: "within the noise"},
		"drift":           {scene: []string{"seed: 1", "bench: {drift_percent: -12}"}, status: exitIncomplete, says: "the reference changed"},
		"a raised shell":  {scene: []string{"seed: 1", "bench: {shell_raised_mm: 0.3}"}, status: exitIncomplete, says: "not where it was taught"},
		"screening":       {flags: []string{"--strategy", "screen"}, status: exitIncomplete, says: "(screening)"},
	} {
		t.Run(name, func(t *testing.T) {
			mustSay(t, mustSard(t, c.status, runExample(edited(t, exampleScene, c.scene...), t.TempDir(), c.flags...)...), c.says)
		})
	}
}

func TestBadFilesAreRefusedBeforeAnythingIsWritten(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "run")
	campaign := edited(t, exampleCampaign, "tune_up_dbm", "tuneup_dbm", "duty_cycle: 0.125", "duty_cycle: 12.5")
	mustSay(t, mustSard(t, exitBadInput, "run", campaign, "--bench", "sim", "--scene", exampleScene, "--out", dir),
		"campaign.yaml:11:", `did you mean "tune_up_dbm"?`, "campaign.yaml:12:")
	bench := edited(t, "../../configs/benches/sim.yaml", "speed_mm_s", "sped_mm_s")
	mustSay(t, mustSard(t, exitBadInput, "run", exampleCampaign, "--bench", bench, "--scene", exampleScene, "--out", dir), "sim.yaml:", `"speed_mm_s"?`)
	mustSay(t, mustSard(t, exitBadInput, "run", exampleCampaign, "--bench", "sim", "--out", dir), "--scene")
	if _, err := os.Stat(dir); err == nil {
		t.Error("a refused run left a folder")
	}
}

func TestAFolderKeepsItsRun(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	mustSard(t, 0, runExample(exampleScene, dir)...)
	before := resultsIn(t, dir).Hash
	mustSay(t, mustSard(t, 0, runExample(exampleScene, dir)...), "nothing is measured again")
	mustSay(t, mustSard(t, exitBadInput, runExample(exampleScene, dir, "--strategy", "fixed")...), "another campaign or strategy")
	mustSay(t, mustSard(t, exitBadInput, runExample(edited(t, exampleScene, "watts: 0.02", "watts: 0.1"), dir)...), "another bench file or scene")
	if records := recordsIn(t, dir); records[len(records)-1].Hash != before {
		t.Error("the records were changed")
	}
}

func TestSeparateProcesses(t *testing.T) {
	t.Parallel()
	dir, server := t.TempDir(), startNATS(t, "")
	_, bench := startSim(t, exampleScene)
	subscriber := plainClient(t, server.url)
	var seen, seenLate atomic.Int64
	if _, err := subscriber.Subscribe("sard.run.sim.*.reading", func(msg *nats.Msg) {
		var r struct {
			Format  int
			Reading struct{ Volts []float64 }
		}
		if json.Unmarshal(msg.Data, &r) == nil && r.Format == 1 && len(r.Reading.Volts) == 3 && seen.Add(1) == 1 {
			seenLate.Store(int64(countIn(dir, record.KindVerdict)))
		}
	}); err != nil || subscriber.Flush() != nil {
		t.Fatal(err)
	}
	run := startSard(t, "run", exampleCampaign, "--bench", bench, "--nats", server.url, "--shared-postproc", "--out", dir)
	eventually(t, "the run waits for a decision", func() bool { return countIn(dir, record.KindState) == 2 })
	if countIn(dir, record.KindOrder) > 0 {
		t.Error("an order came before there was a post-processor")
	}
	startSard(t, "postproc", "--nats", server.url)
	run.mustExit(0)
	mustMatchTheExample(t, dir)
	eventually(t, "the subscriber has every reading", func() bool { return int(seen.Load()) == countIn(dir, record.KindReading) })
	if seenLate.Load() > 0 {
		t.Error("the first reading was published only after the verdict")
	}
}

func TestInitWritesFilesThatRunAndOverwritesNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	mustSay(t, mustSard(t, 0, "init", dir), "campaign.yaml", "scene.yaml")
	mustSay(t, mustSard(t, 0, "init", dir, "--bench"), "bench.yaml")
	mustSard(t, 0, "plan", filepath.Join(dir, "campaign.yaml"))
	mine := writeFile(t, dir, "campaign.yaml", "mine")
	mustSay(t, mustSard(t, exitBadInput, "init", dir, "--example", "watch"), "exists already")
	if contentOf(t, mine) != "mine" {
		t.Error("a file was overwritten")
	}
}

func TestMeterReadsOnePoint(t *testing.T) {
	t.Parallel()
	// The hotspot is 1 W/kg at the shell for 1 W, so this is 0.5 exp(-1) at a depth of 10 mm.
	scene := writeFile(t, t.TempDir(), "scene.yaml", "ideal: true\nsources: [{field: hotspot, hotspot: {decay_mm: 10}, watts: 0.5, offset_mm: [7, -3]}]")
	stdout, stderr, status := sard(t, "meter", "--bench", "sim", "--scene", scene, "--out", t.TempDir(), "--freq", "2.45GHz", "--at", "7,-3,10", "--readings", "4")
	if status != 0 || strings.Count(stdout, "0.1839 W/kg at x 7.0, y -3.0, depth 10.0 mm") != 4 {
		t.Errorf("exit status %d:\n%s%s", status, stdout, stderr)
	}
	mustSay(t, stdout, "Mean of 4: 0.1839 W/kg", "(simulated)")
}
