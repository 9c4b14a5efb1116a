package postproc

import (
	"math"
	"slices"

	"sard/internal/input/lab"
	"sard/internal/plan"
	"sard/record"
)

// needsOperator foresees whether the sequencer will ask for a signal to be set up. It takes a keyer to set all that the tester does not.
func (r *Run) needsOperator(s record.Signal) bool {
	bench := r.past.Bench
	if bench.KeysAlone(s.Keyer) {
		return false
	}
	isLocked := s.Antenna == "" && s.State == "" || slices.Contains(bench.Keyers, lab.Keyer{Name: s.Keyer, WithTester: true})
	return s.Band == "" || !r.hasTester() || s.Uplink.ByHand || !isLocked
}

// unattendedSeconds is how long the bench is sure to need nobody, once an order's test has been set up.
func (j *campaignJob) unattendedSeconds(o *record.Order) float64 {
	if o.Placement == nil || o.Study != "" {
		return 0
	}
	here := *o.Placement
	here.Liquid = ""
	byHandNow := 0
	if j.run.needsOperator(o.Signal) {
		byHandNow = 1
	}
	stretches := j.plan.Stretches(j.seconds, func(p record.Placement) bool { return p == here })
	if len(stretches) == 0 || stretches[0].ByHand > byHandNow {
		return 0
	}
	return math.Round(stretches[0].Seconds)
}

// Stretches lists, placement by placement, how long a campaign is sure to run with nobody at the bench.
func (p *Preview) Stretches() []plan.Stretch {
	return p.job.plan.Stretches(p.job.seconds, func(record.Placement) bool { return true })
}
