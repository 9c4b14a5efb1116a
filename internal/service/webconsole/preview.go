package webconsole

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/internal/service/station"
	"sard/internal/view/console"
	"sard/postproc"
	"sard/record"
)

// The limits of a campaign that is sent with its tables.
const (
	maxFormBytes = 16 << 20
	maxTables    = 20
)

// preview is what a campaign would do on a bench.
type preview struct {
	// Submission queues exactly what was planned.
	Submission record.Submission `json:"submission"`
	Assessment *plan.Assessment  `json:"assessment"`
	Left       record.Outlook    `json:"left"`
	// Warnings are what would make tests invalid, or the plan inexact.
	Warnings []string `json:"warnings,omitempty"`
	// Unchecked says why the bench would refuse to start, and ChecksMHz are the dipoles whose system checks would let it.
	Unchecked []string  `json:"unchecked,omitempty"`
	ChecksMHz []float64 `json:"checks_mhz,omitempty"`
	// Revision is set for an amendment.
	Revision *record.Revision `json:"revision,omitempty"`
	// Campaign has its tables in place, for the form. It is given only if asked for.
	Campaign json.RawMessage `json:"campaign,omitempty"`
}

// draft is what a page asks to have planned.
type draft struct {
	campaign []byte
	// tables is nil where the request is the campaign alone.
	tables    map[string][]byte
	remeasure []record.Test
}

// readDraft takes a campaign file by itself, or a form with the parts campaign, table and remeasure.
func readDraft(w http.ResponseWriter, r *http.Request) (d draft, err error) {
	if !strings.HasPrefix(r.Header.Get("Content-Type"), "multipart/form-data") {
		d.campaign, err = io.ReadAll(http.MaxBytesReader(w, r.Body, maxUploadBytes))
		return d, err
	}
	r.Body, d.tables = http.MaxBytesReader(w, r.Body, maxFormBytes), map[string][]byte{}
	parts, err := r.MultipartReader()
	for err == nil {
		part, failure := parts.NextPart()
		if errors.Is(failure, io.EOF) {
			return d, nil
		} else if failure != nil {
			return d, failure
		}
		var content []byte
		switch content, err = io.ReadAll(part); {
		case err != nil:
		case part.FormName() == "campaign":
			d.campaign = content
		case part.FormName() == "remeasure":
			err = json.Unmarshal(content, &d.remeasure)
		case len(d.tables) == maxTables:
			err = fmt.Errorf("a campaign comes with at most %d tables", maxTables)
		default:
			d.tables[part.FileName()] = content
		}
	}
	return d, err
}

func (d draft) parse(name string) (*campaign.Campaign, error) {
	if d.tables == nil {
		return campaign.Parse(name, d.campaign)
	}
	return campaign.ParseWithTables(name, d.campaign, d.tables)
}

func (c *Console) servePlan(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	if err := checkNames(query.Get("amend")); err != nil {
		return err
	}
	d, err := readDraft(w, r)
	if err != nil {
		return refusal{http.StatusBadRequest, err}
	}
	p, err := inTurn(r.Context(), c.heavy, func() (p preview, err error) {
		parsed, err := d.parse(cmp.Or(query.Get("name"), "campaign"))
		if err != nil {
			return p, refusal{http.StatusUnprocessableEntity, err}
		}
		id := runID{r.PathValue("bench"), query.Get("amend")}
		if p, err = c.preview(r.Context(), id, parsed, record.Strategy(query.Get("strategy")), d.remeasure); err == nil && query.Has("form") {
			p.Campaign, err = parsed.PlainJSON()
		}
		return p, err
	})
	if err != nil {
		return err
	}
	return writeJSON(w, p)
}

// preview plans a new run on a bench, or an amendment if id names a run.
func (c *Console) preview(ctx context.Context, id runID, parsed *campaign.Campaign, strategy record.Strategy,
	remeasure []record.Test) (preview, error) {
	var p preview
	setup, err := c.archive.setup(ctx, id.bench)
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
	start, ahead, err := station.Prepare(setup.file, job)
	if err == nil && id.run != "" {
		ahead, p.Revision, err = c.previewAmendment(ctx, id, record.Amendment{Campaign: job.Campaign, Remeasure: remeasure}, start.Bench)
	}
	if err != nil {
		return p, refusal{http.StatusUnprocessableEntity, err}
	}
	p.Submission = record.Submission{Campaign: string(job.Campaign), Strategy: job.Strategy}
	p.Assessment, p.Left, p.Warnings = console.Lighten(ahead.Assessment()), ahead.Left, append(p.Warnings, ahead.Unfit...)
	if file := setup.file; file.Simulator == nil {
		checks := file.ChecksInForce(setup.checks, time.Now())
		p.Unchecked, p.ChecksMHz = file.Unchecked(checks, ahead.FreqsMHz), file.DipolesNeeded(checks, ahead.FreqsMHz)
	}
	return p, nil
}

// replayed keeps a finished run, since its amendment is planned anew at each change of the form.
type replayed struct {
	id  runID
	run *postproc.Run
}

// finishedRun is for whoever has the heavy turn.
func (c *Console) finishedRun(ctx context.Context, id runID) (*postproc.Run, error) {
	if c.amended.id == id {
		return c.amended.run, nil
	}
	ctx, cancel := context.WithTimeout(ctx, replayPatience)
	defer cancel()
	run, err := postproc.Replay(c.archive.records(ctx, id))
	if err == nil && run.Results().Finished {
		c.amended = replayed{id, run}
	}
	return run, err
}

func (c *Console) previewAmendment(ctx context.Context, id runID, a record.Amendment,
	benchNow json.RawMessage) (*postproc.Preview, *record.Revision, error) {
	run, err := c.finishedRun(ctx, id)
	if err != nil {
		return nil, nil, err
	}
	session, err := station.AmendingSession(run, a)
	if err != nil {
		return nil, nil, err
	}
	amended, err := run.Amended(session)
	if err != nil {
		return nil, nil, err
	}
	revisions := amended.Results().Revisions
	ahead, err := amended.PreviewOn(benchNow, time.Now())
	return ahead, &revisions[len(revisions)-1], err
}

// serveCampaign gives a run's campaign as last amended, for the form.
func (c *Console) serveCampaign(w http.ResponseWriter, r *http.Request) error {
	job, err := inTurn(r.Context(), c.heavy, func() (record.Job, error) {
		run, err := c.finishedRun(r.Context(), runID{r.PathValue("bench"), r.PathValue("run")})
		if err != nil {
			return record.Job{}, err
		}
		return run.Job(), nil
	})
	if err != nil {
		return err
	}
	if job.Campaign == nil {
		return refusal{http.StatusNotFound, errors.New("this run has no campaign")}
	}
	recorded, err := campaign.FromRecord(job.Campaign)
	if err != nil {
		return err
	}
	plain, err := recorded.PlainJSON()
	if err != nil {
		return err
	}
	return writeJSON(w, json.RawMessage(plain))
}
