package plan

import (
	"cmp"
	"slices"

	"sard/record"
)

const codeForWhole = "needed-for-whole"

func (p *Plan) isOwn(r *radio) bool {
	return p.opts.Only == nil || slices.Contains(p.opts.Only, r.Name)
}

// own yields the radios that this bench measures.
func (p *Plan) own(yield func(*radio) bool) {
	for _, r := range p.radios {
		if p.isOwn(r) && !yield(r) {
			return
		}
	}
}

// ownWants are the measurements that sums wait for, and that this bench can make.
func (p *Plan) ownWants() []want {
	return slices.DeleteFunc(p.wanted(), func(w want) bool {
		if w.row != nil {
			return !p.isOwn(w.row.series.family.radio)
		}
		return slices.ContainsFunc(w.volume.Parts, func(part VolumePart) bool { return !p.isOwn(p.radioOf(part.Signal.Transmitter())) })
	})
}

// Due lists the tests that are certain to be needed next.
func (p *Plan) Due() (tests []record.Test) {
	p.decide()
	for r := range p.own {
		for _, row := range r.open {
			if row.state == required {
				tests = append(tests, row.test)
			}
		}
	}
	for _, task := range p.tasksForSums() {
		tests = append(tests, task.Test)
	}
	return tests
}

// Need has a test made in full for the sake of other benches' results. It never replaces a zoom scan's.
func (p *Plan) Need(test record.Test) {
	if row := p.find(test); row != nil && (!row.valid() || row.estimated()) {
		row.again = cause{codeForWhole, "the results of all the benches together call for it"}
		row.series.family.radio.touch()
	}
}

// Split deals the radios out to at most so many benches, so that they finish at about the same time.
func (p *Plan) Split(benches int, seconds func(Task) float64) [][]string {
	type load struct {
		names   []string
		seconds float64
	}
	p.decide()
	var bundles []load
	for _, names := range p.bundles() {
		b := load{names: names}
		for _, name := range names {
			for _, r := range p.radiosNamed[name] {
				b.seconds += p.workLeft(r, seconds).least.Seconds
			}
		}
		bundles = append(bundles, b)
	}
	slices.SortStableFunc(bundles, func(a, b load) int { return cmp.Compare(b.seconds, a.seconds) })
	var loads []load
	for _, b := range bundles {
		if len(loads) == 0 || len(loads) < benches && b.seconds > 0 {
			loads = append(loads, load{})
		}
		slices.SortStableFunc(loads, func(a, b load) int { return cmp.Compare(a.seconds, b.seconds) })
		loads[0] = load{append(loads[0].names, b.names...), loads[0].seconds + b.seconds}
	}
	slices.SortStableFunc(loads, func(a, b load) int { return cmp.Compare(b.seconds, a.seconds) })
	var parts [][]string
	for _, l := range loads {
		parts = append(parts, l.names)
	}
	return parts
}

// bundles are the radios that stay on one bench, since one's tests rest on another's, or a log over time has both.
func (p *Plan) bundles() (bundles [][]string) {
	tie := func(names ...string) {
		bundles = slices.DeleteFunc(bundles, func(b []string) bool {
			isTied := slices.ContainsFunc(b, func(name string) bool { return slices.Contains(names, name) })
			if isTied {
				names = distinct(b, names)
			}
			return isTied
		})
		bundles = append(bundles, distinct(names))
	}
	for _, r := range p.radios {
		tie(r.Name, cmp.Or(r.leader, r).Name, cmp.Or(r.cover, r).Name)
	}
	for i := range p.campaign.TimeAveraging {
		choices, _ := p.campaign.TimeAveraging[i].Resolve()
		for _, choice := range choices {
			tie(choices[0].Radio, choice.Radio)
		}
	}
	return bundles
}
