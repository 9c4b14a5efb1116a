package procedure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// zoom is one zoom grid, with whatever was added to it.
type zoom struct {
	grid
	// scans are the indices of those that it is made of.
	scans   []int
	points  []record.Point
	samples []geometry.Sample
	// refined counts the coarser ones that went before it.
	refined int
	// filled is set once columns have been added between its lines.
	filled bool

	volume *field.Volume
	// cubes are the highest of 1 g and 10 g, and of 8 g where that is needed.
	cubes   []field.Cube
	doubt   field.Doubt
	summary record.Zoom
}

var (
	cubeSides = [2]float64{field.Side1g, field.Side10g}
	cubeNames = [3]string{"1 g", "10 g", "8 g"}
)

// mass8g is the index of that cube. The area scan does not look for it: the highest lies at a peak that is zoomed for one of the others.
const mass8g = 2

// narrowing is the width of a peak in a zoom's first layer over that in the area's, with some margin.
func (t *attempt) narrowing() float64 {
	const margin, perMM = 0.95, 0.045
	return margin - perMM*(t.area.depthMM()-t.ClosestMM)
}

// maxZoomScans bounds the zoom requests of one attempt; half of them may be for separate peaks.
const maxZoomScans = 20

// zoomTargets sees that every target has a zoom, unless the estimate stands.
func (t *attempt) zoomTargets() outcome {
	if t.result.Estimated {
		return proceed
	}
	lacking := t.merged(slices.DeleteFunc(t.targets(), func(target target) bool { return slices.ContainsFunc(t.zooms, target.heldBy) }))
	switch {
	case len(lacking) == 0:
		return proceed
	case len(lacking) > maxZoomScans/2 || t.zoomScans >= maxZoomScans:
		return t.find(codeManyPeaks, record.SeverityRetest,
			"the area scan has %d separate peaks within 2 dB; the power may be unsteady, or the signal lost in noise", len(t.area.peaks))
	}
	g, why := t.zoomGrid(lacking[0])
	return t.ask(*t.zoomRequest(g, lacking[0].reason+why))
}

func (t *attempt) mendZooms() outcome {
	if remedy := t.nextRemedy(); remedy != nil && t.zoomScans < maxZoomScans {
		return t.ask(*remedy)
	}
	return proceed
}

// evaluateZooms also drops each zoom that a later one has taken the place of.
func (t *attempt) evaluateZooms() outcome {
	var kept []*zoom
	for _, z := range t.zooms {
		if !t.CompensateDrift { // else they were read at another power
			z.addAreaPoints(&t.area)
		}
		if err := z.evaluate(t.Spec); err != nil {
			return t.find(codeBadData, record.SeverityRetest, "the zoom scan cannot be evaluated: %v", err)
		}
		kept = append(slices.DeleteFunc(kept, func(earlier *zoom) bool {
			replaced := z.isFinerThan(earlier.grid) && z.bounds().Grown(1).Holds(earlier.cubes[0].Footprint.Union(earlier.cubes[1].Footprint))
			if replaced {
				z.refined = max(z.refined, earlier.refined+1)
			}
			return replaced
		}), z)
	}
	t.zooms = kept
	return proceed
}

// addAreaPoints takes in the area's points at rest, which add detail between the zoom's columns and check the
// power. One just beside a column would pass for a part of it, and bend its decay.
func (z *zoom) addAreaPoints(area *areaScan) {
	const onMM, besideMM = 0.3, 1.2
	own := z.points
	for i, p := range area.points {
		if area.isSwept[i] || !z.bounds().Has(placeOf(p)) || slices.ContainsFunc(own, func(q record.Point) bool {
			apart := field.Distance(placeOf(p), placeOf(q))
			return apart > onMM && apart < besideMM
		}) {
			continue
		}
		z.points, z.samples = append(z.points, p), append(z.samples, area.samples[i])
	}
}

