package terminal

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"sard/internal/base/group"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/internal/view/report"
	"sard/postproc"
	"sard/record"
)

// These keep a long campaign's detail in the report, and its verdict on the screen.
const maxNotes, maxRows, maxScans = 12, 24, 100

// PrintResults writes a run's tests and verdict. dir is its folder, or empty.
func PrintResults(w io.Writer, results *postproc.Results, dir string) error {
	p := NewPrintout(w)
	p.tests(slices.DeleteFunc(slices.Clone(results.Tests), func(t postproc.TestResult) bool { return t.Missing }))
	p.missing(results.Tests)
	var checks []string
	for _, check := range results.Checks {
		checks = append(checks, fmt.Sprintf("at %g MHz: %s", check.FreqMHz, check.Reason))
	}
	p.List("System checks:", checks)
	var notices []string
	if a := results.Assessment; a != nil {
		p.highest(a.Highest)
		p.List("Other assessments:", Shortened(otherAssessments(a)))
		notices = a.Notices
	}
	p.Remarks(Shortened(notices), results.Unconfirmed)
	p.List("Measured with no current system check, for this reason:", results.CheckOverrides)
	p.revisions(results.Revisions)
	p.Paragraph("Verdict: %s%s, in %s of bench time",
		strings.ToUpper(string(results.Verdict)), Marks(results), benchTime(results.BenchSeconds))
	p.List("", Shortened(results.Reasons))
	if dir != "" {
		p.Hang("Report: ", unbroken(filepath.Join(dir, report.PageName)))
	}
	return p.Flush()
}

// Marks says, after a verdict, that it is simulated, from a screening, or partial.
func Marks(results *postproc.Results) (text string) {
	if results.Simulated {
		text += " (simulated)"
	}
	if results.Screening {
		text += " (screening)"
	}
	return text + scopeMark(results.Scope)
}

func scopeMark(scope record.Scope) string {
	if scope == record.ScopePartial {
		return " (partial scope)"
	}
	return ""
}

// Shortened cuts a long list, and says how much is left out.
func Shortened(items []string) []string {
	if len(items) <= maxNotes {
		return items
	}
	return append(items[:maxNotes:maxNotes], fmt.Sprintf("and %d more", len(items)-maxNotes))
}

func threeFigures(sar float64) string { return fmt.Sprintf("%#.3g", sar) }

// tests gives each different reason a number, and lists them under the table.
func (p *Printout) tests(tests []postproc.TestResult) {
	rows := [][]string{{"Radio", "Position", "Channel", "MHz", "SAR 1 g", "10 g", "Reported 1 g", "10 g", "Status"}}
	var notes []string
	unlisted := map[record.Status]int{}
	scans := len(slices.DeleteFunc(slices.Clone(tests), func(t postproc.TestResult) bool { return !t.Status.HasValues() }))
	for _, t := range tests {
		unscanned := t.Status == record.StatusReduced || t.Status == record.StatusExcluded
		if len(tests) > maxRows && unscanned || scans > maxScans && t.Status.HasValues() {
			unlisted[t.Status]++
			continue
		}
		values, status := []string{"-", "-", "-", "-"}, string(t.Status)
		if t.Status.HasValues() || t.ServedBy != "" {
			values = []string{threeFigures(t.SAR1g), threeFigures(t.SAR10g), threeFigures(t.Reported1g), threeFigures(t.Reported10g)}
		}
		if !t.Status.HasValues() && t.Reason != "" {
			if !slices.Contains(notes, t.Reason) {
				notes = append(notes, t.Reason)
			}
			status += fmt.Sprintf("\u00a0[%d]", slices.Index(notes, t.Reason)+1)
		}
		if t.BelowDetection {
			status += ", upper bound"
		}
		if t.Repeat > 0 {
			status += fmt.Sprintf(", repeat %d", t.Repeat)
		}
		if t.Interval1g != nil {
			status += fmt.Sprintf(", 1 g within %#.3g to %#.3g", t.Interval1g[0], t.Interval1g[1])
		}
		names := []string{OneLine(t.Transmitter().Name()), OneLine(t.Position), fmt.Sprint(t.Channel), fmt.Sprint(t.FreqMHz)}
		rows = append(rows, slices.Concat(names, values, []string{status}))
	}
	if len(rows) > 1 {
		p.Table(p.narrowed(rows))
		p.Paragraph("SAR is in W/kg.")
	}
	for i, note := range notes {
		p.Hang(fmt.Sprintf("[%d] ", i+1), note)
	}
	if len(unlisted) > 0 {
		var scanned string
		if scans > maxScans {
			scanned = fmt.Sprintf("%d scanned, ", scans)
		}
		p.Hang("", fmt.Sprintf("Not listed: %s%d reduced and %d excluded tests. The report gives the reason for each.",
			scanned, unlisted[record.StatusReduced], unlisted[record.StatusExcluded]))
	}
}

