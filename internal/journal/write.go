package journal

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"

	"sard/internal/safefile"
	"sard/record"
)

// tornName keeps the remains of records that a crash cut short.
const tornName = "records.torn"

// ErrInUse is returned for a folder that another process is writing.
var ErrInUse = errors.New("another sard is using this folder; stop it, or choose another folder")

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
	lock *flock.Flock
	size int64

	mu    sync.Mutex
	chain record.Chain
}

// Open takes the journal in dir for writing, creating both if need be. It calls each for every
// record already there, and sets aside a torn last record.
func Open(dir string, each func(record.Record) error) (_ *Writer, err error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	w := &Writer{dir: dir, lock: flock.New(filepath.Join(dir, ".lock"), flock.SetPermissions(0o644))}
	if locked, err := w.lock.TryLock(); err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	} else if !locked {
		return nil, fmt.Errorf("%s: %w", dir, ErrInUse)
	}
	f, err := os.OpenFile(filepath.Join(dir, FileName), os.O_RDWR|os.O_CREATE, 0o644)
	if err != nil {
		return nil, errors.Join(err, w.lock.Close())
	}
	w.file = f
	if err = w.replay(each); err == nil {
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

// Append seals r and writes it, so that it outlives the process; Sync makes it outlive the
// machine. After an error the journal is as it was, and Append can be tried again.
func (w *Writer) Append(r *record.Record) error {
	chain := w.End()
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
	return seq, w.file.Sync()
}

// Dir returns the run's folder.
func (w *Writer) Dir() string { return w.dir }

// Close flushes the journal and releases the folder.
func (w *Writer) Close() error { return errors.Join(w.file.Sync(), w.file.Close(), w.lock.Close()) }
