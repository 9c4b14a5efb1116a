package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"sard/internal/textfile"
)

// readText takes as the delimiter whichever one brings out the header.
func readText(path string, data []byte, columns []Column) (*sheet, header, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, header{}, fmt.Errorf("%s: %w, or as xlsx", path, err)
	}
	var best header
	for _, delimiter := range ",;\t| " {
		top, err := split(path, text, delimiter, headerReach+1)
		if err != nil {
			continue
		}
		h := top.findHeader(columns)
		if h.complete() {
			s, err := split(path, text, delimiter, len(text))
			return s, h, errors.Join(err, h.check(path, columns))
		}
		if len(h.fields) > len(best.fields) {
			best = h
		}
	}
	return nil, best, best.check(path, columns)
}

func split(path, text string, delimiter rune, mostLines int) (*sheet, error) {
	s := &sheet{name: path, pointIsSafe: delimiter != ';'}
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	for len(s.lines) < mostLines {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		number, _ := r.FieldPos(0)
		// A quote that is never closed would swallow the rows after it.
		if last := cells[len(cells)-1]; r.InputOffset() == int64(len(text)) && strings.Contains(strings.TrimSpace(last), "\n") &&
			!strings.HasSuffix(strings.TrimSpace(text), `"`) && mostLines == len(text) {
			return nil, fmt.Errorf("%s:%d: a quote opens here and is never closed", path, number)
		}
		s.add(number, cells)
	}
	return s, nil
}
