package plan

import "sard/exposure"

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
	p.like(worst, worst.position.headset, 0).follow(worst.further(exposure.Headset))
}

// further decides a step on the row's valid result.
func (r *row) further(step exposure.Step) exposure.Decision {
	return r.position.condition.Further(step, exposure.Trial{Name: r.test.Name(), Tested: true, SAR: r.reported()}, 0)
}
