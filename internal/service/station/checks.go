package station

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"sard/internal/input/bench"
	"sard/internal/input/lab"
	"sard/postproc"
	"sard/record"
)

// currentChecks returns the bench's current system checks. A campaign on a real bench is refused
// unless they cover it, or the operator gives a reason. A simulated bench needs them only to leave
// out zooms, and makes them itself, as runs of their own within the campaign's folder.
func (s *Station) currentChecks(ctx context.Context, file *bench.File, work Work, preview *postproc.Preview) ([]record.Check, error) {
	if work.Campaign == nil {
		return nil, nil
	}
	history, err := bench.ReadChecks(file.ChecksPath())
	if err != nil {
		return nil, InputError{err}
	}
	checks := file.ChecksInForce(history, s.now())
	if file.Simulator != nil {
		return s.checkSimulator(ctx, file, work.Dir, checks, preview.EstimateFreqsMHz)
	}
	return checks, s.requireChecks(file, work, preview, checks)
}

// requireChecks refuses a campaign on a real bench that the checks do not cover. The operator's reason can stand for
// a check that is lacking, and never for one that failed.
func (s *Station) requireChecks(file *bench.File, work Work, preview *postproc.Preview, checks []record.Check) error {
	if work.Campaign == nil || file.Simulator != nil {
		return nil
	}
	err := errors.Join(file.CheckFaults(checks, preview.FreqsMHz)...)
	hasFailed := errors.Is(err, lab.ErrCheckFailed)
	if err == nil || !hasFailed && work.CheckOverride != "" {
		return nil
	}
	lacking := s.lackOfChecks(file, err, file.DipolesNeeded(checks, preview.FreqsMHz))
	switch {
	case hasFailed:
	case s.options.Queue == nil:
		lacking.advice += "\nor measure without, giving the reason for the records: --without-check REASON"
	default:
		lacking.advice += "\nor measure without, giving the reason for the records: sard resume --without-check REASON"
	}
	return lacking
}

// UncheckedError says why the system checks do not cover a campaign, and how to make those that would.
type UncheckedError struct {
	cause error
	// DipolesMHz are the frequencies of the checks to make.
	DipolesMHz []float64
	advice     string
}

func (e UncheckedError) Error() string { return e.cause.Error() + e.advice }
func (e UncheckedError) Unwrap() error { return e.cause }

func (s *Station) lackOfChecks(file *bench.File, cause error, dipolesMHz []float64) UncheckedError {
	e := UncheckedError{cause: cause, DipolesMHz: dipolesMHz}
	for _, freqMHz := range dipolesMHz {
		if s.options.Queue == nil {
			e.advice += "\n  " + file.CheckCommand(freqMHz)
		} else {
			e.advice += fmt.Sprintf("\n  sard submit --check %gMHz", freqMHz)
		}
	}
	return e
}

func (s *Station) checkSimulator(ctx context.Context, file *bench.File, dir string, checks []record.Check,
	freqsMHz []float64) ([]record.Check, error) {
	tried := map[float64]bool{}
	for _, freqMHz := range freqsMHz {
		job, noDipole := CheckJob(file, freqMHz, "")
		if _, err := file.CheckFor(checks, freqMHz); err == nil || noDipole != nil || tried[job.Dipole.FreqMHz] {
			continue
		}
		tried[job.Dipole.FreqMHz] = true
		results, err := s.Run(ctx, Work{Job: job, Dir: filepath.Join(dir, "checks", fmt.Sprintf("%gMHz", job.Dipole.FreqMHz)), isOwnCheck: true})
		// A bench that cannot make the check can still zoom on every test.
		if errors.As(err, &InputError{}) {
			continue
		}
		if err != nil {
			return nil, err
		}
		checks = append(checks, results.Checks...)
	}
	return checks, nil
}
