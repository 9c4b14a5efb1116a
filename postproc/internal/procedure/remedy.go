package procedure

import (
	"fmt"
	"math"
	"slices"

	"sard/postproc/internal/field"
)

const (
	finestStepMM      = 2.0
	finestDepthStepMM = 1.0
	maxRefinements    = 3
	// levelRise is the gain over 2 mm below which an average counts as level.
	levelRise = 0.001
	// maxGapDoubt is the standard deviation of the 1 g average, due to the lateral step, above
	// which the result could be off by 1 %.
	maxGapDoubt = 0.006
	// voidingGapDoubt is the one above which the result does not stand.
	voidingGapDoubt = 0.02
)

// nextRemedy is the scan that mends the first fault of a zoom, or nil if no scan would.
func (t *attempt) nextRemedy() *Request {
	for _, z := range t.zooms {
		// A finer zoom is laid around the cubes anyway, so it goes first where it is certain.
		if t.breaksRules(z) != "" {
			if remedy := t.refine(z); remedy != nil {
				return remedy
			}
		}
		for mass := range z.cubes {
			if remedy := t.widen(z, mass); remedy != nil {
				return remedy
			}
		}
		if remedy := t.refine(z); remedy != nil {
			return remedy
		}
	}
	for _, z := range t.zooms {
		if remedy := t.followFlank(z); remedy != nil {
			return remedy
		}
	}
	return nil
}

// followFlank looks beyond an edge towards which the SAR rises steeply enough to rival the highest
// cube: that is the flank of a peak which was too narrow for the area scan to show.
func (t *attempt) followFlank(z *zoom) *Request {
	const share, minRise = 0.75, 0.03
	flank := z.volume.Flank(t.Surface, (minRise+2*z.doubt.Total)*t.closedMargin())
	if flank.SAR < share*t.closedMargin()*t.best(0).cubes[0].SAR || !t.isClear(flank.SAR/2) {
		return nil
	}
	seen := flank.Footprint.Grown(2).Clipped(t.Reach)
	if slices.ContainsFunc(t.zooms, func(other *zoom) bool { return other.bounds().Grown(0.5).Holds(seen) }) {
		return nil
	}
	return t.around(z, flank, 0, 5, "the SAR rises towards the edge of the zoom at "+place(flank.At))
}

// isCutOff reports whether a cube that matters is held back by the zoom's boundary. On a ridge that
// is level to within the noise there is nothing to gain beyond it.
func (t *attempt) isCutOff(z *zoom, mass int) bool {
	c := z.cubes[mass]
	return c.AtEdge && c.Rise > (levelRise+z.doubt.Total/4)*t.closedMargin() && t.couldBeHighest(z, mass)
}

func (t *attempt) widen(z *zoom, mass int) *Request {
	c, room := z.cubes[mass], z.clearance(mass)
	cramped := !t.closed && room > 0 && z.isCrowded(mass) && t.couldBeHighest(z, mass)
	if !t.isCutOff(z, mass) && !cramped || t.isSeenBetter(z, mass) {
		return nil
	}
	return t.around(z, c, room, [3]float64{5, 2, 2}[mass],
		fmt.Sprintf("the %s cube at %s is at the edge of the zoom", cubeNames[mass], place(c.At)))
}

// around gives a cube that lacks room in z a margin: by one more line, or else by a moved zoom.
// It is nil where the probe reaches no further.
func (t *attempt) around(z *zoom, c field.Cube, room, marginMM float64, reason string) *Request {
	wanted := c.Footprint.Grown(marginMM)
	for a := range 2 {
		for side, gap := range [2]float64{c.Footprint.Min[a] - z.bounds().Min[a], z.bounds().Max[a] - c.Footprint.Max[a]} {
			if gap > room+0.5 {
				continue
			}
			if strip, ok := t.beyond(z.grid, a, side == 1, z.step(a)); ok {
				return t.zoomRequest(strip, reason+", so the zoom grows by one line")
			}
			if side == 0 {
				wanted.Min[a] -= z.step(a) / 2
			} else {
				wanted.Max[a] += z.step(a) / 2
			}
		}
	}
	needed := c.Footprint.Grown(min(marginMM, room+2)).Clipped(t.Reach)
	if slices.ContainsFunc(t.zooms, func(other *zoom) bool {
		return other.lateralStep() < 1.1*z.lateralStep() && other.bounds().Grown(0.5).Holds(needed)
	}) {
		return nil
	}
	return t.zoomRequest(t.cover(wanted, z.lateralStep(), true, z.depths), reason+", so the zoom is moved")
}

