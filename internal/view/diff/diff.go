// Package diff compares two runs test by test.
package diff

import (
	"cmp"
	"math"

	"sard/postproc"
	"sard/record"
)

// Diff is how a second run differs from a first. It is what `sard diff --json` prints.
type Diff struct {
	Format int    `json:"format"`
	Runs   [2]Run `json:"runs"`
	// Same is set if the verdicts and their scopes are equal, and no test or study differs.
	Same             bool    `json:"same"`
	TolerancePercent float64 `json:"tolerance_percent"`
	FloorWKg         float64 `json:"floor_w_kg"`
	Tests            []Test  `json:"tests"`
	// Studies are the volume scans, the time-averaging sequences and the system check.
	Studies []Study `json:"studies,omitempty"`
}

// Run is one of the two.
type Run struct {
	Run       string         `json:"run"`
	Title     string         `json:"title"`
	Verdict   record.Outcome `json:"verdict"`
	Scope     record.Scope   `json:"scope,omitempty"`
	Simulated bool           `json:"simulated"`
}

// Test is one test in both runs. A side is nil where its run has not settled the test.
type Test struct {
	record.Test
	Sides [2]*Side `json:"sides"`
	// ChangePercent is the largest change of a reported value, where both sides have values.
	ChangePercent *float64 `json:"change_percent,omitempty"`
	Differs       bool     `json:"differs"`
}

// Side is a test's result in one run.
type Side struct {
	Status          record.Status `json:"status"`
	Reported1g      float64       `json:"reported_1g,omitempty"`
	Reported10g     float64       `json:"reported_10g,omitempty"`
	ReportedAPD4cm2 float64       `json:"reported_apd_4cm2,omitempty"`
	// HasValues is set for a valid scan, be it the test's own or that of one with the same set-up.
	HasValues bool `json:"has_values"`
}

// Of compares two runs. A value differs if it has changed by more than the tolerance, a fraction, and by more than the floor.
func Of(first, second *postproc.Results, tolerance, floorWKg float64) Diff {
	d := Diff{Format: record.Format, TolerancePercent: 100 * tolerance, FloorWKg: floorWKg, Tests: []Test{}}
	index := map[record.Test]int{}
	for side, results := range []*postproc.Results{first, second} {
		d.Runs[side] = Run{results.Run, results.Title, results.Verdict, results.Scope, results.Simulated}
		for _, t := range results.Tests {
			if _, known := index[t.Test]; !known {
				index[t.Test], d.Tests = len(d.Tests), append(d.Tests, Test{Test: t.Test})
			}
			d.Tests[index[t.Test]].Sides[side] = &Side{
				t.Status, t.Reported1g, t.Reported10g, t.ReportedAPD4cm2, t.Status.HasValues() || t.ServedBy != "",
			}
		}
	}
	d.Same = first.Verdict == second.Verdict && first.Scope == second.Scope
	for i := range d.Tests {
		d.Tests[i].compare(tolerance, floorWKg)
		d.Same = d.Same && !d.Tests[i].Differs
	}
	d.Studies = studiesOf(first, second)
	for i := range d.Studies {
		d.Studies[i].compare(tolerance, floorWKg)
		d.Same = d.Same && !d.Studies[i].Differs
	}
	return d
}

func (t *Test) compare(tolerance, floorWKg float64) {
	a, b := t.Sides[0], t.Sides[1]
	if a == nil || b == nil || !a.HasValues || !b.HasValues {
		t.Differs = a == nil || b == nil || a.HasValues != b.HasValues || a.Status != b.Status
		return
	}
	const wm2PerWKg = 20 // the absorbed power density is 20 times the 8 g SAR
	var largest float64
	for _, pair := range [][2]float64{
		{a.Reported1g, b.Reported1g}, {a.Reported10g, b.Reported10g}, {a.ReportedAPD4cm2 / wm2PerWKg, b.ReportedAPD4cm2 / wm2PerWKg},
	} {
		change := (pair[1] - pair[0]) / cmp.Or(pair[0], pair[1], 1)
		if math.Abs(change) > math.Abs(largest) {
			largest = change
		}
		t.Differs = t.Differs || math.Abs(change) > tolerance && math.Abs(pair[1]-pair[0]) > floorWKg
	}
	t.ChangePercent = new(math.Round(1e4*largest) / 100)
}
