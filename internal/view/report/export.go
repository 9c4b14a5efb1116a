package report

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/safefile"
	"sard/internal/replay"
	"sard/postproc"
	"sard/record"
)

// The exports, beside the files of Write.
const (
	WorkbookName = "results.xlsx"
	TablesDir    = "tables"
	ScansDir     = "scans"
)

// Export makes the files of Write, the workbook, and the CSV files of the tables and the scans.
// out may be the run's own folder.
func Export(records iter.Seq2[record.Record, error], out string) (postproc.Results, error) {
	d, err := read(records)
	if err != nil {
		return postproc.Results{}, err
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return d.Results, err
	}
	if err := d.writeFiles(out); err != nil {
		return d.Results, err
	}
	scans, err := d.writeScans(filepath.Join(out, ScansDir))
	if err != nil {
		return d.Results, err
	}
	tables := d.tables(scans)
	return d.Results, errors.Join(
		d.writeTables(filepath.Join(out, TablesDir), tables),
		safefile.Write(filepath.Join(out, WorkbookName), func(w io.Writer) error { return d.writeWorkbook(w, tables) }),
	)
}

// tables are those that are exported and have rows, the most wanted first.
func (d *document) tables(scans table) []table {
	run := d.provenance()
	tables := []table{run, d.highest(), d.results()}
	for _, s := range d.sections() {
		tables = append(tables, slices.DeleteFunc(s.Tables, func(t table) bool { return t.name == run.name })...)
	}
	return slices.DeleteFunc(append(tables, scans), func(t table) bool { return t.name == "" || len(t.Rows) == 0 })
}

func (d *document) writeTables(dir string, tables []table) (err error) {
	folder, err := openCSVFolder(dir)
	if err != nil {
		return err
	}
	for i := 0; i < len(tables) && err == nil; i++ {
		err = folder.write(tables[i].name+".csv", tables[i].grid(d.marks()))
	}
	return errors.Join(err, folder.close())
}

// writeScans writes a file for each scan of each plot page, and returns their list.
func (d *document) writeScans(dir string) (list table, err error) {
	list = table{name: "scans",
		heads: []string{"File", "Plot", "Test", "Phantom", "Status", "Readings", "1 g (W/kg)", "10 g (W/kg)", "M2/M1 (%)", "−3 dB distance (mm)"}}
	folder, err := openCSVFolder(dir)
	if err != nil {
		return list, err
	}
	defer func() { err = errors.Join(err, folder.close()) }()
	for _, a := range d.attempts {
		for _, part := range a.parts() {
			name := fmt.Sprintf("%03d-%s.csv", a.number, join("-", slug(a.title()), part.name))
			grid := [][]cell{{text("x_mm"), text("y_mm"), text("z_mm"), text("sar_w_kg")}}
			for _, r := range part.Scans.Samples() {
				grid = append(grid, []cell{micrometres(r.X), micrometres(r.Y), micrometres(r.Z), shown(r.SAR, "")})
			}
			if err := folder.write(name, grid); err != nil {
				return list, err
			}
			var figures [4]cell
			if z := part.Summary; z != nil {
				figures = [4]cell{sar(z.SAR1g).only(a.status.HasValues()), sar(z.SAR10g).only(a.status.HasValues()),
					fixed(100*z.M2M1, 1), fixed(z.Distance3dBMM, 1)}
			}
			list.add(append([]cell{text(name), a.link(), text(a.title()), text(a.Placement.Phantom),
				text(a.status), whole(len(part.Scans.Samples()))}, figures[:]...)...)
		}
	}
	return list, nil
}

func micrometres(mm float64) cell { return shown(math.Round(1000*mm)/1000+0, "") }

// part is the readings that go into one file.
type part struct {
	name string
	replay.Zoom
}

func (a *attempt) parts() (parts []part) {
	for _, purpose := range plotted {
		if scans := a.With(purpose); len(scans.Samples()) > 0 {
			parts = append(parts, part{string(purpose), replay.Zoom{Scans: scans}})
		}
	}
	for i, z := range a.Zooms() {
		parts = append(parts, part{fmt.Sprintf("zoom%d", i+1), z})
	}
	return parts
}

var notInSlug = regexp.MustCompile(`[^a-z0-9]+`)

// slug is what is safe of a name in a file name on any system, behind the number that makes it unique.
func slug(name string) string {
	const maxBytes = 60
	s := notInSlug.ReplaceAllString(strings.ToLower(name), "-")
	return strings.Trim(s[:min(len(s), maxBytes)], "-")
}
