package procedure

import (
	"math"

	"sard/internal/base/geometry"
	"sard/record"
)

// MaxSag is the greatest loss of power that is compensated, 1.5 dB, as the ratio of the power before to that after.
const MaxSag = 1.4125

// sagAllowance is the most by which compensation may yet raise a value.
func (s Spec) sagAllowance() float64 {
	if s.CompensateDrift {
		return MaxSag
	}
	return 1
}

// noteSag takes the relative change of a reference, and its noise. It reports whether compensation deals with that change.
func (t *attempt) noteSag(change, sigma float64, main bool) bool {
	if !t.CompensateDrift || change >= 0 || (1+change)*MaxSag < 1 {
		return false
	}
	// A lesser reference may be mostly noise.
	if main || -change > 2*sigma {
		t.sag = max(t.sag, 1/(1+change))
	}
	return true
}

// measureGridSag has a screening key the device anew after a second reference, which it otherwise does without.
func (t *attempt) measureGridSag() outcome {
	if !t.CompensateDrift {
		return proceed
	}
	return t.confirmFirstPower()
}

// beyondSag is the part of a spot check's change that the sag of the references does not explain.
func (t *attempt) beyondSag(change, now float64, purpose record.Purpose) float64 {
	sag := max(1, t.sag)
	switch {
	case change < 0:
		return min(0, change+now*(sag-1))
	case t.fresh != nil && purpose != record.PurposeZoom:
		// The area was scanned in another keying, and may have sagged further.
		return max(0, change-now*(1-1/sag))
	}
	return change
}

// compensate scales the values up to the power at keying. The device is first keyed anew, to show whether it recovers.
func (t *attempt) compensate() outcome {
	if !t.CompensateDrift {
		return proceed
	}
	reference := t.usableReferences()[0]
	if t.regained == nil {
		return t.require(atRest(record.PurposeRekey, "the reference just after keying, to show the full power and any lasting loss",
			reference.Points[:1], reference.IntegrationMS))
	}
	full := Mean(t.regained.Samples)
	if !t.isSignal(full) {
		return t.find(codeNoSignal, record.SeverityRetest, "the device does not transmit after being keyed anew")
	}
	change, sigma := t.change(full, Mean(t.readAgain()[reference.Points[0]]))
	if change < 0 {
		if drift := t.judgeDrift(change/full.SAR, sigma/full.SAR, true); drift != proceed {
			return drift
		}
	}
	t.noteLastingLoss(Mean(reference.Samples), full)
	ScaleForSag(&t.result, max(1, t.sag))
	return proceed
}

// noteLastingLoss records how far keying anew left the power from where the test began, if that is more than noise.
func (t *attempt) noteLastingLoss(start, full geometry.Sample) {
	const sigmas = 2
	ratio := 1.0
	if change, sigma := t.change(start, full); math.Abs(change) > sigmas*sigma {
		ratio = start.SAR / (start.SAR + change)
	}
	// After a second reference, only the weak first one spans the whole test.
	if first := Mean(t.reference.Samples); t.second != nil && t.isSignal(first) {
		after := Mean(t.readAgain()[t.reference.Points[0]])
		recovery := full.SAR / Mean(t.readAgain()[t.second.Points[0]]).SAR
		after.SAR, after.Sigma = after.SAR*recovery, after.Sigma*recovery
		if change, sigma := t.change(first, after); -change > sigmas*sigma && after.SAR > 0 {
			ratio = max(ratio, first.SAR/(first.SAR+change))
		}
	}
	if ratio != 1 {
		t.result.LastingLoss = ratio
	}
}

// ScaleForSag multiplies the values by a factor that makes up for a loss of power.
func ScaleForSag(m *record.Measurement, factor float64) {
	if factor <= 1 {
		return
	}
	values := []*float64{&m.SAR1g, &m.SAR8g, &m.SAR10g, &m.Estimate1g, &m.Estimate10g}
	for i := range m.Zooms {
		values = append(values, &m.Zooms[i].SAR1g, &m.Zooms[i].SAR10g, &m.Zooms[i].PeakSAR)
	}
	if m.Interval1g != nil && m.Interval10g != nil {
		values = append(values, &m.Interval1g[0], &m.Interval1g[1], &m.Interval10g[0], &m.Interval10g[1])
	}
	for _, value := range values {
		*value *= factor
	}
	m.DriftScale = max(1, m.DriftScale) * factor
}
