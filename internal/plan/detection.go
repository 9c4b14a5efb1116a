package plan

import (
	"cmp"
	"fmt"
	"slices"

	"sard/record"
)

// A scan that lies wholly in the noise gives an upper bound. So does one of a device that is off, or by a probe that is dead.
// The bound therefore stands only between two signals: the radio's own before it, and any after it. Where no tester
// holds a call, it also takes two keyings.

// silence is what is known of a test whose own result is such a bound.
type silence struct {
	// keyings counts the bounds in a row.
	keyings int
	// afterSignal is set if the radio had shown a signal before the last of them.
	afterSignal bool
	// refuted is set if the test that was to show a signal after it did not.
	refuted bool
	// vouched is set if an earlier run had all the evidence.
	vouched bool
}

func (r *row) isSilent() bool { return r.valid() && r.scan.Measurement.BelowDetection }

func (r *row) hasSignal() bool { return r.valid() && !r.scan.Measurement.BelowDetection }

// noteSilence takes in the row's new result.
func (p *Plan) noteSilence(r *row) {
	radio := r.series.family.radio
	p.unwitnessed = slices.DeleteFunc(p.unwitnessed, func(o *row) bool { return o == r })
	switch {
	case r.isSilent():
		r.silence = silence{keyings: r.keyings + 1, afterSignal: radio.heard}
		p.unwitnessed = append(p.unwitnessed, r)
	case r.valid():
		r.silence, radio.heard, p.unwitnessed = silence{}, true, nil
	case r.test.Repeat > 0:
		for _, o := range p.unwitnessed {
			o.refuted = true
			o.series.family.radio.touch()
		}
		p.unwitnessed = nil
	}
}

// IsVouched reports whether the test has a valid result of its own that needs no more evidence.
func (p *Plan) IsVouched(test record.Test) bool {
	p.decide()
	r := p.rows[test]
	if r == nil || !r.valid() || r.lender != nil {
		return false
	}
	return !r.isSilent() || r.state == scanned && r.series.family.radio.heard && !slices.Contains(p.unwitnessed, r)
}

// Vouch takes over from an earlier run that the test's last result had its evidence: see IsVouched.
func (p *Plan) Vouch(test record.Test) {
	if r := p.rows[test]; r != nil && r.isSilent() {
		r.vouched, p.unwitnessed = true, slices.DeleteFunc(p.unwitnessed, func(o *row) bool { return o == r })
		r.series.family.radio.touch()
	}
}

// forgetWitness is for a break in the run, in which the bench may have been mended. The last bounds are then taken again.
func (p *Plan) forgetWitness() {
	for _, r := range p.unwitnessed {
		r.afterSignal = false
	}
	p.unwitnessed = nil
}

// demandEvidence asks for what a radio's bounds lack, and makes those invalid that cannot stand.
func (p *Plan) demandEvidence(r *radio) {
	if !r.has((*row).isSilent) {
		return
	}
	if !r.heard {
		p.seekSignal(r)
		return
	}
	for row := range r.allRows {
		switch {
		case !row.isSilent() || row.lender != nil || row.isOpen():
		case row.refuted:
			row.void("the probe saw no signal afterwards, in a test that had shown one; check the probe and the device")
		case !row.vouched && !row.afterSignal:
			row.set(required, cause{record.CodeKeyAnew, "this test lay in the noise before the radio had shown a signal"})
		case !row.vouched && row.keyings < 2 && !row.scan.Measurement.InCall:
			row.set(required, cause{record.CodeKeyAnew, "this test lay in the noise; make sure that the device transmits"})
		default:
			if o := row.contradiction(); o != nil {
				row.void(fmt.Sprintf("%s gave %.3g W/kg, so the device cannot have transmitted", o.test.Name(), o.reported()))
			}
		}
	}
}

// void makes a bound invalid. The results that it has reduced stay so, since the verdict cannot be a pass.
func (r *row) void(why string) {
	r.scan, r.lender = nil, nil
	r.set(blocked, cause{codeNoSignal, "the whole scan lay in the noise, and " + why})
}

// contradiction returns a test in the same position that is far too high for this one to lie in the noise, or nil.
func (r *row) contradiction() *row {
	const maxRatio = 20
	perMW := func(o *row) float64 { return o.reported() / o.carrier.averageMW() }
	return r.series.family.radio.first(func(o *row) bool {
		return o.hasSignal() && o.series.position == r.series.position && o.carrier.part == r.carrier.part && perMW(o) > maxRatio*perMW(r)
	})
}

// seekSignal is for a radio that has shown none. Once nothing else is open, it is tested nearer to its antenna,
// if a test was left out there. Otherwise its tests are invalid.
func (p *Plan) seekSignal(r *radio) {
	if r.has((*row).isOpen) {
		return
	}
	distanceMM := func(o *row) float64 {
		const atEarMM = 15 // the ear and the cheek keep most of a handset this far away
		if o.position.atEar() {
			return atEarMM
		}
		return o.position.SeparationMM + p.campaign.Device.GapMM(r.antenna, o.position.Face)
	}
	var nearest *row
	for o := range r.allRows {
		if (o.isSilent() || o.scan == nil && o.state != unneeded && !o.obstacle().exists()) && (nearest == nil ||
			cmp.Or(cmp.Compare(distanceMM(o), distanceMM(nearest)), cmp.Compare(nearest.order, o.order)) < 0) {
			nearest = o
		}
	}
	if !nearest.isSilent() {
		nearest.series.firstToScan(nearest.state).set(required,
			cause{codeSeekSignal, "the radio's other tests lie in the noise, so a nearer one must show that it transmits"})
		return
	}
	for o := range r.allRows {
		if o.isSilent() {
			o.void("nothing shows that the radio transmits; check that it does, and that the device is in place")
		}
	}
}

// witness returns a test to make again, to show that the probe and the device still work after the last bounds, or nil.
func (p *Plan) witness() *row {
	for _, r := range slices.Backward(p.unwitnessed) {
		strongest := r.series.family.radio.top((*row).measured, func(o *row) bool {
			return o.hasSignal() && o.lender == nil && o.test.Repeat == 0 && p.nextRepeat(o) > 0
		})
		if r.isSilent() && strongest != nil {
			return p.like(strongest, strongest.position, p.nextRepeat(strongest))
		}
	}
	return nil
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
	"the last tests lay in the noise, so one with a signal must show that the probe and the device still work"}

func (p *Plan) judgeSilence(j *judgement) {
	if slices.ContainsFunc(p.unwitnessed, (*row).isSilent) {
		j.wait(CodeMoreToMeasure, "%s", witnessCause.text)
	}
}
