package station

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"sard/internal/input/note"
	"sard/internal/service/bus"
	"sard/internal/service/journal"
	"sard/record"
)

// maxLag is how many records may wait for the disk and the stream while the scan goes on.
const maxLag = 32

// recorder is the sequencer's log: the journal, its relay to NATS, and the post-processor beyond.
type recorder struct {
	station *Station
	journal *journal.Writer
	relay   *bus.Relay
	run     string
	worker  string
	// method is that of the post-processor's last decision.
	method int
	// isOwnCheck is set for a system check that a simulated bench makes by itself, whose verdict is no news.
	isOwnCheck bool
	// admit, if set, may end the run instead of starting a test.
	admit func(*record.Order) error

	// mu lets a note in between the sequencer's records.
	mu       sync.Mutex
	notes    note.Tally
	isOver   bool
	progress record.Progress
	// log is that of the last order, or nil.
	log *record.Log
	// last is the time of this process's last record, and simSeconds the simulator's count then.
	last       time.Time
	simSeconds float64
}

func (s *Station) newRecorder(records *journal.Writer, run string, progress record.Progress) *recorder {
	progress.Alarm = cmp.Or(s.Alarm(), progress.Alarm)
	return &recorder{
		station: s, journal: records, run: run, worker: s.worker, progress: progress,
		relay: s.Conn.StartRelay(records, s.Name, run, s.options.Replicas),
	}
}

// close gives watchers a moment to hear the end, and no more, since the folder has every record.
func (r *recorder) close(ctx context.Context) {
	_ = r.relay.Await(context.WithoutCancel(ctx), 0, time.Second)
	r.relay.Close()
}

// awaitEnd keeps a daemon's finished run in the queue until the stream has its verdict. Else it would stay unfinished there for good.
func (r *recorder) awaitEnd(ctx context.Context) error {
	if r.station.options.Queue == nil {
		return nil
	}
	return r.relay.Await(ctx, 0, r.station.options.Patience)
}

func (r *recorder) Append(ctx context.Context, body record.Body) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := time.Now()
	rec := record.Record{Bench: r.station.Name, Run: r.run, Time: now.UTC().Truncate(time.Millisecond), Body: body}
	rec.BenchSeconds = math.Round(1e4*(r.progress.BenchSeconds+r.elapsed(ctx, now))) / 1e4
	if body.Which().IsDecision() {
		rec.Method = r.method
	}
	if err := r.journal.Append(&rec); err != nil {
		return err
	}
	r.last = now
	r.nameRadio(ctx, body)
	r.announce(rec)
	return nil
}

var errNotOnBench = errors.New("the run is just starting or ending; try again in a moment")

// addNote may be called from any goroutine.
func (r *recorder) addNote(n *record.Note) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.isOver {
		return errNotOnBench
	}
	if err := r.notes.Admits(n); err != nil {
		return err
	}
	rec := noteRecord(r.station.Name, r.progress, n)
	if err := r.journal.Append(rec); err != nil {
		return err
	}
	r.notes.Add(n)
	r.announce(*rec)
	return nil
}

func (r *recorder) refuseNotes() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.isOver = true
}

func (r *recorder) announce(rec record.Record) {
	r.relay.Wake()
	r.progress.Add(rec)
	r.station.update(rec.Prompt != nil || rec.Answer != nil || rec.State != nil, func(s *record.Snapshot) {
		s.Progress = r.progress
		if v := rec.Verdict; v != nil && !r.isOwnCheck {
			s.LastVerdict = &record.Concluded{Run: r.run, Title: r.progress.Title, Outcome: v.Outcome, Scope: v.Scope}
		}
	})
	if observe := r.station.options.Observe; observe != nil {
		observe(rec)
	}
}

// elapsed is the bench time since the last record. A simulator counts its own; on a real bench it
// is the time that was not spent waiting for an operator.
func (r *recorder) elapsed(ctx context.Context, now time.Time) float64 {
	if r.station.control == nil {
		if r.last.IsZero() || r.progress.State != record.StateRunning || r.progress.Prompt != nil {
			return 0
		}
		return now.Sub(r.last).Seconds()
	}
	// A simulator that does not answer shows up as an instrument's fault, so it need not here.
	seconds, err := r.station.control.Seconds(context.WithoutCancel(ctx))
	if err != nil {
		return 0
	}
	before := r.simSeconds
	r.simSeconds = seconds
	if r.last.IsZero() {
		return 0
	}
	return max(0, seconds-before)
}

// Seconds is the bench time of the last record.
func (r *recorder) Seconds() float64 {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.progress.BenchSeconds
}

func (r *recorder) Ready(ctx context.Context) error {
	return r.relay.Await(ctx, maxLag, r.station.options.Patience)
}

func (r *recorder) Decide(ctx context.Context) (record.Body, error) {
	// The question names the last record, so none may be added until it is answered.
	r.mu.Lock()
	defer r.mu.Unlock()
	patience := r.station.options.Patience
	if err := r.relay.Await(ctx, 0, patience); err != nil {
		return record.Body{}, err
	}
	end := r.journal.End()
	question := record.Question{Bench: r.station.Name, Run: r.run, Seq: end.Seq, Hash: end.Hash}
	decision, err := r.station.Conn.Ask(ctx, r.worker, question, patience)
	if err != nil {
		return record.Body{}, err
	}
	r.worker, r.method = decision.Worker, decision.Method
	if o := decision.Body.Order; o != nil && o.Left != nil && o.Placement != nil && r.admit != nil {
		err = r.admit(o)
	}
	return decision.Body, err
}
