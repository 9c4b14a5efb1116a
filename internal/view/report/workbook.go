package report

import (
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"
)

// workbook writes tables as sheets. Text is always stored as a string, never as a formula.
type workbook struct {
	*excelize.File
	styles map[look]int
}

// look is what sets one cell's style apart from another's.
type look struct {
	decimals int
	bold     bool
	fill     string
}

func (d *document) writeWorkbook(w io.Writer, tables []table) (err error) {
	book := workbook{excelize.NewFile(), map[look]int{}}
	defer func() { err = errors.Join(err, book.Close()) }()
	if err := book.SetSheetName(book.GetSheetName(0), tables[0].name); err != nil {
		return err
	}
	for _, t := range tables {
		if err := book.addSheet(t, d.marks()); err != nil {
			return err
		}
	}
	ended := d.Ended.UTC().Format("2006-01-02T15:04:05Z")
	properties := &excelize.DocProperties{Title: plain(d.Title), Creator: "sard", Identifier: d.Hash, Created: ended, Modified: ended}
	if err := book.SetDocProps(properties); err != nil {
		return err
	}
	return book.Write(w)
}

// readableHeads take the place of the keys that the CSV files have for programs.
var readableHeads = map[string]string{
	"radio": "Radio", "mode": "Mode", "position": "Position", "exposure": "Condition", "separation_mm": "Gap (mm)", "channel": "Channel",
	"freq_mhz": "Frequency (MHz)", "repeat": "Repeat", "status": "Status", "points": "Readings", "conducted_dbm": "Conducted (dBm)",
	"tune_up_dbm": "Tune-up (dBm)", "tune_up_scale": "Tune-up scale", "duty_scale": "Duty scale", "drift_percent": "Drift (%)",
	"sar_1g": "Measured 1 g (W/kg)", "sar_10g": "Measured 10 g (W/kg)", "reported_1g": "Reported 1 g (W/kg)",
	"reported_10g": "Reported 10 g (W/kg)", "limit_w_kg": "Limit (W/kg)", "mass_g": "Mass (g)", "over_limit": "Over the limit",
	"sar_1g_low": "1 g at least (W/kg)", "sar_1g_high": "1 g at most (W/kg)", "sar_10g_low": "10 g at least (W/kg)",
	"sar_10g_high": "10 g at most (W/kg)", "plot": "Plot", "reason": "Reason", "unconfirmed": "Unconfirmed rules",
	"verdict": "Verdict of the run", "scope": "Scope", "antenna": "Antenna", "state": "Power state", "below_detection": "Upper bound",
	"bench": "Bench", "sample": "Sample",
	"served_by": "Scanned in", "sar_8g": "Measured 8 g (W/kg)", "reported_apd_4cm2": "Reported APD (W/m²)", "marks": "Marks",
}

func (b workbook) addSheet(t table, marks []string) error {
	const minWidth, maxWidth, filterButton = 8, 70, 4
	grid := t.grid(marks)
	for i, head := range grid[0] {
		grid[0][i].Text = cmp.Or(readableHeads[head.Text], head.Text)
	}
	_, err := b.NewSheet(t.name)
	for column := 0; column < len(grid[0]) && err == nil; column++ {
		letters, unnamed := excelize.ColumnNumberToName(column + 1)
		width, base := minWidth, look{bold: true, fill: "F1F4F8"}
		for line, cells := range grid {
			if line > 0 {
				base = look{fill: when(t.Rows[line-1].Alert, "FDEEEE")}
			}
			width = max(width, utf8.RuneCountInString(cells[column].Text)+filterButton)
			err = cmp.Or(err, b.setCell(t.name, letters+strconv.Itoa(line+1), cells[column], base))
		}
		err = cmp.Or(unnamed, err, b.SetColWidth(t.name, letters, letters, float64(min(width, maxWidth))))
	}
	if corner, unnamed := excelize.CoordinatesToCellName(len(grid[0]), len(grid)); t.heads != nil {
		err = cmp.Or(err, unnamed, b.AutoFilter(t.name, "A1:"+corner, nil))
	}
	return cmp.Or(err, b.SetPanes(t.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}

// setCell stores a number in full, and shows it with the decimals that it has on the page.
func (b workbook) setCell(sheet, at string, c cell, l look) (err error) {
	l.bold = l.bold || c.Strong
	switch {
	case c.isTruth:
		err = b.SetCellBool(sheet, at, c.Text == "true")
	case c.Numeric:
		_, fraction, _ := strings.Cut(c.Text, ".")
		l.decimals, err = len(fraction), b.SetCellFloat(sheet, at, c.value, -1, 64)
	case c.Text != "":
		err = b.SetCellStr(sheet, at, c.Text)
	}
	style, unstyled := b.style(l)
	return cmp.Or(err, unstyled, b.SetCellStyle(sheet, at, at, style))
}

func (b workbook) style(l look) (id int, err error) {
	if id, known := b.styles[l]; known {
		return id, nil
	}
	style := excelize.Style{Font: &excelize.Font{Bold: l.bold}}
	if l.decimals > 0 {
		style.CustomNumFmt = new("0." + strings.Repeat("0", l.decimals))
	}
	if l.fill != "" {
		style.Fill = excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{l.fill}}
	}
	b.styles[l], err = b.NewStyle(&style)
	return b.styles[l], err
}
