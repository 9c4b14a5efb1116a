package report

import (
	"errors"
	"io"
	"math"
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

func (d *dossier) writeWorkbook(w io.Writer, tables []table) (err error) {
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
	if err := book.SetDocProps(&excelize.DocProperties{Title: plain(d.Title), Creator: "sard", Identifier: d.Hash, Created: ended, Modified: ended}); err != nil {
		return err
	}
	return book.Write(w)
}

func (b workbook) addSheet(t table, marks []string) error {
	const leastWidth, mostWidth = 8, 70
	grid := t.grid(marks)
	if _, err := b.NewSheet(t.name); err != nil {
		return err
	}
	sheet, err := b.NewStreamWriter(t.name)
	if err != nil {
		return err
	}
	for column := range grid[0] {
		width := leastWidth
		for _, cells := range grid {
			width = max(width, utf8.RuneCountInString(cells[column].Text)+2)
		}
		err = errors.Join(err, sheet.SetColWidth(column+1, column+1, float64(min(width, mostWidth))))
	}
	err = errors.Join(err, sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	for i := 0; i < len(grid) && err == nil; i++ {
		base := look{bold: true, fill: "F1F4F8"}
		if i > 0 {
			base = look{fill: when(t.Rows[i-1].Alert, "FDEEEE")}
		}
		err = b.addRow(sheet, i+1, grid[i], base)
	}
	return errors.Join(err, sheet.Flush())
}

func (b workbook) addRow(sheet *excelize.StreamWriter, number int, cells []cell, base look) error {
	values := make([]any, len(cells))
	for i, c := range cells {
		value, l := excelize.Cell{}, base
		l.bold = l.bold || c.Strong
		if c.Numeric && !math.IsNaN(c.value) && !math.IsInf(c.value, 0) {
			_, fraction, _ := strings.Cut(c.Text, ".")
			value.Value, l.decimals = c.value, len(fraction)
		} else if c.Text != "" {
			value.Value = c.Text
		}
		var err error
		if value.StyleID, err = b.style(l); err != nil {
			return err
		}
		values[i] = value
	}
	first, err := excelize.CoordinatesToCellName(1, number)
	return errors.Join(err, sheet.SetRow(first, values))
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
