package terminal

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"sard/internal/base/group"
	"sard/internal/base/quantity"
	"sard/internal/plan"
	"sard/record"
)

// Plan is a campaign before its first test, with the work that it will take.
type Plan struct {
	Format   int             `json:"format"`
	Bench    string          `json:"bench"`
	Strategy record.Strategy `json:"strategy"`
	Left     record.Outlook  `json:"work"`
	plan.Assessment
	// Stretches say how long each placement is sure to run with nobody at the bench.
	Stretches []plan.Stretch `json:"stretches,omitempty"`
	// All lists every test, even of a large campaign.
	All bool `json:"-"`
}

// maxModesListed is the most transmitters whose tests are listed unasked.
const maxModesListed = 30

// Print writes the plan for people.
func (o *Plan) Print(w io.Writer) error {
	p := NewPrintout(w)
	p.Paragraph("%s (%s) under %s, %s", o.Device, o.Category, o.Rules.Title(), o.Population.Title())
	if len(o.Positions) > 0 {
		p.Table(positionRows(o.Positions))
	}
	if modes := group.By(o.Tests, plan.Row.Transmitter); o.All || len(modes) <= maxModesListed {
		o.printModes(p, modes)
	} else {
		p.Table(countRows(o.Tests))
		p.Paragraph("--all lists each of the %d tests with its reason.", len(o.Tests))
	}
	p.List("Other assessments:", o.otherAssessments())
	p.Remarks(o.Notices, o.Verdict.Unconfirmed)
	p.List("In the way of a pass, whatever is measured:", o.Obstacles)
	if o.Left.MostTests == 0 {
		outcome := strings.ToUpper(string(o.Verdict.Outcome)) + scopeMark(o.Verdict.Scope)
		if o.Verdict.Outcome != record.OutcomePass && len(o.Obstacles) == 0 && o.Strategy != record.StrategyScreen {
			outcome = "PASS" + scopeMark(o.Verdict.Scope) + ", if the power meter confirms the declared powers"
		}
		p.Paragraph("No test needs a scan. Verdict: %s", outcome)
		return p.Flush()
	}
	o.printStretches(p)
	p.Paragraph("Tests to scan: %s. Bench time: %s, on bench %s with strategy %s.",
		span(strconv.Itoa(o.Left.LeastTests), strconv.Itoa(o.Left.MostTests)),
		span(benchTime(o.Left.LeastSeconds), benchTime(o.Left.MostSeconds)), o.Bench, o.Strategy)
	p.Hang("", "Operator waits, retests, and the further scans that sums and modules may need come on top.")
	return p.Flush()
}

// printStretches is for a campaign that is long enough to be planned around the night.
func (o *Plan) printStretches(p *Printout) {
	const longS = 3600
	if !slices.ContainsFunc(o.Stretches, func(s plan.Stretch) bool { return s.Seconds >= longS }) {
		return
	}
	rows := [][]string{{"Placement, in order", "Tests set up by hand", "Then unattended, at least"}}
	for _, s := range o.Stretches {
		rows = append(rows, []string{OneLine(s.Placement.Position), strconv.Itoa(s.ByHand), benchTime(s.Seconds)})
	}
	p.Table(rows)
}

func joinEach[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, ", ")
}

func positionRows(positions []plan.Position) [][]string {
	rows := [][]string{{"Exposure", "mm", "Limit", "Ground", "Positions"}}
	for _, alike := range group.By(positions, func(p plan.Position) string { return fmt.Sprint(p.Exposure, p.SeparationMM, p.Clause) }) {
		p := alike[0]
		rows = append(rows, []string{string(p.Exposure), fmt.Sprint(p.SeparationMM), fmt.Sprintf("%g W/kg, %d g", p.Limit.SAR, p.Limit.MassG),
			p.Clause, joinEach(alike, func(p plan.Position) string { return unbroken(p.Position) })})
	}
	return rows
}

// countRows counts the tests of each radio and antenna by how they stand.
func countRows(tests []plan.Row) [][]string {
	statuses := []record.Status{plan.StatusPending, plan.StatusConditional, record.StatusReduced, record.StatusExcluded, record.StatusInvalid}
	rows := [][]string{{"Radio", "Antenna", "States", "Modes", "Required", "If needed", "Reduced", "Excluded", "Invalid"}}
	for _, own := range group.By(tests, func(t plan.Row) [2]string { return [2]string{t.Radio, t.Antenna} }) {
		counts := map[record.Status]int{}
		for _, t := range own {
			counts[t.Status]++
		}
		states, modes := group.By(own, func(t plan.Row) string { return t.State }), group.By(own, func(t plan.Row) string { return t.Mode })
		row := []string{OneLine(own[0].Radio), OneLine(cmp.Or(own[0].Antenna, "-")), strconv.Itoa(len(states)), strconv.Itoa(len(modes))}
		for _, status := range statuses {
			row = append(row, strconv.Itoa(counts[status]))
		}
		rows = append(rows, row)
	}
	return rows
}

