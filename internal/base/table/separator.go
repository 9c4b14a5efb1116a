package table

import (
	"regexp"
	"slices"
	"strings"

	"sard/internal/base/quantity"
)

// Excel's own way to declare the separator.
var declaredSeparator = regexp.MustCompile(`^"?sep=([,;\t|])"?[,;\t|]*\n`)

// separatorOf goes by how the text is built, never by what its header says: the right separator sets the most numbers free.
func separatorOf(text string) rune {
	if m := declaredSeparator.FindStringSubmatch(text); m != nil {
		return rune(m[1][0])
	}
	var best cut
	// On a tie the comma loses, since it may mark decimals.
	for _, separator := range "\t;|," {
		if c := cutAt(text, separator); c.numbers > best.numbers || best.numbers == 0 && c.cuts > best.cuts {
			best = c
		}
	}
	// Spaces split names too, so they count only where no other separator runs through the rows.
	if spaces := cutAt(text, ' '); best.cuts == 0 || spaces.numbers > best.numbers && !spaces.leaves(best.separator) {
		return ' '
	}
	return best.separator
}

// cut is the top of a text, split at one separator.
type cut struct {
	separator     rune
	lines         []Line
	numbers, cuts int
}

func cutAt(text string, separator rune) cut {
	c := cut{separator: separator}
	top, err := split("", text, separator, 2*maxTitleRows)
	if err != nil {
		return c
	}
	for _, l := range top.Lines {
		if len(l.Cells) < 2 || l.IsComment() {
			continue
		}
		c.lines, c.cuts = append(c.lines, l), c.cuts+len(l.Cells)-1
		for _, cell := range l.Cells {
			if isNumber(cell) {
				c.numbers++
			}
		}
	}
	return c
}

// leaves reports whether most lines still hold another separator, outside their numbers.
func (c cut) leaves(separator rune) bool {
	count := 0
	for _, l := range c.lines {
		if slices.ContainsFunc(l.Cells, func(cell string) bool { return strings.ContainsRune(cell, separator) && !isNumber(cell) }) {
			count++
		}
	}
	return 2*count > len(c.lines)
}

func isNumber(cell string) bool {
	figure, ok := quantity.Power.Split(cell)
	return ok && strings.Count(figure.Number, ",") < 2 && !strings.HasSuffix(figure.Number, ",") && !strings.ContainsAny(figure.Unit, ",;|\t")
}
