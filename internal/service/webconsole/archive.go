package webconsole

import (
	"context"
	"iter"
	"path/filepath"
	"sync"

	"sard/internal/service/bus"
	"sard/internal/service/journal"
	"sard/record"
)

// archive finds a bench's past: in its stream, and for the home bench in the folders, which keep it for ever.
type archive struct {
	conn *bus.Conn
	home Home

	mu sync.Mutex
	// known remembers the lines of the list of runs.
	known map[runID]knownRun
}

// folder needs names that were checked.
func (a *archive) folder(id runID) (dir string, kept bool) {
	if id.bench != a.home.Name || a.home.RunsDir == "" {
		return "", false
	}
	dir = filepath.Join(a.home.RunsDir, id.run)
	return dir, journal.Exists(dir)
}

func (a *archive) records(ctx context.Context, id runID) iter.Seq2[record.Record, error] {
	if dir, kept := a.folder(id); kept {
		return journal.Records(dir)
	}
	return a.conn.Records(ctx, id.bench, id.run)
}
