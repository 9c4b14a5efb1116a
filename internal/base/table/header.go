package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"sard/internal/base/quantity"
)

// maxTitleRows is how many rows are searched for the header, since titles may come before it.
const maxTitleRows = 200

// header is the row that names the columns.
type header struct {
	line
	// last is its index among the sheet's lines, or that of the row of units under it.
	last    int
	fields  []field
	missing []Column
}

// field is a wanted column and where it was found.
type field struct {
	Column
	index int
	// unit is as the header gives it; it may be empty.
	unit string
}

func (f field) hasUnknownUnit() bool {
	return f.unit != "" && f.Quantity.Unit() != "" && !f.Quantity.Knows(f.unit)
}

var bracketed = regexp.MustCompile(`(?s)^(.*)[(\[](.*)[)\]]$`)

// matchName reports whether a header's cell is the name, with or without a unit. An unknown unit in brackets matches too, so
// that the error can name it.
func (c Column) matchName(name, cell string) (unit string, ok bool) {
	name = quantity.Normalise(name)
	rest, ok := strings.CutPrefix(quantity.Normalise(cell), name)
	if !ok || rest == "" || c.Quantity.Knows(rest) {
		return rest, ok
	}
	if unit, said := strings.CutPrefix(rest, "in"); said && c.Quantity.Knows(unit) {
		return unit, true
	}
	m := bracketed.FindStringSubmatch(cell)
	if m == nil || quantity.Normalise(m[1]) != name {
		return "", false
	}
	return m[2], true
}

// matchKeyword reports whether a header's cell holds one of the column's keywords.
func (c Column) matchKeyword(cell string) (unit string, ok bool) {
	if !slices.ContainsFunc(c.Keywords, func(word string) bool { return strings.Contains(quantity.Normalise(cell), word) }) {
		return "", false
	}
	if m := bracketed.FindStringSubmatch(cell); m != nil {
		return m[2], true
	}
	words := strings.FieldsFunc(cell, func(r rune) bool { return r != '%' && !unicode.IsLetter(r) })
	if last := words[len(words)-1]; c.Quantity.Knows(last) {
		return last, true
	}
	return "", true
}

// claim takes the free cells that match as fields of the column, and reports whether there were any.
func (h *header) claim(c Column, unknownUnits bool, match func(cell string) (unit string, ok bool)) bool {
	const maxNameBytes = 200
	before := len(h.fields)
	for i, cell := range h.cells[:min(len(h.cells), maxColumns)] {
		if cell == "" || len(cell) > maxNameBytes || slices.ContainsFunc(h.fields, func(f field) bool { return f.index == i }) {
			continue
		}
		unit, ok := match(cell)
		if f := (field{c, i, unit}); ok && (unknownUnits || !f.hasUnknownUnit()) {
			h.fields = append(h.fields, f)
		}
	}
	return len(h.fields) > before
}

func (h *header) unmatched(columns []Column) []Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c Column) bool {
		return slices.ContainsFunc(h.fields, func(f field) bool { return f.Name == c.Name })
	})
}

// headerOf matches cells to columns by name, then by keyword. Cells with an unknown unit come last, so that "gain (numeric)"
// is ignored where there is also "gain (dBi)".
func headerOf(l line, at int, columns []Column) header {
	h := header{line: l, last: at}
	for _, unknownUnits := range []bool{false, true} {
		for _, c := range h.unmatched(columns) {
			for _, name := range append([]string{c.Name}, c.Aliases...) {
				found := h.claim(c, unknownUnits, func(cell string) (string, bool) { return c.matchName(name, cell) })
				// A number is read from every column that gives it, so that a disagreement is noticed.
				if found && c.isText() {
					break
				}
			}
		}
		for _, c := range h.unmatched(columns) {
			h.claim(c, unknownUnits, c.matchKeyword)
		}
	}
	h.missing = slices.DeleteFunc(h.unmatched(columns), func(c Column) bool { return c.Optional })
	return h
}

// findHeader returns the first row that names the most columns. A row with all the required columns beats any without.
func (s *sheet) findHeader(columns []Column) (best header) {
	for at, l := range s.lines[:min(len(s.lines), maxTitleRows)] {
		if best.complete() && slices.ContainsFunc(best.fields, func(f field) bool { return !f.isText() && startsLikeNumber(l.cell(f.index)) }) {
			break
		}
		if h := headerOf(l, at, columns); h.beats(best) {
			best = h
		}
	}
	if best.complete() && best.last+1 < len(s.lines) {
		best.takeUnits(s.lines[best.last+1])
	}
	return best
}

func (h *header) complete() bool { return len(h.fields) > 0 && len(h.missing) == 0 }

func (h *header) beats(other header) bool {
	if h.complete() != other.complete() {
		return h.complete()
	}
	return len(h.fields) > len(other.fields)
}

// takeUnits reads a row of units under the names, if that is what the next row is.
func (h *header) takeUnits(next line) {
	isUnit := func(f field) bool {
		unit := next.cell(f.index)
		return f.Quantity.Knows(unit) && (f.unit == "" || quantity.Normalise(f.unit) == quantity.Normalise(unit))
	}
	// A name whose cell is merged with the one below appears again in the row of units.
	isData := func(f field) bool {
		cell := next.cell(f.index)
		return !isUnit(f) && quantity.Normalise(cell) != "" && cell != h.cells[f.index]
	}
	if !slices.ContainsFunc(h.fields, isUnit) || slices.ContainsFunc(h.fields, isData) {
		return
	}
	h.last++
	for i, f := range h.fields {
		if isUnit(f) {
			h.fields[i].unit = next.cell(f.index)
		}
	}
}

// check explains a header that cannot be used.
func (h *header) check(name string, columns []Column) error {
	if len(h.fields) == 0 {
		return fmt.Errorf("%s:1: no header was found; the first row should name the columns, as in: %s", name, exampleHeader(columns))
	}
	if len(h.missing) > 0 {
		return fmt.Errorf("%s:%d: the header lacks a column: add %s", name, h.number, exampleHeader(h.missing))
	}
	if i := slices.IndexFunc(h.fields, field.hasUnknownUnit); i >= 0 {
		return fmt.Errorf("%s:%d: %s: the unit is not known; use %s", name, h.number, h.describe(h.fields[i]), h.fields[i].Quantity.Units())
	}
	return nil
}

func (h *header) describe(f field) string {
	return fmt.Sprintf("column %d (%s)", f.index+1, strings.Join(strings.Fields(h.cells[f.index]), " "))
}

// exampleHeader lists the required columns, or all of them if none is required.
func exampleHeader(columns []Column) string {
	anyRequired := slices.ContainsFunc(columns, func(c Column) bool { return !c.Optional })
	var names []string
	for _, c := range columns {
		switch unit := c.Quantity.Unit(); {
		case c.Optional && anyRequired:
		case unit != "":
			names = append(names, fmt.Sprintf("%s (%s)", c.Name, unit))
		default:
			names = append(names, c.Name)
		}
	}
	return strings.Join(names, ", ")
}
