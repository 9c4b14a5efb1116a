package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"sard/internal/base/textfile"
)

var comments = regexp.MustCompile(`(?m)^(#|//)[^\r\n]*`)

func readText(path string, data []byte) (*Sheet, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w, or as xlsx", path, err)
	}
	if line := textfile.ForeignLine(comments.ReplaceAll(data, nil)); line > 0 && !bytes.Contains(data, []byte{0}) {
		return nil, fmt.Errorf("%s:%d: the text is neither Unicode nor Windows-1252, but perhaps GBK, Big5 or Shift JIS; "+
			`save the file as "CSV UTF-8", or as xlsx`, path, line)
	}
	number := 0
	for l := range strings.Lines(text) {
		number++
		if len(l) > maxLineBytes {
			return nil, fmt.Errorf("%s:%d: the line is longer than the limit of %d KiB; give each row its own line",
				path, number, maxLineBytes>>10)
		}
	}
	return split(path, text, separatorOf(text), wholeFile)
}

// wholeFile is enough lines to show that a table has too many rows.
const wholeFile = 2 * maxRows

func split(path, text string, delimiter rune, maxLines int) (*Sheet, error) {
	s := &Sheet{Name: path, pointIsSafe: delimiter != ';'}
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t'
	for len(s.Lines) < maxLines {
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
	if len(s.Lines) == wholeFile {
		return nil, tooManyRows(path)
	}
	return s, nil
}
