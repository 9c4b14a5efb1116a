package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// headerReach is how many rows of titles may stand over the header.
const headerReach = 200

// header is the row that names the columns.
type header struct {
	line
	// last is its index among the sheet's lines, or that of the row of units under it.
	last    int
	fields  []field
	missing []Column
}

// field is a wanted column, found.
type field struct {
	Column
	index int
	// unit is as the header gives it, squeezed; it may be empty.
	unit string
}

// squeeze drops what does not tell headers or units apart.
func squeeze(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == 'µ' || r == 'μ':
			return 'u'
		case r == '%' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, text)
}

var bracketed = regexp.MustCompile(`^(.*?)[(\[](.*)[)\]]$`)

// match reports whether a header's cell names the column, and with which unit.
// An unknown unit in brackets matches too, so that it can be refused by name.
func (c Column) match(cell string) (unit string, ok bool) {
	for _, alias := range append([]string{c.Name}, c.Aliases...) {
		rest, named := strings.CutPrefix(squeeze(cell), squeeze(alias))
		if !named {
			continue
		}
		if rest == "" || c.Quantity.knows(rest) {
			return rest, true
		}
		if unit, said := strings.CutPrefix(rest, "in"); said && c.Quantity.knows(unit) {
			return unit, true
		}
		if m := bracketed.FindStringSubmatch(cell); m != nil && squeeze(m[1]) == squeeze(alias) {
			unit, ok = squeeze(m[2]), true
		}
	}
	return unit, ok
}

// findHeader returns the first row that names every required column, or else the one that comes closest.
func (s *sheet) findHeader(columns []Column) header {
	var best header
	for at, l := range s.lines[:min(len(s.lines), headerReach)] {
		h := header{line: l, last: at}
		for _, c := range columns {
			found := false
			for i, cell := range l.cells {
				if unit, ok := c.match(cell); ok {
					h.fields, found = append(h.fields, field{c, i, unit}), true
				}
			}
			if !found && !c.Optional {
				h.missing = append(h.missing, c)
			}
		}
		if h.complete() {
			if at+1 < len(s.lines) {
				h.takeUnits(s.lines[at+1])
			}
			return h
		}
		if len(h.fields) > len(best.fields) {
			best = h
		}
	}
	return best
}

func (h *header) complete() bool { return len(h.fields) > 0 && len(h.missing) == 0 }

// takeUnits reads a row of units under the names, if that is what the next row is.
func (h *header) takeUnits(next line) {
	isUnit := func(f field) bool {
		unit := squeeze(next.cell(f.index))
		return f.Quantity.knows(unit) && (f.unit == "" || f.unit == unit)
	}
	if !slices.ContainsFunc(h.fields, isUnit) ||
		slices.ContainsFunc(h.fields, func(f field) bool { return !isUnit(f) && squeeze(next.cell(f.index)) != "" }) {
		return
	}
	h.last++
	for i, f := range h.fields {
		if isUnit(f) {
			h.fields[i].unit = squeeze(next.cell(f.index))
		}
	}
}

// check explains a header that cannot be used.
func (h *header) check(name string, columns []Column) error {
	if len(h.fields) == 0 {
		return fmt.Errorf("%s:1: no header was found; the first row should name the columns, as in: %s", name, example(columns))
	}
	if len(h.missing) > 0 {
		return fmt.Errorf("%s:%d: the header lacks a column: add %s", name, h.number, example(h.missing))
	}
	for _, f := range h.fields {
		if f.unit != "" && f.Quantity.unit() != "" && !f.Quantity.knows(f.unit) {
			return fmt.Errorf("%s:%d: column %d (%s): the unit is not known; use %s", name, h.number, f.index+1, h.cells[f.index], f.Quantity.choices())
		}
	}
	return nil
}

func example(columns []Column) string {
	var names []string
	for _, c := range columns {
		if unit := c.Quantity.unit(); !c.Optional && unit != "" {
			names = append(names, fmt.Sprintf("%s (%s)", c.Name, unit))
		} else if !c.Optional {
			names = append(names, c.Name)
		}
	}
	return strings.Join(names, ", ")
}
