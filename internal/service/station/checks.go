package station

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"sard/internal/input/bench"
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
	checks := file.CurrentChecks(history, s.now())
	if file.Simulator != nil {
		return s.checkSimulator(ctx, file, work.Dir, checks, preview.EstimateFreqsMHz)
	}
	if lacking := file.Unchecked(checks, preview.FreqsMHz); len(lacking) > 0 && work.CheckOverride == "" {
		return nil, fmt.Errorf("%s\nor measure without, giving the reason for the records: --without-check REASON", strings.Join(lacking, "\n"))
	}
	return checks, nil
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
		results, err := s.Run(ctx, Work{Job: job, Dir: filepath.Join(dir, "checks", fmt.Sprintf("%gMHz", job.Dipole.FreqMHz))})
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
