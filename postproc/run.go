// Package postproc turns a run's records into SAR values and decisions. It sees nothing but the
// records, and the same records always give the same decisions, so a run can be resumed by another
// process, audited, or evaluated anew.
package postproc

import (
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"math"
	"reflect"
	"slices"
	"strings"

	"sard/internal/input/lab"
	"sard/internal/input/phantom"
	"sard/record"
)

// Run is what the records of one run say so far. Its zero value awaits the start record.
type Run struct {
	// OnSample, if set, is told of each reading as it becomes SAR.
	OnSample func(order *record.Order, sample Sample)

	start, last record.Record
	bench       *lab.Recorded
	cell        *phantom.Cell
	simulated   bool
	job         job
	sessions    []record.Session
	progress    record.Progress
	verdict     *record.Verdict

	zero      *record.Zero
	lastOrder record.Order
	open      *openOrder
	// attempts holds the work since the last thing was settled: one test, or the parts of a study.
	attempts map[record.Test]*attempt
	standing standing
	clock    *clock
}

// A job is the purpose of a run: a campaign, a system check or single-point readings.
type job interface {
	decide() (record.Body, error)
	// note takes in a record that the Run has accepted.
	note(record.Record) error
	// describe adds the job's part to the results.
	describe(*Results)
}

// Replay returns the run that these records make.
func Replay(records iter.Seq2[record.Record, error]) (*Run, error) {
	run := &Run{}
	for rec, err := range records {
		if err == nil {
			err = run.Apply(rec)
		}
		if err != nil {
			return run, err
		}
	}
	if run.job == nil {
		return run, errNotStarted
	}
	return run, nil
}

var errNotStarted = errors.New("the run has no records")

// Apply takes in the run's next record.
func (r *Run) Apply(rec record.Record) error {
	err := r.apply(rec)
	if err == nil {
		err = r.job.note(rec)
	}
	if err != nil {
		return fmt.Errorf("record %d (%s): %w", rec.Seq, rec.Which(), err)
	}
	r.keepTime(rec)
	r.last = rec
	r.progress.Add(rec)
	return nil
}

func (r *Run) apply(rec record.Record) error {
	switch {
	case (rec.Start != nil) != (r.job == nil):
		return errors.New("a run has one start record, and that comes first")
	case rec.Start != nil:
		return r.begin(rec)
	case r.verdict != nil && rec.State == nil:
		return errors.New("it comes after the verdict")
	case rec.Session != nil:
		return r.addSession(rec.Session)
	case rec.State != nil && rec.State.To != record.StateRunning:
		r.interrupt()
	case rec.Zero != nil:
		r.zero = rec.Zero
	case rec.Order != nil:
		return r.openOrder(rec.Order)
	case rec.Reading != nil:
		return r.addReading(rec.Reading)
	case rec.Power != nil:
		return r.addPower(rec.Power)
	case rec.OrderEnd != nil:
		return r.endOrder(rec.OrderEnd)
	case rec.Which().IsDecision():
		if rec.Result != nil {
			r.standing.keep(rec.Result, r.attempts[rec.Result.Test])
		}
		clear(r.attempts)
		r.open, r.verdict = nil, rec.Verdict
	}
	return nil
}

func (r *Run) begin(rec record.Record) (err error) {
	if err := r.setBench(rec.Start.Bench); err != nil {
		return err
	}
	r.start, r.last, r.attempts = rec, rec, map[record.Test]*attempt{}
	var j job
	switch start := rec.Start; {
	case start.Strategy != record.StrategyFixed && start.Strategy != record.StrategySmart && start.Strategy != record.StrategyScreen:
		err = fmt.Errorf("unknown strategy %q; use fixed, smart or screen", start.Strategy)
	case start.Accuracy != 0 && !(start.Accuracy >= 0.01 && start.Accuracy <= 0.5):
		err = errors.New("the accuracy must be from 1 % to 50 %")
	case start.Campaign != nil:
		j, err = newCampaignJob(r)
	case start.Dipole != nil:
		j, err = newCheckJob(r)
	case start.Meter != nil:
		j, err = newMeterJob(r)
	default:
		err = errors.New("it names no job")
	}
	if err == nil {
		r.job = j
	}
	return err
}

func (r *Run) setBench(encoded json.RawMessage) error {
	bench, err := lab.FromRecord(encoded)
	if err != nil {
		return err
	}
	cell, err := bench.Cell([3]float64{})
	if err != nil {
		return err
	}
	r.bench, r.cell, r.clock, r.simulated = bench, cell, newClock(bench), r.simulated || bench.Simulator != nil
	return nil
}

func (r *Run) addSession(session *record.Session) error {
	r.sessions, r.standing = append(r.sessions, *session), standing{}
	// A bench file that hides its simulator does not make the results real.
	r.simulated = r.simulated || slices.ContainsFunc(session.Instruments, func(i record.Instrument) bool {
		return strings.Contains(i.Identity, ",SIM,") || strings.HasPrefix(i.Identity, "SIM ")
	})
	if session.Bench == nil {
		return nil
	}
	before := r.bench.Lab
	if err := r.setBench(session.Bench); err != nil || reflect.DeepEqual(before, r.bench.Lab) {
		return err
	}
	for _, a := range r.attempts {
		// Readings under another calibration are no measure of a loss of power.
		a.firstReference = nil
		a.flag(finding(record.SeverityRetest, "bench-changed", "the bench file was changed in the middle of the test"))
	}
	return nil
}

// Decide returns the record that should come next: an order, a result, a check or the verdict.
// It changes nothing; the decision counts when it comes back through Apply.
func (r *Run) Decide() (record.Body, error) {
	switch {
	case r.job == nil:
		return record.Body{}, errNotStarted
	case r.verdict != nil:
		return record.Body{}, errors.New("the run has its verdict")
	}
	return r.job.decide()
}

func (r *Run) session() record.Session {
	if len(r.sessions) == 0 {
		return record.Session{}
	}
	return r.sessions[len(r.sessions)-1]
}

func incomplete(format string, args ...any) record.Body {
	return record.Body{Verdict: &record.Verdict{Outcome: record.OutcomeIncomplete, Reasons: []string{fmt.Sprintf(format, args...)}}}
}

func milliwatts(dBm float64) float64 { return math.Pow(10, dBm/10) }
