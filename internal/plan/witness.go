package plan

import (
	"cmp"
	"slices"
)

// seekSignal is for a radio that has shown none in a part of its band. It is tested nearer to its antenna: where
// a test was left out, and then in a position that the rules do not ask for. If that shows none, its tests are invalid.
func (p *Plan) seekSignal(r *radio, part int) {
	why := cause{codeSeekSignal, "the radio's other tests lie in the noise, so a nearer one must show that it transmits"}
	var nearest *row
	for o := range r.allRows {
		mayScan := o.scan == nil && o.position.variant == 0 && !o.obstacle().exists()
		if o.carrier.part == part && (o.isSilent() || mayScan) && (nearest == nil ||
			cmp.Or(cmp.Compare(p.antennaMM(r, o.position), p.antennaMM(r, nearest.position)), cmp.Compare(nearest.order, o.order)) < 0) {
			nearest = o
		}
	}
	if !nearest.isSilent() {
		nearest.series.firstToScan(nearest.state).set(required, why)
		return
	}
	if place := nearest.series.position.checks[p.nearestSide(r)]; p.antennaMM(r, place) < p.antennaMM(r, nearest.position) {
		if check := p.like(nearest, place, 0); check.scan == nil {
			check.set(required, why)
			return
		}
	}
	for o := range r.allRows {
		if o.isSilent() && o.carrier.part == part {
			o.void("nothing shows that the radio transmits; check that it does, and that the device is in place")
		}
	}
}

// antennaMM is about how far a radio's antenna is from the phantom.
func (p *Plan) antennaMM(r *radio, s *position) float64 {
	const atEarMM = 15 // the ear and the cheek keep most of a handset this far away
	if s.atEar() {
		return atEarMM
	}
	return s.SeparationMM + p.campaign.Device.GapMM(r.antenna, s.Face)
}

// witness returns a test to make again, to show that the probe and a radio still work after its last bounds, or nil.
func (p *Plan) witness() (next *row) {
	for _, r := range p.unwitnessed {
		strongest := r.series.family.radio.top((*row).measured, func(o *row) bool {
			return o.hasSignal() && o.lender == nil && o.test.Repeat == 0 && p.nextRepeat(o) > 0
		})
		if r.isSilent() && strongest != nil && (next == nil || p.ahead(strongest.position) < p.ahead(next.position)) {
			next = strongest
		}
	}
	if next == nil {
		return nil
	}
	return p.like(next, next.position, p.nextRepeat(next))
}

// nextRepeat is the number of the row's first repeat that has not been made, or 0.
func (p *Plan) nextRepeat(r *row) int {
	for test := r.test; test.Repeat <= maxRepeats; test.Repeat++ {
		if o := p.rows[test]; o == nil || o.scan == nil {
			return test.Repeat
		}
	}
	return 0
}

var witnessCause = cause{codeWitness,
	"a radio's last tests lay in the noise, so one with a signal must show that the probe and the device still work"}

func (p *Plan) judgeSilence(j *judgement) {
	if slices.ContainsFunc(p.unwitnessed, (*row).isSilent) {
		j.wait(CodeMoreToMeasure, "%s", witnessCause.text)
	}
}
