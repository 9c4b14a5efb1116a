package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"sard/internal/base/quantity"
)

var (
	bracketed = regexp.MustCompile(`(?s)^(.*)[(\[（](.*)[)\]）]$`)
	// Primes are all that tells e' from e'', so they are spelled out before punctuation is dropped.
	primed = regexp.MustCompile(`(?i)((?:\be|ε|\beps|\bepsilon)_?r?) ?(''|’’|′′|["”″]|['’′])`)
)

// MatchName reports whether a header's cell is the column's name or an alias, and gives the unit that follows it.
func (c Column) MatchName(cell string) (unit string, ok bool) {
	for _, name := range append([]string{c.Name}, c.Aliases...) {
		if unit, ok := c.matchName(name, cell); ok {
			return unit, true
		}
	}
	return "", false
}

// matchName reports whether a header's cell is the name, with or without a unit. An unknown unit in brackets matches too, so
// that the error can name it.
func (c Column) matchName(name, cell string) (unit string, ok bool) {
	name = quantity.Normalise(spellPrimes(name))
	rest, ok := strings.CutPrefix(quantity.Normalise(cell), name)
	if !ok || rest == "" || c.Quantity.Knows(rest) {
		return rest, ok
	}
	if unit, said := strings.CutPrefix(rest, "in"); said && c.Quantity.Knows(unit) {
		return unit, true
	}
	m := bracketed.FindStringSubmatch(cell)
	if m == nil || quantity.Normalise(m[1]) != name {
		return "", false
	}
	return m[2], true
}

// MatchKeyword reports whether a header's cell holds one of the column's keywords.
func (c Column) MatchKeyword(cell string) (unit string, ok bool) {
	if !hasAny(cell, c.Keywords) {
		return "", false
	}
	if m := bracketed.FindStringSubmatch(cell); m != nil {
		return m[2], true
	}
	words := strings.FieldsFunc(cell, func(r rune) bool { return r != '%' && r != '/' && !unicode.IsLetter(r) })
	if len(words) == 0 {
		return "", true
	}
	last := words[len(words)-1]
	for _, unit := range []string{last, last[strings.LastIndex(last, "/")+1:]} {
		if c.Quantity.Knows(unit) {
			return unit, true
		}
	}
	return "", true
}

func (c Column) excludes(cell string) bool { return hasAny(cell, c.Except) }

func hasAny(cell string, words []string) bool {
	cell = quantity.Normalise(cell)
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(cell, word) })
}

// plain prepares a header's cell for matching. The column's symbol in brackets is no unit.
func (c Column) plain(cell string) string {
	if m := bracketed.FindStringSubmatch(cell); m != nil && c.Symbol != "" && strings.EqualFold(m[2], c.Symbol) {
		cell = m[1] + " " + m[2]
	}
	return spellPrimes(cell)
}

func spellPrimes(text string) string {
	if !strings.ContainsAny(text, `'’′"”″`) {
		return text
	}
	return primed.ReplaceAllStringFunc(text, func(symbol string) string {
		m := primed.FindStringSubmatch(symbol)
		if slices.Contains([]string{"'", "’", "′"}, m[2]) {
			return m[1] + " prime"
		}
		return m[1] + " double prime"
	})
}
