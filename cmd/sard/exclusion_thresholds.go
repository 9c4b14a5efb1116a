package main

import (
	"fmt"
	"io"
	"slices"

	"sard/exposure"
)

// thresholdTable has a row for each frequency, and null where the rule does not apply.
type thresholdTable struct {
	Rules        exposure.Rules `json:"rules"`
	MassG        int            `json:"mass_g"`
	FreqsMHz     []float64      `json:"freqs_mhz"`
	DistancesMM  []float64      `json:"distances_mm"`
	ThresholdsMW [][]*float64   `json:"thresholds_mw"`
	Unconfirmed  []string       `json:"unconfirmed,omitempty"`
}

func (f *exclusionFlags) thresholdTable(c exposure.Condition, table *exposure.Table) thresholdTable {
	t := thresholdTable{
		Rules: c.Rules, MassG: c.Limit().MassG,
		FreqsMHz:    []float64{10, 50, 100, 150, 300, 450, 835, 900, 1500, 1900, 2450, 3600, 5200, 5400, 5800},
		DistancesMM: []float64{5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 100, 150, 190},
	}
	if f.freq.Text != "" {
		t.FreqsMHz = []float64{f.freq.Value}
	}
	if f.distance.Text != "" {
		t.DistancesMM = []float64{f.distance.Value}
	}
	for _, mhz := range t.FreqsMHz {
		row := make([]*float64, len(t.DistancesMM))
		for i, mm := range t.DistancesMM {
			// Just above 1 mW, so that the FCC's 1 mW route does not hide what the others rest on.
			e := c.Exclude(exposure.Source{FreqMHz: mhz, PowerMW: 1.001, DistanceMM: mm, Implant: f.implant}, table)
			if t.Unconfirmed = append(t.Unconfirmed, e.Unconfirmed...); e.Applies {
				row[i] = &e.ThresholdMW
			}
		}
		t.ThresholdsMW = append(t.ThresholdsMW, row)
	}
	slices.Sort(t.Unconfirmed)
	t.Unconfirmed = slices.Compact(t.Unconfirmed)
	return t
}

func (f *exclusionFlags) writeThresholds(w io.Writer, conditions []exposure.Condition, table *exposure.Table) error {
	var tables []thresholdTable
	for _, c := range conditions {
		tables = append(tables, f.thresholdTable(c, table))
	}
	if f.asJSON {
		return writeJSON(w, tables)
	}
	for _, t := range tables {
		fmt.Fprintf(w, "%s, %d g: thresholds in mW (- where the rule does not apply)\n", t.Rules, t.MassG)
		if err := writeColumns(w, t.lines()); err != nil {
			return err
		}
		writeBullets(w, unconfirmedTitle, t.Unconfirmed)
		fmt.Fprintln(w)
	}
	fmt.Fprintln(w, "Some rules round, or compare radiated power: judge a radio with --power, not by the table.")
	return nil
}

func (t thresholdTable) lines() []string {
	lines := []string{`MHz \ mm`}
	for _, mm := range t.DistancesMM {
		lines[0] += fmt.Sprintf("\t%g", mm)
	}
	for i, row := range t.ThresholdsMW {
		line := fmt.Sprintf("%g", t.FreqsMHz[i])
		for _, mW := range row {
			if mW == nil {
				line += "\t-"
			} else {
				line += "\t" + fourFigures(*mW)
			}
		}
		lines = append(lines, line)
	}
	return lines
}
