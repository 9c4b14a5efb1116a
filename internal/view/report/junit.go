package report

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"sard/internal/plan"
	"sard/record"
)

type junitCounts struct {
	Name     string `xml:"name,attr"`
	Tests    int    `xml:"tests,attr"`
	Failures int    `xml:"failures,attr"`
	Errors   int    `xml:"errors,attr"`
	Skipped  int    `xml:"skipped,attr"`
}

type junitReport struct {
	XMLName xml.Name `xml:"testsuites"`
	junitCounts
	Suites []*junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	junitCounts
	Timestamp  string          `xml:"timestamp,attr"`
	Properties []junitProperty `xml:"properties>property"`
	Cases      []junitCase     `xml:"testcase"`
}

type junitProperty struct {
	Name  string `xml:"name,attr"`
	Value string `xml:"value,attr"`
}

// junitCase is a failure when a limit is exceeded, and an error when compliance is not shown.
type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	Seconds string        `xml:"time,attr,omitempty"`
	Failure *junitMessage `xml:"failure"`
	Error   *junitMessage `xml:"error"`
	Skipped *junitMessage `xml:"skipped"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitMessage struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

func message(lines ...string) *junitMessage {
	for i, line := range lines {
		lines[i] = plain(line)
	}
	return &junitMessage{lines[0], join("\n", lines...)}
}

func (c *junitCounts) count(test junitCase) {
	c.Tests++
	switch {
	case test.Failure != nil:
		c.Failures++
	case test.Error != nil:
		c.Errors++
	case test.Skipped != nil:
		c.Skipped++
	}
}

func (d *document) writeJUnit(w io.Writer) error {
	// CI tools match cases between runs by class and name, so those leave out the marks.
	marks := strings.Join(d.marks(), " ")
	report := junitReport{junitCounts: junitCounts{Name: plain(join(" ", d.Title, marks))}}
	add := func(class string, test junitCase) {
		test.Class, test.Name = plain(class), plain(test.Name)
		name := join(" ", test.Class, marks)
		i := slices.IndexFunc(report.Suites, func(s *junitSuite) bool { return s.Name == name })
		if i < 0 {
			i, report.Suites = len(report.Suites), append(report.Suites, &junitSuite{
				junitCounts: junitCounts{Name: name}, Timestamp: d.Started.UTC().Format("2006-01-02T15:04:05"),
				Properties: []junitProperty{{"run", plain(d.Run)}, {"hash", plain(d.Hash)},
					{"simulated", fmt.Sprint(d.Simulated)}, {"screening", fmt.Sprint(d.Screening)}},
			})
		}
		report.count(test)
		report.Suites[i].count(test)
		report.Suites[i].Cases = append(report.Suites[i].Cases, test)
	}
	add(d.Title, d.verdictCase())
	if a := d.Assessment; a != nil {
		for _, p := range a.LeftOut {
			add(d.Title, junitCase{Name: "required position " + p.Position, Skipped: message("the campaign leaves it out", p.Clause)})
		}
		for i, waiver := range d.waivers() {
			add(d.Title, junitCase{Name: fmt.Sprint("waived requirement ", i+1), Skipped: message(waiver)})
		}
		for _, r := range d.matrix() {
			add(r.Radio, d.testCase(r))
		}
		for _, v := range a.Densities {
			add(v.Radio, judgedCase(join(", ", string(v.Quantity), v.Antenna, string(v.Exposure)), v.Reason, !v.Met, false))
		}
		for _, m := range a.MPE {
			add(m.Radio, judgedCase("power density", m.Reason, m.Applies && !m.Compliant, !m.Applies))
		}
		for _, v := range a.TimeAveraging {
			add("time averaging", judgedCase(v.Sequence, v.Reason, v.Status == plan.SumOver, v.Status == plan.SumOpen))
		}
		seen := map[[2]string]int{} // groups may have several sums in one position
		for _, s := range a.Simultaneous {
			key := [2]string{together(s), join(", ", "simultaneous", string(s.Exposure), s.Position)}
			seen[key]++
			name := join(", ", key[1], when(seen[key] > 1, fmt.Sprint("choice ", seen[key])))
			add(key[0], judgedCase(name, s.Reason, s.Status == plan.SumOver, s.Status == plan.SumOpen))
		}
	}
	data, err := xml.MarshalIndent(report, "", "  ")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, data)
	return err
}

// verdictCase is there in every run, so that one with no failed test still cannot look like a pass.
func (d *document) verdictCase() junitCase {
	s := d.summary()
	c := junitCase{Name: "verdict", Output: join("\n", s.Statement, s.Scope)}
	for _, r := range s.Cautions.Rows {
		c.Output += "\n" + join(": ", r.Cells[0].Text, r.Cells[1].Text)
	}
	why := message(append([]string{join(": ", string(d.Verdict), cmp.Or(d.Reasons...))}, d.Reasons[min(1, len(d.Reasons)):]...)...)
	switch d.Verdict {
	case record.OutcomePass:
	case record.OutcomeFail:
		c.Failure = why
	default:
		c.Error = why
	}
	return c
}

func judgedCase(name, reason string, over, open bool) junitCase {
	c := junitCase{Name: name}
	switch {
	case over:
		c.Failure = message(reason)
	case open:
		c.Error = message(reason)
	default:
		c.Output = plain(reason)
	}
	return c
}

func (d *document) testCase(r plan.Row) junitCase {
	name, reason := fmt.Sprintf("%s (%g MHz)", setting(r.Test), r.FreqMHz), join(": ", string(r.Status), r.Reason)
	if r.HasValues() {
		reason = fmt.Sprintf("%s: reported %d g SAR %s W/kg, limit %g", r.Status, r.MassG, sarAgainst(r.Reported, r.Limit), r.Limit)
	}
	if r.ReportedAPD4cm2 > 0 {
		reason += fmt.Sprintf("; absorbed power density %s W/m²", sarText(r.ReportedAPD4cm2))
	}
	c := judgedCase(name, reason, r.OverLimit, r.Status == record.StatusInvalid || r.Status == plan.StatusPending)
	if screened := r.Measurement != nil && r.Measurement.Screening; c.Output != "" && (screened || !r.HasValues()) {
		c.Output, c.Skipped = "", message(when(screened, "screening cannot show compliance; ")+reason)
	}
	if a := d.plots[r.Test]; a != nil {
		c.Seconds = fixedText(a.Seconds, 1)
	}
	return c
}
