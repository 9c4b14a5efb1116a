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

func (b workbook) addSheet(t table, marks []string) error {
	const minWidth, maxWidth = 8, 70
	grid := t.grid(marks)
	_, err := b.NewSheet(t.name)
	for column := 0; column < len(grid[0]) && err == nil; column++ {
		letters, unnamed := excelize.ColumnNumberToName(column + 1)
		width, base := minWidth, look{bold: true, fill: "F1F4F8"}
		for line, cells := range grid {
			if line > 0 {
				base = look{fill: when(t.Rows[line-1].Alert, "FDEEEE")}
			}
			width = max(width, utf8.RuneCountInString(cells[column].Text)+2)
			err = cmp.Or(err, b.setCell(t.name, letters+strconv.Itoa(line+1), cells[column], base))
		}
		err = cmp.Or(unnamed, err, b.SetColWidth(t.name, letters, letters, float64(min(width, maxWidth))))
	}
	return cmp.Or(err, b.SetPanes(t.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}

// setCell stores a number in full, and shows it with the decimals that it has on the page.
func (b workbook) setCell(sheet, at string, c cell, l look) (err error) {
	l.bold = l.bold || c.Strong
	if c.Numeric {
		_, fraction, _ := strings.Cut(c.Text, ".")
		l.decimals, err = len(fraction), b.SetCellFloat(sheet, at, c.value, -1, 64)
	} else if c.Text != "" {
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
