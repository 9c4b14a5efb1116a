// Package journal keeps a run's records in its folder, one line each. That file is the truth:
// the NATS stream, the results and the report are all made from it.
package journal

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"

	"sard/record"
)

// FileName is the name of the journal in a run's folder.
const FileName = "records.jsonl"

// unsyncedBytes is how far from the end of a journal a power cut can leave holes.
const unsyncedBytes = 64 << 10

// Entry is a record with its encoding, which is valid until the next one is read.
type Entry struct {
	record.Record
	Line []byte
}

// Reader reads a journal from its start, checking the chain. It may run beside the writer.
type Reader struct {
	file   *os.File
	lines  *bufio.Reader
	chain  record.Chain
	offset int64
}

// NewReader opens the journal in dir.
func NewReader(dir string) (*Reader, error) {
	f, err := os.Open(filepath.Join(dir, FileName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s is not the folder of a run: %s: %w", dir, FileName, fs.ErrNotExist)
	}
	if err != nil {
		return nil, err
	}
	return &Reader{file: f, lines: bufio.NewReaderSize(f, record.MaxBytes+2)}, nil
}

// Next returns io.EOF after the last whole record, and may be called again once there are more.
func (r *Reader) Next() (Entry, error) {
	line, err := r.lines.ReadSlice('\n')
	if errors.Is(err, io.EOF) || err == nil && r.isHole(line) {
		if _, err := r.file.Seek(r.offset, io.SeekStart); err != nil {
			return Entry{}, err
		}
		r.lines.Reset(r.file)
		return Entry{}, io.EOF
	}
	entry := Entry{Line: bytes.TrimRight(line, "\r\n")}
	if err == nil {
		entry.Record, err = r.chain.Follow(entry.Line)
	}
	if err != nil {
		return Entry{}, fmt.Errorf("%s:%d: %w", r.file.Name(), r.chain.Seq+1, err)
	}
	r.offset += int64(len(line))
	return entry, nil
}

// isHole recognises blocks near the end that were never written to the disk.
func (r *Reader) isHole(line []byte) bool {
	if bytes.IndexByte(line, 0) < 0 {
		return false
	}
	info, err := r.file.Stat()
	return err == nil && info.Size()-r.offset-int64(len(line)) < unsyncedBytes
}

// Close releases the file.
func (r *Reader) Close() error { return r.file.Close() }

// Entries yields the entries in dir. An error ends the sequence; a torn last record is no error.
func Entries(dir string) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		r, err := NewReader(dir)
		if err != nil {
			yield(Entry{}, err)
			return
		}
		defer r.Close()
		for {
			entry, err := r.Next()
			if errors.Is(err, io.EOF) {
				return
			}
			more := yield(entry, err)
			if !more || err != nil {
				return
			}
		}
	}
}

// Records is Entries without the encodings.
func Records(dir string) iter.Seq2[record.Record, error] {
	return func(yield func(record.Record, error) bool) {
		Entries(dir)(func(entry Entry, err error) bool { return yield(entry.Record, err) })
	}
}
