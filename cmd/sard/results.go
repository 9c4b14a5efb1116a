package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"sard/postproc"
	"sard/record"
)

// mostNotes keeps a long campaign's reasons in the report, and its verdict on the screen.
const mostNotes = 12

func printResults(w io.Writer, results *postproc.Results, dir string, asJSON bool) error {
	if asJSON {
		return writeJSON(w, results)
	}
	var text strings.Builder
	printTests(&text, results.Tests)
	for _, check := range results.Checks {
		fmt.Fprintf(&text, "System check at %g MHz: %s\n", check.FreqMHz, check.Reason)
	}
	if a := results.Assessment; a != nil {
		for _, h := range a.Highest {
			fmt.Fprintf(&text, "Highest %s SAR of %s: %.3g W/kg (%d g) against a limit of %g\n", h.Exposure, oneLine(h.Radio), h.Reported, h.MassG, h.Limit)
		}
		var leftOut []string
		for _, position := range a.LeftOut {
			leftOut = append(leftOut, position.Position)
		}
		if len(leftOut) > 0 {
			fmt.Fprintf(&text, "Required positions that the campaign leaves out: %s\n", strings.Join(leftOut, ", "))
		}
		printList(&text, "Notices:", a.Notices)
	}
	printList(&text, "The verdict rests on rules that are unconfirmed:", results.Unconfirmed)
	printList(&text, "Measured with no current system check, for this reason:", results.CheckOverrides)
	fmt.Fprintf(&text, "\nVerdict: %s%s, in %s of bench time\n", strings.ToUpper(string(results.Verdict)), marks(results), benchTime(results.BenchSeconds))
	printList(&text, "", results.Reasons)
	if dir != "" {
		fmt.Fprintf(&text, "Report: %s\n", filepath.Join(dir, "report.html"))
	}
	_, err := io.WriteString(w, printable(text.String()))
	return err
}

func marks(results *postproc.Results) (text string) {
	if results.Simulated {
		text += " (simulated)"
	}
	if results.Screening {
		text += " (screening)"
	}
	return text
}

func printList(w io.Writer, heading string, items []string) {
	if len(items) > 0 && heading != "" {
		fmt.Fprintln(w, heading)
	}
	for i, item := range items {
		if i == mostNotes {
			fmt.Fprintf(w, "  and %d more, in the report\n", len(items)-i)
			return
		}
		fmt.Fprintln(w, "  -", item)
	}
}

// printTests gives each different reason a number, and lists them under the table.
func printTests(w io.Writer, tests []postproc.TestResult) {
	if len(tests) == 0 {
		return
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Radio\tPosition\tChannel\tMHz\tSAR 1 g\t10 g\tReported 1 g\t10 g\tStatus")
	var notes []string
	for _, t := range tests {
		values, status := "-\t-\t-\t-", string(t.Status)
		if t.Status == record.StatusMeasured || t.Status == record.StatusEstimated {
			values = fmt.Sprintf("%#.3g\t%#.3g\t%#.3g\t%#.3g", t.SAR1g, t.SAR10g, t.Reported1g, t.Reported10g)
		} else if t.Reason != "" {
			if !slices.Contains(notes, t.Reason) {
				notes = append(notes, t.Reason)
			}
			if n := slices.Index(notes, t.Reason); n < mostNotes {
				status += fmt.Sprintf(" [%d]", n+1)
			}
		}
		if t.Repeat > 0 {
			status += fmt.Sprintf(", repeat %d", t.Repeat)
		}
		if t.Interval1g != nil {
			status += fmt.Sprintf(", 1 g within %#.3g to %#.3g", t.Interval1g[0], t.Interval1g[1])
		}
		fmt.Fprintf(table, "%s\t%s\t%d\t%g\t%s\t%s\n", oneLine(t.Radio+" "+t.Mode), oneLine(t.Position), t.Channel, t.FreqMHz, values, status)
	}
	_ = table.Flush() // it writes to memory
	fmt.Fprintln(w, "\nSAR is in W/kg.")
	for i, note := range notes[:min(len(notes), mostNotes)] {
		fmt.Fprintf(w, "[%d] %s\n", i+1, note)
	}
	if len(notes) > mostNotes {
		fmt.Fprintln(w, "The report has the other reasons.")
	}
	fmt.Fprintln(w)
}
