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

// sweepStepMM is the most between the points of a swept line. It is about what the probe travels in one reading.
const sweepStepMM = 5.0

// sweeps reports whether the area is swept. It is not where its readings may become the result, or a part of a drift's scaling.
func (s Spec) sweeps() bool {
	const longestMS = 40
	mayEstimate := s.Strategy == Smart && s.FreqMHz <= maxEstimateMHz && max(s.SkipZoomBelow1g, s.SkipZoomWithin1g[1]) > 0
	return s.MaySweep && s.Strategy != Fixed && s.Surface == nil && !mayEstimate && !s.CompensateDrift && s.WholeFrames(noiseMS) <= longestMS
}

// sweepRequest sweeps a grid to and fro along its longer side. A new grid gets closer points on that side; a strip keeps its own.
func (t *attempt) sweepRequest(purpose record.Purpose, g grid, reason string) Request {
	along := longerAxis(g.bounds())
	line, across := slices.Clone(g.lines[along]), slices.Clone(g.lines[1-along])
	if len(across) > 1 {
		line = spaced(line[0], line[len(line)-1], max(len(line)-1, intervals(g.bounds().Size(along), sweepStepMM)))
	}
	r := Request{Purpose: purpose, Reason: reason + "; swept", SweepPoints: len(line), IntegrationMS: t.WholeFrames(noiseMS)}
	if at := t.probeAt()[along]; at > (line[0]+line[len(line)-1])/2 {
		slices.Reverse(line)
	}
	for _, side := range across {
		for _, mm := range line {
			p := [2]float64{side, side}
			p[along] = mm
			r.Points = append(r.Points, t.point(p, g.depths[0]))
		}
		slices.Reverse(line)
	}
	return r
}

func longerAxis(r geometry.Rect) int {
	if r.Size(1) > r.Size(0) {
		return 1
	}
	return 0
}

// WithSweepDoubt returns a scan with the doubt of each swept reading against one at rest: of its level, and of its place.
func WithSweepDoubt(scan Scan) Scan {
	const level, placeMM = 0.015, 1.0
	if scan.SweepPoints < 2 {
		return scan
	}
	read := scan.Samples
	scan.Samples = slices.Clone(read)
	for i, s := range read {
		slope := 0.0
		for _, k := range [2]int{i - 1, i + 1} {
			if k >= 0 && k < len(read) && k/scan.SweepPoints == i/scan.SweepPoints {
				slope = max(slope, math.Abs(read[k].SAR-s.SAR)/max(1, field.Distance(read[k].XY(), s.XY())))
			}
		}
		scan.Samples[i].Sigma = math.Hypot(s.Sigma, math.Hypot(level*s.SAR, placeMM*slope))
	}
	return scan
}

// thinned are the layer's samples, with only every other line of points across a sweep where the field is low.
// The fit's cost rises steeply with their density.
func (a *areaScan) thinned() (kept []geometry.Sample) {
	const lowShare = 0.15
	if a.swept == nil {
		return a.samples
	}
	along := sweptLines(*a.swept)[0].axis
	low, line := lowShare*a.samples[highest(a.samples)].SAR, a.lines[along]
	for i, s := range a.samples {
		k, _ := slices.BinarySearch(line, a.points[i][along])
		if !a.isSwept[i] || k%2 == 0 || k == len(line)-1 || s.SAR > max(low, 8*s.Sigma) {
			kept = append(kept, s)
		}
	}
	return kept
}

// readBesideBumps looks halfway to the next lines wherever a line shows a narrow bump, as it may be the foot of a high peak there.
func (t *attempt) readBesideBumps() outcome {
	const maxBumps = 3
	if t.area.swept == nil || t.pastArea() || slices.Contains(t.area.isSwept, false) {
		return proceed
	}
	var places [][2]float64
	bumps := t.bumps()
	for _, b := range bumps[:min(len(bumps), maxBumps)] {
		for _, side := range [2]float64{-0.5, 0.5} {
			p := b.at
			p[b.across] += side * t.area.step(b.across)
			isNear := func(q [2]float64) bool { return field.Distance(p, q) < 1.5*sweepStepMM }
			if t.area.bounds().Has(p) && !slices.ContainsFunc(places, isNear) {
				places = append(places, p)
			}
		}
	}
	return t.askOnLayer(places, fmt.Sprintf("between the lines, beside %d narrow bumps on them", min(len(bumps), maxBumps)))
}

// bump is a point of a swept line that stands above a smooth curve through its four neighbours. excess is in W/kg.
type bump struct {
	at     [2]float64
	across int
	excess float64
}

// bumps lists them, the highest first. The curve is a cubic in the logarithm, which follows the top of a broad peak.
func (t *attempt) bumps() (bumps []bump) {
	const minShare, sigmas = 0.01, 4.5
	top := t.area.peaks[0].SAR
	for _, l := range sweptLines(*t.area.swept) {
		offset := max(0.05*top, 10*t.area.Noise())
		log := func(i int) float64 { return math.Log(max(l.samples[i].SAR, 0) + offset) }
		excess := make([]float64, len(l.samples))
		for i := 2; i < len(l.samples)-2; i++ {
			excess[i] = l.samples[i].SAR + offset - math.Exp((4*(log(i-1)+log(i+1))-log(i-2)-log(i+2))/6)
		}
		for i := 2; i < len(l.samples)-2; i++ {
			if excess[i] > max(minShare*top, sigmas*l.samples[i].Sigma, excess[i-1], excess[i+1]) {
				bumps = append(bumps, bump{l.samples[i].XY(), 1 - l.axis, excess[i]})
			}
		}
	}
	slices.SortStableFunc(bumps, func(a, b bump) int { return cmp.Compare(b.excess, a.excess) })
	return bumps
}
