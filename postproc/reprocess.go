package postproc

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"iter"
	"maps"
	"slices"
	"time"

	"sard/internal/base/date"
	"sard/internal/input/lab"
	"sard/record"
)

// Revision is what changes when a run's readings are evaluated anew.
type Revision struct {
	// Campaign and Bench are given the recorded JSON, and return what takes its place.
	Campaign, Bench func(json.RawMessage) (json.RawMessage, error)
	Version         string
	Now             time.Time
}

// Reprocess makes a new run from the readings of an old one, passing each new record to write.
// A test that the revised run needs and the old one lacks comes out invalid, and marked as missing.
func Reprocess(records iter.Seq2[record.Record, error], revision Revision, write func(*record.Record) error) error {
	from, err := readSource(records)
	if err != nil {
		return err
	}
	c := &copier{from: from, bench: from.start.Bench, revision: revision, write: write, at: from.start}
	if err := c.begin(); err != nil {
		return err
	}
	done, studies := rounds{}, maps.Clone(from.records)
	for c.run.past.Verdict == nil {
		decision, err := c.run.Decide()
		if err != nil {
			return err
		}
		if decision.Verdict != nil && len(from.measured) > 0 {
			err = c.carryOver(from.measured)
			from.measured = nil
		} else if decision.Verdict != nil && len(from.failures) > 0 {
			err = c.carryFailure(from.failures[0], studies)
			from.failures = from.failures[1:]
		} else if decision.Order == nil {
			done.count(decision.Coupling)
			err = c.add(decision)
		} else if w := workOf(decision.Order, done); from.records[w] != nil {
			err = c.copy(from.records[w])
			delete(from.records, w)
		} else {
			err = c.refuse(decision.Order)
		}
		if err != nil {
			return err
		}
	}
	for _, note := range from.notes {
		c.at = note
		if err := c.add(note.Body); err != nil {
			return err
		}
	}
	return nil
}

