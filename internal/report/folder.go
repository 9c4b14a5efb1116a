// Package report writes what a run's records come to: results.json, the report and the exports.
// Each is a pure function of the records, so the same run always gives the same files.
package report

import (
	"encoding/json"
	"errors"
	"io"
	"path/filepath"

	"sard/internal/journal"
	"sard/internal/safefile"
	"sard/postproc"
)

// The files that every run leaves beside its records.
const (
	ResultsName = "results.json"
	PageName    = "report.html"
	tableName   = "results.csv"
	junitName   = "junit.xml"
)

// Write makes the files of the run in dir from its records, finished or not.
// It returns the results whenever the records could be read, with an error too if a file could not be written.
func Write(dir string) (postproc.Results, error) {
	d, err := readDossier(journal.Records(dir))
	if err != nil {
		return postproc.Results{}, err
	}
	return d.Results, d.writeFiles(dir)
}

func (d *dossier) writeFiles(dir string) error {
	return errors.Join(
		safefile.Write(filepath.Join(dir, ResultsName), d.writeJSON),
		safefile.Write(filepath.Join(dir, PageName), d.writeHTML),
		safefile.Write(filepath.Join(dir, tableName), func(w io.Writer) error { return writeCSV(w, d.results().grid(d.marks())) }),
		safefile.Write(filepath.Join(dir, junitName), d.writeJUnit),
	)
}

func (d *dossier) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(d.Results)
}
