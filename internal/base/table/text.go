package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"sard/internal/base/textfile"
)

// readText tries each delimiter, and takes the one that gives the best header.
func readText(path string, data []byte, columns []Column) (*sheet, header, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, header{}, fmt.Errorf("%s: %w, or as xlsx", path, err)
	}
	number := 0
	for l := range strings.Lines(text) {
		number++
		if len(l) > maxLineBytes {
			return nil, header{}, fmt.Errorf("%s:%d: the line is longer than the limit of %d KiB; give each row its own line",
				path, number, maxLineBytes>>10)
		}
	}
	var best header
	var delimiter rune
	for _, candidate := range ",;\t| " {
		// Spaces are the last resort, since they split names too.
		if candidate == ' ' && best.complete() {
			break
		}
		if top, err := split(path, text, candidate, maxTitleRows+1); err == nil {
			if h := top.findHeader(columns); h.beats(best) {
				best, delimiter = h, candidate
			}
		}
	}
	if err := best.check(path, columns); err != nil {
		return nil, best, err
	}
	s, err := split(path, text, delimiter, wholeFile)
	return s, best, err
}

// wholeFile is enough lines to show that a table has too many rows.
const wholeFile = 2 * maxRows

func split(path, text string, delimiter rune, maxLines int) (*sheet, error) {
	s := &sheet{name: path, pointIsSafe: delimiter != ';'}
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	for len(s.lines) < maxLines {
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
			!strings.HasSuffix(strings.TrimSpace(text), `"`) && maxLines == wholeFile {
			return nil, fmt.Errorf("%s:%d: a quote opens here and is never closed", path, number)
		}
		// Numerical tools write their header as a comment.
		if delimiter == ' ' && cells[0] == "#" && len(cells) > 1 {
			cells = cells[1:]
			cells[0] = "# " + cells[0]
		}
		s.add(number, cells)
	}
	if len(s.lines) == wholeFile {
		return nil, tooManyRows(path)
	}
	return s, nil
}