// carryOver settles those of the tests that the revised run has not asked for. A valid result stands,
// however unwelcome, even where other figures or rules would have spared it.
func (c *copier) carryOver(tests []record.Test) error {
	job := c.run.job.(*campaignJob)
	for _, test := range tests {
		task := job.plan.StepFor(record.Body{Result: &record.Result{Test: test, Measurement: &record.Measurement{}}}).Task
		if task == nil {
			continue
		}
		w := work{test: test, placement: task.Placement}
		if c.from.records[w] == nil {
			continue
		}
		err := c.copy(c.from.records[w])
		delete(c.from.records, w)
		if err == nil {
			err = c.settleBy(func() record.Body { return job.test(*task) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// codeMissing marks each test that a reprocessed run needs and its source lacks.
const codeMissing = "missing"

// settleBy adds the next decision that is no order. Nobody can carry an order out.
func (c *copier) settleBy(decide func() record.Body) error {
	for {
		decision := decide()
		if decision.Which() == "" {
			return errors.New("a part has a result that the whole campaign does not allow for; check it with `sard verify`")
		}
		if decision.Order == nil {
			return c.add(decision)
		}
		if err := c.refuse(decision.Order); err != nil {
			return err
		}
	}
}

// refuse ends an order that nobody can carry out, as a bench would one that is out of its reach.
func (c *copier) refuse(o *record.Order) error {
	if err := c.add(record.Body{Order: o}); err != nil {
		return err
	}
	fault := invalid(codeMissing, "the source run lacks the readings (%s); `sard retest` takes them", o.Purpose)
	return c.add(record.Body{OrderEnd: &record.OrderEnd{Order: o.ID, Fault: &fault}})
}

// copier writes the new run.
type copier struct {
	// from and revision are those of a reprocessing.
	from     *source
	revision Revision
	bench    string
	write    func(*record.Record) error
	run      Run
	// at is the source's record whose time the new ones carry, since calibrations expire by it.
	at      record.Record
	seconds float64
	zero    *record.Zero
	session *record.Session
	checks  []record.Check
}

func (c *copier) add(body record.Body) error {
	rec := record.Record{Bench: c.bench, Time: c.at.Time, BenchSeconds: c.seconds, Body: body}
	if body.Which().IsDecision() {
		rec.Method = record.Method
	}
	if err := c.write(&rec); err != nil {
		return err
	}
	return c.run.Apply(rec)
}

func (c *copier) begin() (err error) {
	start := *c.from.start.Start
	start.Source = &record.Source{Origin: record.Origin{Run: c.from.start.Run, Hash: c.from.last.Hash}, Reprocessed: c.revision.Now}
	start.Job, start.Revisions = c.from.job, append(slices.Clip(c.from.revisions), record.Revision{
		Number: len(c.from.revisions) + 1, Time: c.revision.Now, Reason: "the readings are evaluated anew",
		Of: start.Source.Origin, Was: c.from.verdict,
	})
	if start.Campaign, err = c.revision.Campaign(start.Campaign); err != nil {
		return err
	}
	if start.Bench, err = c.revision.Bench(start.Bench); err != nil {
		return err
	}
	if err := c.add(record.Body{Start: &start}); err != nil {
		return err
	}
	if err := c.reviseChecks(); err != nil {
		return err
	}
	c.session = c.from.first
	return c.addSession(c.from.first)
}

func (c *copier) reviseChecks() error {
	for _, check := range c.from.checks {
		revised, err := c.revision.Bench(check.bench)
		if err != nil {
			return err
		}
		was, errWas := lab.FromRecord(check.bench)
		now, errNow := lab.FromRecord(revised)
		if err := cmp.Or(errWas, errNow); err != nil {
			return err
		}
		c.checks = append(c.checks, revisedCheck(check.Check, was.On(date.Of(check.Time)), now.On(date.Of(check.Time))))
	}
	return nil
}

// addSession gives each session the checks of all, as the tests may now come in another order.
func (c *copier) addSession(from *record.Session) (err error) {
	session := record.Session{Version: c.revision.Version, Instruments: from.Instruments, Part: from.Part,
		Checks: c.checks, CheckOverride: c.from.override}
	if !bytes.Equal(from.Bench, c.session.Bench) {
		if session.Bench, err = c.revision.Bench(from.Bench); err != nil {
			return err
		}
	}
	c.session = from
	return c.add(record.Body{Session: &session})
}

// copy appends the records of one piece of work, with new numbers for its orders.
func (c *copier) copy(records []sourceRecord) error {
	numbers := map[int]int{}
	for i, t := range records {
		c.at = t.Record
		if i > 0 {
			c.seconds += t.BenchSeconds - records[i-1].BenchSeconds
		}
		if t.session != c.session {
			if err := c.addSession(t.session); err != nil {
				return err
			}
		}
		if (t.Reading != nil || t.Sweep != nil) && t.zero != c.zero {
			c.zero = t.zero
			if err := c.add(record.Body{Zero: t.zero}); err != nil {
				return err
			}
		}
		if t.Order != nil {
			numbers[t.Order.ID] = c.run.past.Order.ID + 1
		}
		if t.Cue != nil {
			t.Cue.NextAtS = 0
		}
		renumber(t.Body, func(order int) int { return numbers[order] })
		if err := c.add(t.Body); err != nil {
			return err
		}
	}
	return nil
}

// renumber gives a record the numbers that its orders have in a copy. An order loses its outlook, which was that of the source.
func renumber(b record.Body, number func(order int) int) {
	switch {
	case b.Order != nil:
		if b.Order.ID, b.Order.Left = number(b.Order.ID), nil; b.Order.Continues != 0 {
			b.Order.Continues = number(b.Order.Continues)
		}
	case b.Reading != nil:
		b.Reading.Order = number(b.Reading.Order)
	case b.Sweep != nil:
		b.Sweep.Order = number(b.Sweep.Order)
	case b.Cue != nil:
		b.Cue.Order = number(b.Cue.Order)
	case b.Power != nil:
		b.Power.Order = number(b.Power.Order)
	case b.OrderEnd != nil:
		b.OrderEnd.Order = number(b.OrderEnd.Order)
	}
}
