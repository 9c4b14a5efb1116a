package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/textfile"
)

// Sheet is a grid of trimmed cells, without its empty rows.
type Sheet struct {
	// Name is the file's, with that of the sheet in a workbook.
	Name  string
	Lines []Line
	// pointIsSafe is set where a point cannot be a thousands separator.
	pointIsSafe bool
}

// Line is a row of a sheet. Its last cell is not empty.
type Line struct {
	Number int
	Cells  []string
}

var namedSheet = regexp.MustCompile(`(?i)^(.*\.xls[xm])\[(.+)\]$`)

// Open returns the sheets of a file, for a caller that finds the layout itself. A merged cell stands in each of its places.
func Open(path string) ([]*Sheet, error) { return open(path, true) }

func open(path string, mergeAcross bool) ([]*Sheet, error) {
	var sheetName string
	if m := namedSheet.FindStringSubmatch(path); m != nil {
		path, sheetName = m[1], m[2]
	}
	data, err := textfile.ReadBytes(path, maxBytes)
	switch {
	case err != nil:
		return nil, err
	case isWorkbook(data):
		return readWorkbook(path, sheetName, data, mergeAcross)
	case isOldWorkbook(data):
		return nil, fmt.Errorf("%s: an old or encrypted workbook; save it as xlsx with no password, or as CSV", path)
	}
	s, err := readText(path, data)
	return []*Sheet{s}, err
}

func (s *Sheet) add(number int, cells []string) {
	for i, cell := range cells {
		cells[i] = strings.Trim(cell, " \t\u00a0\u202f\u200b\u3000")
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) > 0 {
		s.Lines = append(s.Lines, Line{number, cells})
	}
}

// Place is the file and line, for messages.
func (s *Sheet) Place(l Line) string { return fmt.Sprintf("%s:%d", s.Name, l.Number) }

// Cell is empty beyond the end of the line.
func (l Line) Cell(i int) string {
	if i < len(l.Cells) {
		return l.Cells[i]
	}
	return ""
}

// First is the index of the first cell that is not empty.
func (l Line) First() int {
	return slices.IndexFunc(l.Cells, func(cell string) bool { return cell != "" })
}

// IsComment recognises a line that starts with # or //.
func (l Line) IsComment() bool {
	first := l.Cells[l.First()]
	// A row such as "#1,2412,9.5" is numbered.
	isNumbered := len(l.Cells) > 1 && startsLikeNumber(first[1:])
	return strings.HasPrefix(first, "//") || strings.HasPrefix(first, "#") && !isSpreadsheetError(first) && !isNumbered
}

// IsLone reports whether one text stands alone on the line, as a title or a footer does.
func (l Line) IsLone() bool {
	first := l.Cells[l.First()]
	return !slices.ContainsFunc(l.Cells, func(cell string) bool { return cell != "" && cell != first }) &&
		!isSpreadsheetError(first) && !looksDelimited.MatchString(first)
}

func (l Line) isNote() bool {
	return l.IsComment() || l.IsLone() && !startsLikeNumber(l.Cells[l.First()])
}

func isSpreadsheetError(cell string) bool {
	return slices.Contains([]string{"#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"}, cell) || strings.HasPrefix(cell, "####")
}

var total = regexp.MustCompile(`(?i)^(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt|σ|∑|合计|总计|合計)` +
	`(?: (?:power|ratios?|mpe|sar|exposure|eirp|erp|(?:of|for|all)\b.*))? *(?:[(:：].*)?$`)

// IsTotal reports whether a cell labels a sum of other rows or columns.
func IsTotal(cell string) bool {
	return cell != "" && !startsLikeNumber(cell) && total.MatchString(cell)
}

// IsBlank reports whether a cell for a number says that there is none.
func IsBlank(cell string) bool { return IsDash(cell) || IsNotRequired(cell) }

// IsDash reports whether a cell is empty or struck out.
func IsDash(cell string) bool {
	return strings.Trim(cell, `-–—−/\_`) == "" || slices.Contains([]string{"n/a", "na", "n.a.", "not supported"}, strings.ToLower(cell))
}

var notRequired = regexp.MustCompile(`(?i)^(?:n[/.]?[rt]\.?|not?\s+(?:requi?red?|req\.?|measured|tested|applicable))[\s*]*(?:\(.*\))?$`)

// IsNotRequired reports whether a cell says that a value was not measured.
func IsNotRequired(cell string) bool {
	return cell != "" && (cell[0] == 'n' || cell[0] == 'N') && notRequired.MatchString(cell)
}

// CutSheet splits a path that names a workbook's sheet into the file's path and the rest.
func CutSheet(path string) (file, rest string) {
	if m := namedSheet.FindStringSubmatch(path); m != nil {
		return m[1], path[len(m[1]):]
	}
	return path, ""
}
