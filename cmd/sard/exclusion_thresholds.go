package main

import (
	"fmt"
	"io"
	"slices"

	"sard/exposure"
	"sard/internal/view/exhibit"
	"sard/internal/view/terminal"
)

// thresholdTable has a row for each frequency, and null where the rule does not apply.
type thresholdTable struct {
	Rules        exposure.Rules `json:"rules"`
	MassG        int            `json:"mass_g"`
	FreqsMHz     []float64      `json:"freqs_mhz"`
	DistancesMM  []float64      `json:"distances_mm"`
	ThresholdsMW [][]*float64   `json:"thresholds_mw"`
	Unconfirmed  []string       `json:"unconfirmed,omitempty"`

	scope string
}

func (f *exclusionFlags) thresholdTable(c exposure.Condition) thresholdTable {
	t := thresholdTable{
		Rules: c.Rules, MassG: c.Limit().MassG, scope: exhibit.Scope(c),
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
			// The power is just above 1 mW. At 1 mW the FCC's blanket exemption would apply, and hide the other routes' unconfirmed rules.
			e := c.Exclude(exposure.Source{FreqMHz: mhz, PowerMW: 1.001, DistanceMM: mm, Implant: f.implant})
			t.Unconfirmed = append(t.Unconfirmed, e.Unconfirmed...)
			if e.Applies {
				row[i] = &e.ThresholdMW
			}
		}
		t.ThresholdsMW = append(t.ThresholdsMW, row)
	}
	slices.Sort(t.Unconfirmed)
	t.Unconfirmed = slices.Compact(t.Unconfirmed)
	return t
}

func (f *exclusionFlags) writeThresholds(w io.Writer, conditions []exposure.Condition) error {
	var tables []thresholdTable
	for _, c := range conditions {
		tables = append(tables, f.thresholdTable(c))
	}
	if f.asJSON {
		return writeJSON(w, tables)
	}
	p := terminal.NewPrintout(w)
	for _, t := range tables {
		p.Paragraph("%s (%s): thresholds in mW, and - where the rule does not apply", t.Rules.Title(), t.scope)
		p.Table(t.rows())
		p.Remarks(nil, t.Unconfirmed)
	}
	p.Paragraph("Some rules round, or compare radiated power: judge a radio with --power, not by the table.")
	return p.Flush()
}

func (t thresholdTable) rows() [][]string {
	rows := [][]string{{`MHz \ mm`}}
	for _, mm := range t.DistancesMM {
		rows[0] = append(rows[0], fmt.Sprint(mm))
	}
	for i, thresholds := range t.ThresholdsMW {
		row := []string{fmt.Sprint(t.FreqsMHz[i])}
		for _, mW := range thresholds {
			switch {
			case mW == nil:
				row = append(row, "-")
			case *mW < 100:
				row = append(row, fmt.Sprintf("%.3g", *mW))
			default:
				row = append(row, fmt.Sprintf("%.0f", *mW))
			}
		}
		rows = append(rows, row)
	}
	return rows
}
