package report

import (
	"html/template"
	"io"
	"iter"

	"sard/postproc"
	"sard/record"
)

var plainPage = template.Must(template.New("").Parse(`<!doctype html><html lang="en"><meta charset="utf-8"><title>SAR test report: {{.Title}}</title>
<h1>{{.Title}}: {{.Verdict}}</h1>{{if .Simulated}}<p>SIMULATED</p>{{end}}{{range .Reasons}}<p>{{.}}</p>{{end}}
<table><tr><th>Radio<th>Position<th>Channel<th>Status<th>Reported 1 g, W/kg<th>Reason
{{range .Tests}}<tr><td>{{.Radio}}<td>{{.Position}}<td>{{.Channel}}<td>{{.Status}}<td>{{.Reported1g}}<td>{{.Reason}}{{end}}</table><p>{{.Hash}}</p></html>`))

// HTML writes the report of a run, finished or not, as one self-contained page.
func HTML(w io.Writer, records iter.Seq2[record.Record, error]) error {
	run, err := postproc.Replay(records)
	if err != nil {
		return err
	}
	return plainPage.Execute(w, run.Results())
}
