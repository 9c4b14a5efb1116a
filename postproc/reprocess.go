package postproc

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"iter"
	"time"

	"sard/record"
)

// Revision is what changes when a run's readings are evaluated anew.
type Revision struct {
	// Campaign and Bench are given the recorded JSON, and return what takes its place.
	Campaign, Bench func(json.RawMessage) (json.RawMessage, error)
	Version         string
	Now             time.Time
}

// work is what an order is for, as far as readings can be carried over.
type work struct {
	test      record.Test
	study     record.Study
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
	w := work{test: o.Test, study: o.Study, power: o.Purpose == record.PurposePower}
	if o.Placement != nil {
		w.placement = *o.Placement
		w.placement.Liquid = ""
	}
	if o.Study == record.StudyCoupling {
		w.round = before[couplingStep{o.Test, w.placement.SeparationMM}]
	}
	return w
}

// taken is a record of the source, with the zero and the session that were in force.
type taken struct {
	record.Record
	zero    *record.Zero
	session *record.Session
}

// source is a run's readings, by the work they were taken for.
type source struct {
	start, last record.Record
	first       *record.Session
	checks      []record.Check
	override    string
	records     map[work][]taken
}

// Reprocess makes a new run from the readings of an old one, passing each new record to write.
// A test that the revised run needs and the old one lacks comes out invalid, and marked as missing.
func Reprocess(records iter.Seq2[record.Record, error], revision Revision, write func(*record.Record) error) error {
	from, err := index(records)
	if err != nil {
		return err
	}
	c := &copier{from: from, revision: revision, write: write, at: from.start}
	if err := c.begin(); err != nil {
		return err
	}
	done := rounds{}
	for c.run.verdict == nil {
		decision, err := c.run.Decide()
		if err != nil {
			return err
		}
		if decision.Order == nil {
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
	return nil
}

// lacking is in the reason of each test that a reprocessed run needs and its source lacks.
const lacking = "the source run lacks the readings"

// refuse ends an order that nobody can carry out, as a bench would one that is out of its reach.
func (c *copier) refuse(o *record.Order) error {
	if err := c.add(record.Body{Order: o}); err != nil {
		return err
	}
	return c.add(record.Body{OrderEnd: &record.OrderEnd{Order: o.ID, Fault: new(invalid("missing", "%s (%s)", lacking, o.Purpose))}})
}

func index(records iter.Seq2[record.Record, error]) (*source, error) {
	s := &source{records: map[work][]taken{}}
	var (
		zero    *record.Zero
		session *record.Session
		current work
		open    = map[work]bool{}
		done    = rounds{}
	)
	for rec, err := range records {
		if err != nil {
			return nil, err
		}
		s.last = rec
		switch {
		case rec.Start != nil:
			s.start, session = rec, &record.Session{Bench: rec.Start.Bench}
			s.first = session
		case s.first == nil:
			return nil, errNotStarted
		case rec.Session != nil:
			s.checks, s.override = append(s.checks, rec.Session.Checks...), cmp.Or(rec.Session.CheckOverride, s.override)
			if rec.Session.Bench == nil {
				rec.Session.Bench = session.Bench
			}
			session = rec.Session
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
		case rec.Reading != nil, rec.Power != nil, rec.OrderEnd != nil:
			s.records[current] = append(s.records[current], taken{rec, zero, session})
		case rec.Kind.IsDecision():
			clear(open)
			done.count(rec.Coupling)
		}
	}
	if s.first == nil || s.start.Start.Campaign == nil {
		return nil, errors.New("only the run of a campaign can be reprocessed")
	}
	return s, nil
}

// copier writes the new run.
type copier struct {
	from     *source
	revision Revision
	write    func(*record.Record) error
	run      Run
	// at is the source's record whose time the new ones carry, since calibrations expire by it.
	at      record.Record
	seconds float64
	zero    *record.Zero
	session *record.Session
}

func (c *copier) add(body record.Body) error {
	rec := record.Record{Bench: c.from.start.Bench, Time: c.at.Time, BenchSeconds: c.seconds, Body: body}
	if err := c.write(&rec); err != nil {
		return err
	}
	return c.run.Apply(rec)
}

func (c *copier) begin() (err error) {
	start := *c.from.start.Start
	start.Source = &record.Source{Origin: record.Origin{Run: c.from.start.Run, Hash: c.from.last.Hash}, Reprocessed: c.revision.Now}
	if start.Campaign, err = c.revision.Campaign(start.Campaign); err != nil {
		return err
	}
	if start.Bench, err = c.revision.Bench(start.Bench); err != nil {
		return err
	}
	if err := c.add(record.Body{Start: &start}); err != nil {
		return err
	}
	c.session = c.from.first
	return c.addSession(c.from.first)
}

// addSession gives each session the checks of all, as the tests may now come in another order.
func (c *copier) addSession(from *record.Session) (err error) {
	session := record.Session{Version: c.revision.Version, Instruments: from.Instruments, Checks: c.from.checks, CheckOverride: c.from.override}
	if !bytes.Equal(from.Bench, c.session.Bench) {
		if session.Bench, err = c.revision.Bench(from.Bench); err != nil {
			return err
		}
	}
	c.session = from
	return c.add(record.Body{Session: &session})
}

// copy appends the records of one piece of work, with new numbers for its orders.
func (c *copier) copy(records []taken) error {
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
		if t.Reading != nil && t.zero != c.zero {
			c.zero = t.zero
			if err := c.add(record.Body{Zero: t.zero}); err != nil {
				return err
			}
		}
		switch {
		case t.Order != nil:
			numbers[t.Order.ID] = c.run.lastOrder.ID + 1
			t.Order.ID, t.Order.Continues, t.Order.Left = numbers[t.Order.ID], numbers[t.Order.Continues], nil
		case t.Reading != nil:
			t.Reading.Order = numbers[t.Reading.Order]
		case t.Power != nil:
			t.Power.Order = numbers[t.Power.Order]
		case t.OrderEnd != nil:
			t.OrderEnd.Order = numbers[t.OrderEnd.Order]
		}
		if err := c.add(t.Body); err != nil {
			return err
		}
	}
	return nil
}
