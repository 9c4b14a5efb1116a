package exhibit

import (
	_ "embed" // for the page
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/base/date"
	"sard/internal/base/quantity"
	"sard/internal/base/version"
)

// Heading is what an exhibit says of itself.
type Heading struct {
	// Device names the equipment, perhaps with its approval numbers.
	Device string
	Date   date.Date
}

// page has either sections of exclusions, or the MPE.
type page struct {
	Heading
	Title, Version, Conclusion string
	Good                       bool
	Radios                     []Radio
	Sections                   []section
	MPE                        *MPE
	Notices, Unconfirmed       []string
}

// section is the exclusions under one rule set.
type section struct {
	Title, Scope string
	Rule         []string
	Results      []ExclusionResult
	Together     *ExclusionSum
}

//go:embed page.html
var pageText string

// WriteHTML writes the exhibit as one file that needs no other.
func (e *Exclusions) WriteHTML(w io.Writer, h Heading) error {
	p := page{Heading: h, Title: "RF exposure: SAR test exclusion", Conclusion: e.Conclusion(), Good: e.Excluded, Radios: e.Case.Radios}
	p.Notices, p.Unconfirmed = e.Remarks()
	for i, c := range e.Case.Conditions {
		s := section{Title: c.Rules.Title(), Scope: Scope(c)}
		for row := range slices.Chunk(e.Results, len(e.Case.Conditions)) {
			s.Results = append(s.Results, row[i])
		}
		s.Rule = exclusionRule(c, e.Case)
		if e.Case.Together {
			s.Together = &e.Together[i]
		}
		p.Sections = append(p.Sections, s)
	}
	return p.write(w)
}

// WriteHTML writes the exhibit as one file that needs no other.
func (m *MPE) WriteHTML(w io.Writer, h Heading) error {
	p := page{Heading: h, Title: "RF exposure: power density", Conclusion: m.Conclusion(), Good: m.Compliant, Radios: m.Case.Radios, MPE: m}
	p.Notices, p.Unconfirmed = m.Remarks()
	return p.write(w)
}

// Scope says whom and what part of the body a condition is about.
func Scope(c exposure.Condition) string {
	part := "head and trunk"
	if c.Limb {
		part = "limbs"
	}
	return fmt.Sprintf("%s, %d g, %s", part, c.Limit().MassG, c.Population.Title())
}

func (p page) write(w io.Writer) error {
	p.Version = version.String()
	t, err := template.New("page").Funcs(template.FuncMap{
		"figure":  quantity.Format,
		"dBm":     func(mW float64) string { return fmt.Sprintf("%.2f", 10*math.Log10(mW)) },
		"percent": func(share float64) string { return quantity.Format(100 * share) },
		"cm":      func(mm float64) string { return quantity.Format(mm / 10) },
		"number":  func(i int) int { return i + 1 },
		"marks": func(facts []string) (numbers []int) {
			for _, fact := range facts {
				numbers = append(numbers, slices.Index(p.Unconfirmed, fact)+1)
			}
			return numbers
		},
	}).Parse(pageText)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}
