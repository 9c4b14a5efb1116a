package lab

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"sard/internal/base/problem"
)

// Term is one line of an uncertainty budget.
type Term struct {
	Name string `json:"name" required:"true"`
	// Percent is the tolerance, plus or minus.
	Percent float64 `json:"percent" required:"true"`
	// Distribution is normal (at k = 1), normal-k2, rectangular, triangular or u-shaped.
	Distribution string `json:"distribution" required:"true"`
	// Weight1g and Weight10g are the sensitivity coefficients. The default is 1.
	Weight1g  *float64 `json:"weight_1g,omitempty"`
	Weight10g *float64 `json:"weight_10g,omitempty"`
}

var divisors = map[string]float64{
	"normal": 1, "normal-k2": 2, "rectangular": math.Sqrt(3), "triangular": math.Sqrt(6), "u-shaped": math.Sqrt2,
}

// postProcessing bounds the errors that `sard validate` measures: see docs/accuracy.md.
var postProcessing = Term{Name: "Post-processing (sard validate)", Percent: 1, Distribution: "rectangular"}

func (t Term) validate() error {
	var faults problem.List
	requireRange(&faults, "percent", t.Percent, 0, 100)
	if _, ok := divisors[t.Distribution]; !ok {
		faults.Add("distribution", "unknown distribution %q; %s", t.Distribution,
			problem.Suggest(t.Distribution, slices.Sorted(maps.Keys(divisors))))
	}
	return faults.Err()
}

// Budget is the uncertainty of a result, in percent.
type Budget struct {
	Lines       []BudgetLine `json:"lines"`
	Combined1g  float64      `json:"combined_1g"`
	Combined10g float64      `json:"combined_10g"`
	// Expanded1g and Expanded10g are at k = 2.
	Expanded1g  float64 `json:"expanded_1g"`
	Expanded10g float64 `json:"expanded_10g"`
}

// BudgetLine is a term with its standard uncertainties.
type BudgetLine struct {
	Term
	Divisor     float64 `json:"divisor"`
	Standard1g  float64 `json:"standard_1g"`
	Standard10g float64 `json:"standard_10g"`
}

// Budget combines the laboratory's terms with sard's own. It is nil if the laboratory gave none.
func (l *Lab) Budget() *Budget {
	if len(l.Uncertainty) == 0 {
		return nil
	}
	b := &Budget{}
	for _, t := range append(slices.Clone(l.Uncertainty), postProcessing) {
		t.Weight1g, t.Weight10g = cmp.Or(t.Weight1g, new(1.0)), cmp.Or(t.Weight10g, new(1.0))
		divisor := divisors[t.Distribution]
		line := BudgetLine{t, divisor, math.Abs(t.Percent * *t.Weight1g / divisor), math.Abs(t.Percent * *t.Weight10g / divisor)}
		b.Lines = append(b.Lines, line)
		b.Combined1g, b.Combined10g = math.Hypot(b.Combined1g, line.Standard1g), math.Hypot(b.Combined10g, line.Standard10g)
	}
	b.Expanded1g, b.Expanded10g = 2*b.Combined1g, 2*b.Combined10g
	return b
}
