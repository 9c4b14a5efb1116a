package report

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"sard/record"
)

// ErrOtherRecords means that a folder's files may be all that is left of some records.
var ErrOtherRecords = errors.New("made from more records than these, or from others")

// CheckOverwrite fails unless the files in dir were made from these records, or from their beginning.
// A journal that does not exist counts as no records.
func CheckOverwrite(records iter.Seq2[record.Record, error], dir string) error {
	return checkOverwrite(records, dir, "")
}

// checkOverwrite reads the records only for a file that names another hash than known, which is one of theirs.
func checkOverwrite(records iter.Seq2[record.Record, error], dir, known string) error {
	// Any one of the files may be the only one left.
	unmatched := map[string][]string{}
	for _, name := range []string{ResultsName, PageName, junitName, WorkbookName, digestsName} {
		data, err := readRegular(filepath.Join(dir, name))
		if errors.Is(err, fs.ErrPermission) {
			return err
		}
		if hash := claimOf(name, data).hash; hash != "" && hash != known {
			unmatched[hash] = append(unmatched[hash], name)
		}
	}
	if len(unmatched) == 0 {
		return nil
	}
	for r, err := range records {
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		delete(unmatched, r.Hash)
		if len(unmatched) == 0 {
			return nil
		}
	}
	names := slices.Concat(slices.Collect(maps.Values(unmatched))...)
	slices.Sort(names)
	return fmt.Errorf("%s holds files (%s) that were %w, and sard does not replace them; "+
		"if records.jsonl was cut short or lost, restore it from a copy, or else choose a new --out",
		dir, strings.Join(names, ", "), ErrOtherRecords)
}