// isFinerThan reports whether g has clearly shorter steps along the surface, or no longer ones and more layers.
func (g grid) isFinerThan(other grid) bool {
	ratio := g.step(0) * g.step(1) / (other.step(0) * other.step(1))
	return ratio < 0.85 || ratio < 1.1 && len(g.depths) > len(other.depths)
}

func (t *attempt) zoomRequest(g grid, reason string) *Request {
	return new(atRest(record.PurposeZoom, reason, t.raster(g), t.integrationFor(t.result.Estimate1g, zoomNoise)))
}

// zoomGrid chooses the first grid for a target, and says why where the choice is not the usual one.
func (t *attempt) zoomGrid(target target) (grid, string) {
	if t.Strategy == Fixed {
		return t.cover(target.Rect, t.rules.zoomStep, true, t.depthsFor(t.rules.zoomStep, math.Inf(1))), ""
	}
	step, why := t.rules.zoomStep, "; graded layers"
	reported := t.reportedEstimate(t.result.Estimate1g * t.sagAllowance())
	if reported <= relaxedUpTo1g && t.rules.relaxedStep > step {
		step = t.rules.relaxedStep
		why += fmt.Sprintf("; steps up to %g mm, as the estimate of reported SAR, %.3g W/kg, is at most %g", step, reported, relaxedUpTo1g)
	}
	g := t.cover(target.Rect, step, step == t.rules.relaxedStep && t.FreqMHz > 4000, t.depthsFor(step, math.Inf(1)))
	half, stretch := target.halfMM, field.Stretch(t.Surface, target.Centre())
	if t.narrowing()*half >= max(g.step(0)*stretch[0], g.step(1)*stretch[1]) {
		return g, why
	}
	// The area's points are too far apart to vouch for a very narrow peak.
	step = max(min(0.65*t.rules.zoomStep, 3), t.narrowing()*half)
	return t.cover(target.Rect, step, false, t.depthsFor(step, math.Inf(1))),
		why + fmt.Sprintf("; steps cut to %.1f mm, as the area scan falls by 3 dB within %.1f mm", step, half)
}

// depthsFor chooses the layers, with a first step of at most first. A field that needs a finer
// lateral step than the rules ask for also changes faster with depth.
func (s Spec) depthsFor(lateralStep, first float64) []float64 {
	rules := rulesAt(s.FreqMHz)
	return s.gradedDepths(min(first, rules.firstGraded, max(1.7, lateralStep)))
}

func (s Spec) reportedEstimate(estimate1g float64) float64 {
	if s.ReportScale <= 0 {
		return estimate1g
	}
	return estimate1g * s.ReportScale
}

// isClear reports whether a peak stands far enough above the noise for its shape to be judged.
func (s Spec) isClear(sar float64) bool { return sar > 15*s.NoiseFloor }

func (z *zoom) evaluate(s Spec) (err error) {
	if z.volume, err = field.Fit(z.samples); err != nil {
		return err
	}
	z.cubes = nil
	for _, side := range cubeSides {
		z.cubes = append(z.cubes, z.volume.PeakCube(side, s.Surface))
	}
	if s.needs8g() {
		z.cubes = append(z.cubes, z.volume.PeakCube(field.Side8g, s.Surface))
	}
	z.doubt = z.volume.Doubt(z.cubes[0])
	first, half := z.volume.HalfDistance(z.depths[0], s.Surface)
	surface, stretch := z.volume.SurfacePeak(), field.Stretch(s.Surface, first.At)
	z.summary = record.Zoom{
		SAR1g: z.cubes[0].SAR, SAR10g: z.cubes[1].SAR, PeakMM: record.Point{surface.At[0], surface.At[1], 0},
		PeakSAR: surface.SAR, Scans: z.scans,
		StepMM:        [3]float64{z.step(0) * stretch[0], z.step(1) * stretch[1], z.depths[1] - z.depths[0]},
		Grid:          [3]int{len(z.lines[0]), len(z.lines[1]), len(z.depths)},
		Distance3dBMM: half,
	}
	if first.SAR > 0 {
		z.summary.M2M1 = z.volume.At(first.At, z.depths[1]) / first.SAR
	}
	return nil
}

