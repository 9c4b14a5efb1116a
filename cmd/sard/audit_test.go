package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/internal/service/journal"
	"sard/record"
)

// forged copies a run with a change to its records, and seals the chain anew as a forger would.
func forged(t *testing.T, source string, change func(*record.Record)) string {
	dir := t.TempDir()
	records, err := journal.Open(dir, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer records.Close()
	for _, r := range recordsIn(t, source) {
		change(&r)
		if records.Append(&r) != nil {
			t.Fatal("cannot write the copy")
		}
	}
	return dir
}

func TestVerify(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	mustSard(t, 0, runExample(exampleScene, dir)...)
	mustSay(t, mustSard(t, 0, "verify", dir, "--hash", resultsIn(t, dir).Hash), "Verified")
	mustSay(t, mustSard(t, exitIncomplete, "verify", dir, "--hash", "00"), "not the one given")
	mustSard(t, exitBadInput, "verify", t.TempDir())

	withFile := func(name string, edit func(string) string) string {
		other := filepath.Join(t.TempDir(), "run")
		if err := os.CopyFS(other, os.DirFS(dir)); err != nil {
			t.Fatal(err)
		}
		writeFile(t, other, name, edit(contentOf(t, filepath.Join(dir, name))))
		return other
	}
	for want, tampered := range map[string]string{
		"does not match its hash": withFile(journal.FileName, func(s string) string { return strings.Replace(s, `"volts":[`, `"volts":[ `, 1) }),
		"record 21 is missing": withFile(journal.FileName, func(s string) string {
			lines := strings.SplitAfter(s, "\n")
			return strings.Join(lines[:20], "") + strings.Join(lines[21:], "")
		}),
		"results.json: ":        withFile(journal.FileName, func(s string) string { return s[:len(s)/2] }),
		"results.json: verdict": withFile("results.json", func(s string) string { return strings.Replace(s, `"pass"`, `"fail"`, 1) }),
		"reported_1g": forged(t, dir, func(r *record.Record) {
			if r.Result != nil {
				r.Result.Reported1g *= 0.9
			}
		}),
		"is recorded as": forged(t, dir, func(r *record.Record) {
			if r.Reading != nil {
				r.Reading.Volts[0] *= 1.01
			}
		}),
	} {
		mustSay(t, mustSard(t, exitIncomplete, "verify", tampered), "NOT VERIFIED", want)
	}
}

func TestReprocess(t *testing.T) {
	t.Parallel()
	source := t.TempDir()
	mustSard(t, 0, runExample(edited(t, exampleScene, "ideal: true", ""), source)...)
	before := resultsIn(t, source)
	reprocess := func(want exitStatus, flags ...string) (string, fixedResults) {
		dir := filepath.Join(t.TempDir(), "new")
		printed := mustSard(t, want, append([]string{"reprocess", source, "--out", dir}, flags...)...)
		mustSard(t, 0, "verify", dir)
		return printed, resultsIn(t, dir)
	}
	// SAR goes as one over the probe's sensitivity.
	withNorm := func(norm string) []string {
		return []string{"--bench", edited(t, "../../configs/benches/sim.yaml", "norm: [0.55, 0.41, 0.32]", norm)}
	}

	if _, same := reprocess(0); math.Abs(same.Tests[0].SAR1g-before.Tests[0].SAR1g) > 1e-9 {
		t.Errorf("with no change the SAR goes from %g to %g", before.Tests[0].SAR1g, same.Tests[0].SAR1g)
	}
	_, corrected := reprocess(0, withNorm("norm: [0.495, 0.369, 0.288]")...)
	mustBeNear(t, "SAR with a probe 10 % less sensitive", corrected.Tests[0].SAR1g, before.Tests[0].SAR1g/0.9, 0.1)

	// At twice the SAR the other channels no longer reduce, and nobody has measured them.
	printed, doubled := reprocess(exitIncomplete, withNorm("norm: [0.275, 0.205, 0.16]")...)
	mustBeNear(t, "SAR with a probe half as sensitive", doubled.Tests[0].SAR1g, 2*before.Tests[0].SAR1g, 0.2)
	mustSay(t, printed, "Missing, since", "PCS 1900, back: channel 512 810")

	// IEC 62209 wants the other channels at the highest position, however low its SAR.
	printed, _ = reprocess(exitIncomplete, "--rules", "icnirp", "--json")
	mustSay(t, printed, `"rules": "icnirp"`, `"mass_g": 10`, "channel 512 is invalid: the source run lacks")
	mustSay(t, mustSard(t, exitBadInput, "reprocess", source, "--out", source), "holds another run")
	mustSay(t, mustSard(t, exitBadInput, "reprocess", source, "--out", t.TempDir(), "--rules", "fcc"), "fcc-kdb447498")
	if records := recordsIn(t, source); records[len(records)-1].Hash != before.Hash {
		t.Error("the source was changed")
	}
}

func TestReprocessTakesNoCalibrationOfAnotherProbe(t *testing.T) {
	t.Parallel()
	source, out := t.TempDir(), filepath.Join(t.TempDir(), "new")
	mustSard(t, 0, runExample(exampleScene, source)...)
	other := edited(t, "../../configs/benches/sim.yaml", "serial: SIM-0001", "serial: SIM-0002")
	mustSay(t, mustSard(t, exitBadInput, "reprocess", source, "--out", out, "--bench", other), "SIM-0001", "SIM-0002")
	if _, err := os.Stat(out); err == nil {
		t.Error("a refusal left a folder")
	}
}
