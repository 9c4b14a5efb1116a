// Package postproc turns a run's records into SAR values and decisions. It sees nothing but the
// records, and the same records always give the same decisions, so a run can be resumed by another
// process, audited, or evaluated anew.
package postproc

import (
	"errors"
	"fmt"
	"iter"

	"sard/internal/lab"
	"sard/internal/replay"
	"sard/record"
)

// Run is what the records of one run say so far. Its zero value awaits the start record.
type Run struct {
	// OnSample, if set, is told of each reading as it becomes SAR.
	OnSample func(order *record.Order, sample Sample)

	past replay.Run
	// task is the job as recorded, with its amendments.
	task      record.Job
	job       job
	clock     *clock
	baselines baselines
	// soften is set while a decision of an earlier method is recomputed: see procedure.Review.
	soften func(record.Finding) record.Finding
	// scalesAsEarlier is set meanwhile if that method had other factors on SAR: see firstMethodOfScaling.
	scalesAsEarlier bool
}

// A job is the purpose of a run: a campaign, a system check or single-point readings.
type job interface {
	decide() record.Body
	// recompute returns what a recorded decision, other than an order, comes to today. It is empty if the job has no such work.
	recompute(record.Body) record.Body
	// note takes in a record that the Run has accepted.
	note(record.Record) error
	// describe adds the job's part to the results.
	describe(*Results)
}

// Replay returns the run that these records make.
func Replay(records iter.Seq2[record.Record, error]) (*Run, error) {
	run := &Run{}
	return run, replay.Each(records, run.Apply)
}

// Apply takes in the run's next record.
func (r *Run) Apply(rec record.Record) error {
	if err := r.apply(rec); err != nil {
		return fmt.Errorf("record %d (%s): %w", rec.Seq, rec.Which(), err)
	}
	return nil
}

func (r *Run) apply(rec record.Record) (err error) {
	if err := r.past.Apply(rec); err != nil {
		return err
	}
	if rec.Start != nil || rec.Session != nil && rec.Session.Bench != nil {
		r.clock = newClock(r.past.Bench.Recorded)
	}
	if rec.Note != nil {
		return nil
	}
	if r.job == nil {
		r.task = rec.Start.Job
		r.baselines.strongest = map[baselineKey]baseline{}
		if r.job, err = r.newJob(r.past.Start.Start); err != nil {
			r.job = nil
			return err
		}
	}
	if rec.Reading != nil {
		judgeReading(&r.past)
		r.baselines.judge(&r.past)
		if s := r.past.Reading; r.OnSample != nil {
			r.OnSample(new(r.past.Order), Sample{X: s.X, Y: s.Y, Z: s.Z, SAR: s.SAR})
		}
	}
	if rec.Sweep != nil {
		judgeLine(&r.past)
		r.baselines.judgeArea(&r.past, r.past.Line.Readings...)
	}
	r.keepTime(rec)
	return r.job.note(rec)
}

func (r *Run) newJob(start *record.Start) (job, error) {
	switch {
	case start.Strategy != record.StrategyFixed && start.Strategy != record.StrategySmart && start.Strategy != record.StrategyScreen:
		return nil, fmt.Errorf("unknown strategy %q; use fixed, smart or screen", start.Strategy)
	case start.Accuracy != 0 && !(start.Accuracy >= 0.01 && start.Accuracy <= 0.5):
		return nil, errors.New("the accuracy must be from 1 % to 50 %")
	case start.Campaign != nil:
		return newCampaignJob(r)
	case start.Dipole != nil:
		return newCheckJob(r)
	case start.Meter != nil:
		return newMeterJob(r)
	}
	return nil, errors.New("it names no job")
}

// Decide returns the record that should come next: an order, a result, a check or the verdict.
// It changes nothing; the decision counts when it comes back through Apply, in a record of record.Method.
func (r *Run) Decide() (record.Body, error) {
	switch {
	case r.job == nil:
		return record.Body{}, replay.ErrEmpty
	case r.past.Verdict != nil:
		return record.Body{}, errors.New("the run has its verdict")
	}
	return r.job.decide(), nil
}

// Job returns what the run is for, as last amended. The run must have started.
func (r *Run) Job() record.Job { return r.task }

// Lab returns the bench as it was last recorded. The run must have started.
func (r *Run) Lab() *lab.Lab { return &lab.Lab{Lab: &r.past.Bench.Lab} }

// Session returns the last one, or an empty one.
func (r *Run) Session() record.Session { return r.past.Session() }
