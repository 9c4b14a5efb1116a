// Package report writes what a run's records come to: results.json, the report and the exports.
// Each is a pure function of the records, so the same run always gives the same files.
package report

import (
	"encoding/json"
	"errors"
	"io"
	"iter"
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"

	"sard/internal/base/safefile"
	"sard/postproc"
	"sard/record"
)

// The files that every run leaves beside its records.
const (
	ResultsName = "results.json"
	PageName    = "report.html"
	tableName   = "results.csv"
	junitName   = "junit.xml"
)

// Write makes the files of a run in dir, finished or not, and the exports too if dir has those of fewer records.
// It returns the results whenever the records could be read, with an error too if a file could not be written.
func Write(records iter.Seq2[record.Record, error], dir string) (postproc.Results, error) {
	_, err := os.Stat(filepath.Join(dir, WorkbookName))
	return writeFolder(records, dir, err == nil)
}

func writeFolder(records iter.Seq2[record.Record, error], dir string, withExports bool) (postproc.Results, error) {
	d, err := read(records)
	if err != nil {
		return postproc.Results{}, err
	}
	if err := checkOverwrite(records, dir, d.Hash); err != nil {
		return d.Results, err
	}
	// No digest may outlast its file, or a crash from here on would look like an edit.
	digests := filepath.Join(dir, digestsName)
	if err := errors.Join(os.MkdirAll(dir, 0o755), os.RemoveAll(digests)); err != nil {
		return d.Results, err
	}
	written := newDigests(d)
	err = d.writeFiles(dir, written)
	if err == nil && withExports {
		err = d.writeExports(dir, written)
	}
	if err != nil {
		return d.Results, err
	}
	return d.Results, safefile.Write(digests, jsonOf(written))
}

// content writes one file.
type content = func(io.Writer) error

// files are those that every run leaves.
func (d *document) files() map[string]content {
	return map[string]content{
		ResultsName: jsonOf(d.Results), PageName: d.writeHTML, junitName: d.writeJUnit,
		tableName: func(w io.Writer) error { return csvOf(d.results().grid(d.marks()))(w) },
	}
}

// writeFiles writes side by side, since most of a small run's time goes in waiting for the disk.
func (d *document) writeFiles(dir string, written *digests) error {
	var group errgroup.Group
	for name, write := range d.files() {
		group.Go(func() error { return safefile.Write(filepath.Join(dir, name), written.noting(name, write)) })
	}
	return group.Wait()
}

func jsonOf(value any) content {
	return func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	}
}
