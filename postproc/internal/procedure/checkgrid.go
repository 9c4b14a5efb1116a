package procedure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// slackMM is how far a mean of poses may break a limit, for the robot's own scatter.
const slackMM = 0.15

// CheckGrid proves from the poses as read back that the scans of a finished test keep the grid
// rules. It uses neither the requested points nor the code that chose them; of the measurement it
// takes the estimate, which may allow the relaxed steps, and the cubes, which a zoom must hold.
// A screening keeps no rules and a voided test may have stopped early, so neither is checked.
func CheckGrid(spec Spec, scans []Scan, m record.Measurement) []record.Finding {
	if m.Screening || slices.ContainsFunc(m.Findings, func(f record.Finding) bool { return f.Severity != record.SeverityNote }) {
		return nil
	}
	c := gridCheck{Spec: spec, rules: rulesAt(spec.FreqMHz)}
	c.checkArea(lattices(scans, record.PurposeArea))
	if !m.Estimated && !m.BelowDetection {
		c.checkZooms(lattices(scans, record.PurposeZoom), m)
	}
	return c.findings
}

// lattice is the distinct x, y and z of some poses, and whether every combination of them was read.
type lattice struct {
	poses    [][3]float64
	lines    [3][]float64
	complete bool
}

func newLattice(poses [][3]float64) lattice {
	const gapMM = 0.6
	l := lattice{poses: poses}
	nodes := make([][3]int, len(poses))
	for a := range 3 {
		order := make([]int, len(poses))
		for i := range order {
			order[i] = i
		}
		slices.SortFunc(order, func(i, j int) int { return cmp.Compare(poses[i][a], poses[j][a]) })
		count := 0.0
		for k, i := range order {
			if k == 0 || poses[i][a]-poses[order[k-1]][a] > gapMM {
				l.lines[a], count = append(l.lines[a], 0), 0
			}
			nodes[i][a], count = len(l.lines[a])-1, count+1
			l.lines[a][nodes[i][a]] += (poses[i][a] - l.lines[a][nodes[i][a]]) / count
		}
	}
	read := map[[3]int]bool{}
	for _, node := range nodes {
		read[node] = true
	}
	l.complete = len(poses) > 0 && len(read) == len(l.lines[0])*len(l.lines[1])*len(l.lines[2])
	return l
}

func (l lattice) bounds() geometry.Rect { return grid{lines: [2][]float64(l.lines[:2])}.bounds() }

// lattices gives one for each scan of a purpose, except that a strip joins the lattice that it enlarges.
func lattices(scans []Scan, purpose record.Purpose) []lattice {
	var found []lattice
next:
	for _, scan := range scans {
		if scan.Purpose != purpose {
			continue
		}
		var poses [][3]float64
		for _, s := range scan.Samples {
			poses = append(poses, [3]float64{s.X, s.Y, s.Z})
		}
		l := newLattice(poses)
		if !l.complete {
			continue
		}
		for i, earlier := range found {
			if both := newLattice(slices.Concat(earlier.poses, poses)); both.complete && min(len(l.lines[0]), len(l.lines[1])) == 1 &&
				earlier.bounds().Grown(areaMarginMM+1).Holds(l.bounds()) {
				found[i] = both
				continue next
			}
		}
		found = append(found, l)
	}
	return found
}

type gridCheck struct {
	Spec
	rules    gridRules
	findings []record.Finding
}

func (c *gridCheck) breach(format string, args ...any) {
	c.findings = append(c.findings, finding(codeGrid, record.SeverityInvalid, "the scans break the grid rules: "+format, args...))
}

// along is the distance between two places, on the surface.
func (c *gridCheck) along(p, q [2]float64) float64 {
	if c.Surface == nil {
		return field.Distance(p, q)
	}
	return r3.Norm(r3.Sub(c.Surface.At(p[0], p[1], 0), c.Surface.At(q[0], q[1], 0)))
}

