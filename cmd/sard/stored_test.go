package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/internal/service/journal"
)

// stored copies a run that a release wrote. These folders are never made anew: every later release must open them.
func stored(t *testing.T, name string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), name)
	if err := os.CopyFS(dir, os.DirFS("../../testdata/runs/format-1/"+name)); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestAFinishedRunOfFormat1OpensWhole(t *testing.T) {
	t.Parallel()
	dir := stored(t, "finished")
	filed := resultsIn(t, dir)
	mustSard(t, 0, "verify", dir, "--hash", filed.Hash)
	mustSard(t, 0, "report", dir)
	mustMatchTheExample(t, dir)
	mustSay(t, contentOf(t, filepath.Join(dir, "report.html")), filed.Hash)
	mustSard(t, 0, "reprocess", dir, "--out", t.TempDir())
}

func TestAnInterruptedRunOfFormat1Resumes(t *testing.T) {
	t.Parallel()
	dir := stored(t, "interrupted")
	before := contentOf(t, filepath.Join(dir, journal.FileName))
	mustSard(t, exitIncomplete, "report", dir)
	mustSard(t, 0, runExample(exampleScene, dir)...)
	mustMatchTheExample(t, dir)
	mustSard(t, 0, "verify", dir)
	if !strings.HasPrefix(contentOf(t, filepath.Join(dir, journal.FileName)), before) {
		t.Error("the stored records were changed")
	}
}
