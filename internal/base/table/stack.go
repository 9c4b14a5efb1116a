package table

import (
	"slices"
	"strings"
)

// canStack reports whether two lines could be the two rows of a header.
func canStack(above, below Line) bool {
	hasNumber := func(l Line) bool { return slices.ContainsFunc(l.Cells, startsLikeNumber) }
	return !above.isNote() && !below.isNote() && !hasNumber(above) && !hasNumber(below)
}

// stack joins the two rows of a header. A cell that was merged across is saved in its first column only, and spans those beside it.
func stack(above, below Line, at int) header {
	cells := make([]string, max(len(above.Cells), len(below.Cells)))
	span := ""
	for i := range cells {
		top, bottom := above.Cell(i), below.Cell(i)
		switch {
		case bottom == "" || bottom == top:
			cells[i], span = top, ""
			continue
		case top != "":
			span = top
		}
		cells[i] = strings.TrimSpace(span + " " + bottom)
		// The unit comes last.
		if m := bracketed.FindStringSubmatch(span); m != nil && !bracketed.MatchString(bottom) {
			cells[i] = m[1] + " " + bottom + " (" + m[2] + ")"
		}
	}
	return header{Line: Line{above.Number, cells}, last: at, above: above.Cells, below: below.Cells}
}

// improves reports whether a header of two rows says more than the best of one: it names more columns, gives more units,
// rules out some that the lower row alone would take twice, or has words where the upper row alone would want numbers.
func (h *header) improves(other header) bool {
	if !h.complete() || !other.complete() {
		return h.complete() || h.beats(other)
	}
	names, units := h.count()
	otherNames, otherUnits := other.count()
	if names != otherNames {
		return names > otherNames
	}
	isWord := func(f field) bool { return !f.isText() && !IsBlank(Line{Cells: h.below}.Cell(f.index)) }
	return units > otherUnits || len(h.fields) < len(other.fields) ||
		units == otherUnits && other.last+1 == h.last && slices.ContainsFunc(other.fields, isWord)
}

// count gives the number of different columns, and of those with a unit.
func (h *header) count() (names, units int) {
	hasUnit := map[string]bool{}
	for _, f := range h.fields {
		hasUnit[f.Name] = hasUnit[f.Name] || f.Quantity.Knows(f.unit)
	}
	for _, has := range hasUnit {
		if has {
			units++
		}
	}
	return len(hasUnit), units
}
