package record

import (
	"bytes"
	"reflect"
	"strings"
	"testing"
	"time"
)

func sealed(t testing.TB, n int) [][]byte {
	t.Helper()
	var c Chain
	var lines [][]byte
	for i := range n {
		line, err := c.Seal(&Record{Bench: "b", Run: "r", Time: time.Unix(0, 0).UTC(),
			Body: Body{Power: &Power{Order: i + 1, AverageDBm: 20.5}}})
		if err != nil {
			t.Fatal(err)
		}
		lines = append(lines, line)
	}
	return lines
}

// The hashes were computed with sha256sum, as the documentation of Chain describes.
func TestEncodingIsPinned(t *testing.T) {
	lines := sealed(t, 2)
	for i, want := range []string{
		`{"format":1,"bench":"b","run":"r","seq":1,"time":"1970-01-01T00:00:00Z","bench_seconds":0,"kind":"power",` +
			`"power":{"order":1,"average_dbm":20.5},"hash":"89b8271e3d98febea7451c6fcfb678e8c277cb0bd23dc643572d54bc7e9e8de7"}`,
		`{"format":1,"bench":"b","run":"r","seq":2,"time":"1970-01-01T00:00:00Z","bench_seconds":0,"kind":"power",` +
			`"power":{"order":2,"average_dbm":20.5},"hash":"0a0edda4b91002e1cc493809d0d34895e23722d6fcc317a9f91d98c32e28f5b8"}`,
	} {
		if string(lines[i]) != want {
			t.Errorf("got  %s\nwant %s", lines[i], want)
		}
	}
}

func TestAnyChangedByteBreaksTheChain(t *testing.T) {
	line := sealed(t, 1)[0]
	for i := range line {
		changed := bytes.Clone(line)
		changed[i] ^= 1
		if _, err := new(Chain).Follow(changed); err == nil {
			t.Errorf("accepted %s", changed)
		}
	}
}

func TestFollowTellsRepeatsFromGaps(t *testing.T) {
	lines := sealed(t, 3)
	var c Chain
	if _, err := c.Follow(lines[0]); err != nil {
		t.Fatal(err)
	}
	if _, err := c.Follow(lines[0]); err == nil || !strings.Contains(err.Error(), "repeat") {
		t.Errorf("a repeat gave %v", err)
	}
	if _, err := c.Follow(lines[2]); err == nil || !strings.Contains(err.Error(), "record 2 is missing") {
		t.Errorf("a gap gave %v", err)
	}
	if r, err := c.Follow(lines[1]); err != nil || r.Power.Order != 2 {
		t.Errorf("after the errors: %+v, %v", r, err)
	}
}

func TestEveryFieldOfBodyHasItsKind(t *testing.T) {
	for i := range reflect.TypeFor[Body]().NumField() {
		var b Body
		field := reflect.ValueOf(&b).Elem().Field(i)
		field.Set(reflect.New(field.Type().Elem()))
		if want := strings.TrimSuffix(reflect.TypeFor[Body]().Field(i).Tag.Get("json"), ",omitempty"); string(b.Which()) != want {
			t.Errorf("the kind of %s is %q", want, b.Which())
		}
	}
}

func FuzzFollow(f *testing.F) {
	f.Add(sealed(f, 1)[0])
	f.Fuzz(func(t *testing.T, data []byte) {
		var c Chain
		r, err := c.Follow(data)
		if err != nil && c != (Chain{}) || err == nil && (r.Seq != 1 || c.Hash != r.Hash) {
			t.Errorf("chain %+v after %+v, %v", c, r, err)
		}
	})
}
