package scpi

import (
	"slices"
	"strings"
	"unicode"
)

// node is one level of a header, with every spelling that it accepts in upper case.
type node struct {
	spellings []string
	optional  bool
}

// parsePattern reads a header as manuals print it, but with each colon outside the brackets:
// "[SENSe#]:FREQuency:[CW|FIXed]". A # allows the suffix 1.
func parsePattern(pattern string) (nodes []node) {
	for level := range strings.SplitSeq(pattern, ":") {
		n := node{optional: strings.HasPrefix(level, "[")}
		for mnemonic := range strings.SplitSeq(strings.Trim(level, "[]"), "|") {
			mnemonic, numbered := strings.CutSuffix(mnemonic, "#")
			n.spellings = append(n.spellings, short(mnemonic), strings.ToUpper(mnemonic))
			if numbered {
				n.spellings = append(n.spellings, short(mnemonic)+"1", strings.ToUpper(mnemonic)+"1")
			}
		}
		nodes = append(nodes, n)
	}
	return nodes
}

// short is a mnemonic without its lower-case letters.
func short(mnemonic string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLower(r) {
			return -1
		}
		return r
	}, mnemonic)
}

func matches(nodes []node, words []string) bool {
	if len(nodes) == 0 {
		return len(words) == 0
	}
	if len(words) > 0 && slices.Contains(nodes[0].spellings, words[0]) && matches(nodes[1:], words[1:]) {
		return true
	}
	return nodes[0].optional && matches(nodes[1:], words)
}

// Spells reports whether text is a form of the pattern, in any case.
func Spells(text, pattern string) bool {
	return matches(parsePattern(pattern), strings.Split(strings.ToUpper(text), ":"))
}

// units splits a line at the semicolons outside quotes.
func units(line string) (parts []string) {
	var quote byte
	start := 0
	for i := range len(line) {
		switch c := line[i]; {
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && c == ';':
			parts, start = append(parts, line[start:i]), i+1
		}
	}
	return append(parts, line[start:])
}
