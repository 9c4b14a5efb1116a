package webconsole

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"iter"
	"mime"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"sard/internal/base/safefile"
	"sard/internal/service/journal"
	"sard/internal/service/signature"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

const (
	// reportPolicy allows a report its own styles and images, and no script.
	reportPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
	// inertPolicy lets a file do nothing, whatever a browser takes it for.
	inertPolicy = "default-src 'none'; sandbox; frame-ancestors 'none'"
	archiveName = "run.zip"
	// replayPatience ends the wait for a record that a stream has lost.
	replayPatience = 5 * time.Minute
)

func mediaTypeOf(name string) string {
	if kind := report.Downloads[name]; kind != "" {
		return kind
	}
	return map[string]string{
		report.PageName: "text/html; charset=utf-8", report.ResultsName: "application/json",
		journal.FileName: "application/jsonl", archiveName: "application/zip",
	}[name]
}

// serveFile makes a file from the records so far, so that it is never stale. That of a signed run is the one that was signed.
func (c *Console) serveFile(w http.ResponseWriter, r *http.Request) error {
	id, name := runID{r.PathValue("bench"), r.PathValue("run")}, r.PathValue("file")
	if mediaTypeOf(name) == "" {
		return refusal{http.StatusNotFound, errors.New("a run has no such file")}
	}
	// It is made on the disk first, so that a slow reader holds up nobody.
	scratch, remove, err := safefile.TempDir("sard-download-")
	if err != nil {
		return err
	}
	defer remove()
	ctx, cancel := context.WithTimeout(r.Context(), replayPatience)
	defer cancel()
	made, err := inTurn(ctx, c.heavy, func() (string, error) { return c.makeFile(ctx, id, name, scratch) })
	if err != nil {
		return err
	}
	file, err := os.Open(made)
	if err != nil {
		return err
	}
	defer file.Close()
	w.Header().Set("Content-Type", mediaTypeOf(name))
	w.Header().Set("Content-Security-Policy", inertPolicy)
	if name == report.PageName {
		w.Header().Set("Content-Security-Policy", reportPolicy)
	}
	if name != report.PageName && name != report.ResultsName {
		w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": id.run + "-" + name}))
	}
	_, _ = io.Copy(w, file) // the reader has gone
	return nil
}

// makeFile returns the path of the file, which may be in scratch.
func (c *Console) makeFile(ctx context.Context, id runID, name, scratch string) (string, error) {
	dir, kept := c.archive.folder(id)
	isSigned := kept && signature.IsSigned(dir)
	if isSigned && name != archiveName {
		return filepath.Join(dir, name), nil
	}
	path, records := filepath.Join(scratch, name), c.archive.records(ctx, id)
	return path, safefile.Write(path, func(w io.Writer) error {
		switch {
		case isSigned:
			return zipFolder(w, dir)
		case name == archiveName:
			return c.zipRun(ctx, w, id, scratch)
		case name == journal.FileName:
			return c.archive.writeRecords(ctx, w, id)
		case name == report.PageName:
			return report.HTML(w, records)
		case name == report.ResultsName:
			return writeResults(w, records)
		}
		return report.WriteFile(w, records, name)
	})
}

func writeResults(w io.Writer, records iter.Seq2[record.Record, error]) error {
	run, err := postproc.Replay(records)
	if err != nil {
		return err
	}
	return json.NewEncoder(w).Encode(run.Results())
}

// servePhoto takes it from the run that a page follows.
func (c *Console) servePhoto(w http.ResponseWriter, r *http.Request) error {
	number, _ := strconv.Atoi(r.PathValue("number")) // no note has the number 0
	photo := c.followers.get(runID{r.PathValue("bench"), r.PathValue("run")}).photo(number)
	if photo == nil {
		return refusal{http.StatusNotFound, errors.New("the console does not hold that photo")}
	}
	w.Header().Set("Content-Type", "image/jpeg")
	w.Header().Set("Content-Security-Policy", inertPolicy)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(photo))
	return nil
}
