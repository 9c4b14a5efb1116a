package postproc

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"time"

	"sard/exposure"
	"sard/internal/lab"
	"sard/internal/plan"
	"sard/record"
)

// Results is results.json: what a run's records come to. SAR is in W/kg.
type Results struct {
	Format  int            `json:"format"`
	Verdict record.Outcome `json:"verdict"`
	// Scope is full, or partial where the campaign leaves out something that the rules require.
	Scope record.Scope `json:"scope,omitempty"`
	// Codes are fixed words for the kinds of reason.
	Codes []string `json:"codes,omitempty"`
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
	Identity Identity        `json:"identity,omitzero"`
	Bench    string          `json:"bench"`
	Run      string          `json:"run"`
	Strategy record.Strategy `json:"strategy"`
	Started  time.Time       `json:"started"`
	Ended    time.Time       `json:"ended"`
	// Records counts the run's records, and Hash is that of the last, which covers them all.
	Records int64          `json:"records"`
	Hash    string         `json:"hash"`
	Source  *record.Source `json:"source,omitempty"`
	// Part is set in one part of a shared campaign, and Parts in the run that is merged from them.
	Part  *record.Part        `json:"part,omitempty"`
	Parts []record.PartOrigin `json:"parts,omitempty"`
	// RetestOf lists the runs whose valid tests this one has taken over, oldest first.
	RetestOf []record.Origin `json:"retest_of,omitempty"`
	// Revisions are the amendments, each with the results that it set aside.
	Revisions []record.Revision `json:"revisions,omitempty"`
	// Notes are the comments, ambient conditions and photos that people have added.
	Notes []Note `json:"notes,omitempty"`
	// Method is that of the last decision: see record.Method.
	Method int `json:"method,omitempty"`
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

// Identity is what the campaign says of the device and its report, besides the title.
type Identity struct {
	Applicant    string `json:"applicant,omitempty"`
	Model        string `json:"model,omitempty"`
	Serial       string `json:"serial,omitempty"`
	ReportNumber string `json:"report_number,omitempty"`
}

// TestResult is one settled test. It has SAR values only if they are valid.
type TestResult struct {
	record.Test
	// Port is the antenna of a radio that has only one, and so none in its key. JSON has it as the antenna.
	Port        string        `json:"-"`
	Status      record.Status `json:"status"`
	Code        string        `json:"code,omitempty"`
	Reason      string        `json:"reason,omitempty"`
	Unconfirmed []string      `json:"unconfirmed,omitempty"`
	Points      int           `json:"points"`
	SAR1g       float64       `json:"sar_1g,omitempty"`
	SAR10g      float64       `json:"sar_10g,omitempty"`
	Reported1g  float64       `json:"reported_1g,omitempty"`
	Reported10g float64       `json:"reported_10g,omitempty"`
	// Above 6 GHz a test also has its 8 g SAR, and the absorbed power density in W/m².
	SAR8g           float64 `json:"sar_8g,omitempty"`
	APD4cm2         float64 `json:"apd_4cm2,omitempty"`
	ReportedAPD4cm2 float64 `json:"reported_apd_4cm2,omitempty"`
	// BelowDetection is set where the scan lay in the noise, and the SAR values are upper bounds.
	BelowDetection bool `json:"below_detection,omitempty"`
	// DriftScale is the factor in the values that makes up for a loss of power.
	DriftScale float64 `json:"drift_scale,omitempty"`
	// Screening results come with the 95 % intervals of SAR1g and SAR10g.
	Screening   bool             `json:"screening,omitempty"`
	Interval1g  *[2]float64      `json:"interval_1g,omitempty"`
	Interval10g *[2]float64      `json:"interval_10g,omitempty"`
	Findings    []record.Finding `json:"findings,omitempty"`
	// ServedBy is the position whose scan gave the values of a reduced test with the same set-up.
	ServedBy string `json:"served_by,omitempty"`
	// Swept is set if the area scan was, and RelaxedSteps if a zoom's steps rest on sard's estimate: see record.Measurement.
	Swept        bool `json:"swept,omitempty"`
	RelaxedSteps bool `json:"relaxed_steps,omitempty"`
	// Bench and Sample are those of a scan in a shared campaign.
	Bench  string `json:"bench,omitempty"`
	Sample string `json:"sample,omitempty"`
	// Missing marks a test that a reprocessed run needs and its source lacks.
	Missing bool `json:"missing,omitempty"`
}

// MarshalJSON gives every test its antenna.
func (t TestResult) MarshalJSON() ([]byte, error) {
	type plain TestResult
	t.Antenna = cmp.Or(t.Antenna, t.Port)
	return json.Marshal(plain(t))
}

// Results sums up the records so far. The run must have started.
func (r *Run) Results() Results {
	run, start := &r.past, r.past.Start.Start
	results := Results{
		Format: record.Format, Method: run.Method, Finished: run.Verdict != nil, Tests: []TestResult{},
		Simulated: run.Simulated, Screening: start.Strategy == record.StrategyScreen, BenchSeconds: math.Round(10*run.Last.BenchSeconds) / 10,
		Title: r.task.Title, Bench: run.Start.Bench, Run: run.Start.Run, Strategy: start.Strategy, Started: run.Start.Time, Ended: run.Last.Time,
		Records: run.Last.Seq, Hash: run.Last.Hash, Source: start.Source, Instruments: run.Session().Instruments,
		Uncertainty: r.Lab().Budget(), Notes: r.notes(), Part: start.Part, Parts: start.Parts,
	}
	for _, session := range run.Sessions {
		results.Versions = appendNew(results.Versions, session.Version)
		results.CheckOverrides = appendNew(results.CheckOverrides, session.CheckOverride)
		if session.RetestOf != nil {
			results.RetestOf = append(results.RetestOf, *session.RetestOf)
		}
		for _, i := range session.Instruments {
			if start.Parts != nil && !slices.Contains(results.Instruments, i) {
				results.Instruments = append(slices.Clip(results.Instruments), i)
			}
		}
		for _, check := range session.Checks {
			if !slices.ContainsFunc(results.Checks, func(c record.Check) bool { return c.Run == check.Run }) {
				results.Checks = append(results.Checks, check)
			}
		}
	}
	r.job.describe(&results)
	why := cmp.Or(run.Progress.Cause, "its records end while it is "+string(run.Progress.State))
	verdict := *cmp.Or(run.Verdict, &record.Verdict{
		Outcome: record.OutcomeIncomplete, Reasons: []string{"the run has not reached its verdict: " + why}, Unconfirmed: results.Unconfirmed,
	})
	results.Scope = cmp.Or(verdict.Scope, results.Scope)
	results.Verdict, results.Codes, results.Reasons, results.Unconfirmed = verdict.Outcome, verdict.Codes, verdict.Reasons, verdict.Unconfirmed
	if results.Assessment != nil {
		// The plan alone knows nothing of the bench, or of a run that was stopped.
		results.Assessment.Verdict = verdict
	}
	return results
}

func appendNew(list []string, text string) []string {
	if text == "" || slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

// ports has the antenna of each radio whose tests name none.
func (j *campaignJob) ports() map[string]string {
	ports := map[string]string{}
	for i := range j.campaign.Radios {
		if radio := &j.campaign.Radios[i]; !radio.NamesAntennas() {
			ports[radio.Name] = radio.Antenna
		}
	}
	return ports
}

func (j *campaignJob) describe(results *Results) {
	a := j.plan.Assess()
	today := j.qualify(a.Verdict)
	results.Assessment, results.Scope, results.Unconfirmed = &a, today.Scope, today.Unconfirmed
	if results.Parts != nil {
		results.Uncertainty = (*lab.Budget)(j.budget())
	}
	device := &j.campaign.Device
	results.Revisions, results.Identity = j.revisions, Identity{device.Applicant, device.Model, device.Serial, j.campaign.ReportNumber}
	if was := j.run.past.Verdict; was != nil && was.Outcome != today.Outcome {
		a.Notices = append(a.Notices, fmt.Sprintf("the verdict is the one recorded; by today's rules, which the tables follow, "+
			"it would be %s, and `sard reprocess` makes that one", today.Outcome))
	}
	if penalty := j.uncertaintyPenalty(); penalty > 1 {
		a.Notices = append(a.Notices, fmt.Sprintf("the bench's expanded uncertainty is over %d %%, so a pass needs %.3f times the SAR "+
			"to be within the limit (an unconfirmed rule)", maxExpandedPercent, penalty))
	}
	a.Notices = append(a.Notices, j.steps.notices()...)
	missing, served := map[record.Test]bool{}, map[record.Test]*plan.Row{}
	for i, row := range a.Tests {
		if row.ServedBy != "" {
			served[row.Test] = &a.Tests[i]
		}
		if row.Code == codeMissing {
			missing[row.Test] = true
		}
	}
	ports := j.ports()
	for result := range j.results {
		row := TestResult{
			Test: result.Test, Status: result.Status, Code: result.Code, Reason: result.Reason, Unconfirmed: result.Unconfirmed,
			Port: ports[result.Test.Radio], Points: j.points[result.Test],
			Missing: missing[result.Test] && result.Status == record.StatusInvalid,
		}
		m := cmp.Or(result.Measurement, &record.Measurement{})
		row.Findings, row.Swept, row.RelaxedSteps = m.Findings, m.Swept != nil, m.RelaxedSteps
		if part := j.shared.partOf[result.Test]; part != nil && result.Measurement != nil {
			row.Bench, row.Sample = part.Bench, part.Sample
		}
		if fill, err := j.run.past.Bench.LiquidAt(result.Test.FreqMHz); err == nil && result.Status.HasValues() &&
			fill.Measured.IsZero() && j.run.past.Bench.Simulator == nil {
			a.Notices = appendNew(a.Notices, "the bench file does not say when "+fill.Name+" was measured, so its age was not checked")
		}
		if slices.Contains(result.Unconfirmed, unconfirmedHighCorrection) {
			a.Notices = appendNew(a.Notices, "a liquid above 3 GHz was over 5 % off target, and was corrected for; "+
				"the FCC may allow that only up to 3 GHz (unconfirmed), so adjust the liquid or ask before filing")
		}
		for _, f := range m.Findings {
			row.Missing = row.Missing || f.Code == codeMissing
			if f.Code == "area-clipped" { // a pass must not hide that the probe could not cover the device
				a.Notices = appendNew(a.Notices, result.Test.Position+": "+f.Text)
			}
		}
		if result.Status.HasValues() {
			row.SAR1g, row.SAR10g, row.Reported1g, row.Reported10g = m.SAR1g, m.SAR10g, result.Reported1g, result.Reported10g
			row.SAR8g, row.APD4cm2, row.ReportedAPD4cm2 = m.SAR8g, exposure.AbsorbedDensity(m.SAR8g), result.ReportedAPD4cm2
			row.Screening, row.Interval1g, row.Interval10g = m.Screening, m.Interval1g, m.Interval10g
			row.BelowDetection, row.DriftScale = m.BelowDetection, m.DriftScale
		}
		if s := served[result.Test]; s != nil && result.Code == s.Code {
			row.SAR1g, row.SAR10g, row.Reported1g, row.Reported10g = s.SAR1g, s.SAR10g, s.Reported1g, s.Reported10g
			row.SAR8g, row.APD4cm2, row.ReportedAPD4cm2 = s.SAR8g, exposure.AbsorbedDensity(s.SAR8g), s.ReportedAPD4cm2
			row.ServedBy, row.BelowDetection = s.ServedBy, s.BelowDetection
		}
		results.Tests = append(results.Tests, row)
	}
}
