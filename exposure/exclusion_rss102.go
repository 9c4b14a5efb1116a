package exposure

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Table holds the exemption limits of RSS-102. Its first row also serves lower frequencies, its
// first column smaller distances, and its last column distances up to 200 mm.
type Table struct {
	// DistancesMM head the columns, in rising order.
	DistancesMM []float64 `json:"distances_mm,omitzero"`
	// Rows are in rising order of frequency.
	Rows []TableRow `json:"rows,omitzero"`
}

// TableRow is the exemption limits at one frequency.
type TableRow struct {
	FreqMHz  float64   `json:"freq_mhz" required:"true"`
	LimitsMW []float64 `json:"limits_mw" required:"true"`
}

// Validate reports the first fault in the table's shape or values.
func (t *Table) Validate() error {
	if len(t.DistancesMM) == 0 || len(t.Rows) == 0 {
		return errors.New("the table needs distances and at least one row")
	}
	for i, mm := range t.DistancesMM {
		if !(mm > 0 && mm <= MobileDistanceMM) || i > 0 && mm <= t.DistancesMM[i-1] {
			return fmt.Errorf("the distance %g mm is out of place; list distances up to 200 mm in rising order", mm)
		}
	}
	for i, row := range t.Rows {
		switch {
		case !(row.FreqMHz > 0 && row.FreqMHz <= MaxSARFreqMHz) || i > 0 && row.FreqMHz <= t.Rows[i-1].FreqMHz:
			return fmt.Errorf("the row for %g MHz is out of place; list frequencies up to 6000 MHz in rising order", row.FreqMHz)
		case len(row.LimitsMW) != len(t.DistancesMM):
			return fmt.Errorf("the row for %g MHz has %d limits; give one for each of the %d distances",
				row.FreqMHz, len(row.LimitsMW), len(t.DistancesMM))
		case slices.ContainsFunc(row.LimitsMW, func(mW float64) bool { return !(mW > 0 && mW <= 10_000) }):
			return fmt.Errorf("the row for %g MHz has a limit out of range; give milliwatts above 0 and up to 10000", row.FreqMHz)
		}
	}
	return nil
}

var rss102Distances = []float64{5, 10, 15, 20, 25, 30, 35, 40, 45, 50}

// exemptions are those of one issue of RSS-102.
type exemptions struct {
	table                             *Table
	tableUnconfirmed, eirpUnconfirmed []string
	// isConfirmed reports whether a source's threshold rests only on cells that were seen. It is nil if all were.
	isConfirmed func(Source) bool
	// notice goes with every exclusion below noticeBelowMHz.
	notice         string
	noticeBelowMHz float64
}

var rss102Issue5 = exemptions{
	notice: "RSS-102 Issue 5 has not been accepted for new filings since 15 December 2024", noticeBelowMHz: math.Inf(1),
	table: &Table{rss102Distances, []TableRow{
		{300, []float64{71, 101, 132, 162, 193, 223, 254, 284, 315, 345}},
		{450, []float64{52, 70, 88, 106, 123, 141, 159, 177, 195, 213}},
		{835, []float64{17, 30, 42, 55, 67, 80, 92, 105, 117, 130}},
		{1900, []float64{7, 10, 18, 34, 60, 99, 153, 225, 316, 431}},
		{2450, []float64{4, 7, 15, 30, 52, 83, 123, 173, 235, 309}},
		{3500, []float64{2, 6, 16, 32, 55, 86, 124, 170, 225, 290}},
		{5800, []float64{1, 6, 15, 27, 41, 56, 71, 85, 97, 106}},
	}},
}

var rss102Issue6 = exemptions{
	tableUnconfirmed: []string{"RSS-102 Issue 6 Table 11, but for 2450 and 5800 MHz up to 25 mm"},
	isConfirmed:      func(s Source) bool { return (s.FreqMHz == 2450 || s.FreqMHz == 5800) && s.DistanceMM < 30 },
	eirpUnconfirmed:  []string{"RSS-102 Issue 6 keeps the EIRP thresholds beyond 20 cm"},
	notice:           "below 10 MHz RSS-102 Issue 6 also needs a nerve-stimulation assessment, which sard does not make", noticeBelowMHz: 10,
	table: &Table{rss102Distances, []TableRow{
		{300, []float64{45, 116, 139, 163, 189, 216, 246, 280, 319, 362}},
		{450, []float64{32, 71, 87, 104, 124, 147, 175, 208, 248, 296}},
		{835, []float64{21, 32, 41, 54, 72, 96, 129, 172, 228, 298}},
		{1900, []float64{6, 10, 18, 33, 57, 92, 138, 194, 257, 323}},
		{2450, []float64{3, 7, 16, 32, 56, 89, 128, 170, 209, 245}},
		{3500, []float64{2, 6, 15, 29, 50, 72, 94, 114, 134, 158}},
		{5800, []float64{1, 5, 13, 23, 32, 41, 54, 74, 102, 128}},
	}},
}

