// Package report writes what a run's records come to: results.json, the report and the exports.
// Each is a pure function of the records, so the same run always gives the same files.
package report

import (
	"encoding/json"
	"io"
	"iter"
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

// Write makes the files of a run in dir, finished or not.
// It returns the results whenever the records could be read, with an error too if a file could not be written.
func Write(records iter.Seq2[record.Record, error], dir string) (postproc.Results, error) {
	d, err := read(records)
	if err != nil {
		return postproc.Results{}, err
	}
	return d.Results, d.writeFiles(dir)
}

// writeFiles writes side by side, since most of a small run's time goes in waiting for the disk.
func (d *document) writeFiles(dir string) error {
	var group errgroup.Group
	for name, write := range map[string]func(io.Writer) error{
		ResultsName: d.writeJSON, PageName: d.writeHTML, junitName: d.writeJUnit,
		tableName: func(w io.Writer) error { return writeCSV(w, d.results().grid(d.marks())) },
	} {
		group.Go(func() error { return safefile.Write(filepath.Join(dir, name), write) })
	}
	return group.Wait()
}

func (d *document) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(d.Results)
}
