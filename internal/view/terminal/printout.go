// Package terminal writes plans, progress and results as text for people.
package terminal

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/term"
)

// Printout gathers text for people, wrapped to the width of their terminal.
type Printout struct {
	out   io.Writer
	width int
	text  strings.Builder
}

// NewPrintout starts an empty text, which Flush writes to out.
func NewPrintout(out io.Writer) *Printout {
	const usualWidth, minWidth, maxWidth = 100, 60, 120
	p := &Printout{out: out, width: usualWidth}
	if f, ok := out.(*os.File); ok {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
			p.width = min(max(width-1, minWidth), maxWidth)
		}
	}
	return p
}

// Flush writes the text, without control characters that a terminal would act on.
func (p *Printout) Flush() error {
	_, err := io.WriteString(p.out, Printable(strings.TrimPrefix(p.text.String(), "\n")))
	return err
}

const noBreak = '\u00a0'

// unbroken keeps a name on one line.
func unbroken(name string) string { return strings.ReplaceAll(name, " ", string(noBreak)) }

// Hang writes text after a prefix, and indents the lines that follow as far as the prefix reaches.
func (p *Printout) Hang(prefix, text string) {
	const minRoom = 30
	indent := utf8.RuneCountInString(prefix)
	room, used := max(p.width-indent, minRoom), 0
	p.text.WriteString(prefix)
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return unicode.IsSpace(r) && r != noBreak }) {
		length := utf8.RuneCountInString(word)
		switch {
		case used > 0 && used+1+length > room:
			p.text.WriteString("\n" + strings.Repeat(" ", indent))
			used = 0
		case used > 0:
			p.text.WriteByte(' ')
			used++
		}
		p.text.WriteString(strings.ReplaceAll(word, string(noBreak), " "))
		used += length
	}
	p.text.WriteByte('\n')
}

// Paragraph starts after an empty line.
func (p *Printout) Paragraph(format string, args ...any) {
	p.text.WriteByte('\n')
	p.Hang("", fmt.Sprintf(format, args...))
}

// Columns aligns rows of equal length, and wraps the last cell of each.
func (p *Printout) Columns(indent string, rows [][]string) {
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		prefix, last := indent, len(row)-1
		for i, cell := range row[:last] {
			prefix += fmt.Sprintf("%-*s  ", widths[i], cell)
		}
		p.Hang(prefix, row[last])
	}
}

// Table is columns after an empty line.
func (p *Printout) Table(rows [][]string) {
	p.text.WriteByte('\n')
	p.Columns("", rows)
}

// List writes the items under a heading, each once, unless there are none.
func (p *Printout) List(heading string, items []string) {
	if len(items) > 0 && heading != "" {
		p.Paragraph("%s", heading)
	}
	for i, item := range items {
		if !slices.Contains(items[:i], item) {
			p.Hang("  - ", item)
		}
	}
}

// Remarks lists the notices and the unconfirmed rules of a judgement.
func (p *Printout) Remarks(notices, unconfirmed []string) {
	p.List("Notices:", notices)
	p.List("This rests on rules that were not checked against their source:", unconfirmed)
}
