package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// table is the one form in which the page, the workbook and the CSV files get their content.
type table struct {
	// name is that of its sheet and file. A table without one is not exported.
	name        string
	Title, Note string
	// None is said in place of a table with no rows. Without it, such a table is left out.
	None string
	// heads may end in a unit in brackets. A table without them has a label and a text in each row.
	heads []string
	Rows  []row
	// offPage are the columns that the page leaves out, since each row's Heading or Remark says them. The exports have them.
	offPage []int
	// isExportOnly is set where the page has a shorter table in its place.
	isExportOnly bool
	Figure       figure
	Photos       []photo
}

// isEmpty reports whether there is nothing to show.
func (t table) isEmpty() bool { return len(t.Rows)+len(t.Photos) == 0 && t.None == "" }

// Blocks are the rows, cut wherever their heading changes.
func (t table) Blocks() [][]row { return runsOf(t.Rows, func(r row) string { return r.Heading }) }

// runsOf cuts a list wherever its key changes.
func runsOf[T any](items []T, key func(T) string) (runs [][]T) {
	start := 0
	for i := range items {
		if i+1 == len(items) || key(items[i+1]) != key(items[i]) {
			runs, start = append(runs, items[start:i+1]), i+1
		}
	}
	return runs
}

// headBy puts a column above the rows that share its text, in place of repeating it in each.
func (t *table) headBy(column int) {
	t.offPage = append(t.offPage, column)
	for i := range t.Rows {
		t.Rows[i].Heading = join(", ", t.Rows[i].Heading, t.Rows[i].Cells[column].Text)
	}
}

// maxPlainRows is the most that a table has before it is set out more tightly.
const maxPlainRows = 16

type row struct {
	Cells []cell
	// Heading stands above the first of the rows that share it, with that one's Lead under it.
	Heading, Lead string
	// Remark runs under the cells on the page, and is a column of its own in the exports.
	Remark string
	// Alert marks a row that stands in the way of a pass.
	Alert bool
}

// cell is text, or a number that the page shows rounded and the exports give in full.
type cell struct {
	Text    string
	Numeric bool
	value   float64
	Strong  bool
	// isTruth is set for true or false.
	isTruth bool
	// Plot is the number of a plot page to link to.
	Plot int
}

func text[S ~string](s S) cell { return cell{Text: plain(string(s))} }

func textf(format string, args ...any) cell { return text(fmt.Sprintf(format, args...)) }

func truth(b bool) cell { return cell{Text: strconv.FormatBool(b), isTruth: true} }

func shown(value float64, as string) cell { return cell{Text: as, Numeric: true, value: value} }

func whole[N int | int64](n N) cell { return shown(float64(n), strconv.FormatInt(int64(n), 10)) }

// given shows a figure as a user typed it.
func given(value float64) cell { return shown(value, strconv.FormatFloat(value, 'g', 8, 64)) }

func fixed(value float64, decimals int) cell { return shown(value, fixedText(value, decimals)) }

func signed(value float64) cell { return shown(value, signedText(value, 1)) }

func sar(value float64) cell { return shown(value, sarText(value)) }

// only empties the cell unless the condition holds.
func (c cell) only(condition bool) cell {
	if condition {
		return c
	}
	return cell{}
}

// unlessZero empties a number that the records leave at zero when they do not have it.
func (c cell) unlessZero() cell { return c.only(c.value != 0) }

// Short reports whether the text is better kept on one line, however narrow that leaves the other columns.
func (c cell) Short() bool { return c.Text != "" && len(c.Text) <= len("2006-01-02 15:04:05") }

func (c cell) strong() cell {
	c.Strong = true
	return c
}

func (t *table) add(cells ...cell) *row {
	t.Rows = append(t.Rows, row{Cells: cells})
	return &t.Rows[len(t.Rows)-1]
}

// addOnce leaves out a row that the table has already, but keeps its alert.
func (t *table) addOnce(r row) {
	if i := slices.IndexFunc(t.Rows, func(o row) bool { return slices.Equal(o.Cells, r.Cells) }); i < 0 {
		t.Rows = append(t.Rows, r)
	} else if r.Alert {
		t.Rows[i] = r
	}
}

// fact adds a label and its text, unless that is empty.
func (t *table) fact(label, value string) {
	if value != "" {
		t.add(text(label), text(value))
	}
}

func (t *table) factf(label, format string, args ...any) { t.fact(label, fmt.Sprintf(format, args...)) }

func (r *row) remark(remark string, alert bool) { r.Remark, r.Alert = plain(remark), alert }

// column is a head as the page shows it.
type column struct {
	Index      int
	Head, Unit string
	Numeric    bool
}

// unbroken keeps a narrow head from breaking within a term.
var unbroken = strings.NewReplacer(" g", "\u00a0g", "-", "-\u2060", "Δ ", "Δ\u00a0")

// Columns are those in which some row has something to show.
func (t table) Columns() (columns []column) {
	for i, head := range t.heads {
		c, used := column{Index: i}, false
		c.Head, c.Unit, _ = strings.Cut(strings.TrimSuffix(head, ")"), " (")
		c.Head = unbroken.Replace(c.Head)
		for _, r := range t.Rows {
			used, c.Numeric = used || r.Cells[i].Text != "", c.Numeric || r.Cells[i].Numeric
		}
		if used && !slices.Contains(t.offPage, i) {
			columns = append(columns, c)
		}
	}
	return columns
}

// grid is the table as it is exported: the heads, then the rows, each with the run's marks.
func (t table) grid(marks []string) [][]cell {
	heads := t.heads
	if heads == nil {
		heads = []string{"Item", "Value"}
	}
	remarks := slices.ContainsFunc(t.Rows, func(r row) bool { return r.Remark != "" })
	line := func(cells []cell, remark, marks string) []cell {
		cells = slices.Clone(cells)
		if remarks {
			cells = append(cells, text(remark))
		}
		return append(cells, text(marks))
	}
	first := make([]cell, len(heads))
	for i, head := range heads {
		first[i] = text(head)
	}
	grid := [][]cell{line(first, "Remark", "marks")}
	for _, r := range t.Rows {
		grid = append(grid, line(r.Cells, r.Remark, strings.Join(marks, " ")))
	}
	return grid
}
