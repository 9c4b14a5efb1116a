package procedure

import (
	"fmt"
	"math"
	"slices"

	"sard/postproc/internal/field"
	"sard/record"
)

// driftNoise is the relative noise at which a reference reading can judge drift.
const driftNoise = 0.01

func (s Spec) firstReference() Request {
	return Request{
		Purpose: record.PurposeReference, Reason: "the power before the scans, over the middle of the device",
		Points: []record.Point{s.point(s.CentreMM, s.areaDepth())}, IntegrationMS: s.wholeFrames(referenceMS),
	}
}

func (t *attempt) readReference() bool { return t.addReference(t.firstReference()) }

func (t *attempt) addReference(r Request) bool {
	scan, ok := t.scan(r)
	t.references = append(t.references, scan)
	return ok
}

// confirmSignal moves the reference to the area's highest point if the first one lay in the noise,
// and finds a transmitter that is off.
func (t *attempt) confirmSignal() bool {
	const mostRepeats = 8
	first := t.references[0].Samples[0]
	if first.SAR*driftNoise > t.noise(first.SAR, referenceMS) {
		return true
	}
	top := highest(t.area.samples)
	sar := max(t.area.samples[top].SAR, t.NoiseFloor, 1e-9)
	repeats := math.Ceil(math.Pow(t.noise(sar, referenceMS)/sar/driftNoise, 2))
	if !t.addReference(Request{
		Purpose: record.PurposeReference, IntegrationMS: t.wholeFrames(referenceMS),
		Reason: fmt.Sprintf("the first reference, %.2g W/kg, is too near the noise to show drift, so the area's highest point serves", first.SAR),
		Points: slices.Repeat(t.area.points[top:top+1], int(max(1, min(mostRepeats, repeats)))),
	}) {
		return false
	}
	if second := mean(t.references[1].Samples); second.SAR <= max(1.5*t.NoiseFloor, 5*second.Sigma) {
		return t.find(codeNoSignal, record.SeverityRetest,
			"the highest point of the area scan reads %.2g W/kg, which is within the noise; check that the device transmits and is in place", second.SAR)
	}
	return true
}

func highest(samples []field.Sample) int {
	top := 0
	for i, s := range samples {
		if s.SAR > samples[top].SAR {
			top = i
		}
	}
	return top
}

// mean combines repeated readings of one point.
func mean(samples []field.Sample) field.Sample {
	var m field.Sample
	n := float64(len(samples))
	for _, s := range samples {
		m.X, m.Y, m.Z, m.SAR = m.X+s.X/n, m.Y+s.Y/n, m.Z+s.Z/n, m.SAR+s.SAR/n
		m.Sigma = math.Hypot(m.Sigma, s.Sigma/n)
	}
	return m
}

// witness is a reading that is taken again at the end, to show that the power then was the same.
type witness struct {
	point  record.Point
	sample field.Sample
}

// checkPower reads the witnesses and then the reference again.
func (t *attempt) checkPower() bool {
	reference := t.references[len(t.references)-1]
	witnesses := t.witnesses()
	var points []record.Point
	for _, w := range witnesses {
		if w.point != reference.Points[0] && !slices.Contains(points, w.point) {
			points = append(points, w.point)
		}
	}
	reason := "the reference point again"
	if len(points) > 0 {
		reason = fmt.Sprintf("%d earlier points, where a dip in power would have lowered the result, then %s", len(points), reason)
	}
	points = append(t.Motion.tour(t.probeAt(), points), reference.Points...)
	scan, ok := t.scan(Request{record.PurposeDrift, reason, points, reference.IntegrationMS})
	if !ok {
		return false
	}
	again := func(p record.Point) field.Sample {
		if p == reference.Points[0] {
			return mean(scan.Samples[len(points)-len(reference.Points):])
		}
		return scan.Samples[slices.Index(points, p)]
	}
	if !t.judgeDrift(mean(reference.Samples), again(reference.Points[0])) {
		return false
	}
	for _, w := range witnesses {
		now := again(w.point)
		if change, sigma := t.change(w.sample, now); math.Abs(change) > max(mostDrift*now.SAR+2*sigma, 5.5*sigma) {
			return t.find(codeUnsteady, record.SeverityRetest, "the point %v mm read %.3g W/kg during the scans and %.3g W/kg after them; the power dropped out or stepped",
				w.point, w.sample.SAR, now.SAR)
		}
	}
	return true
}

// change is the difference between two readings of one point, and its noise. The robot never
// returns to quite the same pose, so the second is first moved to that of the first.
func (t *attempt) change(before, after field.Sample) (change, sigma float64) {
	// slopeDoubt is how far, per millimetre, the field's true slope may be from the one used here.
	const slopeDoubt = 0.08
	ratio := math.Exp(2 * (after.Z - before.Z) / t.liquid().PenetrationMM())
	if lateral := t.area.At(before.XY()) / t.area.At(after.XY()); math.Abs(lateral-1) < 0.05 {
		ratio *= lateral
	}
	apart := math.Hypot(field.Distance(before.XY(), after.XY()), after.Z-before.Z)
	return after.SAR*ratio - before.SAR, math.Hypot(math.Hypot(before.Sigma, after.Sigma), slopeDoubt*apart*before.SAR)
}

func (t *attempt) judgeDrift(before, after field.Sample) bool {
	change, sigma := t.change(before, after)
	t.result.DriftPercent = 100 * change / before.SAR
	switch {
	case math.Abs(change) <= mostDrift*before.SAR:
		return true
	case math.Abs(change) <= 4*sigma:
		return t.find(codeDrift, record.SeverityNote, "the reference changed by %+.1f %%, which its noise of %.1f %% explains",
			t.result.DriftPercent, 100*sigma/before.SAR)
	}
	return t.find(codeDrift, record.SeverityRetest, "the reference changed by %+.1f %% over the test, more than %.0f %%; check the battery and the link",
		t.result.DriftPercent, 100*mostDrift)
}
