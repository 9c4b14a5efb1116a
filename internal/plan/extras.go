package plan

import "sard/exposure"

const maxRepeats = 3

// demandExtras asks for the tests that follow from a radio's highest results. Each kind waits
// until nothing that could change those is left.
func (p *Plan) demandExtras(r *radio) {
	p.demandCouplingTests(r)
	for _, demand := range []func(*radio){p.demandHeadset, p.demandRepeats} {
		if !r.has(func(o *row) bool { return o.state.open() }) {
			demand(r)
		}
	}
}

// first returns the radio's first row that matches, or nil.
func (r *radio) first(match func(*row) bool) *row {
	for row := range r.allRows {
		if match(row) {
			return row
		}
	}
	return nil
}

func (r *radio) has(match func(*row) bool) bool { return r.first(match) != nil }

// top returns the radio's valid row with the highest value, of those that keep accepts, or nil.
func (r *radio) top(value func(*row) float64, keep func(*row) bool) (top *row) {
	for row := range r.allRows {
		if row.valid() && keep(row) && (top == nil || value(row) > value(top)) {
			top = row
		}
	}
	return top
}

// like returns the row of the same channel as base in a variant of its position, or of a repeat.
func (p *Plan) like(base *row, place *position, repeat int) *row {
	test := base.test
	test.Position, test.Repeat = place.Position, repeat
	return p.find(test)
}

func (p *Plan) demandHeadset(r *radio) {
	worst := r.top((*row).reported, func(o *row) bool { return o.position.headset != nil && o.test.Repeat == 0 })
	if worst == nil {
		return
	}
	trial := exposure.Trial{Name: worst.test.Name(), Tested: true, SAR: worst.reported()}
	p.like(worst, worst.position.headset, 0).follow(worst.position.condition.Further(exposure.Headset, trial, 0))
}

// demandRepeats repeats the highest measured SAR of the head and trunk, and that of the limbs.
func (p *Plan) demandRepeats(r *radio) {
	for _, limb := range []bool{false, true} {
		highest := func(estimated bool) *row {
			return r.top((*row).measured, func(o *row) bool {
				return o.test.Repeat == 0 && o.position.condition.Limb == limb && o.estimated() == estimated
			})
		}
		original, rival := highest(false), highest(true)
		if rival != nil && rival.position.condition.Repeat([]float64{rival.measured()}).Holds &&
			(original == nil || rival.measured() > original.measuredEstimate()) {
			rival.demandZoom(p.rules.EstimateClause + ": the test that is to be repeated needs a zoom scan")
			continue
		}
		if original == nil {
			continue
		}
		for measured := []float64{original.measured()}; ; {
			ruling := original.position.condition.Repeat(measured)
			if !ruling.Holds {
				break
			}
			repeat := p.like(original, original.position, len(measured))
			repeat.follow(exposure.Decision{Need: exposure.Required, Code: codeRepeat, Reason: ruling.Reason})
			if !repeat.valid() {
				break
			}
			measured = append(measured, repeat.measured())
		}
	}
}

// appendPossibleRepeats adds those that may yet be asked for. An open test stands in for the one
// that will turn out highest.
func (r *radio) appendPossibleRepeats(tasks []Task) []Task {
	for _, limb := range []bool{false, true} {
		open := r.first(func(o *row) bool { return o.state.open() && o.position.condition.Limb == limb })
		if open == nil {
			continue
		}
		task := open.task(cause{codeRepeat, "KDB 865664 D01: needed if the highest measured SAR of the band is high, or varies"})
		for task.Test.Repeat < maxRepeats {
			task.Test.Repeat++
			tasks = append(tasks, task)
		}
	}
	return tasks
}
