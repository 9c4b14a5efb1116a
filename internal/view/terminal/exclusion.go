package terminal

import (
	"fmt"
	"io"
	"slices"

	"sard/internal/base/quantity"
	"sard/internal/view/exhibit"
)

// PrintExclusions writes the answer for each radio and rule set.
func PrintExclusions(w io.Writer, e *exhibit.Exclusions) error {
	p := NewPrintout(w)
	summary := [][]string{{"Excluded?"}}
	for _, c := range e.Case.Conditions {
		summary[0] = append(summary[0], string(c.Rules))
	}
	for results := range slices.Chunk(e.Results, len(e.Case.Conditions)) {
		var rows [][]string
		answers := []string{results[0].Label()}
		for _, r := range results {
			rows, answers = append(rows, []string{string(r.Rules), r.Word(), r.Reason}), append(answers, shortAnswer(r.Applies, r.Excluded))
		}
		p.Paragraph("%s", describeRadio(results[0].Radio))
		p.Columns("  ", rows)
		summary = append(summary, answers)
	}
	if len(e.Together) > 0 {
		var rows [][]string
		answers := []string{"At the same time"}
		for _, s := range e.Together {
			rows, answers = append(rows, []string{string(s.Rules), s.Word(), s.Reason}), append(answers, shortAnswer(true, s.Excluded))
		}
		p.Paragraph("At the same time, each radio on its worst channel")
		p.Columns("  ", rows)
		summary = append(summary, answers)
	}
	p.Remarks(e.Remarks())
	if len(e.Case.Radios) > 1 && len(e.Case.Conditions) > 1 {
		p.Table(summary)
	}
	p.Paragraph("%s", e.Conclusion())
	return p.Flush()
}

func shortAnswer(applies, excluded bool) string {
	switch {
	case !applies:
		return "n/a"
	case excluded:
		return "yes"
	}
	return "NO"
}

// PrintMPE writes each radio's share of the power density limit.
func PrintMPE(w io.Writer, m *exhibit.MPE) error {
	p := NewPrintout(w)
	summary := [][]string{{"Radio", "Share of the limit", "Limit reached at", "Most gain (dBi)"}}
	for _, r := range m.Results {
		p.Paragraph("%s", describeRadio(r.Radio))
		p.Hang("  ", r.Reason)
		summary = append(summary, []string{r.Label(), quantity.Format(r.Ratio), quantity.Format(r.LimitReachedMM/10) + " cm", r.AllowedGain()})
	}
	p.Table(summary)
	p.Hang("", "The most gain is at the radio's distance or, if that is greater, at the least distance below.")
	p.Remarks(m.Remarks())
	p.Paragraph("%s", m.Conclusion())
	return p.Flush()
}

// describeRadio gives the figures that a radio is judged on.
func describeRadio(r exhibit.Radio) string {
	power := quantity.Format(r.AverageMW()) + " mW"
	if r.DutyCycle < 1 {
		power += fmt.Sprintf(" (%s mW at %s %%)", quantity.Format(r.TuneUpMW), quantity.Format(100*r.DutyCycle))
	}
	return fmt.Sprintf("%s: %s, %g dBi, at %g mm", r.Label(), power, r.GainDBi, r.DistanceMM)
}
