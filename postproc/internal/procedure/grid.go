package procedure

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// grid is a rectangular lattice of points: its lines in x and y, and its layers.
type grid struct {
	lines  [2][]float64
	depths []float64
}

func (g grid) bounds() geometry.Rect {
	var r geometry.Rect
	for a, line := range g.lines {
		r.Min[a], r.Max[a] = line[0], line[len(line)-1]
	}
	return r
}

func (g grid) step(axis int) float64 { return g.bounds().Size(axis) / float64(len(g.lines[axis])-1) }

// intervals is the least number of steps that span a length.
func intervals(length, step float64) int { return max(1, int(math.Ceil(length/step-1e-6))) }

func spaced(from, to float64, steps int) []float64 {
	line := make([]float64, steps+1)
	for i := range line {
		line[i] = from + (to-from)*float64(i)/float64(steps)
	}
	return line
}

// stretchOver is the least and the greatest length along the surface of a millimetre of x and of y.
func (s Spec) stretchOver(r geometry.Rect) (least, most [2]float64) {
	if s.Surface == nil {
		return [2]float64{1, 1}, [2]float64{1, 1}
	}
	least = [2]float64{math.Inf(1), math.Inf(1)}
	for _, x := range spaced(r.Min[0], r.Max[0], 4) {
		for _, y := range spaced(r.Min[1], r.Max[1], 4) {
			for a, v := range field.Stretch(s.Surface, s.Reach.Nearest([2]float64{x, y})) {
				least[a], most[a] = min(least[a], v), max(most[a], v)
			}
		}
	}
	return least, most
}

// span is the grid with the fewest lines that fills r at steps no longer than given, along the surface.
func (s Spec) span(r geometry.Rect, steps [2]float64, depths ...float64) grid {
	g := grid{depths: depths}
	for a := range 2 {
		if s.Surface == nil {
			g.lines[a] = spaced(r.Min[a], r.Max[a], max(2, intervals(r.Size(a), steps[a])))
		} else {
			g.lines[a] = s.curvedLines(r, a, steps[a])
		}
	}
	return g
}

// curvedLines lie closer together only where the surface is steep. Each part of r counts with its greatest length along the surface.
func (s Spec) curvedLines(r geometry.Rect, axis int, step float64) []float64 {
	const parts, paths = 40, 12
	cuts, lengths := spaced(r.Min[axis], r.Max[axis], parts), make([]float64, parts+1)
	for i := 1; i <= parts; i++ {
		longest := 0.0
		for _, across := range spaced(r.Min[1-axis], r.Max[1-axis], paths) {
			p, q := [2]float64{across, across}, [2]float64{across, across}
			p[axis], q[axis] = cuts[i-1], cuts[i]
			longest = max(longest, r3.Norm(r3.Sub(s.Surface.At(p[0], p[1], 0), s.Surface.At(q[0], q[1], 0))))
		}
		lengths[i] = lengths[i-1] + max(longest, cuts[i]-cuts[i-1], 1e-9)
	}
	var place interp.PiecewiseLinear
	_ = place.Fit(lengths, cuts) // the lengths rise
	lines := spaced(0, lengths[parts], max(2, intervals(lengths[parts], step)))
	for i, length := range lines {
		lines[i] = place.Predict(length)
	}
	return lines
}

// cover is a zoom grid that holds r and has the least extent of the rules, moved to lie within reach.
// With whole set it keeps the step and grows to a whole number of them; otherwise it shortens the step.
func (s Spec) cover(r geometry.Rect, step float64, whole bool, depths []float64) grid {
	extent := rulesAt(s.FreqMHz).extent
	least, most := s.stretchOver(r.Union(geometry.Around(r.Centre(), extent/2+step)))
	g := grid{depths: depths}
	for a := range 2 {
		size := max(r.Size(a), extent/least[a])
		n := intervals(size*most[a], step)
		if whole {
			size = float64(n) * step / most[a]
		}
		size = min(size, s.Reach.Size(a))
		from := max(s.Reach.Min[a], min(s.Reach.Max[a]-size, r.Centre()[a]-size/2))
		g.lines[a] = spaced(from, from+size, n)
	}
	return g
}

// uniformDepths start as close as the probe goes and span the extent of the rules.
func (s Spec) uniformDepths(step float64) []float64 {
	n := intervals(rulesAt(s.FreqMHz).extent, step)
	return spaced(s.ClosestMM, min(s.DeepestMM, s.ClosestMM+float64(n)*step), n)
}

