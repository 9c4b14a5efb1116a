package report

import (
	"embed"
	"html/template"
	"io"
	"iter"
	"slices"
	"strings"
	"sync"

	"sard/internal/input/lab"
	"sard/internal/view/plot"
	"sard/record"
)

//go:embed page/report.html page/report.css
var pageFiles embed.FS

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("report.html").Funcs(template.FuncMap{"plain": plain}).ParseFS(pageFiles, "page/*"))
})

// page is what the template shows.
type page struct {
	summary
	Title, ShortTitle, Hash string
	Verdict                 record.Outcome
	Marks                   []string
	Laboratory              lab.Laboratory
	Parts                   []pagePart
	// Number is that of the report, if it has one.
	Number    string
	PlotStyle template.CSS
	PlotCount int
	// Plots are drawn one at a time as the page is written, so that they are never all in memory.
	Plots iter.Seq[plotPage]
}

// HTML writes the report of a run, finished or not, as one page that needs no network and no script.
func HTML(w io.Writer, records iter.Seq2[record.Record, error]) error {
	d, err := read(records)
	if err != nil {
		return err
	}
	return d.writeHTML(w)
}

func (d *document) writeHTML(w io.Writer) error {
	const maxInHeader = 40
	p := page{
		summary: d.summary(), Title: plain(d.Title), Hash: d.Hash, Verdict: d.Verdict, Marks: d.marks(),
		Laboratory: d.lab.Laboratory, Parts: paginate(d.pageSections()), PlotStyle: template.CSS(plot.Style), PlotCount: len(d.attempts),
		Plots: func(yield func(plotPage) bool) {
			for _, a := range d.attempts {
				if !yield(d.plotPage(a)) {
					return
				}
			}
		},
	}
	p.ShortTitle = p.Title
	if len([]rune(p.Title)) > maxInHeader {
		p.ShortTitle = strings.TrimSpace(string([]rune(p.Title)[:maxInHeader])) + "…"
	}
	if d.campaign != nil {
		p.Number = plain(d.number())
	}
	return pageTemplate().Execute(w, p)
}

func (d *document) pageSections() []section {
	sections := d.sections()
	for i := range sections {
		sections[i].Tables = slices.DeleteFunc(sections[i].Tables, func(t table) bool { return t.isExportOnly })
	}
	return sections
}

// LastPart is the number of the part that ends a report with no plots.
func (p page) LastPart() int { return p.Parts[len(p.Parts)-1].Number }