func (z *zoom) lateralStep() float64 { return max(z.summary.StepMM[0], z.summary.StepMM[1]) }

// isSeenBetter reports whether another zoom has a better view of a cube of z: with more room, or finer.
func (t *attempt) isSeenBetter(z *zoom, mass int) bool {
	c := z.cubes[mass]
	return slices.ContainsFunc(t.zooms, func(other *zoom) bool {
		better := z.isCrowded(mass) && other.lateralStep() < 1.5*z.lateralStep() || other.lateralStep() < 0.9*z.lateralStep()
		return other != z && better && other.bounds().Holds(c.Footprint.Grown(other.clearance(mass)+0.3))
	})
}

// clearance is the room that a cube needs from the boundary. The last cell of a grid is the least
// certain, which matters to the 1 g cube of a peak that the grid only just resolves.
func (z *zoom) clearance(mass int) float64 {
	if mass == 0 && z.doubt.Gaps > maxGapDoubt/3 {
		return 0.45 * z.step(0)
	}
	return 0
}

// isCrowded reports whether a cube lacks that room.
func (z *zoom) isCrowded(mass int) bool {
	c := z.cubes[mass]
	return c.AtEdge || z.clearance(mass) > 0 && !z.bounds().Holds(c.Footprint.Grown(z.clearance(mass)))
}

// best is the zoom with the highest cube of a mass.
func (t *attempt) best(mass int) *zoom {
	rank := func(z *zoom) float64 {
		if t.isSeenBetter(z, mass) {
			// The other zoom knows it better, unless the two disagree widely.
			return 0.9 * z.cubes[mass].SAR
		}
		return z.cubes[mass].SAR
	}
	return slices.MaxFunc(t.zooms, func(a, b *zoom) int { return cmp.Compare(rank(a), rank(b)) })
}

// couldBeHighest reports whether a cube of z is high enough to bear on the result.
func (t *attempt) couldBeHighest(z *zoom, mass int) bool {
	share := [3]float64{within2dB, rival10g, rival10g}[mass]
	best := t.best(mass)
	return z == best || z.cubes[mass].SAR >= share*best.cubes[mass].SAR && !t.isSeenBetter(z, mass)
}

func (t *attempt) takeZoomValues() outcome {
	if len(t.zooms) == 0 {
		t.result.Estimated = true
		return proceed
	}
	r, best1g, best10g := &t.result, t.best(0), t.best(1)
	r.SAR1g, r.Centre1gMM, r.PeakMM = best1g.cubes[0].SAR, best1g.cubes[0].At, best1g.summary.PeakMM
	r.SAR10g, r.Centre10gMM = best10g.cubes[1].SAR, best10g.cubes[1].At
	if t.needs8g() {
		cube := t.best(mass8g).cubes[mass8g]
		r.SAR8g, r.Centre8gMM = cube.SAR, &cube.At
	}
	for _, z := range t.zooms {
		r.Zooms = append(r.Zooms, z.summary)
		r.RelaxedSteps = r.RelaxedSteps || z.lateralStep() > t.rules.zoomStep*1.02+slackMM
	}
	slices.SortStableFunc(r.Zooms, func(a, b record.Zoom) int { return cmp.Compare(b.SAR1g, a.SAR1g) })
	return proceed
}

// noteLobes keeps the lesser peaks, since another radio's peak may lie on one.
func (t *attempt) noteLobes() outcome {
	const minShare, maxLobes = 0.1, 6
	r := &t.result
	for _, cube := range t.area.Cubes(field.Side1g, minShare) {
		isZoomed := slices.ContainsFunc(t.zooms, func(z *zoom) bool { return field.Distance(z.cubes[0].At, cube.At) < field.Side1g })
		if len(t.zooms) > 0 && !isZoomed && cube.SAR > 8*t.area.Noise() && len(r.Lobes) < maxLobes {
			r.Lobes = append(r.Lobes, record.Lobe{AtMM: cube.At, Share: cube.SAR / r.Estimate1g})
		}
	}
	return proceed
}
