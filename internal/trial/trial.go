// Package trial takes a campaign through the whole chain on the simulated bench: drivers, wire
// protocols, NATS and post-processor. Validation, benchmarks and tests all measure sard with it.
package trial

import (
	"cmp"
	"context"
	"os"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/service/station"
	"sard/postproc"
	"sard/record"
)

// Trial is one campaign on one simulated bench.
type Trial struct {
	Campaign *campaign.Campaign
	Strategy record.Strategy
	Accuracy float64
	// Options need a Scene. The bench defaults to the built-in simulated one.
	station.Options
	// Dir keeps the run. Without it the run goes to a temporary folder, which is removed.
	Dir string
}

// Outcome is what the post-processor found, and what only the simulator knows.
type Outcome struct {
	postproc.Results
	Contacts []hilsim.Contact
	// Strikes counts the injected faults that struck.
	Strikes int
	// Stopped is why the run ended before its verdict, if it did.
	Stopped error
}

// Run returns an error only if the run left no results.
func (t Trial) Run(ctx context.Context) (_ Outcome, err error) {
	job, err := station.CampaignJob(t.Campaign, t.Strategy, t.Accuracy)
	if err != nil {
		return Outcome{}, err
	}
	if t.Dir == "" {
		t.Dir, err = os.MkdirTemp("", "sard-trial-")
		if err != nil {
			return Outcome{}, err
		}
		defer os.RemoveAll(t.Dir)
	}
	t.Bench = cmp.Or(t.Bench, bench.Sim)
	s, err := station.Open(ctx, t.Options)
	if err != nil {
		return Outcome{}, err
	}
	defer s.Close()
	results, err := s.Run(ctx, station.Work{Job: job, Dir: t.Dir})
	if results == nil {
		return Outcome{}, err
	}
	return Outcome{Results: *results, Contacts: s.Sim.Contacts(), Strikes: s.Sim.Strikes(), Stopped: err}, nil
}
