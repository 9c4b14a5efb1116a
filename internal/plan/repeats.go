package plan

import (
	"slices"

	"sard/exposure"
)

const maxRepeats = 3

// demandRepeats repeats a frequency band's highest measured SAR of the head and trunk, and that of the limbs.
func (p *Plan) demandRepeats(pool *pool, band int) {
	isPending := func(o *row) bool { return o.isOpen() && o.position.variant > 0 }
	if slices.ContainsFunc(pool.radios, func(r *radio) bool { return r.has(isPending) }) {
		return
	}
	for _, limb := range []bool{false, true} {
		highest := func(estimated bool) *row {
			return pool.top((*row).measured, func(o *row) bool {
				return o.isJudged() && o.test.Repeat == 0 && o.repeatKey() == repeatKey{band, limb} && o.estimated() == estimated
			})
		}
		original, rival := highest(false), highest(true)
		switch {
		case rival != nil && rival.position.condition.Repeat([]float64{rival.measured()}).Holds &&
			(original == nil || rival.measured() > original.measuredEstimate()):
			pool.hold(rival.scanned()).demandZoom(p.rules.EstimateClause + ": the test that is to be repeated needs a zoom scan")
		case original != nil:
			p.repeat(original, pool)
		}
	}
}

func (p *Plan) repeat(original *row, pool *pool) {
	for measured := []float64{original.measured()}; ; {
		ruling := original.position.condition.Repeat(measured)
		if !ruling.Holds {
			return
		}
		repeat := pool.hold(p.like(original, original.position, len(measured)))
		repeat.follow(exposure.Decision{Need: exposure.Required, Code: codeRepeat, Reason: ruling.Reason})
		if !repeat.valid() {
			return
		}
		measured = append(measured, repeat.measured())
	}
}

// possibleRepeats are those that may yet be asked for. In each frequency band, an open test stands in
// for the one that will turn out highest.
func (p *Plan) possibleRepeats() (tasks []Task) {
	seen := map[repeatKey]bool{}
	for r := range p.own {
		for _, open := range r.firstOpen {
			k := open.repeatKey()
			if seen[k] || p.rules.NoRepeats {
				continue
			}
			seen[k] = true
			task := open.task(cause{codeRepeat, "KDB 865664 D01: needed if the highest measured SAR of the band is high, or varies"})
			for task.Test.Repeat < maxRepeats {
				task.Test.Repeat++
				tasks = append(tasks, task)
			}
		}
	}
	return tasks
}

// repeatKey is what the tests share of which only the highest is repeated.
type repeatKey struct {
	band int
	limb bool
}

func (r *row) repeatKey() repeatKey {
	return repeatKey{r.series.family.frequencyBand, r.position.condition.Limb}
}

func (r *row) sharesRepeats(o *row) bool { return r.repeatKey() == o.repeatKey() }
