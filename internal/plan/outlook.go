package plan

import (
	"maps"
	"slices"

	"sard/record"
)

// Remaining returns the standalone tests that are left if every reduction applies and zooms are left
// out where they may be, and those left if nothing is spared.
func (p *Plan) Remaining() (least, most []Task) {
	p.decide()
	for _, r := range p.radios {
		ownLeast, ownMost := p.tasksLeft(r)
		least, most = append(least, ownLeast...), append(most, ownMost...)
	}
	forSums := p.tasksForSums()
	return append(least, forSums...), slices.Concat(most, forSums, p.possibleRepeats())
}

func (p *Plan) tasksLeft(r *radio) (least, most []Task) {
	most = make([]Task, 0, len(r.open))
	for _, row := range r.open {
		most = append(most, row.task(row.cause()))
		if row.state == required {
			least = append(least, p.taskOf(row))
		}
	}
	return least, most
}

func (p *Plan) tasksForSums() (tasks []Task) {
	for _, w := range p.wanted() {
		if w.row != nil {
			tasks = append(tasks, w.row.task(w.why))
		}
	}
	return tasks
}

// Work sums up some tasks.
type Work struct {
	Tests      int
	Seconds    float64
	Placements map[record.Placement]bool
}

// workLeft is a radio's part of the outlook, as of one of its revisions.
type workLeft struct {
	revision    int
	least, most Work
}

func workOf(tasks []Task, seconds func(Task) float64) Work {
	w := Work{Tests: len(tasks), Placements: map[record.Placement]bool{}}
	for _, task := range tasks {
		if s := seconds(task); s > 0 {
			w.Seconds, w.Placements[task.Placement] = w.Seconds+s, true
		}
	}
	return w
}

func (w *Work) add(other Work) {
	w.Tests, w.Seconds = w.Tests+other.Tests, w.Seconds+other.Seconds
	maps.Copy(w.Placements, other.Placements)
}

// Outlook sums up what Remaining lists. It asks seconds only about the radios that have changed
// since the last call, so that a test costs the same however many others there are.
func (p *Plan) Outlook(seconds func(Task) float64) (least, most Work) {
	p.decide()
	forSums := p.tasksForSums()
	least, most = workOf(forSums, seconds), workOf(append(p.possibleRepeats(), forSums...), seconds)
	for _, r := range p.radios {
		if r.left.revision != r.revision {
			ownLeast, ownMost := p.tasksLeft(r)
			r.left = workLeft{r.revision, workOf(ownLeast, seconds), workOf(ownMost, seconds)}
		}
		least.add(r.left.least)
		most.add(r.left.most)
	}
	return least, most
}
