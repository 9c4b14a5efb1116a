package main

import (
	"path/filepath"
	"testing"
)

func TestRetestMeasuresOnlyWhatWasInvalid(t *testing.T) {
	t.Parallel()
	campaign := edited(t, exampleCampaign, "positions:\n", "positions:\n  - {name: front, exposure: body, separation_mm: 5}\n")
	source, again := t.TempDir(), filepath.Join(t.TempDir(), "again")
	// At the front the device loses half its power in every attempt.
	sagging := edited(t, exampleScene, "sources:\n",
		"sources:\n  - {position: front, field: hotspot, sar_1g: 0.015, sag: {drop_db: 3, after_seconds: 30}}\n")
	mustSard(t, exitIncomplete, "run", campaign, "--bench", "sim", "--scene", sagging, "--out", source)
	before := resultsIn(t, source)

	// Now the back would read lower. A valid result must not be measured until it is liked.
	scene := edited(t, exampleScene, "position: back, ", "", "watts: 0.02", "watts: 0.01")
	retest := []string{"retest", source, "--bench", "sim", "--scene", scene, "--out", again}
	mustSard(t, 0, retest...)
	after, points := resultsIn(t, again), 0
	for _, test := range after.Tests {
		points += test.Points
		switch {
		case test.Channel != 661 && test.Status != "reduced":
			t.Errorf("%+v", test)
		case test.Channel == 661:
			mustBeNear(t, test.Position, test.SAR1g, map[string]float64{"back": example1g, "front": example1g / 2}[test.Position], 1)
		}
	}
	if readings := pointsIn(again); len(after.Tests) != 6 || points != readings {
		t.Errorf("%d tests, which count %d points for %d readings", len(after.Tests), points, readings)
	}
	mustSay(t, contentOf(t, filepath.Join(again, "results.json")), before.Hash)
	mustSard(t, 0, "verify", again)
	mustSard(t, 0, "verify", source, "--hash", before.Hash)
	mustSard(t, 0, "reprocess", again, "--out", t.TempDir())

	mustSay(t, mustSard(t, 0, retest...), "nothing is measured again")
	mustSay(t, mustSard(t, exitBadInput, append(retest, "--out", source)...), "holds another run")
	mustSay(t, mustSard(t, exitBadInput, "retest", again, "--bench", "sim", "--out", t.TempDir()), "nothing to retest")
}

func TestANewCertificateDoesNotMendOldReadings(t *testing.T) {
	t.Parallel()
	benchUntil := func(expires string) string {
		return edited(t, "../../configs/benches/sim.yaml", "\nuncertainty:", "\nequipment: [{name: power sensor, expires: "+expires+"}]\nuncertainty:")
	}
	source := t.TempDir()
	mustSard(t, exitIncomplete, runExample(exampleScene, source, "--bench", benchUntil("2020-01-01"))...)
	mustSay(t, mustSard(t, exitIncomplete, "amend", source, "--model", "B", "--reason", "x", "--bench", benchUntil("2090-01-01"), "--out", t.TempDir()),
		"power sensor expired on 2020-01-01")
}
