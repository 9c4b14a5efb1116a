package station

import (
	"context"
	"errors"
	"fmt"

	"sard/internal/base/version"
	"sard/internal/service/journal"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

// Retest returns the work of measuring a finished run's invalid tests again. A verdict is final, so
// this is a new run, in dir, which starts as a copy of the old one up to its verdict.
func Retest(ctx context.Context, source, dir, name string) (Work, error) {
	run, err := postproc.Replay(journal.Records(source))
	if err != nil {
		return Work{}, InputError{err}
	}
	results, work := run.Results(), Work{Job: run.Job(), Dir: dir, Run: name}
	origin := record.Origin{Run: results.Run, Hash: results.Hash}
	switch {
	case work.Campaign == nil || results.Source != nil:
		err = errors.New("only the run of a campaign, as it was measured, can be retested")
	case !results.Finished:
		err = errors.New("it is not finished; resume it first")
	case results.Verdict == record.OutcomePass:
		err = errors.New("it has passed, so there is nothing to retest")
	default:
		err = startRetest(ctx, source, origin, work)
	}
	if err != nil {
		return work, InputError{fmt.Errorf("retesting %s: %w", source, err)}
	}
	return work, nil
}

// startRetest leaves alone a folder that holds this retest already, which is then resumed.
func startRetest(ctx context.Context, source string, origin record.Origin, work Work) error {
	for r, err := range journal.Records(work.Dir) {
		if err == nil && r.Session != nil && r.Session.RetestOf != nil && *r.Session.RetestOf == origin {
			return nil
		}
	}
	if err := report.CheckOverwrite(journal.Records(work.Dir), work.Dir); err != nil {
		return err
	}
	return journal.Create(ctx, work.Dir, func(add func(*record.Record) error) error {
		for r, err := range journal.Records(source) {
			if err != nil {
				return err
			}
			r.Run = work.Run
			if r.Verdict != nil {
				r.Body = record.Body{Session: &record.Session{Version: version.String(), RetestOf: &origin}}
				return add(&r)
			}
			if err := add(&r); err != nil {
				return err
			}
		}
		return errors.New("its verdict is gone")
	})
}
