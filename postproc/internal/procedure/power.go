package procedure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/record"
)

// The relative noise of a reference reading: what is aimed at, and the most at which it can judge drift by itself.
const wantedDriftNoise, maxDriftNoise = 0.007, 0.012

// referenceIntegration is long where the signal is weak, as a test has only a few such readings.
func (s Spec) referenceIntegration(sar float64) float64 {
	const longestMS = 720
	ms := noiseMS * math.Pow(s.noise(sar, noiseMS)/max(sar, 1e-9)/wantedDriftNoise, 2)
	return s.WholeFrames(patientMS * max(1, math.Round(min(longestMS, ms)/patientMS)))
}

// isSignal reports whether a reading stands out from the noise at all.
func (s Spec) isSignal(reading geometry.Sample) bool {
	return reading.SAR > max(1.5*s.NoiseFloor, 5*reading.Sigma)
}

// readReference reads the power before the scans, and once more for longer if it proves weak.
func (t *attempt) readReference() outcome {
	if t.reference == nil {
		return t.require(atRest(record.PurposeReference, "the power before the scans, over the middle of the device",
			[]record.Point{t.point(t.CentreMM, t.areaDepth())}, t.WholeFrames(patientMS)))
	}
	first := Mean(t.reference.Samples)
	if ms := t.referenceIntegration(first.SAR); len(t.done) == 1 && t.isSignal(first) && ms > t.reference.IntegrationMS {
		reason := fmt.Sprintf("the reference, %.2g W/kg, needs a longer reading to show drift", first.SAR)
		return t.ask(atRest(record.PurposeReference, reason, t.reference.Points[:1], ms))
	}
	return proceed
}

// confirmSignal adds a second reference at the area's highest point if the first one is too noisy,
// and finds a transmitter that is off.
func (t *attempt) confirmSignal() outcome {
	first := Mean(t.reference.Samples)
	switch {
	case t.second == nil && first.SAR*maxDriftNoise*t.closedMargin() <= first.Sigma:
		top := highest(t.area.samples)
		reason := fmt.Sprintf("the first reference, %.2g W/kg, is too near the noise to show drift, so the area's highest point serves too",
			first.SAR)
		return t.ask(atRest(record.PurposeReference, reason, t.area.points[top:top+1], t.referenceIntegration(t.area.samples[top].SAR)))
	case t.second != nil && !t.isSignal(Mean(t.second.Samples)):
		return t.endInNoise()
	}
	return proceed
}

// compareFirstReadings is for a weak reference that was read twice. Drift is judged from the longer reading,
// so only the first can show power that was lost between the two.
func (t *attempt) compareFirstReadings() outcome {
	const sigmas = 4
	first := Mean(t.done[0].Samples)
	if change, sigma := t.change(first, Mean(t.reference.Samples)); -change > max(maxDrift*first.SAR, sigmas*sigma) {
		return t.find(codeEarlyDrift, record.SeverityRetest, "the reference fell by %.0f %% between its first two readings; "+
			"check the battery and the link", -100*change/first.SAR)
	}
	return proceed
}

// confirmFirstPower is for a test whose first reference was in the noise, and so says nothing of the power at keying.
// The device is keyed anew, and the area's highest point must then read as it did at the end of the area scan.
func (t *attempt) confirmFirstPower() outcome {
	switch {
	case t.second == nil:
		return proceed
	case t.fresh == nil:
		return t.ask(atRest(record.PurposeRekey, "the area's highest point just after keying, to show any loss of power during the area scan",
			t.second.Points[:1], t.second.IntegrationMS))
	}
	fresh := Mean(t.fresh.Samples)
	if !t.isSignal(fresh) {
		return t.find(codeNoSignal, record.SeverityRetest, "the device does not transmit after being keyed anew")
	}
	change, sigma := t.change(fresh, Mean(t.second.Samples))
	return t.judgeDrift(change/fresh.SAR, sigma/fresh.SAR, false)
}

func highest(samples []geometry.Sample) int {
	top := 0
	for i, s := range samples {
		if s.SAR > samples[top].SAR {
			top = i
		}
	}
	return top
}

// Mean combines repeated readings of one point.
func Mean(samples []geometry.Sample) geometry.Sample {
	var m geometry.Sample
	n := float64(len(samples))
	for _, s := range samples {
		m.X, m.Y, m.Z, m.SAR = m.X+s.X/n, m.Y+s.Y/n, m.Z+s.Z/n, m.SAR+s.SAR/n
		m.Sigma = math.Hypot(m.Sigma, s.Sigma/n)
	}
	return m
}

// readAgain has the readings of the closing drift scans, by point.
func (t *attempt) readAgain() map[record.Point][]geometry.Sample {
	again, done := map[record.Point][]geometry.Sample{}, t.done
	if t.regained != nil {
		done = done[:len(done)-1]
	}
	for _, scan := range slices.Backward(done) {
		if scan.Purpose != record.PurposeDrift {
			break
		}
		for i, p := range scan.Points {
			again[p] = append(again[p], scan.Samples[i])
		}
	}
	return again
}

