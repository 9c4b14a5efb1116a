package validate

import (
	"math"
	"slices"
)

// tests is a selection of the tests of several results.
type tests []test

func testsOf(results []*result, keep func(study) bool) (all tests) {
	for _, r := range results {
		if keep(r.study) {
			all = append(all, r.tests...)
		}
	}
	return all
}

func (ts tests) where(keep func(test) bool) tests {
	return slices.DeleteFunc(slices.Clone(ts), func(t test) bool { return !keep(t) })
}

func percentOff(value, truth float64) float64 { return 100 * (value/truth - 1) }

func (t test) error1g() float64  { return percentOff(t.SAR1g, t.true1g) }
func (t test) error10g() float64 { return percentOff(t.SAR10g, t.true10g) }

// worst is the figure farthest from zero, with its sign.
func (ts tests) worst(figure func(test) float64) (worst float64) {
	for _, t := range ts {
		if v := figure(t); math.Abs(v) > math.Abs(worst) {
			worst = v
		}
	}
	return worst
}

func (ts tests) mean(figure func(test) float64) (mean float64) {
	for _, t := range ts {
		mean += figure(t) / float64(len(ts))
	}
	return mean
}

func (ts tests) rms(figure func(test) float64) float64 {
	return math.Sqrt(ts.mean(func(t test) float64 { return figure(t) * figure(t) }))
}

// percent is the share of the tests for which something holds.
func (ts tests) percent(holds func(test) bool) float64 {
	return 100 * float64(len(ts.where(holds))) / float64(len(ts))
}

// addWorst appends a row of the worst errors in 1 g and 10 g.
func (t *Table) addWorst(name string, ts tests, target *Target) {
	t.add(name, len(ts), target, ts.worst(test.error1g), ts.worst(test.error10g))
}

func byMass(title string) Table { return Table{Title: title, Columns: []string{"1 g", "10 g"}} }
