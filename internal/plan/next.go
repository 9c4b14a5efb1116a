package plan

import (
	"cmp"
	"slices"

	"sard/record"
)

// Next returns what to do now. It gives the same until something is added.
func (p *Plan) Next() Step {
	p.decide()
	for r := range p.own {
		if r.powerDue != nil {
			return Step{Power: r.powerDue}
		}
	}
	for r := range p.own {
		for len(r.unrecorded) > 0 {
			if row := r.unrecorded[0]; row.isUnrecorded() {
				return Step{Result: row.result()}
			}
			r.unrecorded = r.unrecorded[1:]
		}
	}
	if row := p.firstRequired(); row != nil {
		return scanStep(row, p.taskOf(row))
	}
	if task := p.nextCoupling(); task != nil {
		return Step{Coupling: task}
	}
	if wanted := p.ownWants(); len(wanted) > 0 {
		w := slices.MinFunc(wanted, func(a, b want) int { return cmp.Compare(p.turnOf(a), p.turnOf(b)) })
		if w.volume != nil {
			return Step{Volume: w.volume}
		}
		return scanStep(w.row, w.row.task(w.why))
	}
	if row := p.witness(); row != nil && !p.opts.Screening {
		return scanStep(row, row.task(witnessCause))
	}
	if task := p.nextAveraging(); task != nil {
		return Step{Averaging: task}
	}
	verdict := p.Assess().Verdict
	return Step{Verdict: &verdict}
}

// scanStep asks first for the powers that the scan's result will be scaled by.
func scanStep(row *row, task Task) Step {
	if signal := row.series.family.unknownPower(); signal != nil {
		return Step{Power: signal}
	}
	return Step{Task: &task}
}

func (p *Plan) taskOf(row *row) Task {
	task := row.task(row.cause())
	if row.state == required && row.again.code != codeForWhole {
		task.SkipZoomBelow1g, task.SkipZoomWithin1g = p.skipZoomBelow(row), p.skipZoomWithin(row)
	}
	return task
}

// ahead counts the positions from where the device lies, round to this one.
func (p *Plan) ahead(s *position) int { return (s.index - p.at + len(p.positions)) % len(p.positions) }

// turnOf orders the measurements that sums wait for by position. In each, NFC comes last, as it needs another liquid.
func (p *Plan) turnOf(w want) int {
	if w.row != nil && w.row.series.family.radio.IsNFC() {
		return 2*p.ahead(w.place) + 1
	}
	return 2 * p.ahead(w.place)
}

// firstRequired goes round the positions from where the device lies, so that it finishes one
// position before the next, and comes back only after it has been in all. NFC needs another liquid, so it comes last.
func (p *Plan) firstRequired() *row {
	if first := p.firstRequiredOf(func(r *radio) bool { return !r.IsNFC() }); first != nil {
		return first
	}
	return p.firstRequiredOf((*radio).IsNFC)
}

func (p *Plan) firstRequiredOf(keep func(*radio) bool) (first *row) {
	for r := range p.own {
		if !keep(r) {
			continue
		}
		for _, row := range r.open {
			if row.state == required && (first == nil || p.comesBefore(row, first)) {
				first = row
			}
		}
	}
	return first
}

// comesBefore puts the tests of a placement that need the operator first, while that person is still at the bench.
func (p *Plan) comesBefore(a, b *row) bool {
	if order := cmp.Or(p.ahead(a.position)-p.ahead(b.position), a.position.variant-b.position.variant); order != 0 {
		return order < 0
	}
	return p.needsOperator(a) && !p.needsOperator(b)
}

func (p *Plan) needsOperator(r *row) bool {
	return p.opts.NeedsOperator == nil || p.opts.NeedsOperator(r.carrier.signal)
}

// StepFor returns the step that a recorded decision answers, whether or not Next would take it now.
// A test with no scan gets its present state as the result. The step is empty if the campaign has no such work.
func (p *Plan) StepFor(decision record.Body) (step Step) {
	p.decide()
	switch {
	case decision.Verdict != nil:
		step.Verdict = new(p.Assess().Verdict)
	case decision.Result != nil:
		if row := p.find(decision.Result.Test); row != nil && decision.Result.Measurement != nil {
			step.Task = new(p.taskOf(row))
		} else if row != nil && (row.scan == nil || row.state == shared) {
			step.Result = row.result()
		}
	case decision.Coupling != nil:
		if rows := p.validRows(decision.Coupling.Test); rows != nil {
			step.Coupling = p.couplingTask(rows[0], decision.Coupling.SeparationMM, "")
		}
	case decision.Averaging != nil:
		step.Averaging = p.averagingFor(decision.Averaging)
	case decision.Volume != nil:
		if rows := p.validRows(decision.Volume.Tests...); rows != nil {
			task, _ := volumeTask(rows)
			step.Volume = &task
		}
	}
	return step
}

// validRows is nil unless each of the tests has a valid result.
func (p *Plan) validRows(tests ...record.Test) (rows []*row) {
	for _, test := range tests {
		row := p.rows[test]
		if row == nil || !row.valid() {
			return nil
		}
		rows = append(rows, row)
	}
	return rows
}
