package textfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for name, data := range map[string]string{
		"UTF-8":              "a±\nb",
		"UTF-8 with mark":    "\xef\xbb\xbfa±\nb",
		"UTF-16 LE":          "\xff\xfea\x00\xb1\x00\r\x00\n\x00b\x00",
		"UTF-16 BE":          "\xfe\xff\x00a\x00\xb1\x00\n\x00b",
		"UTF-16 LE, no mark": "a\x00\xb1\x00\n\x00b\x00",
		"UTF-16 BE, no mark": "\x00a\x00\xb1\x00\n\x00b",
		"Windows-1252":       "a\xb1\r\nb\x1a",
		"old Mac endings":    "a±\rb",
	} {
		if got, err := Decode([]byte(data)); err != nil || got != "a±\nb" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	if got, _ := Decode([]byte("é \xb1")); got != "é ±" {
		t.Errorf("UTF-8 with a stray byte: got %q", got)
	}
	if _, err := Decode([]byte("PK\x03\x04\x00\x00")); err == nil {
		t.Error("a binary file passed as text")
	}
}

func TestReadBytesRefusesALargeFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big")
	if err := os.WriteFile(path, make([]byte, 1<<20+1), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := ReadBytes(path, 1<<20); err == nil || !strings.Contains(err.Error(), "1 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestForeignLine(t *testing.T) {
	for data, want := range map[string]int{
		"a\n9 \xb1 1, 5 \xb5W, 22\xa0\xb0C": 0, "Gr\xf6\xdfe, op\xe7\xe3o, \x93\xe9t\xe9\x94": 0, "天线 \xb1": 0,
		"a\r\n\xcc\xec\xcf\xdf1": 2, "a\r9\xa1\xc01": 2, "\xb5\xcd,1": 1, // GBK
		"9 \x81\x7d 1": 1, "\x83\x41\x83\x93": 1, // Shift JIS
		"\xa4\xd1\xbd\x75": 1, // Big5
	} {
		if got := ForeignLine([]byte(data)); got != want {
			t.Errorf("%q: got line %d, want %d", data, got, want)
		}
	}
}
