package powertable

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A target is no limit. These find its tolerance wherever a report prints it.

var (
	statedTolerance = regexp.MustCompile(`(?i)(?:±|\+ ?/ ?-|\+) ?(\d+(?:[.,]\d+)?)(?: ?(?:dB)? ?/ ?[-−–] ?[\d.,]+)? ?dB\b`)
	saysTarget      = regexp.MustCompile(`(?i)target|nominal|rated`)
	saysTolerance   = regexp.MustCompile(`(?i)tolerance`)
	saysHighest     = regexp.MustCompile(`(?i)max|limit`)
)

// toleranceIn returns the upper tolerance that a title or a header states, as in "±1 dB" or "+1.0/-1.5 dB", or nil.
func toleranceIn(text string) *float64 {
	m := statedTolerance.FindStringSubmatch(text)
	if m == nil {
		return nil
	}
	dB, _ := strconv.ParseFloat(strings.ReplaceAll(m[1], ",", "."), 64) // the pattern matches only numbers
	return &dB
}

// impliedTolerance is for a target with no tolerance and no limit in its row. An empty cell for the tolerance continues the one above.
func (r *rowReader) impliedTolerance(row row, g group, targetDBm float64) (float64, error) {
	c := g.columns[slices.IndexFunc(g.columns, func(c *column) bool { return c.role == target })]
	if cell := row.Cell(c.index); strings.Contains(cell, "±") || strings.LastIndex(cell, "+") > 0 {
		return 0, nil // it is part of the figure
	}
	dB := toleranceIn(c.text)
	for _, o := range g.columns {
		if o.role == tolerance && row.Cell(o.index) == "" {
			dB = cmp.Or(r.tolerances[o.index], dB)
		}
	}
	isTarget := saysTarget.MatchString(c.text)
	if dB == nil && isTarget {
		dB = row.toleranceDB
	}
	if dB != nil || !isTarget {
		return *cmp.Or(dB, new(0.0)), nil
	}
	for i := range row.header.columns {
		o := &row.header.columns[i]
		if o.role == target || !saysHighest.MatchString(o.text) {
			continue
		}
		if dBm, err := r.style.Parse(conductedColumn, cmp.Or(o.unit, c.unit), row.Cell(i)); err == nil && dBm > targetDBm+RoundingDB {
			return 0, fmt.Errorf(`the target has no tolerance, and %s is higher; head that "tune-up limit", or add a column "tolerance"`, o)
		}
	}
	return 0, nil
}
