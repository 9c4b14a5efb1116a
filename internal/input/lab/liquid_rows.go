package lab

import (
	"cmp"
	"math"
	"slices"

	"sard/internal/base/date"
	"sard/internal/base/problem"
)

// LiquidRow is a row of a liquid's table that has its own date or temperature.
type LiquidRow struct {
	Dielectric
	Measured     date.Date `json:"measured,omitzero"`
	TemperatureC float64   `json:"temperature_c"`
	// By is whoever entered it, where it does not come from a file.
	By string `json:"by,omitempty"`
}

// SetRows gives the liquid the rows of its table. Its points, date and temperature become the latest, as a summary.
func (l *Liquid) SetRows(rows []LiquidRow) {
	l.Rows, l.Points = slices.Clone(rows), nil
	slices.SortStableFunc(l.Rows, func(a, b LiquidRow) int {
		return cmp.Or(cmp.Compare(a.Measured.String(), b.Measured.String()), cmp.Compare(a.FreqMHz, b.FreqMHz))
	})
	latest := map[float64]Dielectric{}
	for _, row := range l.Rows {
		latest[row.FreqMHz], l.Measured, l.TemperatureC = row.Dielectric, row.Measured, row.TemperatureC
	}
	for _, point := range latest {
		l.Points = append(l.Points, point)
	}
	slices.SortFunc(l.Points, func(a, b Dielectric) int { return cmp.Compare(a.FreqMHz, b.FreqMHz) })
}

// On returns the laboratory as it was on a day, without the liquids' later rows.
func (l *Lab) On(day date.Date) *Lab {
	then := *l
	then.Liquids = nil
	for _, liquid := range l.Liquids {
		rows := slices.DeleteFunc(slices.Clone(liquid.Rows), func(r LiquidRow) bool { return r.IsAfter(day) })
		if len(rows) < len(liquid.Rows) {
			liquid.SetRows(rows)
		}
		if len(liquid.Points) > 0 {
			then.Liquids = append(then.Liquids, liquid)
		}
	}
	return &then
}

// IsAfter reports whether the row was measured on a later day.
func (r LiquidRow) IsAfter(day date.Date) bool {
	return !r.Measured.IsZero() && r.Measured.DaysSince(day) > 0
}

// maxRowGapMHz is how far apart two rows of a day may be and still stand for the frequencies between them,
// in place of an earlier day's row.
const maxRowGapMHz = 400

// at returns the liquid as it was last measured around a frequency, or nil. Values of different days are never mixed.
func (l *Liquid) at(freqMHz, reachMHz float64) *Liquid {
	if freqMHz < l.Points[0].FreqMHz-reachMHz || freqMHz > l.Points[len(l.Points)-1].FreqMHz+reachMHz {
		return nil
	}
	if len(l.Rows) == 0 {
		return l
	}
	var spanning *Liquid
	for end := len(l.Rows); end > 0; {
		start := slices.IndexFunc(l.Rows, func(r LiquidRow) bool { return r.Measured == l.Rows[end-1].Measured })
		low, high, _ := neighbours(l.Rows[start:end], func(r LiquidRow) float64 { return r.FreqMHz }, freqMHz)
		near, far := low, high
		if high.FreqMHz-freqMHz < freqMHz-low.FreqMHz {
			near, far = high, low
		}
		switch gap, offset := high.FreqMHz-low.FreqMHz, math.Abs(near.FreqMHz-freqMHz); {
		case gap > 0 && offset > 0 && (gap <= maxRowGapMHz || near.Measured.IsZero()):
			return l.with(near, far)
		case offset <= liquidReachMHz(freqMHz):
			return l.with(near, near)
		case gap > 0 && spanning == nil:
			spanning = l.with(near, far)
		}
		end = start
	}
	return spanning
}

// with holds only the rows in use, so that a row at another frequency does not void a system check.
func (l *Liquid) with(near, far LiquidRow) *Liquid {
	used := *l
	used.SetRows([]LiquidRow{far, near})
	used.TemperatureC = near.TemperatureC
	return &used
}

func (l Liquid) validateRows(faults *problem.List) {
	for i, row := range l.Rows {
		key := problem.Index("rows", i)
		faults.Nest(key, row.Validate())
		if i > 0 {
			before := l.Rows[i-1]
			order := cmp.Or(cmp.Compare(row.Measured.String(), before.Measured.String()), cmp.Compare(row.FreqMHz, before.FreqMHz))
			faults.Require(order > 0, key, "list each frequency once a day, by rising date and frequency")
		}
	}
}

// Validate refuses figures that no liquid has.
func (r LiquidRow) Validate() error {
	var faults problem.List
	requireRange(&faults, "temperature_c", r.TemperatureC, 0, 60)
	faults.Nest("", r.validate())
	return faults.Err()
}
