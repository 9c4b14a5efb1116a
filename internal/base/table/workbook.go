package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"sard/internal/base/problem"
)

const (
	maxUnpackedBytes = 128 << 20
	maxCells         = 4_000_000
	maxMergedCells   = 4_000_000
)

func isWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

func isOldWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) }

// readWorkbook takes the sheet that is named, or else all.
func readWorkbook(path, sheetName string, data []byte, mergeAcross bool) ([]*Sheet, error) {
	limits := excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes}
	book, err := excelize.OpenReader(bytes.NewReader(data), limits)
	if err != nil {
		return nil, fmt.Errorf("%s: not readable as a workbook (%w); save it as xlsx or CSV", path, err)
	}
	defer book.Close()
	var sheets []*Sheet
	names := book.GetSheetList()
	if sheetName != "" {
		if !slices.Contains(names, sheetName) {
			return nil, fmt.Errorf("%s has no sheet %q; %s", path, sheetName, problem.Suggest(sheetName, names))
		}
		names = []string{sheetName}
	}
	for _, name := range names {
		s, err := readSheet(book, name, mergeAcross)
		if err != nil {
			return nil, fmt.Errorf("%s, sheet %q: %w", path, name, err)
		}
		s.Name = fmt.Sprintf("%s[%s]", path, name)
		sheets = append(sheets, s)
	}
	return sheets, nil
}

// readSheet takes values as they are stored, not as they are rounded for display.
func readSheet(book *excelize.File, name string, mergeAcross bool) (*Sheet, error) {
	rows, err := readCells(book, name, excelize.Options{RawCellValue: true})
	if err != nil {
		return nil, err
	}
	shown, err := readCells(book, name, excelize.Options{})
	if err != nil {
		return nil, err
	}
	for i, cells := range shown[:min(len(shown), len(rows))] {
		for j, cell := range cells[:min(len(cells), len(rows[i]))] {
			// A percentage is stored as a fraction, whatever the header says.
			if fraction, err := strconv.ParseFloat(rows[i][j], 64); err == nil && strings.HasSuffix(cell, "%") {
				rows[i][j] = strconv.FormatFloat(100*fraction, 'f', 10, 64) + "%"
			}
		}
	}
	if err := fillMerged(book, name, rows, mergeAcross); err != nil {
		return nil, err
	}
	s := &Sheet{pointIsSafe: true}
	for i, cells := range rows {
		s.add(i+1, cells)
	}
	return s, nil
}

// readCells bounds its work, since a small workbook can name cells far down and far to the right.
func readCells(book *excelize.File, name string, options excelize.Options) (rows [][]string, err error) {
	reader, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	for count := 0; reader.Next(); {
		cells, err := reader.Columns(options)
		if err != nil {
			return nil, err
		}
		count += 1 + len(cells)
		if count > maxCells {
			return nil, fmt.Errorf("more cells than the limit of %d; copy the table to a sheet of its own", maxCells)
		}
		rows = append(rows, cells)
	}
	return rows, reader.Error()
}

// fillMerged repeats a cell that is merged down a column, as a radio's name is beside its channels, and if asked across too.
func fillMerged(book *excelize.File, name string, rows [][]string, across bool) error {
	merges, err := book.GetMergeCells(name, true)
	if err != nil {
		return err
	}
	filled := 0
	for _, merge := range merges {
		left, top, startErr := excelize.CellNameToCoordinates(merge.GetStartAxis())
		right, bottom, endErr := excelize.CellNameToCoordinates(merge.GetEndAxis())
		if err := cmp.Or(startErr, endErr); err != nil {
			return err
		}
		right = max(left, min(right, maxColumns))
		if !across {
			right = left
		}
		for i := top - 1; i < min(bottom, len(rows)) && left <= len(rows[top-1]); i++ {
			filled += right
			if filled > maxMergedCells {
				return fmt.Errorf("more than %d cells are merged", maxMergedCells)
			}
			rows[i] = append(rows[i], make([]string, max(0, right-len(rows[i])))...)
			for j := left - 1; j < right; j++ {
				rows[i][j] = rows[top-1][left-1]
			}
		}
	}
	return nil
}
