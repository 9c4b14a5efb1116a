package journal

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"sard/internal/base/safefile"
	"sard/record"
)

func ignore(record.Record) error { return nil }

func power(order int) *record.Record {
	return &record.Record{Body: record.Body{Power: &record.Power{Order: order}}}
}

func write(t *testing.T, dir string, orders ...int) {
	t.Helper()
	w, err := Open(dir, ignore)
	if err != nil {
		t.Fatal(err)
	}
	for _, order := range orders {
		if err := w.Append(power(order)); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
}

func wantOrders(t *testing.T, dir string, want ...int) {
	t.Helper()
	var got []int
	for r, err := range Records(dir) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, r.Power.Order)
	}
	if !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func edit(t *testing.T, dir string, change func([]byte) []byte) {
	t.Helper()
	path := filepath.Join(dir, FileName)
	data, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, change(data), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestATornLastRecordLosesNothingBeforeIt(t *testing.T) {
	for name, tear := range map[string]func([]byte) []byte{
		"no line end": func(b []byte) []byte { return b[:len(b)-1] },
		"half a line": func(b []byte) []byte { return b[:len(b)-90] },
		"a hole":      func(b []byte) []byte { clear(b[len(b)-60 : len(b)-20]); return b },
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			write(t, dir, 1, 2, 3)
			edit(t, dir, tear)
			wantOrders(t, dir, 1, 2)
			write(t, dir, 4)
			wantOrders(t, dir, 1, 2, 4)
			if torn, _ := os.ReadFile(filepath.Join(dir, tornName)); !bytes.Contains(torn, []byte(`"seq":3`)) {
				t.Errorf("the torn record was not kept: %q", torn)
			}
		})
	}
}

func TestADamagedJournalIsNotWrittenTo(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, 1, 2, 3)
	edit(t, dir, func(b []byte) []byte { return bytes.Replace(b, []byte(`"order":2`), []byte(`"order":7`), 1) })
	if _, err := Open(dir, ignore); err == nil || !strings.Contains(err.Error(), "records.jsonl:2: record 2 does not match") {
		t.Errorf("got %v", err)
	}
}

type fullDisk struct{ file }

func (f fullDisk) WriteAt(p []byte, offset int64) (int, error) {
	n, _ := f.file.WriteAt(p[:len(p)/2], offset)
	return n, syscall.ENOSPC
}

func TestAFullDiskLosesNothing(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, 1)
	w, err := Open(dir, ignore)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	roomy := w.file
	w.file = fullDisk{roomy}
	if err := w.Append(power(2)); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("got %v", err)
	}
	w.file = roomy
	if err := w.Append(power(3)); err != nil {
		t.Fatal(err)
	}
	wantOrders(t, dir, 1, 3)
}

func TestASecondWriterIsRefused(t *testing.T) {
	dir := t.TempDir()
	w, err := Open(dir, ignore)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	if _, err := Open(dir, ignore); !errors.Is(err, safefile.ErrInUse) {
		t.Errorf("got %v", err)
	}
}

type failedFlush struct{ file }

func (failedFlush) Sync() error { return syscall.EIO }

// Linux reports a failed write-back once, and then calls the lost pages clean.
func TestAFailedFlushIsFinal(t *testing.T) {
	w, err := Open(t.TempDir(), ignore)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	sound := w.file
	w.file = failedFlush{sound}
	_, first := w.Sync()
	w.file = sound
	_, second := w.Sync()
	for _, err := range []error{first, second, w.Append(power(1))} {
		if !errors.Is(err, syscall.EIO) {
			t.Errorf("got %v", err)
		}
	}
}

func TestACreatedJournalIsWholeOrAbsent(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	create := func(ending error) error {
		return Create(t.Context(), dir, func(add func(*record.Record) error) error { return errors.Join(add(power(1)), add(power(2)), ending) })
	}
	if err := create(syscall.ENOSPC); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("got %v", err)
	}
	if err := create(nil); err != nil {
		t.Fatal(err)
	}
	if create(nil) == nil {
		t.Error("a run was replaced")
	}
	wantOrders(t, dir, 1, 2)
}