// narrowed leaves out the frequency and the measured values on a narrow terminal, so that the names have room.
func (p *Printout) narrowed(rows [][]string) [][]string {
	const minFullWidth = 95
	for i := 0; i < len(rows) && p.width < minFullWidth; i++ {
		rows[i] = slices.Delete(rows[i], 3, 6)
	}
	return rows
}

// revisions lists what each amendment changed, and the results that it set aside.
func (p *Printout) revisions(revisions []record.Revision) {
	for _, r := range revisions {
		var lines []string
		for _, old := range r.Replaced {
			line := "set aside: " + old.Name()
			if old.LimitWKg > 0 {
				line += fmt.Sprintf(", at %s W/kg", threeFigures(old.ReportedWKg))
			}
			if old.OverLimit {
				lines = slices.Insert(lines, 0, line+", OVER THE LIMIT")
			} else {
				lines = append(lines, line)
			}
		}
		for _, other := range r.Others {
			lines = append(lines, other.Caution())
		}
		p.Paragraph("Revision %d, of run %s (%s): %s", r.Number, r.Of.Run, r.Was, r.Reason)
		p.List("", slices.Concat(Shortened(lines), Shortened(r.Changes)))
	}
}

// missing gives one line to each radio and position.
func (p *Printout) missing(tests []postproc.TestResult) {
	var groups, lines []string
	for _, t := range tests {
		if !t.Missing {
			continue
		}
		group := OneLine(t.Transmitter().Name()) + ", " + t.Position
		if !slices.Contains(groups, group) {
			groups, lines = append(groups, group), append(lines, group+": channel")
		}
		lines[slices.Index(groups, group)] += fmt.Sprint(" ", t.Channel)
	}
	p.List("Missing, since the source run did not measure them; `sard retest` does:", lines)
}

func (p *Printout) highest(highest []plan.Highest) {
	rows := [][]string{{"Highest", "Exposure", "Reported", "Limit"}}
	if len(highest) > maxRows {
		var tops []plan.Highest
		for _, alike := range group.By(highest, func(h plan.Highest) campaign.Exposure { return h.Exposure }) {
			tops = append(tops, slices.MaxFunc(alike, func(a, b plan.Highest) int { return cmp.Compare(a.Reported, b.Reported) }))
		}
		highest = tops
	}
	for _, h := range highest {
		name := record.Transmitter{Radio: h.Radio, Antenna: h.Antenna}.Name()
		rows = append(rows, []string{OneLine(name), string(h.Exposure), threeFigures(h.Reported), fmt.Sprintf("%g (%d g)", h.Limit, h.MassG)})
	}
	if len(highest) > 0 {
		p.Table(rows)
	}
}

// otherAssessments leaves out the sums that are not met, which are among the verdict's reasons.
func otherAssessments(a *plan.Assessment) (lines []string) {
	met := slices.DeleteFunc(slices.Clone(a.Simultaneous), func(s plan.Sum) bool { return s.Status != plan.SumMet || s.Limit == 0 })
	if len(met) > 0 {
		top := slices.MaxFunc(met, func(a, b plan.Sum) int { return cmp.Compare(a.SAR/a.Limit, b.SAR/b.Limit) })
		lines = append(lines, fmt.Sprintf("%s at once, %s: %s",
			strings.Join(top.Radios, " + "), cmp.Or(top.Position, string(top.Exposure)), top.Reason))
	}
	for _, d := range a.Densities {
		if d.Met {
			lines = append(lines, fmt.Sprintf("%s, %s: %s", d.Transmitter().Name(), d.Exposure, d.Reason))
		}
	}
	for _, v := range a.TimeAveraging {
		if v.Status == plan.SumMet {
			lines = append(lines, fmt.Sprintf("time averaging, %q: %s", v.Sequence, v.Reason))
		}
	}
	for _, mpe := range a.MPE {
		lines = append(lines, mpe.Radio+": "+mpe.Reason)
	}
	if a.Module != nil {
		lines = append(lines, fmt.Sprintf("module, %s: %s", a.Module.Class, a.Module.Reason))
	}
	return lines
}
