package campaign

import (
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"sard/internal/base/safefile"
	"sard/internal/base/table"
	"sard/internal/base/yamlfile"
)

// ParseWithTables reads a campaign that was sent together with its tables, by their file names. It opens no other file.
func ParseWithTables(name string, data []byte, tables map[string][]byte) (*Campaign, error) {
	dir, remove, err := safefile.TempDir("sard-tables-")
	if err != nil {
		return nil, err
	}
	defer remove()
	c := Campaign{sentTables: map[string]string{}}
	var ownNames []string
	for table, content := range tables {
		// The sender's name never reaches the disk. Its ending does, since that can tell a table's separator.
		stored := filepath.Join(dir, strconv.Itoa(len(c.sentTables))+"-table")
		if ending := strings.ToLower(path.Ext(table)); ending == ".csv" || ending == ".tsv" || ending == ".xlsx" || ending == ".xlsm" {
			stored += ending
		}
		if err := os.WriteFile(stored, content, 0o600); err != nil {
			return nil, err
		}
		c.sentTables[baseName(table)], ownNames = stored, append(ownNames, stored, baseName(table))
	}
	if err := yamlfile.ReadContent(name, data, &c); err != nil {
		return nil, errors.New(strings.NewReplacer(ownNames...).Replace(err.Error()))
	}
	return &c, nil
}

func baseName(file string) string { return path.Base(strings.ReplaceAll(file, `\`, "/")) }

// withTable calls load with the path of a table that the campaign names.
func (c *Campaign) withTable(dir, file string, load func(path string) error) error {
	if c.sentTables == nil {
		return load(yamlfile.Resolve(dir, file))
	}
	file, sheet := table.CutSheet(file)
	stored, isSent := c.sentTables[baseName(file)]
	if !isSent {
		return fmt.Errorf("%s was not sent with the campaign; add that file", baseName(file))
	}
	return load(stored + sheet)
}
