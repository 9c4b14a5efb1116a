package table

import (
	"fmt"
	"slices"
	"strings"

	"sard/internal/base/quantity"
)

// maxTitleRows is how many rows are searched for the header, since titles may come before it.
const maxTitleRows = 200

// header is the row that names the columns.
type header struct {
	Line
	// last is its index among the sheet's lines, or that of the row of units under it.
	last int
	// above and below are the cells of its two rows, if it has two; its own are then both together.
	above, below []string
	fields       []field
	missing      []Column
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

// claim takes the free cells that match as fields of the column, and reports whether there were any.
func (h *header) claim(c Column, unknownUnits bool, match func(cell string) (unit string, ok bool)) bool {
	const maxNameBytes = 200
	before := len(h.fields)
	for i, cell := range h.Cells[:min(len(h.Cells), maxColumns)] {
		if cell == "" || len(cell) > maxNameBytes || slices.ContainsFunc(h.fields, func(f field) bool { return f.index == i }) {
			continue
		}
		unit, ok := h.matchAt(i, c, match)
		if f := (field{c, i, unit}); ok && (unknownUnits || !f.hasUnknownUnit()) {
			h.fields = append(h.fields, f)
		}
	}
	return len(h.fields) > before
}

// matchAt tries a cell of the header, and then each of its two rows.
func (h *header) matchAt(i int, c Column, match func(cell string) (unit string, ok bool)) (unit string, ok bool) {
	cell := h.Cells[i]
	if c.excludes(cell) {
		return "", false
	}
	unit, ok = match(c.plain(cell))
	if !ok && i < len(h.below) {
		unit, ok = match(c.plain(h.below[i]))
	}
	if ok && unit == "" && c.Symbol != "" && strings.Contains(strings.ToLower(cell), c.Symbol) {
		unit = c.Quantity.Unit()
	}
	return unit, ok
}

func (h *header) unmatched(columns []Column) []Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c Column) bool {
		return slices.ContainsFunc(h.fields, func(f field) bool { return f.Name == c.Name })
	})
}

// headerOf matches cells to columns by name, then by keyword. Cells with an unknown unit come last, so that "gain (numeric)"
// is ignored where there is also "gain (dBi)".
func headerOf(h header, columns []Column) header {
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
			h.claim(c, unknownUnits, c.MatchKeyword)
		}
	}
	h.missing = slices.DeleteFunc(h.unmatched(columns), func(c Column) bool { return c.Optional })
	return h
}

// findHeader returns the first row that names the most columns. A row with all the required columns beats any without.
func (s *Sheet) findHeader(columns []Column) (best header) {
	for at, l := range s.Lines[:min(len(s.Lines), maxTitleRows)] {
		if best.complete() && slices.ContainsFunc(best.fields, func(f field) bool { return !f.isText() && startsLikeNumber(l.Cell(f.index)) }) {
			break
		}
		if h := headerOf(header{Line: l, last: at}, columns); h.beats(best) {
			best = h
		}
		if at > 0 && canStack(s.Lines[at-1], l) {
			if h := headerOf(stack(s.Lines[at-1], l, at), columns); h.improves(best) {
				best = h
			}
		}
	}
	if best.complete() && best.last+1 < len(s.Lines) {
		best.takeUnits(s.Lines[best.last+1])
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

// repeats reports whether a line is the header again, as on a new page.
func (h *header) repeats(l Line) bool {
	return slices.Equal(l.Cells, h.Cells) || slices.Equal(l.Cells, h.above) || slices.Equal(l.Cells, h.below)
}

func (h *header) isTotal(l Line) bool {
	return IsTotal(l.Cells[l.First()]) || slices.ContainsFunc(h.fields, func(f field) bool { return f.isText() && IsTotal(l.Cell(f.index)) })
}

// takeUnits reads a row of units under the names, if that is what the next row is.
func (h *header) takeUnits(next Line) {
	isUnit := func(f field) bool {
		unit := next.Cell(f.index)
		return f.Quantity.Knows(unit) && (f.unit == "" || quantity.Normalise(f.unit) == quantity.Normalise(unit))
	}
	// A name whose cell is merged with the one below appears again in the row of units.
	isData := func(f field) bool {
		cell := next.Cell(f.index)
		return !isUnit(f) && quantity.Normalise(cell) != "" && cell != h.Cells[f.index]
	}
	if !slices.ContainsFunc(h.fields, isUnit) || slices.ContainsFunc(h.fields, isData) {
		return
	}
	h.last++
	for i, f := range h.fields {
		if isUnit(f) {
			h.fields[i].unit = next.Cell(f.index)
		}
	}
}

// check explains a header that cannot be used.
func (h *header) check(name string, columns []Column) error {
	if len(h.fields) == 0 {
		return fmt.Errorf("%s:1: no header was found; the first row should name the columns, as in: %s", name, exampleHeader(columns))
	}
	if len(h.missing) > 0 {
		return fmt.Errorf("%s:%d: the header lacks a column: add %s", name, h.Number, exampleHeader(h.missing))
	}
	if i := slices.IndexFunc(h.fields, field.hasUnknownUnit); i >= 0 {
		return fmt.Errorf("%s:%d: %s: the unit is not known; use %s", name, h.Number, h.describe(h.fields[i]), h.fields[i].Quantity.Units())
	}
	return nil
}

func (h *header) describe(f field) string {
	return fmt.Sprintf("column %d (%s)", f.index+1, strings.Join(strings.Fields(h.Cells[f.index]), " "))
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
