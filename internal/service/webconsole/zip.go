package webconsole

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"sard/internal/base/safefile"
	"sard/internal/service/journal"
	"sard/internal/view/report"
	"sard/record"
)

func zipFolder(w io.Writer, dir string) error {
	archive := zip.NewWriter(w)
	return errors.Join(archive.AddFS(os.DirFS(dir)), archive.Close())
}

// zipRun packs a folder that `sard verify` accepts. It copies the records first, since the run may go on meanwhile.
func (c *Console) zipRun(ctx context.Context, w io.Writer, id runID, scratch string) error {
	dir := filepath.Join(scratch, "run")
	if err := os.Mkdir(dir, 0o700); err != nil {
		return err
	}
	err := safefile.Write(filepath.Join(dir, journal.FileName), func(w io.Writer) error { return c.archive.writeRecords(ctx, w, id) })
	if err == nil {
		_, err = report.Export(journal.Records(dir), dir)
	}
	if err != nil {
		return err
	}
	return zipFolder(w, dir)
}

// writeRecords gives the lines as they were hashed.
func (a *archive) writeRecords(ctx context.Context, w io.Writer, id runID) error {
	if dir, kept := a.folder(id); kept {
		for entry, err := range journal.Entries(dir) {
			if err == nil {
				_, err = fmt.Fprintf(w, "%s\n", entry.Line)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	var chain record.Chain
	for r, err := range a.conn.Records(ctx, id.bench, id.run) {
		if err != nil {
			return err
		}
		hash := r.Hash
		line, err := chain.Seal(&r)
		if err == nil && r.Hash != hash {
			err = errors.New("another release wrote these records; download them from the bench's own console")
		}
		if err == nil {
			_, err = fmt.Fprintf(w, "%s\n", line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
