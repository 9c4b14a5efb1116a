package main

import (
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/internal/service/journal"
	"sard/record"
)

func copyOf(t *testing.T, dir string) string {
	t.Helper()
	other := t.TempDir()
	if err := os.CopyFS(other, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	return other
}

func remove(t *testing.T, dir string, names ...string) {
	t.Helper()
	for _, name := range names {
		if err := os.RemoveAll(filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
}

func replaceIn(t *testing.T, dir, name string, pairs ...string) {
	t.Helper()
	before := contentOf(t, filepath.Join(dir, name))
	after := strings.NewReplacer(pairs...).Replace(before)
	if after == before {
		t.Fatalf("%s has none of %q", name, pairs)
	}
	writeFile(t, dir, name, after)
}

func cutRecords(t *testing.T, dir string, kept int) {
	t.Helper()
	lines := strings.SplitAfter(contentOf(t, filepath.Join(dir, journal.FileName)), "\n")
	writeFile(t, dir, journal.FileName, strings.Join(lines[:kept], ""))
}

// failingRun returns the command that measures 2 W/kg against a limit of 1.6, after a system check of its own.
func failingRun(t *testing.T) func(out string) []string {
	dir := t.TempDir()
	campaign := writeFile(t, dir, "campaign.yaml", `device: {name: Tag, category: other, size_mm: [40, 30, 8]}
rules: tec-13016
positions: [{name: back, exposure: body, separation_mm: 5}]
radios: [{name: R, band_mhz: [1880, 1920], tune_up_dbm: 24}]`)
	scene := writeFile(t, dir, "scene.yaml", "sources: [{field: hotspot, sar_1g: 2.0}]")
	return func(out string) []string {
		return []string{"run", campaign, "--bench", "sim", "--scene", scene, "--out", out}
	}
}

func TestTheFilesOfARun(t *testing.T) {
	t.Parallel()
	run, whole := failingRun(t), t.TempDir()
	mustSard(t, exitOverLimit, run(whole)...)
	mustSard(t, exitOverLimit, "report", whole)
	checks, _ := fs.Glob(os.DirFS(whole), "checks/*")
	check := checks[0]

	t.Run("are all checked", func(t *testing.T) {
		names, _ := fs.Glob(os.DirFS(whole), "[st]*/*.csv")
		// Five at the top, and four of the system check.
		printed := mustSard(t, 0, "verify", whole)
		mustSay(t, printed, fmt.Sprintf("records give: %d.", len(names)+5+4))
		if strings.Contains(printed, "Not checked") {
			t.Error(printed)
		}
		for _, name := range []string{"report.html", "results.json", "results.csv", "junit.xml", "results.xlsx", "tables/highest.csv",
			names[0], check + "/report.html"} {
			dir := copyOf(t, whole)
			writeFile(t, dir, name, contentOf(t, filepath.Join(dir, name))+" ")
			mustSay(t, mustSard(t, exitIncomplete, "verify", dir), name+": it was changed")
		}
	})

	t.Run("are named if they are strangers or missing", func(t *testing.T) {
		dir := copyOf(t, whole)
		strangers := []string{"summary.pdf", "scans/999-mine.csv", "checks/note.txt", check + "/.hidden"}
		for _, name := range strangers {
			writeFile(t, dir, name, "pass")
		}
		remove(t, dir, "junit.xml")
		mustSay(t, mustSard(t, 0, "verify", dir), append(strangers, "Not checked", "junit.xml: it was written, and is missing")...)
	})

	t.Run("may be worded by another build", func(t *testing.T) {
		dir := copyOf(t, whole)
		digest := func() string {
			return fmt.Sprintf("%x", sha256.Sum256([]byte(contentOf(t, filepath.Join(dir, "report.html")))))
		}
		before := digest()
		replaceIn(t, dir, "report.html", "End of the report", "The end")
		replaceIn(t, dir, "files.json", before, digest())
		mustSay(t, mustSard(t, 0, "verify", dir), "Not checked", "report.html")
		// A release that knows no digests writes the report again, and leaves them as they are.
		replaceIn(t, dir, "report.html", `<meta name="digests" content="files.json">`, "")
		mustSay(t, mustSard(t, 0, "verify", dir), "Not checked", "report.html")
	})

	t.Run("may not contradict the verdict, even with no digests", func(t *testing.T) {
		for _, name := range []string{"report.html", "results.csv", "junit.xml", "tables/results.csv"} {
			dir := copyOf(t, whole)
			remove(t, dir, "files.json")
			replaceIn(t, dir, name, "fail", "pass")
			mustSay(t, mustSard(t, exitIncomplete, "verify", dir), name+": it says pass, and the records say fail")
		}
		passed, dir := stored(t, "format-1/finished"), copyOf(t, whole)
		mustSard(t, 0, "report", passed)
		remove(t, dir, "files.json")
		writeFile(t, dir, "results.xlsx", contentOf(t, filepath.Join(passed, "results.xlsx")))
		mustSay(t, mustSard(t, exitIncomplete, "verify", dir), "results.xlsx: it says pass")
	})

	t.Run("include the system check that the records quote", func(t *testing.T) {
		dir := copyOf(t, whole)
		other := forged(t, filepath.Join(whole, check), func(r *record.Record) {
			if r.Check != nil {
				r.Check.Reason = "other words"
			}
		})
		remove(t, dir, check)
		if err := os.Rename(other, filepath.Join(dir, check)); err != nil {
			t.Fatal(err)
		}
		mustSay(t, mustSard(t, exitIncomplete, "verify", dir), check+": it is not the system check")
	})

	t.Run("are checked in another folder", func(t *testing.T) {
		out := t.TempDir()
		mustSard(t, exitOverLimit, "report", whole, "--out", out)
		mustSard(t, 0, "verify", whole, "--files", out)
		replaceIn(t, out, "report.html", "End of the report", "The end")
		mustSay(t, mustSard(t, exitIncomplete, "verify", whole, "--files", out), "report.html")
	})

	t.Run("are not replaced by those of fewer or other records", func(t *testing.T) {
		cut, lost, onlyReport, onlyRecords := copyOf(t, whole), copyOf(t, whole), copyOf(t, whole), copyOf(t, whole)
		cutRecords(t, cut, 100)
		remove(t, lost, journal.FileName)
		cutRecords(t, onlyReport, 100)
		remove(t, onlyReport, "results.json", "files.json", "junit.xml", "results.xlsx")
		remove(t, onlyRecords, "results.json", "files.json", "junit.xml", "results.xlsx", "report.html")
		other := stored(t, "method-2/failed")
		for _, command := range [][]string{
			{"report", cut}, {"report", onlyReport}, {"report", other, "--out", lost}, run(cut), run(lost),
			{"reprocess", whole, "--out", lost}, {"retest", whole, "--bench", "sim", "--out", lost},
		} {
			mustSay(t, mustSard(t, exitBadInput, command...), "does not replace")
		}
		mustSay(t, mustSard(t, exitBadInput, "report", other, "--out", onlyRecords), "other records")
		for _, dir := range []string{cut, lost, onlyReport} {
			if contentOf(t, filepath.Join(dir, "report.html")) != contentOf(t, filepath.Join(whole, "report.html")) {
				t.Error("a report was replaced")
			}
		}
		if printed := mustSard(t, exitIncomplete, "verify", cut); strings.Contains(printed, "sard report") || len(recordsIn(t, cut)) != 100 {
			t.Errorf("with %d records, verify says: %s", len(recordsIn(t, cut)), printed)
		}
	})

	t.Run("follow a resumed run, exports too", func(t *testing.T) {
		dir := t.TempDir()
		writeFile(t, dir, journal.FileName, contentOf(t, filepath.Join(whole, journal.FileName)))
		cutRecords(t, dir, 100)
		mustSard(t, exitIncomplete, "report", dir)
		writeFile(t, dir, journal.FileName, contentOf(t, filepath.Join(whole, journal.FileName)))
		mustSay(t, mustSard(t, exitIncomplete, "verify", dir), "sard report")
		mustSard(t, exitOverLimit, run(dir)...)
		mustSard(t, 0, "verify", dir)
		mustSay(t, contentOf(t, filepath.Join(dir, "tables/results.csv")), ",fail")
	})
}
