package textfile

import (
	"bytes"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

var beyondASCII = regexp.MustCompile(`[^\x00-\x7f]+`)

// ForeignLine returns the first line that Decode would garble, or 0: one in a code page such as GBK, Shift JIS or Cyrillic.
// No file declares its code page, so the sign is bytes that make no Western word or figure.
func ForeignLine(data []byte) int {
	if encodingOf(data) != nil || utf8.Valid(data) {
		return 0
	}
	for _, at := range beyondASCII.FindAllIndex(data, -1) {
		run := data[at[0]:at[1]]
		inWord := at[0] > 0 && unicode.IsLetter(rune(data[at[0]-1])) || at[1] < len(data) && unicode.IsLetter(rune(data[at[1]]))
		if !utf8.Valid(run) && !isWestern(string(fromWindows1252(run)), inWord) {
			return 1 + strings.Count(lineEndings.Replace(string(bytes.ToValidUTF8(data[:at[0]], nil))), "\n")
		}
	}
	return 0
}

// isWestern judges a run of characters beyond ASCII. inWord is set if it touches an ASCII letter.
func isWestern(run string, inWord bool) bool {
	const maxRun, signs = 3, "±µ°²³×–—‘’“”„«»…®™©"
	// Windows-1252 lacks these, or hardly uses them, and Shift JIS starts its signs and kana with them.
	if strings.ContainsFunc(run, func(r rune) bool { return r == utf8.RuneError || unicode.IsControl(r) || r == 'ƒ' }) {
		return false
	}
	run = strings.ReplaceAll(run, "\u00a0", "")
	if count := utf8.RuneCountInString(run); count <= 1 || count > maxRun {
		return count <= 1
	}
	return !strings.ContainsFunc(run, func(r rune) bool { return !strings.ContainsRune(signs, r) && (!inWord || !unicode.IsLetter(r)) })
}
