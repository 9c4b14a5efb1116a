// Package replay is the one reader of a run's records. It checks their order, turns each reading
// into SAR, and sorts the readings into attempts and scans. It judges nothing: the post-processor,
// the report and the console all start from what it holds.
package replay

import (
	"encoding/json"
	"errors"
	"iter"
	"reflect"
	"slices"
	"strings"
	"time"

	"sard/internal/base/date"
	"sard/internal/input/lab"
	"sard/record"
)

// Run is what the records of one run say so far. Its zero value awaits the start record.
type Run struct {
	// History holds the attempts that are over, if it is asked to.
	History

	Start, Last record.Record
	Progress    record.Progress
	Verdict     *record.Verdict
	Sessions    []record.Session
	// Notes are the records of that kind.
	Notes []record.Record
	// Bench is as it was last recorded.
	Bench     *Bench
	Simulated bool
	// Method is that of the last decision.
	Method int

	// Order is the last order, Attempt the one that it belongs to, and Scan what it reads.
	// Scan is nil once the order has ended, and in one for the power meter.
	Order   record.Order
	Attempt *Attempt
	Scan    *Scan
	// Reading is the last one at rest, and Line the last that was swept.
	Reading Reading
	Line    Line

	wholeBench  *Bench
	orderIsOpen bool
	pointsRead  int
	converter   *Converter
	log         logState
	zero        *record.Zero
	readout     string
	checks      []record.Check
	// open holds the work since the last thing was settled: one test, or the parts of a study.
	open      map[record.Test]*Attempt
	estimates estimates
}

// ErrEmpty is the error of a run with no records.
var ErrEmpty = errors.New("the run has no records")

// Each passes records to apply, until either fails. It fails too if there are none.
func Each(records iter.Seq2[record.Record, error], apply func(record.Record) error) error {
	empty := ErrEmpty
	for rec, err := range records {
		if err == nil {
			err = apply(rec)
		}
		if err != nil {
			return err
		}
		empty = nil
	}
	return empty
}

// Apply takes in the run's next record, or says why that cannot come next.
func (r *Run) Apply(rec record.Record) error {
	if rec.Note != nil && r.Start.Start != nil {
		return r.addNote(rec)
	}
	if a := r.Attempt; a != nil && a.Outcome == nil {
		a.Seconds += rec.BenchSeconds - r.Last.BenchSeconds
	}
	r.keepToDay(rec.Time)
	if err := r.apply(rec); err != nil {
		return err
	}
	r.keepToDay(rec.Time)
	if rec.Which().IsDecision() {
		r.Method = max(1, rec.Method)
	}
	r.Last = rec
	r.Progress.Add(rec)
	return nil
}

func (r *Run) apply(rec record.Record) error {
	switch {
	case (rec.Start != nil) != (r.Start.Start == nil):
		return errors.New("a run has one start record, and that comes first")
	case rec.Start != nil:
		return r.begin(rec)
	case r.Verdict != nil && rec.State == nil:
		return errors.New("it comes after the verdict")
	case rec.Session != nil:
		err := r.addSession(rec.Session)
		r.readout = lab.ReadoutOf(r.Bench.encoded, rec.Session.Instruments)
		r.checks = lab.WithReadout(rec.Session.Checks, r.readout)
		return err
	case rec.State != nil && rec.State.To != record.StateRunning:
		r.interrupt()
	case rec.Prompt != nil && rec.Prompt.Homes:
		r.voidUnchecked()
	case rec.Zero != nil:
		r.zero = rec.Zero
	case rec.Order != nil:
		return r.openOrder(rec)
	case rec.Reading != nil:
		return r.addReading(rec)
	case rec.Sweep != nil:
		return r.addSweep(rec)
	case rec.Cue != nil:
		return r.addCue(rec)
	case rec.Power != nil:
		return r.addPower(rec.Power)
	case rec.OrderEnd != nil:
		return r.endOrder(rec.OrderEnd)
	case rec.Which().IsDecision():
		r.settle(rec)
	}
	return nil
}

