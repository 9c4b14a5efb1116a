// Package table reads tables as laboratories save them: CSV, TSV or xlsx, in any common encoding
// and number style, with titles, comments and other columns around the data. It takes each unit from
// the header or the cell, and never guesses one.
package table

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/quantity"
	"sard/internal/base/textfile"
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
	// Quantity is left out for text.
	Quantity quantity.Kind
	// Optional lets the column be absent, and its cells empty.
	Optional bool
	// Tolerance lets a cell be typed as "9 ± 0.5", which is read as its upper end.
	Tolerance bool
	// AtMost lets a cell be typed as "≤300".
	AtMost bool
}

func (c Column) isText() bool { return c.Quantity == 0 }

// Row is one row of data. Its values are in each quantity's own unit.
type Row struct {
	// Place is the file and line, for messages.
	Place   string
	texts   map[string]string
	numbers map[string]float64
}

// Has reports whether the row has a value in the column of this Name.
func (r Row) Has(name string) bool {
	_, ok := r.numbers[name]
	return ok || r.texts[name] != ""
}

// Number is 0 for an empty cell.
func (r Row) Number(name string) float64 { return r.numbers[name] }

// Text returns a cell of a text column.
func (r Row) Text(name string) string { return r.texts[name] }

var namedSheet = regexp.MustCompile(`(?i)^(.*\.xls[xm])\[(.+)\]$`)

// Read returns the rows under the header that names the columns, or every fault among them.
// The path of a workbook may end with the name of a sheet, as in power.xlsx[LTE].
func Read(path string, columns ...Column) ([]Row, error) {
	var sheetName string
	if m := namedSheet.FindStringSubmatch(path); m != nil {
		path, sheetName = m[1], m[2]
	}
	data, err := textfile.ReadBytes(path, maxBytes)
	if err != nil {
		return nil, err
	}
	var s *sheet
	var h header
	switch {
	case isWorkbook(data):
		s, h, err = readWorkbook(path, sheetName, data, columns)
	case isOldWorkbook(data):
		err = fmt.Errorf("%s: an old or encrypted workbook; save it as xlsx with no password, or as CSV", path)
	default:
		s, h, err = readText(path, data, columns)
	}
	if err != nil {
		return nil, err
	}
	return s.rows(h)
}

// Each calls use on every row, and returns its errors, each with the row's place.
func Each(rows []Row, use func(Row) error) error {
	var faults []error
	for _, row := range rows {
		if err := use(row); err != nil {
			faults = append(faults, fmt.Errorf("%s: %w", row.Place, err))
		}
		if len(faults) == maxErrors {
			return errors.Join(append(faults, errors.New("the rest was not read"))...)
		}
	}
	return errors.Join(faults...)
}

// sheet is a grid of trimmed cells.
type sheet struct {
	name  string
	lines []line
	// pointIsSafe is set where a point cannot be a thousands separator.
	pointIsSafe bool
}

type line struct {
	number int
	cells  []string
}

func (l line) cell(i int) string {
	if i < len(l.cells) {
		return l.cells[i]
	}
	return ""
}

func (s *sheet) add(number int, cells []string) {
	for i, cell := range cells {
		cells[i] = strings.Trim(cell, " \t\u00a0\u202f\u200b")
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) > 0 {
		s.lines = append(s.lines, line{number, cells})
	}
}

func (s *sheet) rows(h header) ([]Row, error) {
	data := slices.DeleteFunc(s.lines[h.last+1:], func(l line) bool { return isNote(l) || slices.Equal(l.cells, h.cells) })
	if len(data) > maxRows {
		return nil, tooManyRows(s.name)
	}
	if len(data) == 0 {
		return nil, fmt.Errorf("%s:%d: there are no rows under this header", s.name, h.number)
	}
	style := styleOf(data, h, s.pointIsSafe)
	var rows []Row
	var faults []error
	for _, l := range data {
		row := Row{Place: fmt.Sprintf("%s:%d", s.name, l.number), numbers: map[string]float64{}}
		if len(l.cells) > len(h.cells) && startsLikeNumber(l.cell(len(h.cells))) {
			faults = append(faults, fmt.Errorf("%s: the row has %d cells and the header %d; with decimal commas, separate cells by semicolons",
				row.Place, len(l.cells), len(h.cells)))
		}
		for _, f := range h.fields {
			if err := row.fill(f, l.cell(f.index), style); err != nil {
				faults = append(faults, fmt.Errorf("%s: %s: %w", row.Place, h.describe(f), err))
			}
		}
		rows = append(rows, row)
		if len(faults) >= maxErrors {
			return nil, errors.Join(append(faults, fmt.Errorf("%s: the rest was not read", s.name))...)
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

func (r *Row) fill(f field, cell string, style numberStyle) error {
	switch {
	case f.Optional && slices.Contains([]string{"", "-", "--", "–", "—", "/", "n/a", "na"}, strings.ToLower(cell)):
		return nil
	case cell == "":
		return errors.New("the cell is empty; fill it in, or remove the row")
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
	value, err := f.parse(cell, style)
	if err != nil {
		return err
	}
	// Sheets often give a power twice, in dBm and in mW, each rounded.
	earlier, twice := r.numbers[f.Name]
	tolerance := 1e-3 * math.Abs(earlier)
	if f.Quantity == quantity.Power {
		tolerance = 0.1
	}
	if !twice {
		r.numbers[f.Name] = value
	} else if math.Abs(value-earlier) > tolerance {
		return fmt.Errorf("another column gives a different %s; remove or rename one of them", f.Name)
	}
	return nil
}

// isNote recognises comments, and the headings and footers that stand alone on a row.
func isNote(l line) bool {
	first := l.cells[slices.IndexFunc(l.cells, func(cell string) bool { return cell != "" })]
	if strings.HasPrefix(first, "//") || strings.HasPrefix(first, "#") && !isSpreadsheetError(first) && !isNumbered(l, first) {
		return true
	}
	return first == l.cells[len(l.cells)-1] && !slices.ContainsFunc(l.cells, func(cell string) bool { return cell != "" && cell != first }) &&
		!startsLikeNumber(first) && !isSpreadsheetError(first) && !looksDelimited.MatchString(first)
}

// isNumbered tells a row such as "#1,2412,9.5" from a comment.
func isNumbered(l line, first string) bool { return len(l.cells) > 1 && startsLikeNumber(first[1:]) }

func isSpreadsheetError(cell string) bool {
	return slices.Contains([]string{"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"}, cell) || strings.HasPrefix(cell, "####")
}
