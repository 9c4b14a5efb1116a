package bench

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"sard/internal/base/date"
	"sard/internal/base/problem"
	"sard/internal/base/safefile"
	"sard/internal/input/lab"
	"sard/record"
)

// liquidLine is one line of the liquids that people have entered for a bench.
type liquidLine struct {
	Format int       `json:"format"`
	Time   time.Time `json:"time"`
	By     string    `json:"by,omitempty"`
	record.LiquidEntry
}

// LiquidsPath is the file, beside the bench file, that keeps the liquids which were entered. A built-in bench has none.
func (f *File) LiquidsPath() string { return f.beside(".liquids.jsonl") }

// TakeLiquidEntries adds the measurements in a file to the bench's liquids. No file has none.
func (f *File) TakeLiquidEntries(path string) error {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var lines []liquidLine
	for i, text := range bytes.Split(data, []byte("\n")) {
		if len(bytes.TrimSpace(text)) == 0 {
			continue
		}
		var line liquidLine
		if json.Unmarshal(text, &line) != nil || line.Format != format || line.validate() != nil {
			return fmt.Errorf("%s:%d: not a liquid's measurement of format %d; restore the file, or remove this line", path, i+1, format)
		}
		lines = append(lines, line)
	}
	for i := range f.Liquids {
		takeEntries(&f.Liquids[i], lines, date.Of(time.Now()))
	}
	return nil
}

// takeEntries lets an entry replace a row of the same day and frequency.
func takeEntries(liquid *lab.Liquid, lines []liquidLine, today date.Date) {
	// Years of entries would not fit a record. Of those older than this, only the latest at each frequency is kept.
	const keptDays = 60
	rows, isEntered := slices.Clone(liquid.Rows), false
	for i := 0; len(liquid.Rows) == 0 && i < len(liquid.Points); i++ {
		rows = append(rows, lab.LiquidRow{Dielectric: liquid.Points[i], Measured: liquid.Measured, TemperatureC: liquid.TemperatureC})
	}
	for _, line := range lines {
		day := date.Of(line.Time)
		if line.Name != liquid.Name || day.DaysSince(today) > 0 {
			continue
		}
		if isEntered = true; liquid.Measured.IsZero() || day.DaysSince(liquid.Measured) >= 0 {
			liquid.DepthMM = cmp.Or(line.DepthMM, liquid.DepthMM)
		}
		for _, row := range line.rows() {
			rows = append(slices.DeleteFunc(rows, func(r lab.LiquidRow) bool {
				return r.FreqMHz == row.FreqMHz && (r.Measured == day || r.By != "" && today.DaysSince(r.Measured) > keptDays)
			}), row)
		}
	}
	if isEntered {
		liquid.SetRows(rows)
	}
}

func (l liquidLine) rows() (rows []lab.LiquidRow) {
	for _, p := range l.Points {
		rows = append(rows, lab.LiquidRow{
			Dielectric: lab.Dielectric(p), Measured: date.Of(l.Time), TemperatureC: l.TemperatureC, By: cmp.Or(l.By, "unnamed"),
		})
	}
	return rows
}

func (l liquidLine) validate() error {
	const maxPoints = 200
	var faults problem.List
	faults.Require(len(l.Points) > 0 && len(l.Points) <= maxPoints, "points", "give 1 to %d frequencies", maxPoints)
	faults.RequireRange("temperature_c", l.TemperatureC, 10, 40)
	if l.DepthMM != 0 {
		faults.RequireRange("depth_mm", l.DepthMM, 40, 1000)
	}
	if faults.Err() != nil {
		return faults.Err()
	}
	for i, row := range l.rows() {
		key := fmt.Sprintf("%g MHz", row.FreqMHz)
		faults.Nest(key, row.Validate())
		faults.Require(!slices.ContainsFunc(l.Points[:i], func(p record.LiquidPoint) bool { return p.FreqMHz == row.FreqMHz }), key,
			"it is listed twice; keep one")
	}
	return faults.Err()
}

// AddLiquidEntry appends a measurement of one of the bench's liquids to the file at path.
func (f *File) AddLiquidEntry(path string, entry record.LiquidEntry, by string, now time.Time) error {
	var names []string
	for _, liquid := range f.Liquids {
		names = append(names, liquid.Name)
	}
	if !slices.Contains(names, entry.Name) {
		return fmt.Errorf("bench %s has no liquid %q; %s", f.Name, entry.Name, problem.Suggest(entry.Name, names))
	}
	line := liquidLine{format, now.UTC().Truncate(time.Second), by, entry}
	if err := line.validate(); err != nil {
		return err
	}
	data, err := json.Marshal(line)
	if err != nil {
		return err
	}
	return safefile.Append(path, append(data, '\n'))
}
