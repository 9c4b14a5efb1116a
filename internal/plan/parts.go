package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sard/record"
)

const codeForWhole = "needed-for-whole"

func (p *Plan) isOwn(name string) bool {
	return p.opts.Only == nil || slices.Contains(p.opts.Only, name)
}

// own yields the radios that this bench measures.
func (p *Plan) own(yield func(*radio) bool) {
	for _, r := range p.radios {
		if p.isOwn(r.Name) && !yield(r) {
			return
		}
	}
}

// ownWants are the measurements that sums wait for, and that this bench can make.
func (p *Plan) ownWants() []want {
	return slices.DeleteFunc(p.wanted(), func(w want) bool {
		if w.row != nil {
			return !p.isOwn(w.row.series.family.radio.Name)
		}
		return slices.ContainsFunc(w.volume.Parts, func(part VolumePart) bool { return !p.isOwn(p.radioOf(part.Signal.Transmitter()).Name) })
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

// Split deals the radios out to some benches, so that they finish at about the same time. given has, for each bench, the radios
// that it must get. A bench may get none.
func (p *Plan) Split(given [][]string, seconds func(Task) float64) ([][]string, error) {
	type bundle struct {
		names   []string
		seconds float64
		benches []int
	}
	p.decide()
	for _, name := range slices.Concat(given...) {
		if p.radiosNamed[name] == nil {
			return nil, fmt.Errorf("the campaign has no radio %q", name)
		}
	}
	var bundles []bundle
	for _, names := range p.bundles() {
		b := bundle{names: names}
		for _, name := range names {
			for _, r := range p.radiosNamed[name] {
				b.seconds += p.workLeft(r, seconds).least.Seconds
			}
		}
		for bench, own := range given {
			if slices.ContainsFunc(own, func(name string) bool { return slices.Contains(names, name) }) {
				b.benches = append(b.benches, bench)
			}
		}
		if bundles = append(bundles, b); len(b.benches) > 1 {
			return nil, fmt.Errorf("%s must be measured on one bench", strings.Join(names, ", "))
		}
	}
	slices.SortStableFunc(bundles, func(a, b bundle) int { return cmp.Or(len(b.benches)-len(a.benches), cmp.Compare(b.seconds, a.seconds)) })
	parts, loads := make([][]string, len(given)), make([]float64, len(given))
	for _, b := range bundles {
		bench := slices.Index(loads, slices.Min(loads))
		if b.benches != nil {
			bench = b.benches[0]
		} else if b.seconds == 0 && parts[bench] == nil { // no bench is set up for radios that may need no scan
			bench = slices.Index(loads, slices.Max(loads))
		}
		parts[bench], loads[bench] = append(parts[bench], b.names...), loads[bench]+b.seconds
	}
	return parts, nil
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
