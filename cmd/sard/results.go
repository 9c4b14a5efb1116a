package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"sard/internal/plan"
	"sard/postproc"
	"sard/record"
)

// These keep a long campaign's detail in the report, and its verdict on the screen.
const mostNotes, mostRows = 12, 24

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
		printHighest(&text, a.Highest)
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
	unlisted := map[record.Status]int{}
	for _, t := range tests {
		if len(tests) > mostRows && (t.Status == record.StatusReduced || t.Status == record.StatusExcluded) {
			unlisted[t.Status]++
			continue
		}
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
	if len(unlisted) > 0 {
		fmt.Fprintf(w, "Not listed: %d reduced and %d excluded tests. The report gives the reason for each.\n",
			unlisted[record.StatusReduced], unlisted[record.StatusExcluded])
	}
	for i, note := range notes[:min(len(notes), mostNotes)] {
		fmt.Fprintf(w, "[%d] %s\n", i+1, note)
	}
	if len(notes) > mostNotes {
		fmt.Fprintln(w, "The report has the other reasons.")
	}
	fmt.Fprintln(w)
}

func printHighest(w io.Writer, highest []plan.Highest) {
	if len(highest) == 0 {
		return
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "Highest\tExposure\tReported\tLimit")
	for _, h := range highest {
		fmt.Fprintf(table, "%s\t%s\t%#.3g\t%g (%d g)\n", oneLine(h.Radio), h.Exposure, h.Reported, h.Limit, h.MassG)
	}
	_ = table.Flush() // it writes to memory
	fmt.Fprintln(w)
}
