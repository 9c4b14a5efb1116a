package procedure

import (
	"fmt"
	"math"
	"slices"

	"sard/postproc/internal/field"
	"sard/record"
)

// areaScan is the area scan so far.
type areaScan struct {
	grid
	// points and samples lie on the layer; column is the samples above and below its peak.
	points  []record.Point
	samples []field.Sample
	column  []field.Sample
	*field.Area
	// peaks are the local maxima within 2 dB of the highest; cubes10g those of the 10 g estimate
	// that could prove the highest.
	peaks, cubes10g []field.Peak
}

// rival10g is the share of the highest 10 g estimate from which another lobe needs a zoom.
const rival10g = 0.8

func (s Spec) areaRequest(g grid, reason string) Request {
	ms := shortestMS
	if s.Strategy == Fixed {
		ms = fixedMS
	}
	return Request{Purpose: record.PurposeArea, Reason: reason, Points: s.raster(g), IntegrationMS: s.wholeFrames(ms)}
}

func (s Spec) firstArea() (grid, Request) {
	g := s.span(s.areaBounds(), s.areaSteps(), s.areaDepth())
	return g, s.areaRequest(g, fmt.Sprintf("the device's outline and %g mm around it, in %d by %d points at steps of at most %g mm",
		areaMarginMM, len(g.lines[0]), len(g.lines[1]), rulesAt(s.FreqMHz).areaStep))
}

func (t *attempt) scanArea() bool {
	g, request := t.firstArea()
	t.area.grid = g
	if !t.addToArea(request) || !t.confirmSignal() || !t.fitArea() || !t.growArea() {
		return false
	}
	if t.Strategy == Smart || t.maySkipZoom() {
		return t.addToArea(t.closeIn(t.area.Cubes(field.Side1g, 1)[0].At)) && t.fitArea()
	}
	return true
}

func (t *attempt) addToArea(r Request) bool {
	scan, ok := t.scan(r)
	if !ok {
		return false
	}
	for i, p := range scan.Points {
		if math.Abs(p[2]-t.areaDepth()) > 0.1 {
			t.area.column = append(t.area.column, scan.Samples[i])
			continue
		}
		t.area.points, t.area.samples = append(t.area.points, p), append(t.area.samples, scan.Samples[i])
	}
	return true
}

// fitArea also makes its estimates the result, until a zoom replaces them.
func (t *attempt) fitArea() bool {
	a, err := field.FitArea(slices.Concat(t.area.samples, t.area.column), t.areaDepth(), t.liquid(), t.Surface)
	if err != nil {
		return t.find(codeBadData, record.SeverityRetest, "the area scan cannot be evaluated: %v", err)
	}
	t.area.Area, t.area.peaks, t.area.cubes10g = a, a.Peaks(within2dB), a.Cubes(field.Side10g, rival10g)
	cube1g, cube10g, r := a.Cubes(field.Side1g, 1)[0], t.area.cubes10g[0], &t.result
	r.Estimate1g, r.SAR1g, r.Centre1gMM = cube1g.SAR, cube1g.SAR, cube1g.At
	r.Estimate10g, r.SAR10g, r.Centre10gMM = cube10g.SAR, cube10g.SAR, cube10g.At
	r.PeakMM = record.Point{t.area.peaks[0].At[0], t.area.peaks[0].At[1], 0}
	return true
}