func (c Condition) excludeByRSS102(s Source) Exclusion {
	name, issue := c.Rules.Set().exclusionClause, c.Rules.Set().exemptions
	var e Exclusion
	switch {
	case s.Implant:
		e = comparePower(name+", implant", "the larger of power and EIRP",
			max(s.PowerMW, s.eirpMW()), implantMW, "RSS-102 exempts implants up to 1 mW")
	case s.DistanceMM > MobileDistanceMM:
		e = comparePower(fmt.Sprintf("%s beyond 20 cm, %g MHz", name, s.FreqMHz), "EIRP", s.eirpMW(), 1000*canadaEIRPWatts(s.FreqMHz))
		e.Unconfirmed = slices.Clone(issue.eirpUnconfirmed)
	case isAboveRSS102Table(s):
		e = comparePower(name+", 6 to 30 GHz", "the larger of power and EIRP", max(s.PowerMW, s.eirpMW()), 1)
	case c.Table != nil:
		if err := c.Table.Validate(); err != nil {
			return outside("the laboratory's table", err.Error())
		}
		e = c.excludeByTable(name+", the laboratory's table", s, c.Table)
	default:
		e = c.excludeByTable(name, s, issue.table)
		if e.Applies && issue.isConfirmed != nil && !issue.isConfirmed(s) {
			e.Unconfirmed = append(e.Unconfirmed, issue.tableUnconfirmed...)
		}
	}
	if s.FreqMHz < issue.noticeBelowMHz {
		e.Notices = append(e.Notices, issue.notice)
	}
	return e
}

func isAboveRSS102Table(s Source) bool {
	return s.FreqMHz > MaxSARFreqMHz && s.FreqMHz <= 30_000 && s.DistanceMM <= MobileDistanceMM && !s.Implant
}

func (c Condition) excludeByTable(name string, s Source, t *Table) Exclusion {
	row := slices.IndexFunc(t.Rows, func(r TableRow) bool { return r.FreqMHz >= s.FreqMHz })
	if row < 0 {
		return outside(name, fmt.Sprintf("the table ends at %g MHz", t.Rows[len(t.Rows)-1].FreqMHz))
	}
	var unconfirmed []string
	column, listed := slices.BinarySearch(t.DistancesMM, s.DistanceMM)
	if !listed && column > 0 {
		if column < len(t.DistancesMM) {
			unconfirmed = append(unconfirmed, "between the distances of RSS-102, the smaller one holds")
		}
		column--
	}
	threshold := t.Rows[row].LimitsMW[column]
	if above := t.Rows[row]; row > 0 && above.FreqMHz != s.FreqMHz {
		below := t.Rows[row-1]
		threshold += (below.LimitsMW[column] - threshold) * (above.FreqMHz - s.FreqMHz) / (above.FreqMHz - below.FreqMHz)
		unconfirmed = append(unconfirmed, "RSS-102 interpolates linearly between frequencies")
	}
	switch {
	case c.Population == Occupational:
		threshold *= occupationalFactor
		unconfirmed = append(unconfirmed, "RSS-102 allows 5 times the table for controlled use")
	case c.Limb:
		threshold *= limbFactor
		unconfirmed = append(unconfirmed, "RSS-102 allows 2.5 times the table for limbs")
	}
	return comparePower(fmt.Sprintf("%s, %g MHz in the %g mm column", name, s.FreqMHz, t.DistancesMM[column]),
		"the larger of power and EIRP", max(s.PowerMW, s.eirpMW()), threshold, unconfirmed...)
}

func canadaEIRPWatts(freqMHz float64) float64 {
	switch {
	case freqMHz < 20:
		return 1
	case freqMHz < 48:
		return 4.49 / math.Sqrt(freqMHz)
	case freqMHz < 300:
		return 0.6
	case freqMHz < 6000:
		return 0.0131 * math.Pow(freqMHz, 0.6834)
	}
	return 5
}
