package procedure

import (
	"fmt"
	"math"

	"sard/postproc/internal/field"
	"sard/record"
)

const (
	defaultAccuracy = 0.05
	// sparseness is a screening's first step over the area step of the rules.
	sparseness = 1.5
	// z95 is the number of standard deviations in half of a 95 % interval.
	z95 = 1.96
)

// depthDoubt is the relative standard deviation of a 1 g and a 10 g average that is due to taking
// the decay from one column.
var depthDoubt = [2]float64{0.012, 0.035}

// screen reads a sparse grid, then the points that most reduce the doubt in the highest 1 g average.
func (t *attempt) screen() {
	t.result.Screening = true
	step := sparseness * t.rules.areaStep
	t.area.grid = t.span(t.areaBounds(), [2]float64{step, step}, t.areaDepth())
	request := t.areaRequest(t.area.grid, fmt.Sprintf("a sparse grid at steps of at most %g mm, to find the lobes", step))
	request.Purpose = record.PurposeScreen
	if !t.addToArea(request) || !t.confirmSignal() || !t.fitArea() || !t.narrowDown() {
		return
	}
	r := &t.result
	if !t.addToArea(t.screenRequest(t.columnAt(r.Centre1gMM), "the decay under the peak at "+place(r.Centre1gMM))) || !t.fitArea() {
		return
	}
	r.Interval1g, r.Interval10g = t.interval(0, r.Centre1gMM, r.SAR1g), t.interval(1, r.Centre10gMM, r.SAR10g)
	if !t.checkPower() {
		return
	}
	if _, _, gap := nearestEdge(t.area.Bounds(), r.Centre1gMM); gap < field.Side1g/2-1 {
		t.find(codePeakAtEdge, record.SeverityInvalid, "the peak at %s lies at the edge of the points; move the device towards the middle of the phantom", place(r.Centre1gMM))
	}
	if !t.area.Decays() {
		t.find(codeDepthProfile, record.SeverityRetest, "the SAR at %s does not fall with depth; check the surface's position and the probe's zero", place(r.Centre1gMM))
	}
	if reached := t.halfWidth(0, r.Centre1gMM); reached > 1.1*t.accuracy() {
		t.find(codeAccuracy, record.SeverityNote, "the screening reached %.1f %%, not the %.1f %% asked for", 100*reached, 100*t.accuracy())
	}
}

func (s Spec) accuracy() float64 {
	if s.Accuracy > 0 {
		return s.Accuracy
	}
	return defaultAccuracy
}

func (t *attempt) screenRequest(points []record.Point, reason string) Request {
	return Request{record.PurposeScreen, reason, t.Motion.tour(t.probeAt(), points), t.integrationFor(t.result.Estimate1g)}
}

func (t *attempt) halfWidth(mass int, centre [2]float64) float64 {
	return z95 * math.Hypot(t.area.Doubt(centre, cubeSides[mass]).Total, depthDoubt[mass])
}

func (t *attempt) interval(mass int, centre [2]float64, sar float64) *[2]float64 {
	half := t.halfWidth(mass, centre)
	return &[2]float64{sar * max(0, 1-half), sar * (1 + half)}
}

func (t *attempt) narrowDown() bool { return true }
