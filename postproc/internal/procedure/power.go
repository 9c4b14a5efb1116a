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
		Points: []record.Point{s.point(s.CentreMM, s.areaDepth())}, IntegrationMS: s.wholeFrames(fixedMS),
	}
}

// confirmSignal moves the reference to the area's highest point if the first one lay in the noise,
// and finds a transmitter that is off.
func (t *attempt) confirmSignal() bool {
	const mostRepeats = 12
	last := mean(t.references[len(t.references)-1].Samples)
	if len(t.references) > 1 {
		return last.SAR > max(1.5*t.NoiseFloor, 5*last.Sigma) || t.find(codeNoSignal, record.SeverityRetest,
			"the highest point of the area scan reads %.2g W/kg, which is within the noise; check that the device transmits and is in place", last.SAR)
	}
	if last.SAR*driftNoise*t.leeway() > last.Sigma {
		return true
	}
	top := highest(t.area.samples)
	sar := max(t.area.samples[top].SAR, t.NoiseFloor, 1e-9)
	repeats := math.Ceil(math.Pow(t.noise(sar, fixedMS)/sar/driftNoise, 2))
	return t.ask(Request{
		Purpose: record.PurposeReference, IntegrationMS: t.wholeFrames(fixedMS),
		Reason: fmt.Sprintf("the first reference, %.2g W/kg, is too near the noise to show drift, so the area's highest point serves", last.SAR),
		Points: slices.Repeat(t.area.points[top:top+1], int(max(1, min(mostRepeats, repeats)))),
	})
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

// checkPower has the witnesses and the reference read again, and compares each with what it read before.
func (t *attempt) checkPower() bool {
	reference, last := t.references[len(t.references)-1], t.done[len(t.done)-1]
	if !t.closed || !slices.Contains(last.Points, reference.Points[0]) {
		return t.ask(t.driftRequest(reference))
	}
	again := map[record.Point][]field.Sample{}
	for i, p := range last.Points {
		again[p] = append(again[p], last.Samples[i])
	}
	if !t.judgeDrift(mean(reference.Samples), mean(again[reference.Points[0]])) {
		return false
	}
	for _, scan := range t.done {
		for i, p := range scan.Points {
			if again[p] == nil || scan.Purpose == record.PurposeDrift || scan.Purpose == record.PurposeReference {
				continue
			}
			before, now := scan.Samples[i], mean(again[p])
			if change, sigma := t.change(before, now); math.Abs(change) > max(mostDrift*now.SAR+2*sigma, 5.5*sigma) {
				return t.find(codeUnsteady, record.SeverityRetest,
					"the point %v mm read %.3g W/kg during the scans and %.3g W/kg after them; the power dropped out or stepped", p, before.SAR, now.SAR)
			}
		}
	}
	return true
}

func (t *attempt) driftRequest(reference Scan) Request {
	var points []record.Point
	for _, p := range t.witnesses() {
		if p != reference.Points[0] && !slices.Contains(points, p) {
			points = append(points, p)
		}
	}
	reason := "the reference point again"
	if len(points) > 0 {
		reason = fmt.Sprintf("%d earlier points, where a dip in power would have lowered the result, then %s", len(points), reason)
	}
	return Request{record.PurposeDrift, reason, append(t.Motion.tour(t.probeAt(), points), reference.Points...),
		t.integrationFor(mean(reference.Samples).SAR, driftNoise/2)}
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
