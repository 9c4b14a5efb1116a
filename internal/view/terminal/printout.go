// Package terminal writes plans, progress and results as text for people.
package terminal

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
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
	if width, err := strconv.Atoi(os.Getenv("COLUMNS")); err == nil {
		p.width = min(max(width-1, minWidth), maxWidth)
	}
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
	indent := widthOf(prefix)
	lines := strings.Join(wrap(text, max(p.width-indent, minRoom)), "\n"+strings.Repeat(" ", indent))
	p.text.WriteString(prefix + strings.ReplaceAll(lines, string(noBreak), " ") + "\n")
}

// Paragraph starts after an empty line.
func (p *Printout) Paragraph(format string, args ...any) {
	p.text.WriteByte('\n')
	p.Hang("", fmt.Sprintf(format, args...))
}

// cells measures alike in every locale, as today's terminals draw.
var cells = runewidth.Condition{StrictEmojiNeutral: true}

func widthOf(text string) int { return cells.StringWidth(text) }

func words(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) && r != noBreak })
}

// wrap breaks a text between its words. It returns at least one line.
func wrap(text string, room int) []string {
	lines := []string{""}
	for _, word := range words(text) {
		switch last := &lines[len(lines)-1]; {
		case *last == "":
			*last = word
		case widthOf(*last)+1+widthOf(word) > room:
			lines = append(lines, word)
		default:
			*last += " " + word
		}
	}
	return lines
}

const gutter = "  "

// Columns aligns rows of equal length. Where they are too wide, the widest columns wrap between their words.
func (p *Printout) Columns(indent string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	widths := fit(rows, p.width-widthOf(indent))
	for _, row := range rows {
		wrapped, height := make([][]string, len(row)), 0
		for i, cell := range row {
			wrapped[i] = wrap(cell, widths[i])
			height = max(height, len(wrapped[i]))
		}
		for n := range height {
			line := indent
			for i, lines := range wrapped {
				part := ""
				if n < len(lines) {
					part = lines[n]
				}
				line += cells.FillRight(part, widths[i]) + gutter
			}
			p.text.WriteString(strings.TrimRight(strings.ReplaceAll(line, string(noBreak), " "), " ") + "\n")
		}
	}
}

// fit returns the width of each column. None is narrower than its longest word.
func fit(rows [][]string, room int) []int {
	widths, minWidths := make([]int, len(rows[0])), make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], widthOf(cell))
			for _, word := range words(cell) {
				minWidths[i] = max(minWidths[i], widthOf(word))
			}
		}
	}
	over := len(gutter)*(len(widths)-1) - room
	for _, width := range widths {
		over += width
	}
	for ; over > 0; over-- {
		widest := -1
		for i, width := range widths {
			if width > minWidths[i] && (widest < 0 || width > widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			break
		}
		widths[widest]--
	}
	return widths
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
