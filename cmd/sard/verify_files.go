package main

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"slices"

	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

// checksDir holds the system checks that a simulated run made, each a run of its own.
const checksDir = "checks"

// fileAudit is what verify found of the files beside the records.
type fileAudit struct {
	report.Comparison
	advice string
}

// verifyFiles accounts for every file under filesDir. audit is that of the records in runDir.
func verifyFiles(audit postproc.Audit, runDir, filesDir string) (a fileAudit) {
	names, checks, err := listFiles(filesDir, runDir == filesDir)
	if err == nil {
		a.Comparison, err = report.Compare(journal.Records(runDir), filesDir, names)
	}
	if err != nil {
		a.Differences = append(a.Differences, err.Error())
		return a
	}
	a.compareResults(audit, filesDir)
	if len(a.Differences) > 0 {
		a.advice = "If a crash left the files behind the records, `sard report` brings them up to date."
		if err := report.CheckOverwrite(journal.Records(runDir), filesDir); errors.Is(err, report.ErrOtherRecords) {
			a.advice = "The files were made from more records, or from others. Keep them, and restore " + journal.FileName + " from a copy."
		}
	}
	for _, name := range checks {
		a.addCheck(name, filepath.Join(filesDir, name), audit.Results.Checks)
	}
	return a
}

// listFiles returns the files under dir, and apart from them the folders of its system checks.
func listFiles(dir string, skipJournal bool) (names, checks []string, err error) {
	folder := os.DirFS(dir)
	err = fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil && name == ".":
			return err
		case err != nil: // a folder that cannot be read is named like a file
			names = append(names, name)
		case entry.IsDir():
			journalInfo, err := fs.Stat(folder, path.Join(name, journal.FileName))
			if err == nil && journalInfo.Mode().IsRegular() && journalInfo.Size() > 0 && path.Dir(name) == checksDir {
				checks = append(checks, name)
				return fs.SkipDir
			}
		case skipJournal && (name == journal.FileName || signature.IsSigned(dir) &&
			(name == signature.ListName || name == signature.SignatureName)):
		default:
			info, err := entry.Info()
			if isLock := err == nil && entry.Name() == ".lock" && info.Size() == 0; !isLock {
				names = append(names, name)
			}
		}
		return nil
	})
	return names, checks, err
}

// compareResults holds results.json to the records in every number and code, whichever build wrote it.
func (a *fileAudit) compareResults(audit postproc.Audit, dir string) {
	name := filepath.Join(dir, report.ResultsName)
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return
	}
	stored, err := os.ReadFile(name)
	difference := audit.CompareResults(stored)
	if err != nil {
		difference = err.Error()
	}
	if difference != "" {
		a.Differences = slices.Insert(a.Differences, 0, report.ResultsName+": "+difference)
	}
}

// addCheck verifies the run of a system check, and holds it to what the campaign's records quote of it.
func (a *fileAudit) addCheck(name, dir string, quoted []record.Check) {
	audit, err := postproc.Verify(journal.Records(dir))
	if err != nil {
		a.Differences = append(a.Differences, name+": "+err.Error())
		return
	}
	files := verifyFiles(audit, dir, dir)
	a.Identical += files.Identical
	for _, line := range audit.Differences {
		a.Differences = append(a.Differences, name+": "+line)
	}
	for _, line := range files.Differences {
		a.Differences = append(a.Differences, name+"/"+line)
	}
	for _, line := range files.Unchecked {
		a.Unchecked = append(a.Unchecked, name+"/"+line)
	}
	i := slices.IndexFunc(quoted, func(c record.Check) bool { return c.Run == audit.Results.Run })
	switch {
	case i < 0:
		a.Unchecked = append(a.Unchecked, name+": whether it belongs to this run, whose records do not quote it")
	case !slices.ContainsFunc(audit.Results.Checks, func(c record.Check) bool { return reflect.DeepEqual(c, quoted[i]) }):
		a.Differences = append(a.Differences, name+": it is not the system check that the run's records quote")
	}
}
