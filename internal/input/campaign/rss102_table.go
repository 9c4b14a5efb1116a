package campaign

import (
	"errors"
	"fmt"

	"sard/exposure"
	"sard/internal/base/quantity"
	"sard/internal/base/table"
)

// Table is a laboratory's own copy of the exemption table of RSS-102.
type Table struct {
	// File is the path of a CSV or xlsx table, relative to the campaign file. It takes the place of the other keys.
	File string `json:"file,omitempty"`
	exposure.Table
}

// LoadTable reads an exemption table from CSV or xlsx: a frequency column, then one for each
// distance from 5 to 50 mm.
func LoadTable(path string) (*exposure.Table, error) {
	var t exposure.Table
	columns := []table.Column{{Name: "frequency", Aliases: []string{"freq", "f"}, Quantity: quantity.Frequency, AtMost: true}}
	for mm := 5.0; mm <= 50; mm += 5 {
		name := fmt.Sprintf("%g mm", mm)
		t.DistancesMM = append(t.DistancesMM, mm)
		columns = append(columns, table.Column{Name: name, Aliases: []string{"at separation distance of " + name}, Quantity: quantity.Power})
	}
	rows, err := table.Read(path, columns...)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		limits := exposure.TableRow{FreqMHz: row.Number("frequency")}
		for _, c := range columns[1:] {
			limits.LimitsMW = append(limits.LimitsMW, quantity.Milliwatts(row.Number(c.Name)))
		}
		t.Rows = append(t.Rows, limits)
		if err := t.Validate(); err != nil {
			return nil, fmt.Errorf("%s: %w", row.Place, err)
		}
	}
	return &t, nil
}

func (t *Table) load(path string) error {
	if len(t.Rows) > 0 || len(t.DistancesMM) > 0 {
		return errors.New("give either a file or the table itself")
	}
	loaded, err := LoadTable(path)
	if err == nil {
		t.Table = *loaded
	}
	return err
}
