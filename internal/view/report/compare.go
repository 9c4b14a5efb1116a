package report

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"path"
	"path/filepath"
	"slices"

	"sard/record"
)

// digestsMark is in each report that was written together with digests.
const digestsMark = `<meta name="digests"`

// Comparison is how a folder's files stand to a run's records. Each line begins with a file's name.
type Comparison struct {
	// Identical counts the files that are, byte for byte, what this build makes of the records.
	Identical int
	// Differences are the files that were changed, or contradict the records.
	Differences []string
	// Unchecked are the files that could be shown neither right nor wrong.
	Unchecked []string
}

// Compare makes a run's files anew, and compares them with those of these names in dir. The names are written with slashes.
func Compare(records iter.Seq2[record.Record, error], dir string, names []string) (c Comparison, err error) {
	d, err := read(records)
	if err != nil {
		return c, err
	}
	today, err := d.digestsOf(names)
	if err != nil {
		return c, err
	}
	stored, err := readDigests(dir)
	if errors.Is(err, errNewerDigests) {
		c.Unchecked = append(c.Unchecked, digestsName+": "+err.Error())
	} else if err != nil {
		c.Differences = append(c.Differences, digestsName+": it is damaged: "+err.Error())
	}
	if wasRewrittenWithoutDigests(dir) {
		stored = &digests{}
	}
	for _, name := range names {
		if name != digestsName && !isExportList(name) {
			c.add(d, dir, name, today, stored)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(stored.SHA256)) {
		if !slices.Contains(names, name) {
			c.Unchecked = append(c.Unchecked, name+": it was written, and is missing")
		}
	}
	return c, nil
}

// digestsOf returns the digests that this build's files of these names have.
func (d *document) digestsOf(names []string) (*digests, error) {
	today := newDigests(d)
	put := func(name string, write content) error {
		if !slices.Contains(names, name) {
			return nil
		}
		return today.noting(name, write)(io.Discard)
	}
	for name, write := range d.files() {
		if err := put(name, write); err != nil {
			return nil, err
		}
	}
	if !slices.ContainsFunc(names, isExport) {
		return today, nil
	}
	return today, d.eachExport(put)
}

// wasRewrittenWithoutDigests recognises the report of a release that knows no digests, and so has left old ones behind.
func wasRewrittenWithoutDigests(dir string) bool {
	page, _ := readRegular(filepath.Join(dir, PageName)) // without a report, the digests count
	stated := claimOf(PageName, page)
	return stated.hash != "" && len(stated.verdicts) > 0 && !bytes.Contains(page, []byte(digestsMark))
}

func isExport(name string) bool {
	return name == WorkbookName || path.Dir(name) == TablesDir || path.Dir(name) == ScansDir
}

func isExportList(name string) bool { return isExport(name) && path.Base(name) == manifestName }

func (c *Comparison) add(d *document, dir, name string, today, stored *digests) {
	data, err := readRegular(filepath.Join(dir, filepath.FromSlash(name)))
	digest, written := fmt.Sprintf("%x", sha256.Sum256(data)), stored.SHA256[name]
	if err == nil && digest == today.SHA256[name] {
		c.Identical++
		return
	}
	var difference, doubt string
	switch contradiction := d.contradiction(name, claimOf(name, data)); {
	case err != nil && written != "":
		difference = err.Error()
	case err != nil:
		doubt = err.Error()
	case written != "" && written != digest:
		difference = "it was changed after sard wrote it"
	case written != "" && stored.Hash != d.Hash:
		difference = "it was not made from these records"
	case contradiction != "":
		difference = contradiction
	case written == "" && today.SHA256[name] == "":
		doubt = "it is not a file that this sard makes of the records"
	case name == ResultsName:
		doubt = "its wording and layout, which are not this build's"
	case written != "":
		doubt = "it is not as this build writes it, though it fits " + digestsName
	default:
		doubt = "it is not as this build writes it: an earlier release wrote it, or it was edited"
	}
	if difference != "" {
		c.Differences = append(c.Differences, name+": "+difference)
	} else {
		c.Unchecked = append(c.Unchecked, name+": "+doubt)
	}
}

// contradiction says how a file's claim goes against the records, if it does.
func (d *document) contradiction(name string, stated claim) string {
	// Earlier releases left the exports of an unfinished run as they were when it was resumed.
	mayBeOlder := isExport(name)
	if stated.hash != "" && stated.hash != d.Hash && !mayBeOlder {
		return "it was not made from these records"
	}
	for _, verdict := range stated.verdicts {
		if verdict != d.Verdict && (verdict == record.OutcomePass || !mayBeOlder) {
			return fmt.Sprintf("it says %s, and the records say %s", verdict, d.Verdict)
		}
	}
	return ""
}
