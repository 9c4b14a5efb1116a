package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"sard/internal/plan"
)

// writeColumns aligns lines of tab-separated cells.
func writeColumns(w io.Writer, lines []string) error {
	tw := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(tw, strings.Join(lines, "\n"))
	return tw.Flush()
}

// writeBullets prints a titled list without its repeats, unless it is empty.
func writeBullets(w io.Writer, title string, items []string) {
	for i, item := range items {
		if i == 0 {
			fmt.Fprintf(w, "\n%s:\n", title)
		}
		if !slices.Contains(items[:i], item) {
			fmt.Fprintln(w, "  -", item)
		}
	}
}

const unconfirmedTitle = "Not checked against the regulation's own text"

func fourFigures(x float64) string {
	if math.Abs(x) >= 1e4 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}

func hoursAndMinutes(seconds float64) string {
	minutes := int(math.Ceil(seconds / 60))
	if minutes < 60 {
		return fmt.Sprintf("%d min", minutes)
	}
	return fmt.Sprintf("%d h %02d min", minutes/60, minutes%60)
}

func (o *planOutput) writeText(w io.Writer, all bool) error {
	fmt.Fprintf(w, "%s: %s, %s, %s population\n", o.Device, o.Category, o.Rules, o.Population)
	for _, lines := range [][]string{o.positionLines(), o.testLines(all)} {
		if len(lines) > 1 {
			fmt.Fprintln(w)
			if err := writeColumns(w, lines); err != nil {
				return err
			}
		}
	}
	var others []string
	for _, s := range o.Simultaneous {
		others = append(others, fmt.Sprintf("%s: %s", strings.TrimSpace(strings.Join(s.Radios, " + ")+" "+bracket(string(s.Exposure)+" "+s.Position)), s.Reason))
	}
	for _, m := range o.MPE {
		others = append(others, m.Radio+": "+m.Reason)
	}
	if o.WholeBody != nil {
		others = append(others, o.WholeBody.Reason)
	}
	writeBullets(w, "Other assessments", others)
	writeBullets(w, "Notices", o.Notices)
	writeBullets(w, unconfirmedTitle, o.Verdict.Unconfirmed)
	writeBullets(w, "In the way of a pass", o.Verdict.Reasons)
	if o.Left.MostTests == 0 {
		fmt.Fprintf(w, "\nNo test needs a scan. Verdict: %s\n", o.Verdict.Outcome)
		return nil
	}
	fmt.Fprintf(w, "\n%d to %d tests to scan: %s to %s on bench %s with strategy %s.\n", o.Left.LeastTests, o.Left.MostTests,
		hoursAndMinutes(o.Left.LeastSeconds), hoursAndMinutes(o.Left.MostSeconds), o.Bench, o.Strategy)
	fmt.Fprintln(w, "Operator waits, retests, volume scans and coupling tests come on top.")
	return nil
}

func bracket(text string) string {
	if text = strings.TrimSpace(text); text != "" {
		return "(" + text + ")"
	}
	return ""
}

func (o *planOutput) positionLines() []string {
	lines := []string{"Position\tExposure\tPhantom\tmm\tLimit\tGround"}
	for _, p := range o.Positions {
		lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%g\t%g W/kg, %d g\t%s", p.Position, p.Exposure, p.Phantom, p.SeparationMM, p.Limit.SAR, p.Limit.MassG, p.Clause))
	}
	return lines
}

// testLines puts on one line the tests of a mode and position that share their status and reason,
// and gives the same reason for the same channels only once, unless all is set.
func (o *planOutput) testLines(all bool) []string {
	lines := []string{"Radio\tPosition\tChannels\tStatus\tReason"}
	said := map[[3]string]string{}
	for rest := o.Tests; len(rest) > 0; {
		t := rest[0]
		n := slices.IndexFunc(rest, func(r plan.Row) bool { return r.Radio != t.Radio || r.Mode != t.Mode || r.Position != t.Position })
		if n < 0 {
			n = len(rest)
		}
		for i, t := range rest[:n] {
			alike := func(r plan.Row) bool {
				return r.Status == t.Status && r.Reason == t.Reason && (!all || r.Test == t.Test)
			}
			if slices.ContainsFunc(rest[:i], alike) {
				continue
			}
			var channels []string
			for _, r := range rest[i:n] {
				if alike(r) {
					channels = append(channels, strconv.Itoa(r.Channel))
				}
			}
			radio, numbers, reason := strings.TrimSpace(t.Radio+" "+t.Mode), strings.Join(channels, ", "), t.Reason
			if key := [3]string{radio, numbers, reason}; said[key] != "" && !all {
				reason = "as for " + said[key]
			} else {
				said[key] = t.Position
			}
			lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%s\t%s", radio, t.Position, numbers, t.Status, reason))
		}
		rest = rest[n:]
	}
	return lines
}
