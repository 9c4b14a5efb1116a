package main

import (
	"path/filepath"
	"strings"
	"testing"

	"sard/record"
)

// The weak radio is excluded, but its estimate takes the sum over the limit. Only the two benches together can know that.
const sharedCampaign = `device: {name: Tag, category: other, size_mm: [30, 30, 8]}
rules: fcc-kdb447498
positions: [{name: back, face: back, exposure: body, separation_mm: 5}]
simultaneous: [{radios: [A, B, Weak]}]
radios:
  - {name: A, band_mhz: [900, 900], tune_up_dbm: 24, channels: [{freq_mhz: 900, conducted_dbm: 24}]}
  - {name: B, band_mhz: [1900, 1900], tune_up_dbm: 24, channels: [{freq_mhz: 1900, conducted_dbm: 24}]}
  - {name: Weak, band_mhz: [2405, 2405], tune_up_dbm: 9, channels: [{freq_mhz: 2405, conducted_dbm: 9}]}
`

func TestTwoBenchesShareACampaign(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	campaign := writeFile(t, dir, "c.yaml", sharedCampaign)
	scene := writeFile(t, dir, "scene.yaml", `sources: [{radio: A, field: hotspot, sar_1g: 0.7}, {radio: B, field: hotspot, sar_1g: 0.7},
  {radio: Weak, field: hotspot, sar_1g: 0.1}]`)
	serveAs := func(name string, nats ...string) string {
		return startSard(t, append(nats, "serve", "--bench", "sim", "--name", name, "--scene", scene, "--data", t.TempDir(), "--http", "127.0.0.1:0")...).
			awaitLog(`on NATS at (\S+),`)
	}
	url := serveAs("east", "--listen", "127.0.0.1:0")
	serveAs("west", "--nats", url)

	out := filepath.Join(dir, "whole")
	share := []string{"share", campaign, "--on", "east=SN 1", "--on", "west=SN 2", "--nats", url, "--out", out}
	mustSay(t, mustSard(t, exitBadInput, append(share, "--on", "wset=SN 3", "--give", "wset=A")...), "bench wset")
	share = append(share, "--give", "east=A", "--give", "west=B")
	mustSard(t, 0, share...)
	mustSard(t, 0, share...)
	mustSard(t, 0, "verify", out)
	results, used := allResultsIn(t, out), map[string]string{}
	for _, test := range results.Tests {
		mustBeNear(t, test.Radio, test.SAR1g, map[string]float64{"A": 0.7, "B": 0.7, "Weak": 0.1}[test.Radio], 1.5)
		used[test.Bench] = test.Sample
	}
	if len(results.Tests) != 3 || used["east"] != "SN 1" || used["west"] != "SN 2" || results.Revisions != nil {
		t.Errorf("%+v", results.Tests)
	}
	mustBeNear(t, "the sum", results.Assessment.Simultaneous[0].SAR, 1.5, 1.5)
	report := contentOf(t, filepath.Join(out, "report.html"))
	mustSay(t, report, "Bench west, sample SN 2", "merged from the benches", "swept, with a lag of", "SN 1, SN 2",
		"The records of bench west, with sample SN 2, begin here")
	if strings.Contains(report, "bench file has changed") {
		t.Error("the report takes the change of bench for an edit of the bench file")
	}
	mustSay(t, mustSard(t, exitBadInput, append(share, "--strategy", "fixed")...), "another campaign")

	again := t.TempDir()
	mustSard(t, 0, "reprocess", out, "--out", again)
	mustSay(t, contentOf(t, filepath.Join(again, "results.csv")), "west,SN 2")

	amend := []string{"amend", out, "--remeasure", "A", "--reason", "x", "--bench", "sim", "--scene", scene, "--out", out + "-2"}
	mustSay(t, mustSard(t, exitBadInput, amend...), "on east or west")
	mustSard(t, 0, append(amend, "--name", "west")...)
	mustSard(t, 0, "verify", out+"-2")
	if tests := allResultsIn(t, out+"-2").Tests; tests[len(tests)-1].Radio != "A" || tests[len(tests)-1].Sample != "SN 2" {
		t.Errorf("measured again on the other bench: %+v", tests)
	}

	part := filepath.Join(out, "parts", results.Parts[0].Run)
	if mustSard(t, 0, "verify", part); countIn(part, record.KindVerdict) != 1 {
		t.Error("a part must be a whole run")
	}
	mustSay(t, mustSard(t, exitIncomplete, "reprocess", part, "--out", t.TempDir()), "only the merged run can pass")
	mustSay(t, mustSard(t, exitIncomplete, "merge", part, "--out", t.TempDir()), "Missing")
	mustSay(t, mustSard(t, exitBadInput, "merge", part, part, "--out", t.TempDir()), "both have the radio")
	mustSay(t, mustSard(t, exitBadInput, "merge", again, "--out", t.TempDir()), "no part")
	mustSay(t, mustSard(t, exitBadInput, "merge", out, "--out", t.TempDir()), "has a later revision")
}
