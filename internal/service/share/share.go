// Package share runs one campaign on several benches of a NATS system, and merges their runs into one.
package share

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"sync"

	"github.com/rs/zerolog"

	"sard/internal/service/bus"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/postproc"
	"sard/record"
)

// Place is a bench, and the sample that lies on it.
type Place struct{ Bench, Sample string }

// Share is a campaign on its benches. What it has submitted is kept in Dir, so that it can be taken up again.
type Share struct {
	Conn       *bus.Conn
	Dir, By    string
	Submission record.Submission
	Log        zerolog.Logger

	// mu guards the state while the parts run.
	mu    sync.Mutex
	state state
}

// Run gives each place its radios, waits for them all, and has them add what the whole then needs. It leaves the merged run
// in Dir, and returns the bench time from the first start to the last end.
func (s *Share) Run(ctx context.Context, places []Place, radios [][]string) (seconds float64, err error) {
	if err := s.open(ctx, places, radios); err != nil {
		return 0, station.Refuse(err)
	}
	if journal.Exists(s.Dir) {
		s.Log.Info().Msg("the parts are merged already; to take in a later revision of one, use `sard merge`")
		return s.state.Seconds, nil
	}
	runs := make([]*postproc.Run, len(s.state.Parts))
	for {
		if err := s.finishRound(ctx, runs); err != nil {
			return 0, err
		}
		needed, err := postproc.NeededOf(runs)
		if err != nil {
			return 0, err
		}
		if !s.planRound(needed) {
			break
		}
		if err := s.save(); err != nil {
			return 0, err
		}
	}
	var dirs []string
	for _, p := range s.state.Parts {
		dirs = append(dirs, s.folderOf(p.Run))
	}
	return s.state.Seconds, Merge(ctx, dirs, s.Dir)
}

func (s *Share) folderOf(run string) string { return filepath.Join(s.Dir, "parts", run) }

// planRound notes what each part is to add, and reports whether there is anything. No test is asked for twice, so the rounds end.
func (s *Share) planRound(needed [][]record.Test) (isMore bool) {
	for i, tests := range needed {
		p := &s.state.Parts[i]
		p.Needed = slices.DeleteFunc(tests, func(t record.Test) bool { return slices.Contains(p.Asked, t) })
		p.Asked, isMore = append(p.Asked, p.Needed...), isMore || len(p.Needed) > 0
	}
	return isMore
}

// finishRound brings every part to a verdict, all at once. One that fails to get there does not stop the others.
func (s *Share) finishRound(ctx context.Context, runs []*postproc.Run) error {
	var all sync.WaitGroup
	faults := make([]error, len(runs))
	for i := range runs {
		if p := &s.state.Parts[i]; runs[i] == nil || len(p.Needed) > 0 {
			all.Go(func() {
				if runs[i], faults[i] = s.finish(ctx, p); faults[i] != nil {
					faults[i] = fmt.Errorf("bench %s: %w", p.Bench, faults[i])
				}
			})
		}
	}
	all.Wait()
	if err := errors.Join(faults...); err != nil {
		return fmt.Errorf("%w\nThe benches go on with what they have, and the same command takes the campaign up again", err)
	}
	longest := 0.0
	for i, run := range runs {
		p, seconds := &s.state.Parts[i], run.Results().BenchSeconds
		longest, p.Seconds = max(longest, seconds-p.Seconds), seconds
	}
	s.state.Seconds += longest
	return s.save()
}

func (s *Share) finish(ctx context.Context, p *part) (*postproc.Run, error) {
	if p.Run == "" || len(p.Needed) > 0 {
		if err := s.submit(ctx, p); err != nil {
			return nil, err
		}
	}
	dir := s.folderOf(p.Run)
	if !journal.Exists(dir) {
		err := s.fetch(ctx, p, dir)
		if errors.Is(err, errDropped) && p.Earlier == "" {
			s.mu.Lock()
			defer s.mu.Unlock()
			p.Run = ""
			return nil, errors.Join(err, s.save())
		}
		if err != nil {
			return nil, err
		}
	}
	return postproc.Replay(journal.Records(dir))
}

func (s *Share) submit(ctx context.Context, p *part) error {
	submission := s.Submission
	submission.Part = &p.Part
	verb, cmd := record.VerbSubmit, record.Command{By: s.By, Submission: &submission}
	if p.Run != "" {
		verb, cmd = record.VerbAmend, record.Command{By: s.By, Run: p.Run, CheckOverride: submission.CheckOverride,
			Amendment: &record.Amendment{Reason: "the other benches' results call for more tests", Needed: p.Needed}}
		s.awaitRelease(ctx, p.Bench, p.Run)
	}
	run, err := s.Conn.Command(ctx, p.Bench, verb, cmd)
	if err != nil {
		return err
	}
	if !record.IsName(run) {
		return fmt.Errorf("it answers with %q, which is no run's name", run)
	}
	event := s.Log.Info().Str("bench", p.Bench).Str("run", run)
	if p.Run == "" {
		event.Str("sample", p.Sample).Strs("radios", p.Radios).Msg("a part is queued")
	} else {
		event.Int("tests", len(p.Needed)).Msg("more tests are queued, for sums or repeats")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	p.Earlier, p.Run, p.Needed = p.Run, run, nil
	return s.save()
}

// Merge writes the run that some finished parts make together into a new folder.
func Merge(ctx context.Context, dirs []string, out string) error {
	var parts []iter.Seq2[record.Record, error]
	for _, dir := range dirs {
		if later := station.LatestRevision(dir, out); later != "" {
			return fmt.Errorf("%s has a later revision, run %s; merge that in its place", dir, later)
		}
		parts = append(parts, journal.Records(dir))
	}
	name := station.NewRunName()
	return journal.Create(ctx, out, func(add func(*record.Record) error) error {
		return postproc.Merge(parts, func(r *record.Record) error {
			r.Run = name
			return add(r)
		})
	})
}
