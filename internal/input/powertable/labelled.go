package powertable

import (
	"cmp"
	"errors"
	"slices"
)

// cutLabel finds a row that says itself what its figures are, as "Tune-up limit" under a block of powers does.
// It returns the row without that cell, and the label in the form of a column.
func (r *rowReader) cutLabel(row row) (row, column) {
	for i, cell := range row.Cells {
		if role := row.header.roleAt(i); role.isValue() || role == ignored {
			break
		}
		l := r.label(cell)
		if !l.role.isValue() || l.role == conducted && l.unit == "" && !l.exact || row.header.roleAt(i) == state {
			continue
		}
		row.Cells = slices.Clone(row.Cells)
		for ; row.Cell(i) == cell; i++ {
			row.Cells[i] = ""
		}
		return row, column{label: l, frame: frameAverage.MatchString(cell)}
	}
	return row, column{}
}

// readLabelled reads the columns of powers as what the row's label says.
func (r *rowReader) readLabelled(row row, own column, subject Entry) error {
	if own.role == tolerance {
		return errors.New("a tolerance needs a column of its own; or write it in the target's cell, as in 9 ± 0.5")
	}
	for _, g := range row.header.groups {
		lead := *g.columns[0]
		lead.role, lead.unit = own.role, cmp.Or(own.unit, lead.unit)
		if own.role == duty {
			lead.unit = own.unit
		}
		g.columns = []*column{&lead}
		e, err := r.entryOf(row, g, subject)
		if err != nil {
			return err
		}
		if cmp.Or(e.ConductedDBm, e.TuneUpDBm, e.DutyCycle) != nil {
			r.entries = append(r.entries, e)
		}
	}
	return nil
}
