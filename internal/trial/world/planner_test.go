package world

import (
	"flag"
	"testing"

	"sard/internal/plan"
	"sard/record"
)

var plans = flag.Int("plans", 700, "how many worlds to take through the planner alone")

func TestWorldsThroughThePlanner(t *testing.T) {
	tally := newTally(t, false)
	for seed := *firstSeed; seed < *firstSeed+int64(*plans); seed++ {
		w := generate(seed, false, *onlyTrouble)
		tally.add(w, w.plan())
	}
	tally.finish()
}

// plan answers the planner's steps as a faultless bench would.
func (w *world) plan() (o outcome) {
	const maxSteps = 20_000
	c, err := w.file.parse()
	if err != nil {
		o.refuse(err)
		return o
	}
	verified := w.chance(0.8)
	p, err := plan.New(c, plan.Options{HasMeter: true, AreaEstimateVerified: func(float64) bool { return verified }})
	if err != nil {
		o.refuse(err)
		return o
	}
	b := &idealBench{world: w, detectionSAR: w.between(0.002, 0.01)}
	for range maxSteps {
		step := p.Next()
		if v := step.Verdict; v != nil {
			o.conclude(v.Outcome, v.Scope == record.ScopeFull, v.Reasons)
			if o.ending == fullPass {
				b.checkRepeats(&o)
			}
			if *showAll {
				w.tellAssessment(p.Assess())
			}
			return o
		}
		b.answer(p, step)
	}
	o.ending = incomplete
	o.breach("no verdict after %d steps; the last scans were %v", maxSteps, b.scans[max(0, len(b.scans)-3):])
	return o
}

func (w *world) tellAssessment(a plan.Assessment) {
	for _, row := range a.Tests {
		w.tell("%s: %s %.3g; %s", row.Name(), row.Status, row.Reported, row.Reason)
	}
	for _, sum := range a.Simultaneous {
		w.tell("%v, %s %s: %s; %s", sum.Radios, sum.Exposure, sum.Position, sum.Status, sum.Reason)
	}
}
