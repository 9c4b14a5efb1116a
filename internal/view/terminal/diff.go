package terminal

import (
	"fmt"
	"io"

	"sard/internal/view/diff"
)

// PrintDiff writes the tests that differ between two runs, or all of them.
func PrintDiff(w io.Writer, d diff.Diff, all bool) error {
	p := NewPrintout(w)
	var runs [][]string
	for i, run := range d.Runs {
		verdict := string(run.Verdict) + scopeMark(run.Scope)
		if run.Simulated {
			verdict += " (simulated)"
		}
		runs = append(runs, []string{"AB"[i : i+1], run.Run, verdict, OneLine(run.Title)})
	}
	p.Table(runs)
	rows, differing := [][]string{{"Test", "A", "B", "Change", ""}}, 0
	for _, t := range d.Tests {
		change, mark := "-", ""
		if t.ChangePercent != nil {
			change = fmt.Sprintf("%+.1f %%", *t.ChangePercent)
		}
		if t.Differs {
			differing, mark = differing+1, "differs"
		}
		if t.Differs || all {
			rows = append(rows, []string{OneLine(t.Name()), sideText(t.Sides[0]), sideText(t.Sides[1]), change, mark})
		}
	}
	if len(rows) > 1 {
		p.Table(rows)
		p.Paragraph("Values are reported SAR in W/kg, over 1 g and 10 g.")
	}
	p.Paragraph("Tests that differ: %d of %d, with a tolerance of %g %% and %g W/kg.", differing, len(d.Tests), d.TolerancePercent, d.FloorWKg)
	for _, s := range d.Studies {
		if s.Differs {
			p.Hang("", fmt.Sprintf("Differs: %s, %s against %s.", OneLine(s.Name), studyText(s.WKg[1]), studyText(s.WKg[0])))
		}
	}
	if a, b := d.Runs[0], d.Runs[1]; a.Verdict != b.Verdict || a.Scope != b.Scope {
		p.Hang("", "The verdicts differ.")
	}
	return p.Flush()
}

func studyText(wKg *float64) string {
	if wKg == nil {
		return "absent"
	}
	return threeFigures(*wKg) + " W/kg"
}

func sideText(s *diff.Side) string {
	switch {
	case s == nil:
		return "absent"
	case s.HasValues:
		return unbroken(threeFigures(s.Reported1g) + " / " + threeFigures(s.Reported10g))
	}
	return string(s.Status)
}
