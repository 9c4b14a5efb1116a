package campaign

import (
	"errors"
	"path/filepath"

	"sard/exposure"
	"sard/internal/problem"
	"sard/internal/yamlfile"
)

// Table is a laboratory's own copy of the exemption table of RSS-102.
type Table struct {
	// File is the table's path, relative to the campaign file. It takes the place of the other keys.
	File string `json:"file,omitempty"`
	exposure.Table
}

// LoadTable reads an exemption table from a file.
func LoadTable(path string) (*exposure.Table, error) {
	var t exposure.Table
	if err := yamlfile.Read(path, &t); err != nil {
		return nil, err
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
