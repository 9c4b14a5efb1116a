package campaign

import (
	"errors"
	"fmt"
	"path/filepath"

	"sard/exposure"
	"sard/internal/problem"
	"sard/internal/quantity"
	"sard/internal/table"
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
	columns := []table.Column{{Name: "frequency", Aliases: []string{"freq", "f"}, Quantity: table.Frequency}}
	for mm := 5.0; mm <= 50; mm += 5 {
		name := fmt.Sprintf("%g mm", mm)
		t.DistancesMM = append(t.DistancesMM, mm)
		columns = append(columns, table.Column{Name: name, Aliases: []string{"at separation distance of " + name}, Quantity: table.Power})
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

// LoadReferences puts the content of the files that the campaign names in their place.
func (c *Campaign) LoadReferences(dir string) error {
	t := c.RSS102Table
	if t == nil || t.File == "" {
		return nil
	}
	var l problem.List
	if len(t.Rows) > 0 || len(t.DistancesMM) > 0 {
		l.Add("rss102_table", "give either a file or the table itself")
		return l
	}
	path := t.File
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	loaded, err := LoadTable(path)
	if l.Nest("rss102_table.file", err); err == nil {
		*t = Table{Table: *loaded}
	}
	return l.Err()
}

func (t *Table) validate() error {
	if t.File != "" {
		return errors.New("a campaign that is sent, not read from a file, cannot point at files; write the table out as distances_mm and rows")
	}
	return t.Validate()
}

// ExemptionTable returns the laboratory's table, or nil for the built-in one.
func (c *Campaign) ExemptionTable() *exposure.Table {
	if c.RSS102Table == nil {
		return nil
	}
	return &c.RSS102Table.Table
}
