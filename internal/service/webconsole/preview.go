package webconsole

import (
	"cmp"
	"context"
	"io"
	"net/http"
	"time"

	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/internal/service/station"
	"sard/internal/view/console"
	"sard/record"
)

// preview is what a campaign would do on a bench.
type preview struct {
	// Submission queues exactly what was planned.
	Submission record.Submission `json:"submission"`
	Assessment *plan.Assessment  `json:"assessment"`
	Left       record.Outlook    `json:"left"`
	// Warnings are what would make tests invalid, or the plan inexact.
	Warnings []string `json:"warnings,omitempty"`
	// Unchecked says for which frequencies the bench would refuse to start, with no system check current.
	Unchecked []string `json:"unchecked,omitempty"`
}

// servePlan takes the content of a campaign file, which cannot point at other files.
func (c *Console) servePlan(w http.ResponseWriter, r *http.Request) error {
	content, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxUploadBytes))
	if err != nil {
		return refusal{http.StatusBadRequest, err}
	}
	query := r.URL.Query()
	p, err := inTurn(r.Context(), c.heavy, func() (preview, error) {
		parsed, err := campaign.Parse(cmp.Or(query.Get("name"), "campaign"), content)
		if err != nil {
			return preview{}, refusal{http.StatusUnprocessableEntity, err}
		}
		return c.preview(r.Context(), r.PathValue("bench"), parsed, record.Strategy(query.Get("strategy")))
	})
	if err != nil {
		return err
	}
	return writeJSON(w, p)
}

func (c *Console) preview(ctx context.Context, benchName string, parsed *campaign.Campaign, strategy record.Strategy) (preview, error) {
	var p preview
	setup, err := c.archive.setup(ctx, benchName)
	if err == nil && setup.file == nil {
		p.Warnings = []string{"this bench has no run on record, so the plan is made for the built-in simulated bench"}
		setup.file, err = bench.Load(bench.Sim)
	}
	if err != nil {
		return p, err
	}
	job, err := station.CampaignJob(parsed, strategy, 0)
	if err != nil {
		return p, err
	}
	_, ahead, err := station.Prepare(setup.file, job)
	if err != nil {
		return p, refusal{http.StatusUnprocessableEntity, err}
	}
	p.Submission = record.Submission{Campaign: string(job.Campaign), Strategy: job.Strategy}
	p.Assessment, p.Left, p.Warnings = console.Lighten(ahead.Assessment()), ahead.Left, append(p.Warnings, ahead.Unfit...)
	if file := setup.file; file.Simulator == nil {
		p.Unchecked = file.Unchecked(file.ChecksInForce(setup.checks, time.Now()), ahead.FreqsMHz)
	}
	return p, nil
}
