package procedure

import (
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// areaScan is the area scan so far.
type areaScan struct {
	grid
	purpose record.Purpose
	// points and samples lie on the layer; column is the samples above and below its peak.
	points  []record.Point
	samples []geometry.Sample
	column  []geometry.Sample
	// isSwept tells of each sample whether it comes from a sweep. swept is the first scan, if that does.
	isSwept []bool
	swept   *Scan
	// scans counts the scans that it is made of, and strips those that enlarged the grid.
	scans, strips int
	// sinceColumn counts those after the first with a column.
	sinceColumn int
	*field.Area
	// peaks are the local maxima within 2 dB of the highest; cubes10g those of the 10 g estimate
	// that could prove the highest.
	peaks, cubes10g []field.Peak
}

// rival10g is the share of the highest 10 g estimate from which another lobe needs a zoom.
const rival10g = 0.8

func (a *areaScan) depthMM() float64 { return a.depths[0] }

// stripStep is how far a strip lies beyond the grid. Along a sweep, that is more than between its points.
func (a *areaScan) stripStep(axis int) float64 {
	if a.swept != nil {
		return max(a.step(0), a.step(1))
	}
	step := a.step(axis)
	for i, line := 1, a.lines[axis]; i < len(line); i++ {
		step = min(step, line[i]-line[i-1]) // on a curved surface the steps differ
	}
	return step
}

// areaRequest reads a whole grid or a strip.
func (t *attempt) areaRequest(purpose record.Purpose, g grid, reason string) Request {
	if t.area.swept != nil || t.area.scans == 0 && t.sweeps() {
		return t.sweepRequest(purpose, g, reason)
	}
	places := g.places()
	if t.Strategy != Fixed && t.area.scans == 0 {
		// The probe is at the reference point, in the middle.
		places = g.spiral()
	}
	return atRest(purpose, reason, t.path(places, g.depths, 0), t.areaIntegration(Mean(t.reference.Samples).SAR))
}

func (t *attempt) scanArea() outcome {
	if t.area.scans > 0 {
		return proceed
	}
	g := t.span(t.areaBounds(), t.areaSteps(), t.areaDepth())
	reason := fmt.Sprintf("the device's outline and %g mm around it, at steps of at most %g mm", areaMarginMM, t.rules.areaStep)
	return t.require(t.areaRequest(record.PurposeArea, g, reason))
}

func (t *attempt) readNarrowLobes() outcome {
	const maxLooks = 4
	if t.pastArea() || t.area.scans-t.area.strips > maxLooks || len(t.area.column) > 0 {
		return proceed
	}
	return t.askOnLayer(t.unreadTops(), unreadTopsReason)
}

// askOnLayer asks for more points of the area scan, if there are any.
func (t *attempt) askOnLayer(places [][2]float64, reason string) outcome {
	if len(places) == 0 {
		return proceed
	}
	return t.ask(t.peakRequest(t.onLayer(places), reason))
}

const unreadTopsReason = "the tops of narrow lesser lobes, which may be the flanks of a high peak between the points"

// unreadTops are where a narrow peak could hide from the 2 dB rule: the area's points around it
// would read a tenth of it, and show a low lobe about one step wide.
func (t *attempt) unreadTops() (places [][2]float64) {
	const minShare, maxTops = 0.08, 4
	step := max(t.area.step(0), t.area.step(1))
	for _, p := range t.area.Peaks(minShare)[1:] {
		unread := field.Distance(t.area.samples[nearestSample(t.area.samples, p.At)].XY(), p.At) > step/5
		if unread && len(places) < maxTops && p.SAR > 8*t.area.Noise() && t.area.HalfDistance(p.At) < step {
			places = append(places, p.At)
		}
	}
	return places
}

// locatePeak reads the top of the peak, which lies between the area's points, and once more if that moves it.
func (t *attempt) locatePeak() outcome {
	const movedMM, morePoints, wantedDoubt = 3.0, 3, 0.01
	centre := t.result.Centre1gMM
	switch {
	case t.Strategy != Smart || t.pastArea():
	case len(t.area.column) == 0 && !t.zoomIsCertain():
		return t.ask(t.peakShapeRequest(centre))
	case len(t.area.column) > 0 && t.area.sinceColumn == 0 && field.Distance(centre, t.area.column[0].XY()) >= movedMM:
		places := t.area.RefinePoints(centre, field.Side1g, wantedDoubt, t.Reach, morePoints)
		return t.askOnLayer(places, "the top of the peak, which now seems to lie at "+place(centre))
	}
	return proceed
}

// zoomIsCertain reports whether a closer look could change nothing: the rules want a zoom anyway,
// and the peak is far too low and too wide for the choice of its steps to be in doubt.
func (t *attempt) zoomIsCertain() bool {
	const margin = 1.35
	return t.FreqMHz > maxEstimateMHz && margin*t.reportedEstimate(t.result.Estimate1g) <= relaxedUpTo1g &&
		t.area.HalfDistance(t.area.peaks[0].At) > margin*t.rules.relaxedStep
}

// pastArea reports whether the test has gone on from the area scan.
func (t *attempt) pastArea() bool { return t.closed || len(t.zooms) > 0 }

// fitArea also makes its estimates the result, until a zoom replaces them.
func (t *attempt) fitArea() outcome {
	a, err := field.FitArea(slices.Concat(t.area.thinned(), t.area.column), t.area.depthMM(), t.liquid(), t.Surface)
	if err != nil {
		return t.find(codeBadData, record.SeverityRetest, "the area scan cannot be evaluated: %v", err)
	}
	t.area.Area, t.area.peaks, t.area.cubes10g = a, a.Peaks(within2dB), a.Cubes(field.Side10g, rival10g)
	cube1g, cube10g, r := a.Cubes(field.Side1g, 1)[0], t.area.cubes10g[0], &t.result
	r.Estimate1g, r.SAR1g, r.Centre1gMM = cube1g.SAR, cube1g.SAR, cube1g.At
	r.Estimate10g, r.SAR10g, r.Centre10gMM = cube10g.SAR, cube10g.SAR, cube10g.At
	r.PeakMM = record.Point{t.area.peaks[0].At[0], t.area.peaks[0].At[1], 0}
	return proceed
}

// growArea adds lines while a peak lies at the edge. A lesser peak there is followed too, as it
// may be the flank of a greater one.
func (t *attempt) growArea() outcome {
	const maxStrips, flank = 10, 0.25
	for _, peak := range t.area.Peaks(flank) {
		axis, upward, gap := nearestEdge(t.area.bounds(), peak.At)
		major := peak.SAR >= within2dB*t.area.peaks[0].SAR
		switch {
		case gap >= field.Side1g/2/t.closedMargin(), major && t.isZoomed(peak.At):
			continue
		case !major && (gap > 1 || peak.SAR < 8*t.area.Noise() || t.pastArea()):
			continue
		}
		strip, ok := t.beyond(t.area.grid, axis, upward, t.area.stripStep(axis))
		if ok && t.area.strips < maxStrips {
			return t.ask(t.areaRequest(record.PurposeArea, strip,
				fmt.Sprintf("a peak at %s lies %.1f mm from the edge of the area, so the area grows by one line", place(peak.At), gap)))
		}
		// Where less than a step of reach is left, the zoom can still cover the peak.
		if _, _, room := nearestEdge(t.Reach, peak.At); major && (ok || room < field.Side1g/2) {
			return t.find(codePeakAtEdge, record.SeverityInvalid,
				"a peak at %s lies at the edge of the area scan, which can grow no further; move the device towards the middle of the phantom",
				place(peak.At))
		}
	}
	return proceed
}

func nearestEdge(r geometry.Rect, p [2]float64) (axis int, upward bool, gap float64) {
	gap = math.Inf(1)
	for a := range 2 {
		if d := p[a] - r.Min[a]; d < gap {
			axis, upward, gap = a, false, d
		}
		if d := r.Max[a] - p[a]; d < gap {
			axis, upward, gap = a, true, d
		}
	}
	return axis, upward, gap
}

func place(p [2]float64) string { return fmt.Sprintf("(%.1f, %.1f) mm", p[0], p[1]) }

// peakShapeRequest reads a peak's top and its decay, and four points around it if it is narrow for the area's steps.
func (t *attempt) peakShapeRequest(peak [2]float64) Request {
	const mostMM, share = 4.5, 0.65
	points := t.columnAt(peak)
	if half := t.area.HalfDistance(peak); half < t.rules.areaStep {
		points = append(points, t.onLayer(corners(peak, min(mostMM, share*half)))...)
	}
	return t.peakRequest(points, fmt.Sprintf("the shape and decay of the peak at %s, for the estimate and the zoom's steps", place(peak)))
}

// peakRequest reads a few scattered points that add to the area scan.
func (t *attempt) peakRequest(points []record.Point, reason string) Request {
	return atRest(t.area.purpose, reason, t.Motion.tour(t.probeAt(), points), t.integrationFor(t.result.Estimate1g, estimateNoise))
}

func corners(centre [2]float64, offset float64) [][2]float64 {
	r := geometry.Around(centre, offset)
	return [][2]float64{r.Min, {r.Min[0], r.Max[1]}, r.Max, {r.Max[0], r.Min[1]}}
}

// columnAt is the area's layer at p, and two depths that show the decay through the two cubes.
func (t *attempt) columnAt(p [2]float64) []record.Point {
	scale, z := min(1, t.liquid().PenetrationMM()/10), t.area.depthMM()
	return []record.Point{t.point(p, z), t.point(p, z+4.5*scale), t.point(p, z+12*scale)}
}

func (t *attempt) onLayer(places [][2]float64) []record.Point {
	return t.path(places, t.area.depths, 0)
}

func (t *attempt) maySkipZoom() bool {
	estimate, within := t.result.Estimate1g, t.SkipZoomWithin1g
	return estimate > 0 && !t.CompensateDrift && (estimate <= t.SkipZoomBelow1g || estimate >= within[0] && estimate <= within[1]) &&
		t.FreqMHz <= maxEstimateMHz && t.area.depthMM() <= 4
}

// acceptEstimate applies the conditions of TEC 13016 4.3.1 that one test can show: the level,
// the frequency, the distance (i), a distinct and broad peak (v), and no concern about the scan (vii).
// A zoom that has been taken is always used.
func (t *attempt) acceptEstimate() outcome {
	const ringMM, minOnRing, maxDoubt = 10.0, 0.4, 0.02
	peak := t.area.peaks[0]
	t.result.Estimated = t.maySkipZoom() && t.area.swept == nil && len(t.zooms) == 0 && len(t.area.column) > 0 &&
		len(t.area.peaks) == 1 &&
		t.area.LowestAround(peak.At, ringMM) >= minOnRing*peak.SAR &&
		t.area.bounds().Holds(geometry.Around(peak.At, ringMM)) &&
		t.area.bounds().Holds(field.Footprint(t.Surface, t.result.Centre10gMM, field.Side10g)) &&
		t.area.Decays() &&
		t.area.Doubt(t.result.Centre1gMM, field.Side1g).Total <= maxDoubt*t.closedMargin()
	return proceed
}
