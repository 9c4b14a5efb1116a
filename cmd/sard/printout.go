package main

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

// printout gathers text for people, wrapped to the width of their terminal.
type printout struct {
	out   io.Writer
	width int
	text  strings.Builder
}

func newPrintout(out io.Writer) *printout {
	const usualWidth, minWidth, maxWidth = 100, 60, 120
	p := &printout{out: out, width: usualWidth}
	if f, ok := out.(*os.File); ok {
		if width, _, err := term.GetSize(int(f.Fd())); err == nil && width > 0 {
			p.width = min(max(width-1, minWidth), maxWidth)
		}
	}
	return p
}

// flush writes the text, without control characters that a terminal would act on.
func (p *printout) flush() error {
	_, err := io.WriteString(p.out, printable(strings.TrimPrefix(p.text.String(), "\n")))
	return err
}

const noBreak = '\u00a0'

// unbroken keeps a name on one line.
func unbroken(name string) string { return strings.ReplaceAll(name, " ", string(noBreak)) }

// hang writes text after a prefix, and indents the lines that follow as far as the prefix reaches.
func (p *printout) hang(prefix, text string) {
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

// paragraph starts after an empty line.
func (p *printout) paragraph(format string, args ...any) {
	p.text.WriteByte('\n')
	p.hang("", fmt.Sprintf(format, args...))
}

// columns aligns rows of equal length, and wraps the last cell of each.
func (p *printout) columns(indent string, rows [][]string) {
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
		p.hang(prefix, row[last])
	}
}

// table is columns after an empty line.
func (p *printout) table(rows [][]string) {
	p.text.WriteByte('\n')
	p.columns("", rows)
}

// list writes the items under a heading, each once, unless there are none.
func (p *printout) list(heading string, items []string) {
	if len(items) > 0 && heading != "" {
		p.paragraph("%s", heading)
	}
	for i, item := range items {
		if !slices.Contains(items[:i], item) {
			p.hang("  - ", item)
		}
	}
}

// remarks lists the notices and the unconfirmed rules of a judgement.
func (p *printout) remarks(notices, unconfirmed []string) {
	p.list("Notices:", notices)
	p.list("This rests on rules that were not checked against their source:", unconfirmed)
}
