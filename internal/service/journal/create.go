package journal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"sard/internal/base/safefile"
	"sard/record"
)

// Create makes the journal in dir from the records that fill passes to add. It writes all of them or none.
func Create(ctx context.Context, dir string, fill func(add func(*record.Record) error) error) error {
	_, err := os.Stat(dir)
	isNew := errors.Is(err, os.ErrNotExist)
	lock, err := safefile.LockDir(dir)
	if err != nil {
		return err
	}
	path := filepath.Join(dir, FileName)
	if Exists(dir) {
		return errors.Join(fmt.Errorf("%s holds another run; choose a new --out", dir), lock.Close())
	}
	err = safefile.Write(path, func(w io.Writer) error {
		var chain record.Chain
		return fill(func(r *record.Record) error {
			line, err := chain.Seal(r)
			if err == nil {
				_, err = w.Write(append(line, '\n'))
			}
			return cmp.Or(err, ctx.Err())
		})
	})
	if err != nil && isNew {
		return errors.Join(err, lock.Close(), os.RemoveAll(dir))
	}
	return errors.Join(err, lock.Close())
}

// Exists reports whether dir has a journal with anything in it.
func Exists(dir string) bool {
	info, err := os.Stat(filepath.Join(dir, FileName))
	return err == nil && info.Size() > 0
}
