package procedure

import (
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
