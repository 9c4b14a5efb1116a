package postproc

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"

	"sard/internal/input/lab"
	"sard/internal/plan"
	"sard/record"
)

// Results is results.json: what a run's records come to. SAR is in W/kg.
type Results struct {
	Format  int            `json:"format"`
	Verdict record.Outcome `json:"verdict"`
	// Reasons say why the verdict is not a pass.
	Reasons []string `json:"reasons,omitempty"`
	// Unconfirmed names the rules behind the verdict that were not checked against their source.
	Unconfirmed []string `json:"unconfirmed,omitempty"`
	Simulated   bool     `json:"simulated"`
	// Screening is set when the scans did not follow the grid rules.
	Screening bool `json:"screening"`
	// Finished is false for a run that was stopped before its verdict, and can be resumed.
	Finished     bool    `json:"finished"`
	BenchSeconds float64 `json:"bench_seconds"`
	// Tests are the device's settled tests; those that were scanned are in the order taken.
	Tests []TestResult `json:"tests"`

	Title    string          `json:"title"`
	Bench    string          `json:"bench"`
	Run      string          `json:"run"`
	Strategy record.Strategy `json:"strategy"`
	Started  time.Time       `json:"started"`
	Ended    time.Time       `json:"ended"`
	// Records counts the run's records, and Hash is that of the last, which covers them all.
	Records int64          `json:"records"`
	Hash    string         `json:"hash"`
	Source  *record.Source `json:"source,omitempty"`
	// RetestOf lists the runs whose valid tests this one has taken over, oldest first.
	RetestOf []record.Origin `json:"retest_of,omitempty"`
	// Versions are those of the sard programs that made the records.
	Versions    []string            `json:"versions"`
	Instruments []record.Instrument `json:"instruments,omitempty"`
	Checks      []record.Check      `json:"system_checks,omitempty"`
	// CheckOverrides are the operators' reasons for measuring with no current system check.
	CheckOverrides []string    `json:"system_check_overrides,omitempty"`
	Uncertainty    *lab.Budget `json:"uncertainty,omitempty"`
	// PointSAR holds the readings of `sard meter`.
	PointSAR []float64 `json:"point_sar,omitempty"`
	// Assessment is the whole matrix, pending tests too, with every rule that was applied.
	Assessment *plan.Assessment `json:"assessment,omitempty"`
}

// TestResult is one settled test. It has SAR values only if they are valid.
type TestResult struct {
	record.Test
	Status      record.Status `json:"status"`
	Reason      string        `json:"reason,omitempty"`
	Unconfirmed []string      `json:"unconfirmed,omitempty"`
	Points      int           `json:"points"`
	SAR1g       float64       `json:"sar_1g,omitempty"`
	SAR10g      float64       `json:"sar_10g,omitempty"`
	Reported1g  float64       `json:"reported_1g,omitempty"`
	Reported10g float64       `json:"reported_10g,omitempty"`
	// Screening results come with the 95 % intervals of SAR1g and SAR10g.
	Screening   bool             `json:"screening,omitempty"`
	Interval1g  *[2]float64      `json:"interval_1g,omitempty"`
	Interval10g *[2]float64      `json:"interval_10g,omitempty"`
	Findings    []record.Finding `json:"findings,omitempty"`
	// Missing marks a test that a reprocessed run needs and its source lacks.
	Missing bool `json:"missing,omitempty"`
}

// Results sums up the records so far. The run must have started.
func (r *Run) Results() Results {
	start := r.start.Start
	results := Results{
		Format: record.Format, Verdict: record.OutcomeIncomplete, Finished: r.verdict != nil, Tests: []TestResult{},
		Simulated: r.simulated, Screening: start.Strategy == record.StrategyScreen, BenchSeconds: math.Round(10*r.last.BenchSeconds) / 10,
		Title: start.Title, Bench: r.start.Bench, Run: r.start.Run, Strategy: start.Strategy, Started: r.start.Time, Ended: r.last.Time,
		Records: r.last.Seq, Hash: r.last.Hash, Source: start.Source, Instruments: r.session().Instruments, Uncertainty: r.bench.Budget(),
	}
	for _, session := range r.sessions {
		results.Versions = appendNew(results.Versions, session.Version)
		results.CheckOverrides = appendNew(results.CheckOverrides, session.CheckOverride)
		if session.RetestOf != nil {
			results.RetestOf = append(results.RetestOf, *session.RetestOf)
		}
		for _, check := range session.Checks {
			if !slices.ContainsFunc(results.Checks, func(c record.Check) bool { return c.Run == check.Run }) {
				results.Checks = append(results.Checks, check)
			}
		}
	}
	r.job.describe(&results)
	if r.verdict == nil {
		results.Reasons = []string{"the run has not reached its verdict: " + cmp.Or(r.progress.Cause, "its records end while it is "+string(r.progress.State))}
	} else {
		results.Verdict, results.Reasons, results.Unconfirmed = r.verdict.Outcome, r.verdict.Reasons, r.verdict.Unconfirmed
	}
	if results.Assessment != nil {
		// The plan alone knows nothing of the bench, or of a run that was stopped.
		results.Assessment.Verdict = record.Verdict{Outcome: results.Verdict, Reasons: results.Reasons, Unconfirmed: results.Unconfirmed}
	}
	return results
}

// Job returns what the run is for. The run must have started.
func (r *Run) Job() record.Job { return r.start.Start.Job }

// Lab returns the bench as it was last recorded. The run must have started.
func (r *Run) Lab() *lab.Lab { return &r.bench.Lab }

func appendNew(list []string, text string) []string {
	if text == "" || slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

func (j *campaignJob) describe(results *Results) {
	results.Assessment = new(j.plan.Assess())
	results.Unconfirmed = j.qualify(results.Assessment.Verdict).Unconfirmed
	for _, result := range j.results {
		row := TestResult{Test: result.Test, Status: result.Status, Reason: result.Reason, Unconfirmed: result.Unconfirmed, Points: result.Points}
		row.Missing = strings.Contains(result.Reason, lacking)
		if m := result.Measurement; m != nil {
			row.Findings = m.Findings
			results.Assessment.Notices = noteUnscanned(results.Assessment.Notices, result)
			if result.Status != record.StatusInvalid {
				row.SAR1g, row.SAR10g, row.Reported1g, row.Reported10g = m.SAR1g, m.SAR10g, result.Reported1g, result.Reported10g
				row.Screening, row.Interval1g, row.Interval10g = m.Screening, m.Interval1g, m.Interval10g
			}
		}
		results.Tests = append(results.Tests, row)
	}
}

// noteUnscanned adds that the probe could not cover the device in a position, which a pass must not hide.
func noteUnscanned(notices []string, result record.Result) []string {
	for _, f := range result.Measurement.Findings {
		if f.Code == "area-clipped" {
			notices = appendNew(slices.Clip(notices), result.Test.Position+": "+f.Text)
		}
	}
	return notices
}
