package plan

import (
	"fmt"
	"slices"

	"sard/record"
)

// A scan that lies wholly in the noise gives an upper bound. So does one of a device that is off, or by a probe that is dead.
// The bound therefore stands only between two signals: the radio's own before it, and its own after it. It also takes two
// keyings in its position. If a tester holds a call, one will do.

// silence is what is known of a test whose own result is such a bound.
type silence struct {
	// keyings counts the bounds in a row.
	keyings int
	// afterSignal is set if the radio had shown a signal before the last of them.
	afterSignal bool
	// refuted is set if the test that was to show a signal after it did not.
	refuted bool
	// voided is why the bound is invalid, as last decided.
	voided cause
	// vouched is set if an earlier run had all the evidence.
	vouched bool
}

func (r *row) isSilent() bool { return r.valid() && r.scan.Measurement.BelowDetection }

func (r *row) hasSignal() bool { return r.valid() && !r.scan.Measurement.BelowDetection }

// isHeard reports whether the radio has shown a signal in the row's part of the band.
// NFC need not: see judgeNFC.
func (r *row) isHeard() bool {
	radio := r.series.family.radio
	return slices.Contains(radio.heard, r.carrier.part) || radio.IsNFC()
}

// noteSilence takes in the row's new result.
func (p *Plan) noteSilence(r *row) {
	radio := r.series.family.radio
	p.unwitnessed = slices.DeleteFunc(p.unwitnessed, func(o *row) bool { return o == r })
	speaksFor := func(o *row) bool { return o.series.family.radio == radio }
	switch {
	case r.isSilent() && radio.IsNFC() && radio.heard == nil:
		r.silence = silence{keyings: r.keyings + 1, afterSignal: true}
	case r.isSilent():
		r.silence = silence{keyings: r.keyings + 1, afterSignal: radio.heard != nil}
		p.unwitnessed = append(p.unwitnessed, r)
	case r.valid():
		r.silence, p.unwitnessed = silence{}, slices.DeleteFunc(p.unwitnessed, speaksFor)
		if !slices.Contains(radio.heard, r.carrier.part) {
			radio.heard = append(radio.heard, r.carrier.part)
		}
	case r.test.Repeat > 0:
		for _, o := range p.unwitnessed {
			if speaksFor(o) {
				o.refuted = true
				o.series.family.radio.touch()
			}
		}
		p.unwitnessed = slices.DeleteFunc(p.unwitnessed, speaksFor)
	}
}

// IsVouched reports whether the test has a valid result of its own that needs no more evidence.
func (p *Plan) IsVouched(test record.Test) bool {
	p.decide()
	r := p.rows[test]
	if r == nil || !r.valid() || r.lender != nil {
		return false
	}
	return !r.isSilent() || r.state == scanned && r.isHeard() && !slices.Contains(p.unwitnessed, r)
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
	var unheard []int
	for row := range r.allRows {
		if row.isSilent() && !row.isHeard() && !slices.Contains(unheard, row.carrier.part) {
			unheard = append(unheard, row.carrier.part)
		}
	}
	for _, part := range unheard {
		if !r.has((*row).isOpen) {
			p.seekSignal(r, part)
		}
	}
	for row := range r.allRows {
		switch {
		case !row.isSilent() || row.lender != nil || row.isOpen() || !row.isHeard():
		case row.refuted:
			row.void("the probe saw no signal afterwards, in a test that had shown one; check the probe and the device")
		case !row.vouched && !row.afterSignal:
			row.set(required, cause{record.CodeKeyAnew, "this test lay in the noise before the radio had shown a signal"})
		case !row.vouched && row.keyings < 2 && !row.scan.Measurement.InCall && row.beside(isConfirmed) == nil:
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
	r.scan, r.lender, r.voided = nil, nil, cause{codeNoSignal, "the whole scan lay within the noise, and " + why}
	r.set(blocked, r.voided)
}

// contradiction returns a test on the same side, in any state, that is far too high for this one to lie in the noise, or nil.
func (r *row) contradiction() *row {
	const maxRatio, depthMM = 20, 5
	perMW := func(o *row) float64 { return o.reported() / o.carrier.averageMW() }
	here := r.series.position
	return r.series.family.radio.first(func(o *row) bool {
		there := o.series.position
		isSameSide := there == here || here.Face != "" && there.Face == here.Face && !here.atEar() && !there.atEar()
		if !isSameSide || !o.hasSignal() || o.position.isCheck || o.carrier.part != r.carrier.part {
			return false
		}
		// A nearer test is higher by about the square of the distances to the antenna.
		nearer := max(1, (here.SeparationMM+depthMM)/(there.SeparationMM+depthMM))
		return perMW(o) > maxRatio*nearer*nearer*perMW(r)
	})
}

// beside returns another test of the radio, in the same position and part of the band, that matches; or nil.
func (r *row) beside(match func(*row) bool) *row {
	return r.series.family.radio.first(func(o *row) bool {
		return o != r && o.series.position == r.series.position && o.carrier.part == r.carrier.part && !o.position.isCheck && match(o)
	})
}

// isConfirmed reports whether a test has a signal, or has lain in the noise at two keyings.
func isConfirmed(r *row) bool {
	return r.hasSignal() || r.isSilent() && r.scanned().keyings > 1 && r.scanned().afterSignal
}
