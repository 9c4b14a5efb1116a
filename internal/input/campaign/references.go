package campaign

import (
	"slices"

	"sard/internal/base/problem"
	"sard/internal/base/table"
	"sard/internal/input/powertable"
)

// LoadReferences replaces each file name in the campaign by that file's content, so that a run's records need no other file.
func (c *Campaign) LoadReferences(dir string) error {
	var l problem.List
	c.loadPowers(dir, &l)
	if t := c.RSS102Table; t != nil && t.File != "" {
		if err := c.withTable(dir, t.File, t.load); err != nil {
			l.Nest("rss102_table.file", err)
		} else {
			t.File = ""
		}
	}
	for i := range c.TimeAveraging {
		s := &c.TimeAveraging[i]
		if s.File == "" {
			continue
		}
		if err := c.withTable(dir, s.File, s.load); err != nil {
			l.Nest(problem.Index("time_averaging", i)+".file", err)
		} else {
			s.File = ""
		}
	}
	return l.Err()
}

// powerFile is a table of powers, and the key that names it.
type powerFile struct {
	key string
	powertable.Options
	path    string
	entries []*powerEntry
	err     error
}

// loadPowers reads both tables before it takes from either, since together they decide a radio's modes and antennas.
func (c *Campaign) loadPowers(dir string, l *problem.List) {
	files := []*powerFile{
		{key: "conducted_file", path: c.ConductedFile, Options: powertable.Options{Conducted: true, TuneUp: c.TuneUpFile == c.ConductedFile}},
		{key: "tune_up_file", path: c.TuneUpFile, Options: powertable.Options{TuneUp: true}},
	}
	files = slices.DeleteFunc(files, func(f *powerFile) bool { return f.path == "" || !f.Conducted && f.path == c.ConductedFile })
	if len(files) == 0 {
		return
	}
	names := newTableNames(c)
	for _, f := range files {
		f.err = c.withTable(dir, f.path, func(path string) (err error) {
			f.entries, err = names.readEntries(path, f.Options)
			return err
		})
	}
	for _, r := range names.radios {
		r.settle(&c.Device)
	}
	// The conducted powers come before the limits, since their table may be the only list of the channels.
	for _, step := range []func(*powerEntry) error{
		names.checkAntenna, (*powerEntry).findMode, (*powerEntry).putConducted, (*powerEntry).putTuneUp, (*powerEntry).putAbove,
	} {
		for _, f := range files {
			if f.err == nil {
				f.err = table.Each(f.entries, step)
			}
		}
	}
	for _, r := range names.radios {
		r.shareLimits()
		r.markSecondary()
	}
	for _, f := range files {
		l.Nest(f.key, f.err)
		if f.err == nil && f.Conducted {
			c.ConductedFile = ""
		}
		if f.err == nil && f.TuneUp {
			c.TuneUpFile = ""
		}
	}
	// One fault of a file that serves both keys is reported once.
	if c.TuneUpFile != "" && c.TuneUpFile == c.ConductedFile {
		c.ConductedFile = ""
		(*l)[len(*l)-1].Key = "tune_up_file"
	}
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
	for i, s := range c.TimeAveraging {
		refuse(problem.Index("time_averaging", i)+".file", s.File, "its requests")
	}
	if c.RSS102Table != nil {
		refuse("rss102_table.file", c.RSS102Table.File, "distances_mm and rows")
	}
}
