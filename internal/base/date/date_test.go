package date

import (
	"strings"
	"testing"
)

func TestParseTakesTheUsualSpellings(t *testing.T) {
	for _, text := range []string{
		"2026-03-14", "2026/3/14", "2026.03.14", "20260314", "14.03.2026", "14/03/2026", "3/14/2026", "14-03-2026",
		"14 March 2026", "14-Mar-2026", "14-MAR-2026", "March 14, 2026", "Mar. 14th, 2026",
		"2026-03-14T10:00:00+02:00", "2026-03-14 00:00:00",
	} {
		if d, err := Parse(text); err != nil || d.String() != "2026-03-14" {
			t.Errorf("%q: got %v, %v", text, d, err)
		}
	}
	if d, _ := Parse("01.02.2026"); d.String() != "2026-02-01" {
		t.Errorf("a dotted date has the day first; got %v", d)
	}
}

func TestParseRefusesToGuess(t *testing.T) {
	for text, want := range map[string]string{
		"01/02/2026": "write 2026-02-01 or 2026-01-02",
		"14/03/26":   "not a date",
		"2026-02-30": "not a date",
		"soon":       "not a date",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
