package report

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"sard/internal/input/phantom"
	"sard/internal/plan"
	"sard/record"
)

// summary is the first page.
type summary struct {
	// Kind is the name of the document.
	Kind  string
	Facts table
	// Scope qualifies the verdict, and Statement says what it means.
	Scope, Statement string
	Reasons          []string
	// Cautions are what a reader must know before relying on the verdict.
	Cautions table
	Board    board
}

// maxOnFirstPage of each list are shown there, and the rest in the first section.
const maxOnFirstPage = 4

func shortened(items []string) []string {
	var short []string
	for i, item := range items {
		if i == maxOnFirstPage && len(items) > i+1 {
			return append(short, fmt.Sprintf("and %d more, in section 1", len(items)-i))
		}
		short = append(short, plain(item))
	}
	return short
}

func (d *document) summary() summary {
	s := summary{Kind: "SAR test report", Reasons: shortened(d.Reasons), Cautions: d.cautions()}
	switch {
	case d.job.Dipole != nil:
		s.Kind, s.Statement = "SAR system check", "The check gave no valid result, so it does not vouch for the bench."
		if len(d.Checks) > 0 && d.Checks[0].SAR1g > 0 {
			s.Statement, s.Reasons = plain(d.Checks[0].Reason), nil
		}
	case d.job.Meter != nil:
		s.Kind, s.Statement = "Single-point SAR readings", join(" ", pointStatistics(d.PointSAR), "Readings at one point cannot show compliance.")
	default:
		s.Facts.fact("Report", d.number())
		d.addIdentity(&s.Facts)
		s.Facts.fact("Rules", d.rules())
		s.Facts.fact("Standards", d.mainStandards())
		s.Facts.fact("Tests", d.tally())
		if m := d.Assessment.Module; m != nil && d.Verdict == record.OutcomePass {
			s.Facts.fact("Class of hosts", string(m.Class))
		}
		s.Statement, s.Board = d.statement(), d.firstBoard()
		s.Scope = d.scope()
	}
	ended := d.Ended
	if n := len(d.attempts); n > 0 && len(d.Revisions) > 0 && d.attempts[n-1].Outcome != nil {
		ended = d.attempts[n-1].Outcome.Time // a later correction of the text is no day of testing
	}
	s.Facts.fact("Dates (UTC)",
		join(" to ", slices.Compact([]string{d.Started.UTC().Format(time.DateOnly), ended.UTC().Format(time.DateOnly)})...))
	s.Facts.fact("Ambient", d.ambientRange())
	s.Facts.factf("Run", "%s, %s", d.Run, d.benches())
	return s
}

// scope qualifies the verdict wherever it is shown.
func (d *document) scope() string { return when(d.Scope == record.ScopePartial, "partial scope") }

func (d *document) tally() string {
	counts := map[record.Status]int{}
	for _, r := range d.Assessment.Tests {
		counts[r.Status]++
	}
	var parts []string
	for _, status := range []record.Status{record.StatusMeasured, record.StatusEstimated, record.StatusReduced, record.StatusExcluded,
		record.StatusInvalid, plan.StatusPending, plan.StatusConditional} {
		parts = append(parts, when(counts[status] > 0, fmt.Sprintf("%d %s", counts[status], status)))
	}
	return join(", ", parts...)
}

func (d *document) statement() string {
	var finding string
	if all := d.Assessment.Highest; len(all) > 0 {
		h := slices.MaxFunc(all, func(a, b plan.Highest) int { return cmp.Compare(a.Reported/a.Limit, b.Reported/b.Limit) })
		finding = fmt.Sprintf("The worst reported SAR is %s W/kg (%d\u00a0g), against a limit of %g: %s.",
			sarAgainst(h.Reported, h.Limit), h.MassG, h.Limit, plain(h.Name()))
	}
	device := "The " + when(d.Simulated && len(d.attempts) > 0, "simulated ") + "device"
	switch d.Verdict {
	case record.OutcomePass:
		return device + " meets the limits" + when(d.Scope == record.ScopePartial, " in what the campaign covers") + ". " +
			cmp.Or(finding, "The rules call for no SAR measurement, and none was made.")
	case record.OutcomeFail:
		if slices.ContainsFunc(d.Assessment.TimeAveraging, func(a plan.Averaging) bool { return a.Status == plan.SumOver }) {
			return join(" ", device+" does not hold its mean SAR down over time.", finding)
		}
		return join(" ", device+" exceeds a limit.", finding)
	}
	return join(" ", "This run does not show compliance.", finding)
}

// waivers are the requirements that the campaign leaves out, each with its reason.
func (d *document) waivers() (texts []string) {
	for _, r := range cmp.Or(d.Assessment, &plan.Assessment{}).Requirements {
		if r.Waiver != "" {
			texts = append(texts, r.Text+". The reason given: "+r.Waiver)
		}
	}
	return texts
}

func (d *document) cautions() table {
	var t table
	t.fact("Alarm at the end", d.alarm.Advice())
	t.fact("Simulated", when(d.Simulated, "The bench and the fields are simulated. Nothing here is a measurement of a real device."))
	t.fact("Screening", when(d.Screening, "The scans do not follow the grid rules, so their values cannot show compliance."))
	if a := d.Assessment; a != nil && len(a.LeftOut) > 0 {
		var names []string
		for _, p := range a.LeftOut {
			names = append(names, p.Position)
		}
		t.factf("Left out", "The rules require %s: %s.", count(len(names), "more position"), join(", ", names...))
	}
	for _, text := range shortened(d.waivers()) {
		t.fact("Waived", text)
	}
	t.fact("No system check",
		when(d.CheckOverrides != nil, "The operator allowed tests with no current system check: "+join("; ", d.CheckOverrides...)+"."))
	var expired []string
	for _, r := range d.equipment().Rows {
		expired = append(expired, when(r.Alert, r.Cells[0].Text))
	}
	t.fact("Calibration expired", when(len(d.uses) > 0, join("; ", expired...)))
	if slices.ContainsFunc(d.phantomsUsed(d.lab), func(p phantom.Config) bool {
		return p.Shape == phantom.HeadLikeLeft || p.Shape == phantom.HeadLikeRight
	}) {
		t.fact("Head phantom", "It is a generated head-like shape, and not the SAM phantom.")
	}
	if s := d.Source; s != nil {
		t.factf("Reprocessed", "The readings of run %s were evaluated anew on %s.", s.Run, s.Reprocessed.UTC().Format(time.DateOnly))
	}
	d.addRevisionCautions(&t)
	if n := len(d.Unconfirmed); n > 0 {
		t.factf("Unconfirmed", "The verdict rests on %s not checked against the original text:", count(n, "rule"))
		for _, rule := range shortened(d.Unconfirmed) {
			t.fact("", "– "+rule)
		}
	}
	if a := d.Assessment; a != nil && len(a.Notices) > 0 {
		t.factf("Notices", "Section 1 has %s.", count(len(a.Notices), "notice"))
	}
	return t
}
