package report

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"path"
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
	return writeFolder(records, out, true)
}

func (d *document) writeExports(dir string, written *digests) (err error) {
	folders := map[string]*csvFolder{}
	for _, name := range []string{ScansDir, TablesDir} {
		folder, failure := openCSVFolder(filepath.Join(dir, name))
		if failure != nil {
			return failure
		}
		defer func() { err = errors.Join(err, folder.close()) }()
		folders[name] = folder
	}
	return d.eachExport(func(name string, write content) error {
		write = written.noting(name, write)
		if folder := folders[path.Dir(name)]; folder != nil {
			return folder.write(path.Base(name), write)
		}
		return safefile.Write(filepath.Join(dir, name), write)
	})
}

// eachExport calls put for each export, with its path in the run's folder, written with slashes.
func (d *document) eachExport(put func(name string, write content) error) error {
	scans, err := d.eachScan(put)
	if err != nil {
		return err
	}
	tables := d.tables(scans)
	for _, t := range tables {
		if err := put(path.Join(TablesDir, t.name+".csv"), csvOf(t.grid(d.marks()))); err != nil {
			return err
		}
	}
	return put(WorkbookName, func(w io.Writer) error { return d.writeWorkbook(w, tables) })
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

// eachScan calls put for each scan of each plot page, and returns their list.
func (d *document) eachScan(put func(name string, write content) error) (list table, err error) {
	list = table{name: "scans",
		heads: []string{"File", "Plot", "Test", "Phantom", "Status", "Readings", "1 g (W/kg)", "10 g (W/kg)", "M2/M1 (%)", "−3 dB distance (mm)"}}
	for _, a := range d.attempts {
		for _, part := range a.parts() {
			name := fmt.Sprintf("%03d-%s.csv", a.number, join("-", slug(a.title()), part.name))
			grid := [][]cell{{text("x_mm"), text("y_mm"), text("z_mm"), text("sar_w_kg")}}
			for _, r := range part.Scans.Samples() {
				grid = append(grid, []cell{micrometres(r.X), micrometres(r.Y), micrometres(r.Z), shown(r.SAR, "")})
			}
			if log, parts := a.Logged(); log != nil {
				grid = logGrid(log, parts)
			}
			if err := put(path.Join(ScansDir, name), csvOf(grid)); err != nil {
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