func (o *Plan) printModes(p *Printout, modes [][]plan.Row) {
	powers := map[record.Transmitter][]plan.Power{}
	for _, power := range o.Powers {
		powers[power.Transmitter()] = append(powers[power.Transmitter()], power)
	}
	for _, tests := range modes {
		p.Paragraph("%s", describeMode(tests, powers[tests[0].Transmitter()]))
		printPlanned(p, tests)
	}
}

// describeMode gives the most power that a mode has on any channel.
func describeMode(tests []plan.Row, powers []plan.Power) string {
	t := tests[0]
	most := slices.MaxFunc(powers, func(a, b plan.Power) int { return cmp.Compare(a.AverageMW, b.AverageMW) })
	if most.Source == plan.PowerNone {
		return t.Transmitter().Name() + ": tested as it transmits"
	}
	text := fmt.Sprintf("%s: %s dBm at %s %% duty is %s mW", t.Transmitter().Name(),
		quantity.Format(most.TuneUpDBm), quantity.Format(100*most.MaxDutyCycle), quantity.Format(most.AverageMW))
	if slices.ContainsFunc(powers, func(p plan.Power) bool { return p.Source == plan.PowerUnknown }) &&
		slices.ContainsFunc(tests, func(t plan.Row) bool { return plannedAs[t.Status] != "" }) {
		text += ". The power meter will measure it, which may change the first channel."
	}
	return text
}

var plannedAs = map[record.Status]string{plan.StatusPending: "required", plan.StatusConditional: "if needed"}

// printPlanned lists together the positions in which a mode's channels fare alike.
func printPlanned(p *Printout, tests []plan.Row) {
	fate := func(t plan.Row) string { return string(t.Status) + t.Reason }
	channel := func(t plan.Row) string { return strconv.Itoa(t.Channel) }
	positions := group.By(tests, func(t plan.Row) string { return t.Position })
	for _, alike := range group.By(positions, func(rows []plan.Row) string { return joinEach(rows, channel) + joinEach(rows, fate) }) {
		p.Hang("  ", joinEach(alike, func(rows []plan.Row) string { return unbroken(rows[0].Position) }))
		var rows [][]string
		for _, channels := range group.By(alike[0], fate) {
			t := channels[0]
			rows = append(rows, []string{"ch " + joinEach(channels, channel), cmp.Or(plannedAs[t.Status], string(t.Status)), t.Reason})
		}
		// What is required comes first, and what is excluded last.
		slices.SortStableFunc(rows, func(a, b []string) int { return cmp.Compare(b[1], a[1]) })
		p.Columns("    ", rows)
	}
}

func (o *Plan) otherAssessments() (texts []string) {
	for _, sums := range group.By(o.Simultaneous, func(s plan.Sum) string { return fmt.Sprint(s.Radios, s.Reason) }) {
		subject := strings.Join(sums[0].Radios, " + ")
		if where := joinEach(sums, func(s plan.Sum) string { return cmp.Or(s.Position, string(s.Exposure)) }); where != "" {
			subject += " (" + where + ")"
		}
		texts = append(texts, subject+": "+sums[0].Reason)
	}
	for _, m := range o.MPE {
		texts = append(texts, m.Radio+": "+m.Reason)
	}
	for _, a := range o.TimeAveraging {
		texts = append(texts, fmt.Sprintf("time averaging, %q: %s", a.Sequence, a.Reason))
	}
	if o.WholeBody != nil {
		texts = append(texts, o.WholeBody.Reason)
	}
	return texts
}

// WriteJSON writes the plan for programs. It encodes the tests one by one, since there may be a hundred thousand.
func (o *Plan) WriteJSON(w io.Writer) error {
	encode := func(value any, prefix string) ([]byte, error) {
		var text bytes.Buffer
		encoder := json.NewEncoder(&text)
		encoder.SetIndent(prefix, "  ")
		encoder.SetEscapeHTML(false)
		err := encoder.Encode(value)
		return bytes.TrimSpace(text.Bytes()), err
	}
	const opening = "\n  \"tests\": ["
	frame := *o
	frame.Tests = []plan.Row{}
	text, err := encode(frame, "")
	before, after, _ := bytes.Cut(text, []byte(opening))
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%s%s", before, opening)
	for i := 0; i < len(o.Tests) && err == nil; i++ {
		text, err = encode(&o.Tests[i], "    ")
		if i > 0 {
			fmt.Fprint(out, ",")
		}
		fmt.Fprintf(out, "\n    %s", text)
	}
	fmt.Fprintf(out, "\n  %s\n", after)
	return cmp.Or(err, out.Flush())
}
