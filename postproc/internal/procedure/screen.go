package procedure

import (
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

const (
	defaultAccuracy = 0.05
	// sparseness is a screening's first step over the area step of the rules.
	sparseness = 1.5
	// sameLobeMM is how near two places are when one decay serves for both.
	sameLobeMM = 20.0
	// z95 is the number of standard deviations in half of a 95 % interval.
	z95 = 1.96
)

// depthDoubt is the relative standard deviation of a 1 g or a 10 g average that is due to taking
// the decay from one column. The sharper the peak, the more the decay varies across it.
func (t *attempt) depthDoubt(mass int) float64 {
	return [2]float64{0.01, 0.025}[mass] * (1 + 1.5*t.area.Sharpness(t.result.Centre1gMM))
}

func (t *attempt) scanSparseGrid() outcome {
	t.result.Screening = true
	if t.area.scans > 0 {
		return proceed
	}
	step := sparseness * t.rules.areaStep
	bounds := t.areaBounds()
	// A swept line stands for half a step on either side, and the points follow a peak that lies beyond it.
	if across := 1 - longerAxis(bounds); t.sweeps() && bounds.Size(across) >= 3*step {
		bounds.Min[across], bounds.Max[across] = bounds.Min[across]+step/2, bounds.Max[across]-step/2
	}
	g := t.span(bounds, [2]float64{step, step}, t.areaDepth())
	return t.require(t.areaRequest(record.PurposeScreen, g, fmt.Sprintf("a sparse grid at steps of at most %g mm, to find the lobes", step)))
}

func (t *attempt) takeIntervals() outcome {
	r := &t.result
	r.Interval1g, r.Interval10g = t.interval(0, r.Centre1gMM, r.SAR1g), t.interval(1, r.Centre10gMM, r.SAR10g)
	return proceed
}

func (t *attempt) judgeScreening() outcome {
	centre := t.result.Centre1gMM
	if _, _, gap := nearestEdge(t.area.Bounds(), centre); gap < field.Side1g/2-1 {
		t.find(codePeakAtEdge, record.SeverityInvalid,
			"the peak at %s lies at the edge of the points; move the device towards the middle of the phantom", place(centre))
	}
	if !t.area.Decays() {
		t.find(codeDepthProfile, record.SeverityRetest,
			"the SAR at %s does not fall with depth; check the surface's position and the probe's zero", place(centre))
	}
	if reached := t.halfWidth(0, centre); reached > 1.1*t.accuracy() {
		t.find(codeAccuracy, record.SeverityNote, "the screening reached %.1f %%, not the %.1f %% asked for", 100*reached, 100*t.accuracy())
	}
	return proceed
}

func (s Spec) accuracy() float64 {
	if s.Accuracy > 0 {
		return s.Accuracy
	}
	return defaultAccuracy
}

func (t *attempt) halfWidth(mass int, centre [2]float64) float64 {
	return z95 * math.Hypot(t.area.Doubt(centre, cubeSides[mass]).Total, t.depthDoubt(mass))
}

func (t *attempt) interval(mass int, centre [2]float64, sar float64) *[2]float64 {
	half := t.halfWidth(mass, centre)
	return &[2]float64{sar * max(0, 1-half), sar * (1 + half)}
}

// narrowDown adds points until none is wanted, and then the decay under each lobe that could be the highest.
func (t *attempt) narrowDown() outcome {
	const maxScans = 25
	if t.area.scans < maxScans && !t.closed {
		if places, reason := t.nextPlaces(); len(places) > 0 {
			return t.askOnLayer(places, reason)
		}
	}
	if len(t.area.column) == 0 {
		return t.ask(t.decayRequest(t.result.Centre1gMM, t.result.Centre10gMM))
	}
	if lobe, found := t.unmeasuredLobe(); found && t.area.scans < maxScans && !t.closed {
		return t.ask(t.decayRequest(lobe, lobe))
	}
	return proceed
}

// unmeasuredLobe is one that would hold the highest cube if it decayed more slowly than those measured so far.
func (t *attempt) unmeasuredLobe() (at [2]float64, found bool) {
	const rival = 0.55
	for _, c := range slices.Concat(t.area.Cubes(field.Side1g, rival), t.area.Cubes(field.Side10g, rival)) {
		if !slices.ContainsFunc(t.area.column, func(s geometry.Sample) bool { return field.Distance(s.XY(), c.At) < sameLobeMM }) {
			return c.At, true
		}
	}
	return at, false
}

// decayRequest reads a column under a peak, then four deep points that sample a 10 g cube as a Gauss rule does.
func (t *attempt) decayRequest(peak, centre10g [2]float64) Request {
	if field.Distance(peak, centre10g) > sameLobeMM {
		centre10g = peak
	}
	r := t.peakRequest(t.columnAt(peak), "the decay under the peak at "+place(peak)+" and across the 10 g cube")
	depth := t.area.depthMM() + min(10, 0.7*t.liquid().PenetrationMM())
	r.Points = append(r.Points, t.path(corners(centre10g, field.Side10g/2/math.Sqrt(3)), []float64{depth}, 0)...)
	return r
}

// nextPlaces is the next few places to read, and why; none once the accuracy is reached.
func (t *attempt) nextPlaces() ([][2]float64, string) {
	const batch, outwardMM = 3, 14.0
	for _, peak := range t.area.Peaks(0.4) {
		axis, upward, gap := nearestEdge(t.area.Bounds(), peak.At)
		out := peak.At
		out[axis] -= outwardMM
		if upward {
			out[axis] += 2 * outwardMM
		}
		out = t.Reach.Nearest(out)
		if gap < field.Side1g/2 && peak.SAR > 8*t.area.Noise() && !t.area.Bounds().Grown(1).Has(out) {
			beside := func(d float64) [2]float64 { p := out; p[1-axis] += d; return p }
			return [][2]float64{beside(-outwardMM), out, beside(outwardMM)}, "a peak at " + place(peak.At) + " lies at the edge of the points"
		}
	}
	if places := t.unreadTops(); len(places) > 0 {
		return places, unreadTopsReason
	}
	centre := t.result.Centre1gMM
	// The part of the accuracy that the decay leaves; on a field that is mostly noise it cannot be had.
	wanted := 0.7 * math.Sqrt(max(math.Pow(t.accuracy()/z95, 2)-math.Pow(t.depthDoubt(0), 2), math.Pow(t.accuracy()/4, 2)))
	if places := t.area.RefinePoints(centre, field.Side1g, wanted, t.Reach, batch); len(places) > 0 {
		return places, fmt.Sprintf("the points that most narrow the interval of the 1 g average at %s, now %.1f %%",
			place(centre), 100*t.halfWidth(0, centre))
	}
	if places := t.area.PossiblePeaks(t.accuracy(), batch); len(places) > 0 {
		return places, "the places where a higher peak could still lie"
	}
	if places := t.unreadSides(centre); len(places) > 0 {
		return places, "the sides of the peak at " + place(centre) + ", which may be the shoulder of a narrower one"
	}
	return t.area.RefinePoints(t.result.Centre10gMM, field.Side10g, wanted, t.Reach, batch),
		"the points that most narrow the interval of the 10 g average"
}

// unreadSides are the gaps in a ring of half a step around a peak. The model's doubt rests on how smooth
// the sparse grid looks, so only readings can show that the field falls on every side.
func (t *attempt) unreadSides(peak [2]float64) (places [][2]float64) {
	const sides = 6
	radius := sparseness * t.rules.areaStep / 2
	for i := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / sides)
		at := t.Reach.Nearest([2]float64{peak[0] + radius*cos, peak[1] + radius*sin})
		if field.Distance(t.area.samples[nearestSample(t.area.samples, at)].XY(), at) > radius/2 {
			places = append(places, at)
		}
	}
	return places
}
