package console

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"sard/internal/replay"
	"sard/postproc"
	"sard/record"
)

const (
	// maxPoints is room for 500 tests of 1000 points. Beyond it the oldest scans go.
	maxPoints = 1 << 19
	// linger is how long a finished scan stays the present one, so that its peak and cubes are seen.
	linger = 1500 * time.Millisecond
)

// Run turns the records of one run into what pages show. It is not safe for concurrent use.
type Run struct {
	judged postproc.Run
	past   replay.Run
	// read is the attempt that got the last reading. finished stays the present one until lingerUntil.
	read, finished *replay.Attempt
	lingerUntil    time.Time
	// summary is made when a page asks, and is nil if it is stale.
	summary    *summary
	summaryTag string
}

// Request is what a page asks of a run, and the tags of what it has already.
type Request struct {
	// Scan is an ID, or 0 for the present scan.
	Scan                int64
	SummaryTag, ScanTag string
}

// Frame leaves out a part whose tag the page has. An empty tag means that there is no such part.
type Frame struct {
	SummaryTag string   `json:"summary_tag"`
	Summary    *summary `json:"summary,omitempty"`
	ScanTag    string   `json:"scan_tag"`
	Scan       *scan    `json:"scan,omitempty"`
}

// Progress sums up the records so far.
func (r *Run) Progress() record.Progress { return r.past.Progress }

// Photo returns the JPEG of a note, or nil.
func (r *Run) Photo(number int) []byte { return r.judged.Photo(number) }

// Apply takes in the next record, which is live unless it is replayed to catch up.
func (r *Run) Apply(rec record.Record, live bool) error {
	r.past.MaxPoints = maxPoints
	if err := cmp.Or(r.judged.Apply(rec), r.past.Apply(rec)); err != nil {
		return err
	}
	a := r.past.Attempt
	switch {
	case rec.Reading != nil, rec.Sweep != nil:
		r.read = a
	case rec.Order == nil && rec.Prompt == nil && rec.Answer == nil && rec.Zero == nil && rec.Cue == nil && rec.OrderEnd == nil,
		a != nil && a.Seq == rec.Seq:
		// The hash stands for the state of things after a record, in any process and across restarts.
		r.summary, r.summaryTag = nil, rec.Hash[:min(len(rec.Hash), 16)]
	}
	if live && a != nil && a.Bench != nil && a.Outcome != nil && a.Revision == rec.Seq {
		r.finished, r.lingerUntil = a, time.Now().Add(linger)
	}
	return nil
}

// Frame returns what a page lacks. The run must have started.
func (r *Run) Frame(asked Request) Frame {
	frame := Frame{SummaryTag: r.summaryTag}
	if asked.SummaryTag != r.summaryTag {
		if r.summary == nil {
			r.summary = r.summarise()
		}
		frame.Summary = r.summary
	}
	if a := r.find(asked.Scan); a != nil {
		frame.ScanTag = fmt.Sprintf("%.16s-%d-%d", r.past.Start.Hash, a.Seq, a.Revision)
		if asked.ScanTag != frame.ScanTag {
			frame.Scan = scanOf(a)
		}
	}
	return frame
}

// Attempt returns a copy of the one behind a scan, or nil.
func (r *Run) Attempt(id int64) *replay.Attempt {
	if a := r.find(id); a != nil {
		return a.Snapshot()
	}
	return nil
}

func (r *Run) find(id int64) *replay.Attempt {
	all := r.past.Attempts
	switch {
	case id == 0 && time.Now().Before(r.lingerUntil):
		return r.finished
	case id == 0 && len(all) > 0:
		return cmp.Or(r.read, all[len(all)-1])
	}
	if i := slices.IndexFunc(all, func(a *replay.Attempt) bool { return a.Seq == id }); i >= 0 {
		return all[i]
	}
	return nil
}
