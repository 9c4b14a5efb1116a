package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReportRewritesAFolderAndItsZoomGivesTheSameSAR(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	mustSard(t, 0, "run", exampleCampaign, "--bench", "sim", "--scene", exampleScene, "--out", dir)
	for _, name := range []string{"report.html", "results.json", "results.csv", "junit.xml"} {
		path := filepath.Join(dir, name)
		before := contentOf(t, path)
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
		mustSay(t, mustSard(t, 0, "report", dir), "PASS (simulated) (partial scope)", filepath.Join(dir, "results.xlsx"))
		if contentOf(t, path) != before {
			t.Errorf("%s is not as the run left it", name)
		}
	}

	var zoom struct {
		SAR1g    float64 `json:"sar_1g"`
		SAR10g   float64 `json:"sar_10g"`
		Warnings []string
	}
	stdout, stderr, _ := sard(t, "average", filepath.Join(dir, "scans", "001-pcs-1900-back-channel-661-zoom1.csv"), "--json")
	if err := json.Unmarshal([]byte(stdout), &zoom); err != nil {
		t.Fatal(err, stderr)
	}
	test := resultsIn(t, dir).Tests[0]
	if math.Abs(zoom.SAR1g/test.SAR1g-1) > 0.01 || math.Abs(zoom.SAR10g/test.SAR10g-1) > 0.01 || len(zoom.Warnings) > 0 {
		t.Errorf("the zoom's file gives %+v, and the run %g and %g", zoom, test.SAR1g, test.SAR10g)
	}

	records := filepath.Join(dir, "records.jsonl")
	whole := contentOf(t, records)
	for want, content := range map[exitStatus]string{exitIncomplete: whole[:len(whole)/2], exitBadInput: strings.Replace(whole, `"volts":[`, `"volts":[1`, 1)} {
		if err := os.WriteFile(records, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		out := filepath.Join(t.TempDir(), "new")
		mustSard(t, want, "report", dir, "--out", out)
		if _, err := os.Stat(out); (err == nil) != (want == exitIncomplete) || resultsIn(t, dir).Verdict != "pass" {
			t.Errorf("with exit status %d: %v, and the run's own verdict is %s", want, err, resultsIn(t, dir).Verdict)
		}
	}
}

func TestReportRefusesAFolderThatHoldsNoRun(t *testing.T) {
	mustSay(t, mustSard(t, exitBadInput, "report", t.TempDir()), "is not the folder of a run")
}
