// Package table reads tables as laboratories save them: CSV, TSV or xlsx, in any common encoding
// and number style, with titles, comments and other columns around the data. It takes each unit from
// the header or the cell, and never guesses one.
package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/internal/base/quantity"
)

const (
	maxBytes     = 32 << 20
	maxLineBytes = 64 << 10
	maxRows      = 500_000
	maxColumns   = 1000
	maxErrors    = 20
)

// Column describes one column that the caller wants.
type Column struct {
	// Name and Aliases are what its header may say before the unit; case, spaces and punctuation do not count.
	Name    string
	Aliases []string
	// Keywords, in lower case, find the column inside a longer header, if none has its name.
	Keywords []string
	// Except, in lower case, are words that rule a header out, as "target" does for a measured value.
	Except []string
	// Symbol, such as σ, stands for the quantity's own unit in a header that gives no other.
	Symbol string
	// Quantity is left out for text.
	Quantity quantity.Kind
	// Optional lets the column be absent, and its cells empty.
	Optional bool
	// Tolerance lets a cell be typed as "9 ± 0.5", which is read as its upper end.
	Tolerance bool
	// AtMost lets a cell be typed as "≤300".
	AtMost bool
	// Words, in lower case, may stand in a cell in place of a number. Text returns them.
	Words []string
}

func (c Column) isText() bool { return c.Quantity == 0 }

// Row is one row of data. Its values are in each quantity's own unit.
type Row struct {
	// Place is the file and line, for messages.
	Place   string
	texts   map[string]string
	numbers map[string]float64
}

func (r Row) String() string { return r.Place }

// Has reports whether the row has a value in the column of this Name.
func (r Row) Has(name string) bool {
	_, ok := r.numbers[name]
	return ok || r.texts[name] != ""
}

// Number is 0 for an empty cell.
func (r Row) Number(name string) float64 { return r.numbers[name] }

// Text returns a cell of a text column.
func (r Row) Text(name string) string { return r.texts[name] }

// Read returns the rows under the header that names the columns, or every fault among them.
// The path of a workbook may end with the name of a sheet, as in power.xlsx[LTE].
func Read(path string, columns ...Column) ([]Row, error) {
	sheets, err := open(path, false)
	if err != nil {
		return nil, err
	}
	found, best := &Sheet{Name: path}, header{}
	for _, s := range sheets {
		h := s.findHeader(columns)
		if h.complete() && best.complete() {
			return nil, fmt.Errorf("%s and %s both have these columns; give one of these two as the file's name", found.Name, s.Name)
		}
		if h.beats(best) {
			found, best = s, h
		}
	}
	if err := best.check(found.Name, columns); err != nil {
		return nil, err
	}
	return found.rows(best)
}

// Each calls use on every row, and returns its errors, each with the row's String, which is its place.
func Each[R fmt.Stringer](rows []R, use func(R) error) error {
	var faults []error
	for _, row := range rows {
		if err := use(row); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", row, err))
		}
		if len(faults) == maxErrors {
			return errors.Join(append(faults, errors.New("the rest was not read"))...)
		}
	}
	return errors.Join(faults...)
}

func (s *Sheet) rows(h header) ([]Row, error) {
	data := slices.DeleteFunc(s.Lines[h.last+1:], func(l Line) bool { return l.isNote() || h.repeats(l) || h.isTotal(l) })
	if len(data) > maxRows {
		return nil, tooManyRows(s.Name)
	}
	if len(data) == 0 {
		return nil, fmt.Errorf("%s:%d: there are no rows under this header", s.Name, h.Number)
	}
	style := s.Style()
	for _, l := range data {
		for _, f := range h.fields {
			style.Learn(f.Quantity, l.Cell(f.index))
		}
	}
	var rows []Row
	var faults []error
	for _, l := range data {
		row := Row{Place: s.Place(l), numbers: map[string]float64{}}
		if err := l.CheckWidth(len(h.Cells)); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", row.Place, err))
		}
		for _, f := range h.fields {
			if err := row.fill(f, l.Cell(f.index), style); err != nil {
				faults = append(faults, fmt.Errorf("%s: %s: %w", row.Place, h.describe(f), err))
			}
		}
		rows = append(rows, row)
		if len(faults) >= maxErrors {
			return nil, errors.Join(append(faults, fmt.Errorf("%s: the rest was not read", s.Name))...)
		}
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	return rows, nil
}

func tooManyRows(name string) error {
	return fmt.Errorf("%s: more rows than the limit of %d; split the table", name, maxRows)
}

func (r *Row) fill(f field, cell string, style Style) error {
	switch {
	case f.Optional && (IsDash(cell) || !f.isText() && IsNotRequired(cell)):
		return nil
	case cell == "":
		return errors.New("the cell is empty; fill it in, or remove the row")
	case slices.Contains(f.Words, strings.ToLower(cell)):
		cell = strings.ToLower(cell)
		fallthrough
	case f.isText():
		cell = strings.Join(strings.Fields(cell), " ")
		if earlier := r.texts[f.Name]; earlier != "" && earlier != cell {
			return fmt.Errorf("another column gives %s as %q; remove one of them", f.Name, earlier)
		}
		if r.texts == nil {
			r.texts = map[string]string{}
		}
		r.texts[f.Name] = cell
		return nil
	}
	value, err := style.Parse(f.Column, f.unit, cell)
	if err != nil {
		return err
	}
	if earlier, twice := r.numbers[f.Name]; twice {
		return f.CheckSame(earlier, value)
	}
	r.numbers[f.Name] = value
	return nil
}

// CheckSame refuses two columns that disagree. Sheets often give a power twice, in dBm and in mW, each rounded.
func (c Column) CheckSame(earlier, value float64) error {
	tolerance := 1e-3 * math.Abs(earlier)
	if c.Quantity == quantity.Power {
		tolerance = 0.1
	}
	if math.Abs(value-earlier) > tolerance {
		return fmt.Errorf("another column gives a different %s; remove or rename one of them", c.Name)
	}
	return nil
}

// CheckWidth refuses a number beyond the header's end, the sign of a decimal comma that was taken for a separator.
func (l Line) CheckWidth(headerCells int) error {
	if startsLikeNumber(l.Cell(headerCells)) {
		return fmt.Errorf("the row has %d cells and the header %d; with decimal commas, separate cells by semicolons", len(l.Cells), headerCells)
	}
	return nil
}
