package plan

import (
	"maps"
	"slices"

	"sard/record"
)

// Possible yields the standalone tests that are left if nothing is spared.
func (p *Plan) Possible(yield func(Task) bool) {
	p.decide()
	for r := range p.own {
		for _, row := range r.open {
			if !yield(row.task(row.cause())) {
				return
			}
		}
	}
	for _, task := range slices.Concat(p.tasksForSums(), p.possibleRepeats()) {
		if !yield(task) {
			return
		}
	}
}

func (p *Plan) tasksForSums() (tasks []Task) {
	for _, w := range p.ownWants() {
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

func newWork() Work { return Work{Placements: map[record.Placement]bool{}} }

func (w *Work) addTask(task Task, seconds func(Task) float64) {
	w.Tests++
	if s := seconds(task); s > 0 {
		w.Seconds, w.Placements[task.Placement] = w.Seconds+s, true
	}
}

func (w *Work) add(other Work) {
	w.Tests, w.Seconds = w.Tests+other.Tests, w.Seconds+other.Seconds
	maps.Copy(w.Placements, other.Placements)
}

// Outlook sums up the standalone tests that are left if every reduction applies and zooms are left out where they may be,
// and those that are Possible. It asks seconds only about the radios that have changed since the last call, so that a
// test costs the same however many others there are.
func (p *Plan) Outlook(seconds func(Task) float64) (least, most Work) {
	p.decide()
	least, most = newWork(), newWork()
	for _, task := range p.tasksForSums() {
		least.addTask(task, seconds)
		most.addTask(task, seconds)
	}
	for _, task := range p.possibleRepeats() {
		most.addTask(task, seconds)
	}
	for r := range p.own {
		if r.left.revision != r.revision {
			r.left = p.workLeft(r, seconds)
		}
		least.add(r.left.least)
		most.add(r.left.most)
	}
	return least, most
}

func (p *Plan) workLeft(r *radio, seconds func(Task) float64) workLeft {
	left := workLeft{r.revision, newWork(), newWork()}
	for _, row := range r.open {
		left.most.addTask(row.task(row.cause()), seconds)
		if row.state == required {
			left.least.addTask(p.taskOf(row), seconds)
		}
	}
	return left
}

// Stretch is the work in one placement that is certain, and that needs nobody at the bench.
type Stretch struct {
	Placement record.Placement `json:"placement"`
	Seconds   float64          `json:"seconds"`
	// ByHand counts the tests before it, which need the operator.
	ByHand int `json:"by_hand"`
}

// Stretches lists them in the order in which they come, for the placements that keep is true of. NFC, in its own liquid, is left out.
func (p *Plan) Stretches(seconds func(Task) float64, keep func(record.Placement) bool) (stretches []Stretch) {
	p.decide()
	var rows []*row
	for r := range p.own {
		for _, row := range r.open {
			if row.state == required && !r.IsNFC() && row.test.Repeat == 0 && keep(row.position.Placement) {
				rows = append(rows, row)
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b *row) int { return p.ahead(a.position) - p.ahead(b.position) })
	for _, row := range rows {
		i := slices.IndexFunc(stretches, func(s Stretch) bool { return s.Placement == row.position.Placement })
		if i < 0 {
			i, stretches = len(stretches), append(stretches, Stretch{Placement: row.position.Placement})
		}
		if p.needsOperator(row) {
			stretches[i].ByHand++
		} else {
			stretches[i].Seconds += seconds(p.taskOf(row))
		}
	}
	return stretches
}
