package postproc

import (
	"cmp"
	"encoding/json"
	"errors"
	"iter"
	"maps"
	"slices"

	"sard/internal/plan"
	"sard/internal/replay"
	"sard/record"
)

// work is what an order is for, as far as readings can be carried over.
type work struct {
	test      record.Test
	study     record.Study
	sequence  string
	placement record.Placement
	power     bool
	// round counts the earlier sets of readings in a step of the coupling test, to which this one adds.
	round int
}

// rounds counts the valid sets of readings in each step of the coupling test.
type rounds map[couplingStep]int

type couplingStep struct {
	test         record.Test
	separationMM float64
}

func (r rounds) count(c *record.Coupling) {
	if c != nil && len(c.SAR) > 0 {
		r[couplingStep{c.Test, c.SeparationMM}]++
	}
}

func workOf(o *record.Order, before rounds) work {
	w := work{test: o.Test, study: o.Study, sequence: o.Sequence, power: o.Purpose == record.PurposePower}
	if o.Placement != nil {
		w.placement = *o.Placement
		w.placement.Liquid = ""
	}
	if o.Study == record.StudyCoupling {
		w.round = before[couplingStep{o.Test, w.placement.SeparationMM}]
	}
	return w
}

// sourceRecord is a record of the source, with the zero and the session that were in force.
type sourceRecord struct {
	record.Record
	zero    *record.Zero
	session *record.Session
}

// sourceCheck is a system check with the bench file that was in force beside it.
type sourceCheck struct {
	record.Check
	bench json.RawMessage
}

// source is a run's readings, by the work they were taken for.
type source struct {
	start, last record.Record
	first       *record.Session
	checks      []sourceCheck
	override    string
	records     map[work][]sourceRecord
	// measured are the tests with a valid zoom scan, in the order taken.
	measured []record.Test
	// failures are the volume scans and the logs by which the run fails.
	failures []record.Body
	verdict  record.Outcome
	// job, revisions and notes are as the last record leaves them.
	job       record.Job
	revisions []record.Revision
	notes     []record.Record
}

func readSource(records iter.Seq2[record.Record, error]) (*source, error) {
	s := &source{records: map[work][]sourceRecord{}}
	var (
		zero    *record.Zero
		session *record.Session
		current work
		open    = map[work]bool{}
		done    = rounds{}
		judged  Run
	)
	for rec, err := range records {
		if err == nil {
			err = judged.Apply(rec)
		}
		if err != nil {
			return nil, err
		}
		if rec.OrderEnd != nil {
			rec.OrderEnd = withPowerLoss(*rec.OrderEnd, judged.past.Attempt)
			if job, ok := judged.job.(*campaignJob); ok && rec.OrderEnd.Carried == nil {
				rec.OrderEnd.Carried = &record.Carried{LostBefore: job.supply.loss}
			}
		}
		s.last = rec
		switch {
		case rec.Start != nil:
			s.start, session = rec, &record.Session{Bench: rec.Start.Bench}
			s.first = session
		case rec.Session != nil:
			s.override = cmp.Or(rec.Session.CheckOverride, s.override)
			if rec.Session.Bench == nil {
				rec.Session.Bench = session.Bench
			}
			session = rec.Session
			s.addChecks(session)
			if job, ok := judged.job.(*campaignJob); ok && session.Amendment != nil && session.RetestOf != nil {
				s.dropReplaced(job.revisions[len(job.revisions)-1])
				clear(open)
				maps.DeleteFunc(done, func(step couplingStep, _ int) bool { return job.owed[step.test] })
			}
		case rec.Zero != nil:
			zero = rec.Zero
		case rec.Order != nil:
			// Work that was settled and is taken up again, as an estimate may be, replaces the earlier, unless it adds to it.
			current = workOf(rec.Order, done)
			if !open[current] && !rec.Order.Reopens {
				s.records[current] = nil
			}
			open[current] = true
			fallthrough
		case rec.Reading != nil, rec.Sweep != nil, rec.Power != nil, rec.Cue != nil, rec.OrderEnd != nil:
			s.records[current] = append(s.records[current], sourceRecord{rec, zero, session})
		case rec.Kind.IsDecision():
			clear(open)
			done.count(rec.Coupling)
		}
	}
	if s.first == nil || s.start.Start.Campaign == nil {
		return nil, errors.New("only the run of a campaign can be reprocessed")
	}
	job := judged.job.(*campaignJob)
	s.job, s.revisions, s.notes = judged.Job(), job.revisions, judged.past.Notes
	s.verdict, s.failures = judged.Results().Verdict, job.failedStudies()
	s.dropWeak(job)
	s.vouch(job)
	for result := range job.results {
		if result.Status == record.StatusMeasured {
			s.measured = append(s.measured, result.Test)
		}
	}
	return s, nil
}

func (s *source) dropReplaced(revision record.Revision) {
	maps.DeleteFunc(s.records, func(w work, _ []sourceRecord) bool {
		return slices.ContainsFunc(revision.Replaced, func(r record.Replaced) bool {
			return r.Test == w.test && (r.Study == "" || r.Study == w.study && r.Sequence == w.sequence)
		})
	})
}

func (s *source) addChecks(session *record.Session) {
	for _, c := range session.Checks {
		if !slices.ContainsFunc(s.checks, func(known sourceCheck) bool { return known.Run == c.Run && known.Time.Equal(c.Time) }) {
			s.checks = append(s.checks, sourceCheck{c, session.Bench})
		}
	}
	slices.SortStableFunc(s.checks, func(a, b sourceCheck) int { return a.Time.Compare(b.Time) })
}

// withPowerLoss writes into the end of an order a loss that rests on earlier attempts, which may not be copied.
func withPowerLoss(end record.OrderEnd, a *replay.Attempt) *record.OrderEnd {
	if i := slices.IndexFunc(a.Findings, func(f record.Finding) bool { return f.Code == codeBelowBaseline }); i >= 0 && end.Fault == nil {
		end.Fault = new(a.Findings[i])
	}
	return &end
}

// vouch tells the last readings of each test whether its result stood. The evidence for an upper bound lies in
// the order of the tests and in earlier keyings, and neither is copied.
func (s *source) vouch(job *campaignJob) {
	for w, records := range s.records {
		vouched := w.study == "" && !w.power && job.plan.IsVouched(w.test)
		for _, rec := range records {
			if rec.OrderEnd != nil {
				rec.OrderEnd.Carried = &record.Carried{Vouched: vouched, LostBefore: rec.OrderEnd.Carried.LostBefore}
			}
		}
	}
}

// dropWeak drops the readings that a retest would take again, since the device had lost power.
func (s *source) dropWeak(job *campaignJob) {
	doubted := map[record.Test]bool{}
	for _, row := range job.plan.Assess().Tests {
		doubted[row.Test] = row.Code == plan.CodeDoubted && row.Status == plan.StatusPending
		if row.OverLimit {
			delete(doubted, row.Test)
		}
	}
	weakFrom := job.weakFrom()
	maps.DeleteFunc(s.records, func(w work, records []sourceRecord) bool {
		isDoubted, isUnderLimit := doubted[w.test]
		return isUnderLimit && job.lostAt[w.test] == 0 && (isDoubted || records[0].Seq > weakFrom)
	})
}
