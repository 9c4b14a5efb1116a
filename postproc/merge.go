package postproc

import (
	"errors"
	"iter"
	"slices"

	"sard/record"
)

// Merge makes one run from the finished parts of a shared campaign, passing each new record to write. It reads each part twice.
// Every reading and every attempt is kept, each result is worked out again, and the sums and the verdict are those of the whole.
// What the whole needs and no part has comes out invalid, and marked as missing.
func Merge(parts []iter.Seq2[record.Record, error], write func(*record.Record) error) error {
	start, err := mergedStart(parts)
	if err != nil {
		return err
	}
	c := &copier{bench: start.Bench, write: write, at: start}
	if err := c.add(start.Body); err != nil {
		return err
	}
	for i, records := range parts {
		p := partCopier{copier: c, number: i + 1, firstOrder: c.run.past.Order.ID, firstNote: len(c.run.past.Notes), beganS: c.seconds}
		for rec, err := range records {
			if err == nil {
				err = p.take(rec)
			}
			if err != nil {
				return err
			}
		}
		if p.lastHash != start.Start.Parts[i].Hash {
			return errors.New("a part's records have changed meanwhile; try again")
		}
	}
	for c.run.past.Verdict == nil {
		if err := c.settleBy(c.run.job.decide); err != nil {
			return err
		}
	}
	return c.add(record.Body{State: &record.Change{To: record.StateFinished}})
}

// mergedStart is the first part's start record, for the whole campaign.
func mergedStart(parts []iter.Seq2[record.Record, error]) (record.Record, error) {
	runs := make([]*Run, len(parts))
	for i, records := range parts {
		var err error
		if runs[i], err = Replay(records); err != nil {
			return record.Record{}, err
		}
	}
	if err := checkParts(runs); err != nil {
		return record.Record{}, err
	}
	first := runs[0].past.Start
	start := record.Start{Job: first.Start.Job, Bench: first.Start.Bench}
	for _, run := range runs {
		own := run.past.Start
		start.Parts = append(start.Parts, record.PartOrigin{
			Origin: record.Origin{Run: own.Run, Hash: run.past.Last.Hash}, Part: *own.Start.Part, Bench: own.Bench,
		})
		// A reprocessed part has only this list of the results that it has set aside.
		for _, revision := range own.Start.Revisions {
			revision.Number = len(start.Revisions) + 1
			start.Revisions = append(start.Revisions, revision)
		}
		if own.Time.Before(first.Time) {
			first.Time = own.Time
		}
	}
	start.Part, first.Start = nil, &start
	return first, nil
}

// partCopier appends one part's records to a merged run.
type partCopier struct {
	*copier
	number int
	// firstOrder, firstNote and beganS are what the merged run had come to before this part.
	firstOrder, firstNote int
	beganS                float64
	isOver                bool
	lastHash              string
}

func (p *partCopier) take(rec record.Record) error {
	p.lastHash, p.isOver = rec.Hash, p.isOver || rec.Verdict != nil
	if rec.Note != nil {
		if rec.Note.Withdraws > 0 {
			rec.Note.Withdraws += p.firstNote
		}
		was := p.at
		defer func() { p.at = was }()
		p.at = rec
		return p.add(rec.Body)
	}
	p.at, p.seconds = rec, p.beganS+rec.BenchSeconds
	switch {
	case p.isOver, rec.Result != nil && rec.Result.Measurement == nil: // the whole campaign decides what is left out
		return nil
	case rec.Start != nil:
		return p.add(record.Body{Session: &record.Session{Version: p.run.Session().Version, Part: p.number, Bench: rec.Start.Bench}})
	case rec.Session != nil:
		// Asking a part for what the whole needs is no revision of the whole.
		if a := rec.Session.Amendment; a != nil && a.Needed != nil && a.Remeasure == nil && !slices.ContainsFunc(a.Others, hasFailed) {
			rec.Session.RetestOf, rec.Session.Amendment = nil, nil
		}
		rec.Session.Part = p.number
	case rec.Order == nil && rec.Which().IsDecision():
		return p.settleAgain(rec.Body)
	}
	renumber(rec.Body, func(order int) int { return order + p.firstOrder })
	return p.add(rec.Body)
}

func hasFailed(other record.OtherRevision) bool { return other.Verdict == record.OutcomeFail }

func (p *partCopier) settleAgain(decision record.Body) error {
	before := p.run.past.Order.ID
	err := p.settleBy(func() record.Body { return p.run.job.recompute(decision) })
	p.firstOrder += p.run.past.Order.ID - before
	return err
}
