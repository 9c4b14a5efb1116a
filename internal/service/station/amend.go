package station

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sard/internal/base/version"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

// ErrNothingToRetest means that a retest would measure nothing, and change nothing.
var ErrNothingToRetest = errors.New("it has no invalid test, so there is nothing to retest; " +
	"`sard amend` measures a valid test again or changes the campaign, and `sard reprocess` takes a corrected bench file")

const (
	retestReason   = "the invalid or missing tests are measured"
	maxReasonBytes = 1000
)

// Retest returns the work of measuring a finished run's invalid tests again: an amendment that changes nothing.
func Retest(ctx context.Context, source, dir, name, by string) (Work, error) {
	return Amend(ctx, source, dir, name, RetestBy(by), StartOf(source).Bench)
}

// RetestBy is the amendment that changes nothing.
func RetestBy(by string) record.Amendment { return record.Amendment{By: by, Reason: retestReason} }

// Amend returns the work of an amendment. A verdict is final, so this is a new run, in dir, which starts as a copy of the old one
// up to its verdict. Where nothing is left to measure, the new run is finished at once, and the work IsDone.
// A folder that holds this amendment already is left alone, to be resumed. bench names the bench at hand, if there is one.
func Amend(ctx context.Context, source, dir, name string, amendment record.Amendment, bench string) (Work, error) {
	work, err := amend(ctx, source, Work{Dir: dir, Run: name, By: amendment.By}, amendment, bench)
	if err != nil {
		return work, InputError{fmt.Errorf("no new run is made from %s: %w", source, err)}
	}
	return work, nil
}

func amend(ctx context.Context, source string, work Work, amendment record.Amendment, bench string) (Work, error) {
	if strings.TrimSpace(amendment.Reason) == "" || len(amendment.Reason) > maxReasonBytes {
		return work, fmt.Errorf("give the reason for the report, in at most %d bytes", maxReasonBytes)
	}
	if err := report.CheckOverwrite(journal.Records(work.Dir), work.Dir); err != nil {
		return work, err
	}
	run, err := postproc.Replay(journal.Records(source))
	if err != nil {
		return work, err
	}
	amendment.Others = nil
	for _, other := range otherRevisions(source, work.Dir) {
		amendment.Others = append(amendment.Others, other.OtherRevision)
	}
	session, err := AmendingSession(run, amendment)
	if err != nil {
		return work, err
	}
	amended, err := run.Amended(session)
	if err != nil {
		return work, err
	}
	work.Job = amended.Job()
	decisions, err := amended.Conclude()
	if err != nil {
		return work, err
	}
	work.IsDone = decisions != nil
	if a := session.Session.Amendment; work.IsDone && a.Campaign == nil && a.Needed == nil &&
		a.Was == decisions[len(decisions)-1].Verdict.Outcome {
		return work, ErrNothingToRetest
	}
	if !work.IsDone {
		if err := mayMeasure(StartOf(source), bench); err != nil {
			return work, err
		}
		session.Bench = bench
	}
	if holds(work.Dir, session.Session) {
		return work, nil
	}
	return work, copyAmended(ctx, source, work, session, decisions)
}

// mayMeasure refuses another bench than the run's own. A merged run has those of all its parts.
func mayMeasure(start record.Record, bench string) error {
	own := []string{start.Bench}
	for _, part := range start.Start.Parts {
		own = append(own, part.Bench)
	}
	switch {
	case bench == "":
		return errors.New("there are tests to measure; give the same command with --bench")
	case !slices.Contains(own, bench):
		return fmt.Errorf("it was not measured on bench %s; go on with it on %s", bench, strings.Join(slices.Compact(own), " or "))
	}
	return nil
}

// AmendingSession returns the record with which an amendment of a finished run begins.
func AmendingSession(run *postproc.Run, amendment record.Amendment) (record.Record, error) {
	results, last := run.Results(), run.Session()
	if amendment.Campaign != nil {
		// A stored campaign may hold what today's checks refuse, and a new one must not.
		c, err := campaign.Parse("campaign", amendment.Campaign)
		if err != nil {
			return record.Record{}, err
		}
		if amendment.Campaign, err = json.Marshal(c); err != nil {
			return record.Record{}, err
		}
		if now := run.Job(); sameJob(now,
			record.Job{Campaign: amendment.Campaign, Strategy: now.Strategy, Accuracy: now.Accuracy, Part: now.Part}) {
			amendment.Campaign = nil
		}
	}
	amendment.Was = results.Verdict
	return record.Record{Bench: results.Bench, Time: time.Now().UTC().Truncate(time.Millisecond), Body: record.Body{Session: &record.Session{
		Version: version.String(), Instruments: last.Instruments, Checks: last.Checks,
		RetestOf: &record.Origin{Run: results.Run, Hash: results.Hash}, Amendment: &amendment,
	}}}, nil
}

// holds reports whether a folder has a run that began with this amendment.
func holds(dir string, session *record.Session) bool {
	want := session.Amendment
	for r, err := range journal.Records(dir) {
		if err != nil || r.Session == nil || r.Session.RetestOf == nil || r.Session.RetestOf.Run != session.RetestOf.Run {
			continue
		}
		a := cmp.Or(r.Session.Amendment, &record.Amendment{Reason: retestReason})
		return a.Reason == want.Reason && string(a.Campaign) == string(want.Campaign) && slices.Equal(a.Remeasure, want.Remeasure)
	}
	return false
}

// copyAmended writes the source without its verdict and its end, then the session and the decisions.
func copyAmended(ctx context.Context, source string, work Work, session record.Record, decisions []record.Body) error {
	return journal.Create(ctx, work.Dir, func(add func(*record.Record) error) error {
		var last record.Record
		isOver := false
		for r, err := range journal.Records(source) {
			last, isOver = r, isOver || r.Verdict != nil
			if r.Run, r.Bench = work.Run, session.Bench; err == nil && (!isOver || r.Note != nil) {
				err = add(&r)
			}
			if err != nil {
				return err
			}
		}
		if last.Hash != session.Session.RetestOf.Hash {
			return errors.New("its records have changed meanwhile; try again")
		}
		bodies := append([]record.Body{session.Body}, decisions...)
		if work.IsDone {
			bodies = append(bodies, record.Body{State: &record.Change{To: record.StateFinished}})
		}
		for _, body := range bodies {
			r := record.Record{Bench: session.Bench, Run: work.Run, Time: session.Time, BenchSeconds: last.BenchSeconds, Body: body}
			if body.Which().IsDecision() {
				r.Method = record.Method
			}
			if err := add(&r); err != nil {
				return err
			}
		}
		return nil
	})
}