// growArea adds lines while a peak lies at the edge. A lesser peak there is followed too, as it
// may be the flank of a greater one.
func (t *attempt) growArea() bool {
	const mostStrips, flank = 10, 0.25
	for strips := 0; ; strips++ {
		grown := false
		for _, peak := range t.area.Peaks(flank) {
			axis, upward, gap := nearestEdge(t.area.bounds(), peak.At)
			major := peak.SAR >= within2dB*t.area.peaks[0].SAR
			if gap >= field.Side1g/2 || !major && (gap > 1 || peak.SAR < 8*t.area.Noise()) {
				continue
			}
			strip, whole, ok := t.beyond(t.area.grid, axis, upward, 1)
			if !ok || strips == mostStrips {
				// Where less than a step of reach is left, the zoom can still cover the peak.
				if _, _, room := nearestEdge(t.reach(), peak.At); major && (ok || room < field.Side1g/2) {
					return t.find(codePeakAtEdge, record.SeverityInvalid,
						"a peak at %s lies at the edge of the area scan, which can grow no further; move the device towards the middle of the phantom", place(peak.At))
				}
				continue
			}
			t.area.grid, grown = whole, true
			reason := fmt.Sprintf("a peak at %s lies %.1f mm from the edge of the area, so the area grows by one line", place(peak.At), gap)
			if !t.addToArea(t.areaRequest(strip, reason)) || !t.fitArea() {
				return false
			}
			break
		}
		if !grown {
			return true
		}
	}
}

func nearestEdge(r field.Rect, p [2]float64) (axis int, upward bool, gap float64) {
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

// closeIn reads the peak that the area's steps only bracket: its top, four points around it, and its decay.
func (t *attempt) closeIn(peak [2]float64) Request {
	const offsetMM = 4.5
	points := append(t.columnAt(peak), t.onLayer(corners(peak, offsetMM))...)
	return Request{
		Purpose: record.PurposeArea, Points: t.Motion.tour(t.probeAt(), points), IntegrationMS: t.integrationFor(t.result.Estimate1g),
		Reason: fmt.Sprintf("the shape and decay of the peak at %s, for the estimate and the zoom's steps", place(peak)),
	}
}

func corners(centre [2]float64, offset float64) [][2]float64 {
	r := field.Around(centre, offset)
	return [][2]float64{r.Min, {r.Min[0], r.Max[1]}, r.Max, {r.Max[0], r.Min[1]}}
}

// columnAt is the area's layer at p, and two depths that show the decay through the two cubes.
func (s Spec) columnAt(p [2]float64) []record.Point {
	scale := min(1, s.liquid().PenetrationMM()/10)
	return []record.Point{s.point(p, s.areaDepth()), s.point(p, s.areaDepth()+4.5*scale), s.point(p, s.areaDepth()+12*scale)}
}

// integrationFor is the time that keeps the noise of a reading near a peak to about 0.7 %.
func (s Spec) integrationFor(sar float64) float64 {
	const wanted = 0.007
	if s.Strategy == Fixed || sar <= 0 {
		return s.wholeFrames(fixedMS)
	}
	cycles := math.Round(math.Pow(s.noise(sar, shortestMS)/sar/wanted, 2))
	return s.wholeFrames(max(shortestMS, min(fixedMS, cycles*shortestMS)))
}

func (t *attempt) maySkipZoom() bool {
	return t.SkipZoomBelow1g > 0 && t.result.Estimate1g <= t.SkipZoomBelow1g && t.FreqMHz <= 3000 && t.areaDepth() <= 4
}

// estimateSuffices applies the conditions of TEC 13016 4.3.1 that one test can show: the level,
// the frequency, the distance (i), a distinct and broad peak (v), and no concern about the scan (vii).
func (t *attempt) estimateSuffices() bool {
	const ringMM, leastOnRing, mostDoubt = 10.0, 0.4, 0.02
	peak := t.area.peaks[0]
	t.result.Estimated = t.maySkipZoom() &&
		len(t.area.peaks) == 1 &&
		t.area.LowestAround(peak.At, ringMM) >= leastOnRing*peak.SAR &&
		t.area.bounds().Holds(field.Around(peak.At, ringMM)) &&
		t.area.bounds().Holds(field.Footprint(t.Surface, t.result.Centre10gMM, field.Side10g)) &&
		t.area.Decays() &&
		t.area.Doubt(t.result.Centre1gMM, field.Side1g).Total <= mostDoubt
	return t.result.Estimated
}
