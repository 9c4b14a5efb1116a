package journal

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"sard/internal/base/safefile"
	"sard/record"
)

// tornName keeps the remains of records that a crash cut short.
const tornName = "records.torn"

type file interface {
	io.WriterAt
	io.Closer
	Truncate(size int64) error
	Sync() error
}

// Writer appends to a journal. One goroutine appends; any may call Sync and End.
type Writer struct {
	dir  string
	file file
	lock io.Closer
	size int64

	mu    sync.Mutex
	chain record.Chain
	// syncErr is the first failure of Sync. It is kept because the system reports it only once, and may have dropped the data.
	syncErr error
}

// Open takes the journal in dir for writing, creating both if need be. It calls each for every
// record already there, and sets aside a torn last record.
func Open(dir string, each func(record.Record) error) (*Writer, error) {
	lock, err := safefile.LockDir(dir)
	if err != nil {
		return nil, err
	}
	f, err := os.OpenFile(filepath.Join(dir, FileName), os.O_RDWR|os.O_CREATE, 0o644)
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	w := &Writer{dir: dir, file: f, lock: lock}
	err = w.replay(each)
	if err == nil {
		err = w.setTornAside(f)
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	safefile.SyncDir(dir)
	return w, nil
}

func (w *Writer) replay(each func(record.Record) error) error {
	r, err := NewReader(w.dir)
	if err != nil {
		return err
	}
	defer r.Close()
	for {
		entry, err := r.Next()
		if errors.Is(err, io.EOF) {
			w.chain, w.size = r.chain, r.offset
			return nil
		}
		if err == nil {
			err = each(entry.Record)
		}
		if err != nil {
			return err
		}
	}
}

func (w *Writer) setTornAside(f *os.File) error {
	torn, err := io.ReadAll(io.NewSectionReader(f, w.size, record.MaxBytes+unsyncedBytes+2))
	if err != nil || len(torn) == 0 {
		return err
	}
	if err := safefile.Append(filepath.Join(w.dir, tornName), append(torn, '\n')); err != nil {
		return err
	}
	return f.Truncate(w.size)
}

// Append seals r and writes it, so that it survives a crash of the process. To survive a power cut it needs Sync. After an
// error the journal is unchanged.
func (w *Writer) Append(r *record.Record) error {
	w.mu.Lock()
	chain, syncErr := w.chain, w.syncErr
	w.mu.Unlock()
	if syncErr != nil {
		return syncErr
	}
	line, err := chain.Seal(r)
	if err != nil {
		return err
	}
	line = append(line, '\n')
	if _, err := w.file.WriteAt(line, w.size); err != nil {
		return errors.Join(fmt.Errorf("cannot record the run: %w; make room on the disk, then resume", err), w.file.Truncate(w.size))
	}
	w.size += int64(len(line))
	w.mu.Lock()
	defer w.mu.Unlock()
	w.chain = chain
	return nil
}

// End returns the number and hash of the last record.
func (w *Writer) End() record.Chain {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.chain
}

// Sync flushes the journal to the disk, and returns the number of the last record known to be there.
func (w *Writer) Sync() (int64, error) {
	seq := w.End().Seq
	err := w.file.Sync()
	w.mu.Lock()
	defer w.mu.Unlock()
	if err != nil && w.syncErr == nil {
		w.syncErr = fmt.Errorf("cannot flush the records to the disk: %w; see to the disk, then resume", err)
	}
	return seq, w.syncErr
}

// Dir returns the run's folder.
func (w *Writer) Dir() string { return w.dir }

// Close flushes the journal and releases the folder.
func (w *Writer) Close() error { return errors.Join(w.file.Sync(), w.file.Close(), w.lock.Close()) }
