package share

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"sard/internal/base/safefile"
	"sard/internal/service/journal"
	"sard/record"
)

const stateName, stateFormat = "share.json", 1

// state is how far a shared campaign has come.
type state struct {
	Format int `json:"format"`
	// Job is a digest of the campaign, the strategy and who measures what.
	Job   string `json:"job"`
	Parts []part `json:"parts"`
	// Seconds is the bench time of the rounds so far, each as long as its slowest bench.
	Seconds float64 `json:"seconds"`
}

type part struct {
	record.Part
	Bench string `json:"bench"`
	// Run is its latest revision, and Earlier the one before.
	Run     string  `json:"run,omitempty"`
	Earlier string  `json:"earlier,omitempty"`
	Seconds float64 `json:"seconds"`
	// Needed are the tests that it is still to be asked for, and Asked all that it has been.
	Needed []record.Test `json:"needed,omitempty"`
	Asked  []record.Test `json:"asked,omitempty"`
}

// open takes up the state in the folder, or begins one.
func (s *Share) open(ctx context.Context, places []Place, radios [][]string) error {
	job := fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q %q %g %q %q", s.Submission.Campaign, s.Submission.Strategy,
		s.Submission.Accuracy, places, radios)))
	path := filepath.Join(s.Dir, stateName)
	stored, err := os.ReadFile(path)
	switch {
	case errors.Is(err, os.ErrNotExist) && journal.Exists(s.Dir):
		return fmt.Errorf("%s holds another run; choose a new --out", s.Dir)
	case errors.Is(err, os.ErrNotExist):
		s.state = state{Format: stateFormat, Job: job}
		for i, names := range radios {
			if names == nil {
				s.Log.Info().Str("bench", places[i].Bench).Msg("the campaign has too few bands for this bench to get a part")
				continue
			}
			if _, err := s.Conn.Status(ctx, places[i].Bench); err != nil {
				return err
			}
			s.state.Parts = append(s.state.Parts, part{Part: record.Part{Radios: names, Sample: places[i].Sample}, Bench: places[i].Bench})
		}
		return errors.Join(os.MkdirAll(s.Dir, 0o755), s.save())
	case err != nil:
		return err
	}
	if err := json.Unmarshal(stored, &s.state); err != nil || s.state.Format != stateFormat {
		return fmt.Errorf("%s is damaged, or of a later release; merge the parts with `sard merge`", path)
	}
	for _, p := range s.state.Parts {
		if p.Run != "" && !record.IsName(p.Run) || p.Earlier != "" && !record.IsName(p.Earlier) {
			return fmt.Errorf("%s is damaged; merge the parts with `sard merge`", path)
		}
	}
	if s.state.Job != job {
		return fmt.Errorf("%s holds another campaign, or one on other benches or samples; choose a new --out", s.Dir)
	}
	return nil
}

func (s *Share) save() error {
	return safefile.Write(filepath.Join(s.Dir, stateName), func(w io.Writer) error { return json.NewEncoder(w).Encode(s.state) })
}