// spacing is the longest step and the shortest whole line of a lattice on one axis, along the surface.
func (c *gridCheck) spacing(l lattice, axis int) (step, extent float64) {
	extent = math.Inf(1)
	for _, across := range l.lines[1-axis] {
		length := 0.0
		for i := 1; i < len(l.lines[axis]); i++ {
			p, q := [2]float64{across, across}, [2]float64{across, across}
			p[axis], q[axis] = l.lines[axis][i-1], l.lines[axis][i]
			d := c.along(p, q)
			step, length = max(step, d), length+d
		}
		extent = min(extent, length)
	}
	return step, extent
}

// curveSlack is the share by which a step may be longer on a curved surface, whose facets make its slope uneven.
func (c *gridCheck) curveSlack() float64 {
	if c.Surface == nil {
		return 0
	}
	return 0.02
}

func (c *gridCheck) checkArea(found []lattice) {
	if len(found) == 0 || !found[0].bounds().Grown(slackMM).Holds(c.areaBounds()) {
		c.breach("no complete area scan covers the device's outline and %g mm around it", areaMarginMM)
		return
	}
	for a, most := range c.areaSteps() {
		if step, _ := c.spacing(found[0], a); step > most*(1+c.curveSlack())+slackMM {
			c.breach("the area scan's step is %.1f mm, over %g mm", step, most)
		}
	}
	if z := found[0].lines[2][0]; z > c.farthestStart()+slackMM {
		c.breach("the area scan lies %.1f mm from the surface, over %.1f mm", z, c.farthestStart())
	}
}

// checkZooms needs each cube to lie in a lattice that keeps the rules. Points added to one cannot coarsen it.
func (c *gridCheck) checkZooms(found []lattice, m record.Measurement) {
	step := c.rules.zoomStep
	if c.reportedEstimate(m.Estimate1g) <= relaxedUpTo1g {
		step = c.rules.relaxedStep
	}
	needed := []geometry.Rect{field.Footprint(c.Surface, m.Centre1gMM, field.Side1g), field.Footprint(c.Surface, m.Centre10gMM, field.Side10g)}
	if m.Centre8gMM != nil {
		needed = append(needed, field.Footprint(c.Surface, *m.Centre8gMM, field.Side8g))
	}
	for _, z := range m.Zooms {
		needed = append(needed, geometry.Around(placeOf(z.PeakMM), 0))
	}
	for _, r := range needed {
		fault := "no complete zoom scan holds it"
		for _, l := range found {
			if fault != "" && l.bounds().Grown(1).Holds(r) {
				fault = c.zoomFault(l, step)
			}
		}
		if fault != "" {
			c.breach("at the peak at %s, %s", place(r.Centre()), fault)
			return
		}
	}
}

func (c *gridCheck) zoomFault(l lattice, maxStep float64) string {
	for a := range 2 {
		switch step, extent := c.spacing(l, a); {
		case step > maxStep*(1+c.curveSlack())+slackMM:
			return fmt.Sprintf("the zoom's step is %.1f mm, over %g mm", step, maxStep)
		case extent < c.rules.extent*(1-c.curveSlack())-slackMM:
			return fmt.Sprintf("the zoom spans %.1f mm, under %g mm", extent, c.rules.extent)
		}
	}
	z := l.lines[2]
	uniform, graded := true, true
	for i := 1; i < len(z); i++ {
		most := c.rules.firstGraded
		if i > 1 {
			most = maxGrading * (z[i-1] - z[i-2])
		}
		uniform = uniform && z[i]-z[i-1] <= c.rules.uniformDepthStep+slackMM
		graded = graded && z[i]-z[i-1] <= most+slackMM
	}
	switch {
	case z[0] > c.farthestStart()+slackMM:
		return fmt.Sprintf("the zoom starts %.1f mm from the surface, over %.1f mm", z[0], c.farthestStart())
	case z[len(z)-1]-z[0] < c.rules.extent-slackMM:
		return fmt.Sprintf("the zoom spans %.1f mm in depth, under %g mm", z[len(z)-1]-z[0], c.rules.extent)
	case !uniform && !graded:
		return fmt.Sprintf("the zoom's layers at %.1f mm are too far apart", z)
	}
	return ""
}
