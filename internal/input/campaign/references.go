package campaign

import (
	"sard/internal/base/problem"
	"sard/internal/base/table"
	"sard/internal/base/yamlfile"
)

// LoadReferences replaces each file name in the campaign by that file's content, so that a run's records need no other file.
func (c *Campaign) LoadReferences(dir string) error {
	var l problem.List
	load := func(key string, file *string, read func(path string) error) {
		if *file == "" {
			return
		}
		if err := read(yamlfile.Resolve(dir, *file)); err != nil {
			l.Nest(key, err)
			return
		}
		*file = ""
	}
	// The conducted powers come first, since their table may be the only list of the channels.
	load("conducted_file", &c.ConductedFile, func(path string) error {
		return c.readPowers(path, []table.Column{conductedColumn}, powerRow.putConducted)
	})
	load("tune_up_file", &c.TuneUpFile, func(path string) error { return c.readPowers(path, TuneUpColumns, powerRow.putTuneUp) })
	if t := c.RSS102Table; t != nil {
		load("rss102_table.file", &t.File, t.load)
	}
	return l.Err()
}

// validateReferences refuses the files that are still named: only Load opens them.
func (c *Campaign) validateReferences(l *problem.List) {
	refuse := func(key, file, instead string) {
		if file != "" {
			l.Add(key, "a campaign that is sent, not read from a file, cannot point at files; write out %s, or send it with `sard submit`", instead)
		}
	}
	refuse("conducted_file", c.ConductedFile, "each channel's conducted_dbm")
	refuse("tune_up_file", c.TuneUpFile, "each radio's tune_up_dbm")
	if c.RSS102Table != nil {
		refuse("rss102_table.file", c.RSS102Table.File, "distances_mm and rows")
	}
}