// addNote leaves the run's time alone, since decisions and the run's end go by that.
func (r *Run) addNote(rec record.Record) error {
	if n := rec.Note.Withdraws; n < 0 || n > len(r.Notes) {
		return errors.New("it withdraws a note that the run does not have")
	}
	r.Notes = append(r.Notes, rec)
	r.Last.Seq, r.Last.Hash = rec.Seq, rec.Hash
	r.Progress.Add(rec)
	return nil
}

// Reopened returns a copy of a finished run that takes records again.
func (r Run) Reopened() Run {
	r.Verdict, r.History, r.open = nil, History{}, map[record.Test]*Attempt{}
	r.Sessions, r.Notes = slices.Clip(r.Sessions), slices.Clip(r.Notes)
	return r
}

// keepToDay hides a liquid's later rows from a reprocessed run, whose bench file may be newer than its readings.
func (r *Run) keepToDay(now time.Time) {
	if start := r.Start.Start; start != nil && (start.Source != nil || start.Parts != nil) && r.Bench.day != date.Of(now) {
		r.Bench = r.wholeBench.on(date.Of(now))
	}
}

func (r *Run) begin(rec record.Record) error {
	if err := r.setBench(rec.Start.Bench); err != nil {
		return err
	}
	r.Start, r.open = rec, map[record.Test]*Attempt{}
	return nil
}

func (r *Run) setBench(encoded json.RawMessage) error {
	bench, err := newBench(encoded)
	if err == nil {
		r.Bench, r.wholeBench, r.Simulated = bench, bench, r.Simulated || bench.Simulator != nil
	}
	return err
}

func (r *Run) addSession(session *record.Session) error {
	r.Sessions, r.estimates = append(r.Sessions, *session), estimates{}
	// A bench file that hides its simulator does not make the results real.
	r.Simulated = r.Simulated || slices.ContainsFunc(session.Instruments, func(i record.Instrument) bool {
		return strings.Contains(i.Identity, ",SIM,") || strings.HasPrefix(i.Identity, "SIM ")
	})
	if session.RetestOf != nil {
		clear(r.open)
		r.dropInvalid()
	}
	if session.Bench == nil {
		return nil
	}
	before := r.wholeBench.Lab
	if err := r.setBench(session.Bench); err != nil || reflect.DeepEqual(before, r.Bench.Lab) {
		return err
	}
	for _, a := range r.open {
		// Readings under another calibration are no measure of a loss of power.
		a.FirstReference = nil
		a.Flag(record.Finding{Code: "bench-changed", Severity: record.SeverityRetest,
			Text: "the bench file was changed in the middle of the test"})
	}
	return nil
}

// Session is the last one, or an empty one.
func (r *Run) Session() record.Session {
	if len(r.Sessions) == 0 {
		return record.Session{}
	}
	return r.Sessions[len(r.Sessions)-1]
}

// Readout identifies the readout in use: see lab.ReadoutOf.
func (r *Run) Readout() string { return r.readout }

// Checks are the system checks of the last session that bear on the readout in use.
func (r *Run) Checks() []record.Check { return r.checks }

// Open returns the attempt at a test that nothing has settled yet, or nil.
func (r *Run) Open(test record.Test) *Attempt { return r.open[test] }

func (r *Run) interrupt() {
	r.orderIsOpen, r.Scan, r.estimates = false, nil, estimates{}
	for _, a := range r.open {
		a.Interrupted = len(a.Scans) > 0 && len(a.Scans[0].Samples) > 0
	}
}

// voidUnchecked comes before a homing, which would hide any steps that were lost.
func (r *Run) voidUnchecked() {
	for _, a := range r.open {
		if a.Unchecked {
			a.Unchecked = false
			a.Flag(record.Finding{Code: "steps-unchecked", Severity: record.SeverityRetest,
				Text: "the gantry had to home before its steps were checked"})
		}
	}
}

// settle ends every open attempt, as any decision but an order does.
func (r *Run) settle(decision record.Record) {
	for _, a := range r.open {
		a.Outcome, a.Revision = &decision, decision.Seq
	}
	if result := decision.Result; result != nil {
		r.estimates.keep(result, r.open[result.Test])
		r.replace(&decision, r.open[result.Test])
	}
	clear(r.open)
	r.orderIsOpen, r.Scan, r.Verdict = false, nil, decision.Verdict
}