// breaksRules names the resolution rule of IEC 62209-2 that a zoom fails, if any.
func (t *attempt) breaksRules(z *zoom) string {
	switch s := z.summary; {
	case !t.couldBeHighest(z, 0) && !t.couldBeHighest(z, 1) || !t.isClear(s.SAR1g):
		return ""
	case s.Distance3dBMM <= z.lateralStep():
		return fmt.Sprintf("the SAR falls by 3 dB within %.1f mm of the peak, and the step is %.1f mm", s.Distance3dBMM, z.lateralStep())
	case s.M2M1 < minM2M1:
		return fmt.Sprintf("the second layer reads %.0f %% of the first (M2/M1), under %.0f %%", 100*s.M2M1, 100*minM2M1)
	}
	return ""
}

// isUnresolved reports whether the lateral step leaves too much doubt in a 1 g cube that may be the highest.
func (t *attempt) isUnresolved(z *zoom) bool {
	// With two steps to the -3 dB point a doubt comes from the nulls beside the peak, which add little to it.
	const rival, ample = 0.9, 0.55
	return z.doubt.Gaps > maxGapDoubt && z.lateralStep() > ample*z.summary.Distance3dBMM && t.isClear(z.summary.SAR1g/2) &&
		t.couldBeHighest(z, 0) && z.cubes[0].SAR >= rival*t.best(0).cubes[0].SAR
}

func (t *attempt) refine(z *zoom) *Request {
	reason := t.breaksRules(z)
	if reason == "" && t.isUnresolved(z) && (!t.closed || z.doubt.Gaps > voidingGapDoubt) {
		reason = fmt.Sprintf("the step of %.1f mm leaves a doubt of %.1f %% in the 1 g average", z.lateralStep(), 100*z.doubt.Gaps)
		if t.Strategy == Smart && !z.filled {
			return t.zoomRequest(z.infill(), reason+", so columns are added around the peak")
		}
	}
	if reason == "" || z.refined >= maxRefinements {
		return nil
	}
	if finer := t.finerGrid(z); finer.isFinerThan(z.grid) {
		return t.zoomRequest(finer, reason+", so the zoom is taken again, finer")
	}
	return nil
}

// finerGrid holds the cubes and the targets of z, at steps that its field needs.
// It is the grid of z if no step can usefully be shorter.
func (t *attempt) finerGrid(z *zoom) grid {
	step, first := z.lateralStep(), z.summary.StepMM[2]
	if z.summary.Distance3dBMM <= step {
		step = max(finestStepMM, 0.82*z.summary.Distance3dBMM)
	} else if t.isUnresolved(z) {
		step = max(finestStepMM, 0.7*step)
	}
	// A ratio that only just passes here would fail once a finer step has found the true top.
	if ratio := z.summary.M2M1; ratio < 1.15*minM2M1 {
		first = max(finestDepthStepMM, first*math.Log(0.45)/math.Log(max(ratio, 0.01)))
	}
	wanted := z.cubes[0].Footprint.Grown(3)
	for _, c := range z.cubes[1:] {
		wanted = wanted.Union(c.Footprint.Grown(1.2))
	}
	for _, target := range t.targets() {
		if target.heldBy(z) {
			wanted = wanted.Union(target.Clipped(z.bounds()))
		}
	}
	if step > 0.9*z.lateralStep() && first == z.summary.StepMM[2] {
		return z.grid
	}
	return t.cover(wanted, step, false, t.depthsFor(step, first))
}

// infill is a column in the middle of each of the cells nearest to the 1 g cube. The deepest
// layer lies below both cubes and is left out.
func (z *zoom) infill() grid {
	const cells = 3
	var middles grid
	for a, line := range z.lines {
		first := int(math.Round((z.cubes[0].At[a]-line[0])/z.step(a) - cells/2.0))
		first = max(0, min(len(line)-1-cells, first))
		for i := range cells {
			middles.lines[a] = append(middles.lines[a], line[first+i]+z.step(a)/2)
		}
	}
	middles.depths = z.depths[:len(z.depths)-1]
	return middles
}