// checkPower has the spot checks and the references read again, and compares each with what it read before.
func (t *attempt) checkPower() outcome {
	again, references := t.readAgain(), t.usableReferences()
	if request := t.driftRequest(references, again); request != nil {
		return t.require(*request)
	}
	for i, reference := range references {
		before := Mean(reference.Samples)
		change, sigma := t.change(before, Mean(again[reference.Points[0]]))
		// The first reference spans the whole test, so its figure is the one reported unless it is mostly noise.
		if i == 0 || sigma < maxDrift/2*before.SAR {
			t.result.DriftPercent = 100 * change / before.SAR
		}
		drift := t.judgeDrift(change/before.SAR, sigma/before.SAR, i == 0)
		if drift != proceed {
			return drift
		}
	}
	return t.judgeSpotChecks(again)
}

// usableReferences are those that can show any drift, in the order in which they are read again.
func (t *attempt) usableReferences() []*Scan {
	switch {
	case t.second == nil:
		return []*Scan{t.reference}
	case t.isSignal(Mean(t.reference.Samples)):
		return []*Scan{cmp.Or(t.fresh, t.second), t.reference}
	}
	return []*Scan{cmp.Or(t.fresh, t.second)}
}

// driftRequest reads the spot checks, and then each reference for as long as before. It is nil once all are read.
func (t *attempt) driftRequest(references []*Scan, again map[record.Point][]geometry.Sample) *Request {
	isReference := func(p record.Point) bool {
		return slices.ContainsFunc(references, func(r *Scan) bool { return r.Points[0] == p })
	}
	if !t.closed {
		var points []record.Point
		for _, p := range t.spotChecks() {
			if !isReference(p) && !slices.Contains(points, p) {
				points = append(points, p)
			}
		}
		if len(points) > 0 {
			return new(atRest(record.PurposeDrift, "earlier points again, where a dip in power would have lowered the result",
				t.Motion.tour(t.probeAt(), points), t.integrationFor(t.result.Estimate1g, estimateNoise)))
		}
	}
	for _, r := range references {
		if again[r.Points[0]] == nil {
			return new(atRest(record.PurposeDrift, "the reference point again", r.Points, r.IntegrationMS))
		}
	}
	return nil
}

func (t *attempt) judgeSpotChecks(again map[record.Point][]geometry.Sample) outcome {
	references := []record.Purpose{record.PurposeDrift, record.PurposeReference, record.PurposeRekey, record.PurposeTrial, record.PurposeLag}
	for _, scan := range t.done {
		for i, p := range scan.Points {
			if again[p] == nil || slices.Contains(references, scan.Purpose) {
				continue
			}
			before, now := scan.Samples[i], Mean(again[p])
			change, sigma := t.change(before, now)
			if change = t.beyondSag(change, now.SAR, scan.Purpose); math.Abs(change) > max(maxDrift*now.SAR+2*sigma, 5.5*sigma) {
				return t.find(codeUnsteady, record.SeverityRetest,
					"the point %v mm read %.3g W/kg during the scans and %.3g W/kg after them; the power dropped out or stepped", p, before.SAR, now.SAR)
			}
		}
	}
	return proceed
}

// change is the difference between two readings of one point, and its noise. The robot never
// returns to quite the same pose, so the second is first moved to that of the first.
func (t *attempt) change(before, after geometry.Sample) (change, sigma float64) {
	// slopeDoubt is how far, per millimetre, the field's true slope may be from the one used here.
	const slopeDoubt = 0.08
	ratio := math.Exp(2 * (after.Z - before.Z) / t.liquid().PenetrationMM())
	if lateral := t.area.At(before.XY()) / t.area.At(after.XY()); math.Abs(lateral-1) < 0.05 {
		ratio *= lateral
	}
	placeSigma := slopeDoubt * before.DistanceTo(after.XYZ()) * before.SAR
	return after.SAR*ratio - before.SAR, math.Hypot(math.Hypot(before.Sigma, after.Sigma), placeSigma)
}

// judgeDrift takes the relative change of a reference, and its noise. A large change that noise
// explains gets a note, but only at the main reference: the other is expected to be noisy.
func (t *attempt) judgeDrift(change, sigma float64, main bool) outcome {
	const sigmas = 3.5
	if t.noteSag(change, sigma, main) {
		return proceed
	}
	switch isNoise := math.Abs(change) <= sigmas*sigma; {
	case math.Abs(change) <= maxDrift, isNoise && !main:
		return proceed
	case isNoise:
		return t.find(codeDrift, record.SeverityNote, "the reference changed by %+.1f %%, which its noise of %.1f %% explains",
			100*change, 100*sigma)
	}
	t.result.DriftPercent = 100 * change
	allowed := maxDrift
	if change < 0 && t.CompensateDrift {
		allowed = 1 - 1/MaxSag
	}
	return t.find(codeDrift, record.SeverityRetest, "the reference changed by %+.1f %% over the test, more than %.0f %%; "+
		"check the battery and the link", 100*change, 100*allowed)
}
