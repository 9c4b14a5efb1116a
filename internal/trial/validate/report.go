// Package validate measures sard against fields whose averages are known, through the whole chain
// on the simulated bench. No truth in it comes from the post-processor's maths.
package validate

import (
	"fmt"
	"math"
	"slices"
)

// Options say what to measure on, and how often.
type Options struct {
	// Folder, if set, holds fields and their truth.json.
	Folder string
	// Seeds is how many times each campaign is run, with other offsets and noise.
	Seeds int
	// Progress, if set, is told of each finished campaign, one call at a time.
	Progress func(done, total int)
}

// Report is a list of figures, each held against its target.
type Report struct {
	Format    int     `json:"format"`
	Simulated bool    `json:"simulated"`
	Seeds     int     `json:"seeds"`
	Tables    []Table `json:"tables"`
	// Faults name the tests that gave no value. Each is a miss.
	Faults []string `json:"faults"`
	Passed bool     `json:"passed"`
}

// Table is a group of figures.
type Table struct {
	Title string `json:"title"`
	// Columns name each row's values.
	Columns []string `json:"columns"`
	Rows    []Row    `json:"rows"`
}

// Row holds figures that share a target.
type Row struct {
	Name string `json:"name"`
	// Count is how many tests, files or campaigns the values come from.
	Count  int       `json:"count"`
	Values []float64 `json:"values"`
	// Target is nil for figures that only inform.
	Target *Target `json:"target,omitempty"`
	Missed bool    `json:"missed"`
}

// Target bounds the size of a figure, whatever its sign. A bound of 0 is none.
type Target struct {
	AtLeast float64 `json:"at_least,omitempty"`
	AtMost  float64 `json:"at_most,omitempty"`
}

func (t *Target) String() string {
	switch {
	case t == nil:
		return ""
	case t.AtMost == 0:
		return fmt.Sprintf("at least %g", t.AtLeast)
	}
	return fmt.Sprintf("at most %g", t.AtMost)
}

func (t *Target) misses(value float64) bool {
	size := math.Abs(value)
	return !(size >= t.AtLeast && (t.AtMost == 0 || size <= t.AtMost))
}

func atMost(bound float64) *Target  { return &Target{AtMost: bound} }
func atLeast(bound float64) *Target { return &Target{AtLeast: bound} }

// add appends a row. A row with a target and a count of 0 is a miss.
func (t *Table) add(name string, count int, target *Target, values ...float64) {
	row := Row{Name: name, Count: count, Target: target}
	row.Missed = target != nil && (count == 0 || slices.ContainsFunc(values, target.misses))
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			v = 0
		}
		row.Values = append(row.Values, math.Round(v*1000)/1000)
	}
	t.Rows = append(t.Rows, row)
}

func newReport(seeds int, trials []*result, tables ...Table) Report {
	r := Report{Format: 1, Simulated: true, Seeds: seeds, Faults: []string{}}
	for _, t := range trials {
		r.Faults = append(r.Faults, t.faults...)
	}
	r.Passed = len(r.Faults) == 0
	for _, t := range tables {
		if len(t.Rows) > 0 {
			r.Tables = append(r.Tables, t)
			r.Passed = r.Passed && !slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Missed })
		}
	}
	return r
}
