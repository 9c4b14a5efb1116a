package daemon

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"sard/internal/base/safefile"
	"sard/record"
)

const (
	queueFormat = 1
	maxQueued   = 100
)

// entry is one file of the queue. It stays until its run has a verdict or is aborted, so the run
// that a crash interrupted is still first in line.
type entry struct {
	Format        int        `json:"format"`
	Run           string     `json:"run"`
	Queued        time.Time  `json:"queued"`
	Command       string     `json:"command"`
	Job           record.Job `json:"job"`
	CheckOverride string     `json:"check_override,omitempty"`
	By            string     `json:"by,omitempty"`
}

// queue is the work that waits, kept as files in a folder. Its user locks it.
type queue struct {
	dir     string
	entries []entry
}

func openQueue(dir string) (*queue, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	files, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	q := &queue{dir: dir}
	for _, file := range files {
		if filepath.Ext(file.Name()) != ".json" {
			continue
		}
		path := filepath.Join(dir, file.Name())
		data, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		var e entry
		if err := json.Unmarshal(data, &e); err != nil || e.Format != queueFormat || !record.IsName(e.Run) || path != q.path(e.Run) {
			return nil, fmt.Errorf("%s is not a queue entry of format %d; move it away", path, queueFormat)
		}
		q.entries = append(q.entries, e)
	}
	slices.SortStableFunc(q.entries, func(a, b entry) int { return a.Queued.Compare(b.Queued) })
	return q, nil
}

func (q *queue) path(run string) string { return filepath.Join(q.dir, run+".json") }

func (q *queue) index(run string) int {
	return slices.IndexFunc(q.entries, func(e entry) bool { return e.Run == run })
}

// add returns the run's name, which is an earlier one's if the command was seen before a restart.
func (q *queue) add(e entry) (run string, err error) {
	if i := slices.IndexFunc(q.entries, func(old entry) bool { return old.Command == e.Command }); i >= 0 {
		return q.entries[i].Run, nil
	}
	if len(q.entries) >= maxQueued {
		return "", fmt.Errorf("the queue is full at %d runs; submit again later", maxQueued)
	}
	e.Format, e.Queued = queueFormat, time.Now().UTC()
	if err := q.store(e); err != nil {
		return "", err
	}
	q.entries = append(q.entries, e)
	return e.Run, nil
}

func (q *queue) store(e entry) error {
	data, err := json.Marshal(e)
	if err == nil {
		err = safefile.WriteBytes(q.path(e.Run), data)
	}
	if err != nil {
		return fmt.Errorf("the queue cannot be stored: %w", err)
	}
	return nil
}

func (q *queue) remove(run string) error {
	i := q.index(run)
	if i < 0 {
		return fmt.Errorf("run %q is not in the queue", run)
	}
	if err := os.Remove(q.path(run)); err != nil && !os.IsNotExist(err) {
		return err
	}
	safefile.SyncDir(q.dir)
	q.entries = slices.Delete(q.entries, i, i+1)
	return nil
}

// promote puts a run before every campaign, and after the system checks that wait already.
func (q *queue) promote(run string) error {
	from := q.index(run)
	to := slices.IndexFunc(q.entries, func(e entry) bool { return e.Job.Dipole == nil })
	if to < 0 || to > from {
		return nil
	}
	e := q.entries[from]
	e.Queued = q.entries[to].Queued.Add(-time.Second)
	if to > 0 {
		e.Queued = q.entries[to-1].Queued.Add(time.Nanosecond)
	}
	q.entries = slices.Insert(slices.Delete(q.entries, from, from+1), to, e)
	return q.store(e)
}

// move puts a run ahead of another, or at the end. The entries trade their times, by which a restart orders them.
func (q *queue) move(run, before string) error {
	for _, name := range []string{run, cmp.Or(before, run)} {
		if q.index(name) < 0 {
			return fmt.Errorf("run %q is not in the queue", name)
		}
	}
	if run == before {
		return nil
	}
	was, from := slices.Clone(q.entries), q.index(run)
	q.entries = slices.Delete(q.entries, from, from+1)
	to := len(q.entries)
	if before != "" {
		to = q.index(before)
	}
	q.entries = slices.Insert(q.entries, to, was[from])
	var err error
	for i := min(from, to); i <= max(from, to); i++ {
		q.entries[i].Queued = was[i].Queued
		err = errors.Join(err, q.store(q.entries[i]))
	}
	return err
}
