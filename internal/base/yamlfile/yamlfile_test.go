package yamlfile

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"sard/internal/base/date"
	"sard/internal/base/problem"
)

type part struct {
	Name    string   `json:"name" required:"true"`
	FreqMHz float64  `json:"freq_mhz"`
	Power   *float64 `json:"power_dbm"`
}

type sample struct {
	Size  [2]float64 `json:"size_mm"`
	Count int        `json:"count"`
	On    bool       `json:"on"`
	Due   date.Date  `json:"due"`
	Parts []part     `json:"parts"`
}

func (s *sample) Validate() error {
	var faults problem.List
	for i, p := range s.Parts {
		if p.FreqMHz <= 0 {
			faults.Add(problem.Index("parts", i)+".freq_mhz", "must be above 0")
		}
	}
	return faults.Err()
}

func TestParse(t *testing.T) {
	var got sample
	err := Parse("f", []byte("size_mm: [1e2, −2.5]\r\ncount: 010 # \xcf\xf3\xe1\xee\r\non: yes\r\ndue: 14 March 2026\r\nparts:\r\n"+
		"  - &a {name: 1.10, freq_mhz: '900', power_dbm: 0}\r\n  - {<<: *a, name: no}\r\n"), &got)
	if err != nil {
		t.Fatal(err)
	}
	if got.Size != [2]float64{100, -2.5} || got.Count != 10 || !got.On || got.Due.String() != "2026-03-14" {
		t.Errorf("got %+v", got)
	}
	if diff := cmp.Diff([]part{{"1.10", 900, new(0.0)}, {"no", 900, new(0.0)}}, got.Parts); diff != "" {
		t.Error(diff)
	}
}

func TestEveryFaultIsReportedOnceWithItsLine(t *testing.T) {
	err := Parse("f", []byte(`size_mm: [1, 2, 3]
count: 1.5
parts:
  - name: a
    freq: 900
  - freq_mhz: 1850,2
  - name: c
    freq_mhz: -1
    power_dbm: .nan
`), &sample{})
	want := []string{
		"f:1: size_mm: expected 2 values, found 3; write decimals with a point",
		"f:2: count: 1.5 must be a whole number",
		`f:5: parts[0].freq: unknown key; did you mean "freq_mhz"?`,
		`f:6: parts[1].freq_mhz: "1850,2" has a comma; write decimals with a point, and no thousands separator`,
		"f:6: parts[1].name: missing; add this key with a value",
		"f:8: parts[2].freq_mhz: must be above 0",
		`f:9: parts[2].power_dbm: ".nan" is not a number; write the figure alone, in the unit that the key names`,
	}
	if err == nil {
		t.Fatal("accepted")
	}
	if diff := cmp.Diff(want, strings.Split(err.Error(), "\n")); diff != "" {
		t.Error(diff)
	}
}

func TestMalformedFiles(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "empty",
		"# only a comment\n":                  "empty",
		"count: 1\ncount: 2\n":                "f:2:",
		"parts:\n\t- name: a\n":               "f:2: indented with a tab",
		"count: 1\n---\ncount: 2\n":           "f:3: a second document",
		"parts: [{name: a, freq_mhz: 900,5}]": "write decimals with a point",
		"count: &a 1\non: &a no\n":            "f:2: &a: the anchor is defined twice",
		"count: 1\nparts: [{name: \xcf\xf3\xe1\xee}]": "f:2: the text is neither Unicode nor Windows-1252",
		"just words":                         "key: value",
		"count: *gone\n":                     "no anchor &gone",
		"parts:\n  - &a {<<: *a}\n":          "parts[0]",
		"count: " + strings.Repeat("[", 999): "nest more than",
	} {
		if err := Parse("f", []byte(text), &sample{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", text, err, want)
		}
	}
}

func TestSizeLimits(t *testing.T) {
	var keys, merges, indents strings.Builder
	for i := range 600 {
		fmt.Fprintf(&keys, "key%d: 1\n", i)
		fmt.Fprintf(&indents, "%*s\n", i+2, "a:")
	}
	for i := range 12 {
		fmt.Fprintf(&merges, "  - &m%d {<<: [%s*m%[3]d]}\n", i+1, strings.Repeat(fmt.Sprintf("*m%d, ", i), 9), i)
	}
	for text, want := range map[string]string{
		strings.Repeat("#", MaxBytes+1):                       "limit of 1 MiB",
		"parts: [" + strings.Repeat("1,", maxValues/2) + "1]": "limit of 200000",
		"parts:\n" + strings.Repeat("- ", 1000) + "x":         "f:2: lists and keys nest",
		`parts: ['"', ` + strings.Repeat("[", 1000):           "f:1: lists and keys nest",
		indents.String():                        "f:21: lists and keys nest",
		"parts:\n" + strings.Repeat("-\n", 600): "items are empty",
		keys.String():                           "f:501: more than 500 keys",
		strings.Repeat("k", 101) + ": 1":        "longer than 100",
		"parts:\n  - &m0 {name: a, freq_mhz: 1}\n" + merges.String(): "the aliases expand",
		"parts:\n" + strings.Repeat("- {bad: 1}\n", 2000):            "and more; correct these first",
	} {
		if err := Parse("f", []byte(text), &sample{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %.200v, want %q", text, err, want)
		}
	}
	if err := Parse("f", []byte("parts:\n"+strings.Repeat("- name: a\n  freq_mhz: 1\n", 1000)), &sample{}); err != nil {
		t.Errorf("the keys of different items were counted together: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("size_mm: [1, 2]\nparts:\n  - &a {name: x, freq_mhz: 1}\n  - *a\n")
	f.Fuzz(func(t *testing.T, text string) {
		if err := Parse("f", []byte(text), &sample{}); err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
