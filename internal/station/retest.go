package station

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"sard/internal/journal"
	"sard/internal/safefile"
	"sard/internal/version"
	"sard/postproc"
	"sard/record"
)

// Retest returns the work of measuring a finished run's invalid tests again. A verdict is final, so
// this is a new run, in dir, which starts as a copy of the old one up to its verdict.
func Retest(source, dir, name string) (Work, error) {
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
		err = startRetest(source, origin, work)
	}
	if err != nil {
		return work, InputError{fmt.Errorf("retesting %s: %w", source, err)}
	}
	return work, nil
}

// startRetest leaves alone a folder that holds this retest already, which is then resumed.
func startRetest(source string, origin record.Origin, work Work) error {
	taken := false
	for r, err := range journal.Records(work.Dir) {
		if taken = !errors.Is(err, os.ErrNotExist); r.Session != nil && r.Session.RetestOf != nil && *r.Session.RetestOf == origin {
			return nil
		}
	}
	if taken {
		return fmt.Errorf("%s holds another run; choose a new --out", work.Dir)
	}
	// The copy takes its place only when it is whole.
	stage := filepath.Join(work.Dir, ".copy")
	defer os.RemoveAll(stage)
	if err := os.RemoveAll(stage); err != nil {
		return err
	}
	records, err := journal.Open(stage, nil)
	if err != nil {
		return err
	}
	if err := errors.Join(copyToVerdict(records, source, origin, work.Run), records.Close()); err != nil {
		return err
	}
	defer safefile.SyncDir(work.Dir)
	return os.Rename(filepath.Join(stage, journal.FileName), filepath.Join(work.Dir, journal.FileName))
}

func copyToVerdict(to *journal.Writer, source string, origin record.Origin, name string) error {
	for r, err := range journal.Records(source) {
		if err != nil {
			return err
		}
		if r.Run = name; r.Verdict != nil {
			r.Body = record.Body{Session: &record.Session{Version: version.String(), RetestOf: &origin}}
			return to.Append(&r)
		}
		if err := to.Append(&r); err != nil {
			return err
		}
	}
	return errors.New("its verdict is gone")
}
