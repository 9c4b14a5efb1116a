// Package report writes what a run's records come to: results.json, the report and the exports.
package report

import (
	"encoding/json"
	"io"
	"path/filepath"

	"sard/internal/journal"
	"sard/internal/safefile"
	"sard/postproc"
)

// ResultsName is the file of results in a run's folder.
const ResultsName = "results.json"

// PageName is the report in a run's folder.
const PageName = "report.html"

// Write makes the files of the run in dir from its records, finished or not.
func Write(dir string) (postproc.Results, error) {
	run, err := postproc.Replay(journal.Records(dir))
	if err != nil {
		return postproc.Results{}, err
	}
	results := run.Results()
	data, err := json.MarshalIndent(results, "", "  ")
	if err != nil {
		return results, err
	}
	if err := safefile.WriteBytes(filepath.Join(dir, ResultsName), append(data, '\n')); err != nil {
		return results, err
	}
	return results, safefile.Write(filepath.Join(dir, PageName), func(w io.Writer) error { return plainPage.Execute(w, results) })
}
