package webconsole

import (
	"bytes"
	"context"
	"iter"
	"net/http"
	"time"

	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

// reportPolicy allows a report its own styles and images, and no script.
const reportPolicy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// replayPatience ends the wait for a record that a stream has lost.
const replayPatience = 2 * time.Minute

// serveReport makes the report from the records so far, so that it is never stale.
func (c *Console) serveReport(w http.ResponseWriter, r *http.Request) error {
	page, err := readRun(c, r, func(records iter.Seq2[record.Record, error]) (*bytes.Buffer, error) {
		page := &bytes.Buffer{}
		return page, report.HTML(page, records)
	})
	if err != nil {
		return err
	}
	w.Header().Set("Content-Security-Policy", reportPolicy)
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	_, _ = page.WriteTo(w) // the reader has gone
	return nil
}

func (c *Console) serveResults(w http.ResponseWriter, r *http.Request) error {
	run, err := readRun(c, r, postproc.Replay)
	if err != nil {
		return err
	}
	return writeJSON(w, run.Results())
}

// readRun hands the records of a request's run to read, in its turn.
func readRun[T any](c *Console, r *http.Request, read func(iter.Seq2[record.Record, error]) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeout(r.Context(), replayPatience)
	defer cancel()
	return inTurn(ctx, c.heavy, func() (T, error) {
		return read(c.archive.records(ctx, runID{r.PathValue("bench"), r.PathValue("run")}))
	})
}
