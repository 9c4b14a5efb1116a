package postproc

import (
	"encoding/json"
	"iter"
	"slices"
	"time"

	"sard/internal/plan"
	"sard/record"
)

// Preview is what a job would ask of a bench, worked out before anything moves.
type Preview struct {
	Left record.Outlook
	// Phantoms, Signals and FreqsMHz are those of every test that may be needed.
	Phantoms []string
	Signals  []record.Signal
	FreqsMHz []float64
	// EstimateFreqsMHz are those at which a system check would let tests leave out the zoom.
	EstimateFreqsMHz []float64
	NeedsMeter       bool
	// Unfit says what about the calibrations, the liquid or the uncertainty budget would stand in the way of a pass.
	Unfit []string

	job *campaignJob
}

// NewPreview looks at a job as it would start now, and fails if it could not.
func NewPreview(start record.Start, now time.Time) (*Preview, error) {
	var run Run
	if err := run.apply(record.Record{Time: now, Body: record.Body{Start: &start}}); err != nil {
		return nil, err
	}
	return run.preview(now), nil
}

// PreviewOn looks at what is left of the run, as it would go on now with this bench file. The run is then of no further use.
func (r *Run) PreviewOn(bench json.RawMessage, now time.Time) (*Preview, error) {
	last := r.past.Last
	session := record.Body{Session: &record.Session{Bench: bench}}
	if err := r.apply(record.Record{Seq: last.Seq + 1, Time: now, BenchSeconds: last.BenchSeconds, Body: session}); err != nil {
		return nil, err
	}
	return r.preview(now), nil
}

func (r *Run) preview(now time.Time) *Preview {
	p, start := &Preview{}, r.Job()
	var subjects iter.Seq[subject]
	switch job := r.job.(type) {
	case *checkJob:
		subjects, p.NeedsMeter = slices.Values([]subject{job.subject()}), true
	case *meterJob:
		subjects = slices.Values([]subject{{placement: &start.Meter.Placement, signal: start.Meter.Signal}})
	case *campaignJob:
		// The checks are the caller's to see to, so here they are taken as done.
		job.assumeVerified, r.past.Sessions = true, []record.Session{{CheckOverride: "preview"}}
		// With no meter the plan asks only for the powers that it cannot do without.
		job.plan.Refresh(false)
		p.NeedsMeter = job.plan.Next().Power != nil
		job.plan.Refresh(r.hasMeter())
		p.job, p.Left = job, job.outlook()
		p.EstimateFreqsMHz = job.plan.EstimateFreqsMHz()
		subjects = func(yield func(subject) bool) {
			job.plan.Possible(func(task plan.Task) bool { return yield(subjectOf(task, "")) })
		}
		if p.Left.MostTests > 0 {
			p.Unfit = job.missingBudget()
		}
	}
	phantomsOf := map[record.Signal][]string{}
	for s := range subjects {
		phantom, seen := s.placement.Phantom, phantomsOf[s.signal]
		if slices.Contains(seen, phantom) {
			continue
		}
		phantomsOf[s.signal], p.Phantoms = append(seen, phantom), appendNew(p.Phantoms, phantom)
		if seen == nil {
			p.Signals, p.FreqsMHz = append(p.Signals, s.signal), append(p.FreqsMHz, s.signal.FreqMHz)
		}
		if _, findings := r.fitness(phantom, s.signal); voided(findings) {
			p.Unfit = appendNew(p.Unfit, plan.FaultAmong(findings).Text)
		}
	}
	p.Unfit = append(p.Unfit, r.uncalibrated(now)...)
	slices.Sort(p.FreqsMHz)
	p.FreqsMHz = slices.Compact(p.FreqsMHz)
	return p
}

// Ports has the antenna of each of a campaign's radios whose tests name none.
func (p *Preview) Ports() map[string]string { return p.job.ports() }

// Assessment is a campaign's matrix before its next test.
func (p *Preview) Assessment() plan.Assessment { return p.job.plan.Assess() }