// gradedDepths span that extent with the fewest layers whose first step is no longer than given.
func (s Spec) gradedDepths(first float64) []float64 {
	// A little under the limit, so that the poses as read back keep it too.
	const grading = maxGrading - 0.03
	extent := rulesAt(s.FreqMHz).extent
	depths := []float64{0}
	for step := first; depths[len(depths)-1] < extent-1e-6; step *= grading {
		depths = append(depths, depths[len(depths)-1]+step)
	}
	shrink := extent / depths[len(depths)-1]
	for i := range depths {
		depths[i] = s.ClosestMM + depths[i]*shrink
	}
	return depths
}

// beyond is the next line on one side of g, a step away; ok is false if that is out of reach.
func (s Spec) beyond(g grid, axis int, upward bool, step float64) (strip grid, ok bool) {
	at := g.bounds().Min[axis] - step
	if upward {
		at = g.bounds().Max[axis] + step
	}
	g.lines[axis] = []float64{at}
	return g, at >= s.Reach.Min[axis] && at <= s.Reach.Max[axis]
}

// places lists the grid's nodes along the surface as a serpentine, with x running fastest.
func (g grid) places() [][2]float64 {
	var places [][2]float64
	xs := slices.Clone(g.lines[0])
	for _, y := range g.lines[1] {
		for _, x := range xs {
			places = append(places, [2]float64{x, y})
		}
		slices.Reverse(xs)
	}
	return places
}

// spiral lists the grid's nodes along the surface from the middle outwards.
func (g grid) spiral() [][2]float64 {
	var places [][2]float64
	lines := [2][]float64{slices.Clone(g.lines[0]), slices.Clone(g.lines[1])}
	// Peel off one side after another, and then go back the same way.
	for a := 0; len(lines[0]) > 0 && len(lines[1]) > 0; a = 1 - a {
		for _, at := range lines[a] {
			var p [2]float64
			p[a], p[1-a] = at, lines[1-a][0]
			places = append(places, p)
		}
		slices.Reverse(lines[a])
		lines[1-a] = lines[1-a][1:]
	}
	slices.Reverse(places)
	return places
}

// path visits every depth under every place. It runs up and down through layers that are closer
// together than the places are, and crosses the others one at a time, so that each move is the shorter one.
func (s Spec) path(places [][2]float64, depths []float64, lateralStep float64) []record.Point {
	var points []record.Point
	places = slices.Clone(places)
	for len(depths) > 0 {
		n := 1
		for n < len(depths) && depths[n]-depths[n-1] <= lateralStep*1.05 {
			n++
		}
		slab := slices.Clone(depths[:n])
		for _, at := range places {
			for _, z := range slab {
				points = append(points, s.point(at, z))
			}
			slices.Reverse(slab)
		}
		slices.Reverse(places)
		depths = depths[n:]
	}
	return points
}

// raster is the path through a whole grid.
func (s Spec) raster(g grid) []record.Point {
	step := math.Inf(1)
	for a, line := range g.lines {
		if s.Strategy != Fixed && len(line) > 1 {
			step = min(step, g.step(a))
		}
	}
	return s.path(g.places(), g.depths, step)
}

// travelS is the time of one move, at rest at both ends.
func (m Motion) travelS(from, to record.Point) float64 {
	d := math.Hypot(field.Distance(placeOf(from), placeOf(to)), from[2]-to[2])
	if m.SpeedMMS <= 0 || m.AccelerationMMS2 <= 0 {
		return d
	}
	if d < m.SpeedMMS*m.SpeedMMS/m.AccelerationMMS2 {
		return 2 * math.Sqrt(d/m.AccelerationMMS2)
	}
	return d/m.SpeedMMS + m.SpeedMMS/m.AccelerationMMS2
}

// tour orders a few scattered points, each time taking the one that is quickest to reach.
func (m Motion) tour(from record.Point, points []record.Point) []record.Point {
	points = slices.Clone(points)
	for i := range points {
		for j := i + 1; j < len(points); j++ {
			if m.travelS(from, points[j]) < m.travelS(from, points[i]) {
				points[i], points[j] = points[j], points[i]
			}
		}
		from = points[i]
	}
	return points
}
