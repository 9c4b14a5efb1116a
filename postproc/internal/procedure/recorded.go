package procedure

import (
	"fmt"
	"math"
	"slices"

	"sard/postproc/internal/field"
	"sard/record"
)

// sortScans sorts the scans by their purpose and their own points. It never asks whether they are
// those that it would have chosen: another calibration or release may have chosen them.
func (t *attempt) sortScans() outcome {
	for index, scan := range t.done {
		t.regained = nil
		if t.closed && scan.Purpose == record.PurposeRekey && (t.second == nil || t.fresh != nil) {
			t.regained = &scan
			continue
		}
		fits := true
		switch scan.Purpose {
		case record.PurposeReference:
			if t.area.scans == 0 {
				t.reference = &scan
			} else {
				t.second = &scan
			}
		case record.PurposeRekey:
			t.fresh = &scan
		case record.PurposeArea, record.PurposeScreen:
			fits = t.area.add(scan)
		case record.PurposeZoom:
			fits = t.addToZooms(index, scan)
		}
		if !fits {
			return t.find(codeBadData, record.SeverityRetest, "the %s scan that starts at %v mm is no grid, and adds to none",
				scan.Purpose, scan.Points[0])
		}
		t.closed = scan.Purpose == record.PurposeDrift
		t.done[index] = WithSweepDoubt(scan)
	}
	return proceed
}

func (t *attempt) checkReadings() outcome {
	for _, scan := range t.done {
		if fault := readingsFault(scan); fault != "" {
			return t.find(codeBadData, record.SeverityRetest, "%s", fault)
		}
	}
	return proceed
}

func readingsFault(s Scan) string {
	const strayMM = 1.0
	if len(s.Points) == 0 || len(s.Samples) != len(s.Points) {
		return fmt.Sprintf("a %s scan has %d readings for %d points", s.Purpose, len(s.Samples), len(s.Points))
	}
	if n := s.SweepPoints; n != 0 && (n < 2 || len(s.Points)%n != 0) {
		return fmt.Sprintf("a %s scan has %d points in lines of %d", s.Purpose, len(s.Points), n)
	}
	for i, sample := range s.Samples {
		off := sample.DistanceTo(s.Points[i])
		if sum := sample.SAR + sample.Sigma; !(off <= strayMM) || math.IsNaN(sum) || math.IsInf(sum, 0) {
			return fmt.Sprintf("the %s reading for %v mm is %g W/kg, taken %.2f mm from there; check the probe and the robot",
				s.Purpose, s.Points[i], sample.SAR, off)
		}
	}
	return ""
}

// gridOf is the grid of some points' coordinates, and whether they fill it.
func gridOf(points []record.Point) (g grid, full bool) {
	var axes [3][]float64
	nodes := map[record.Point]bool{}
	for _, p := range points {
		nodes[p] = true
		for a, v := range p {
			axes[a] = append(axes[a], v)
		}
	}
	for a := range axes {
		slices.Sort(axes[a])
		axes[a] = slices.Compact(axes[a])
	}
	return grid{[2][]float64(axes[:2]), axes[2]}, len(nodes) == len(axes[0])*len(axes[1])*len(axes[2])
}

// borders reports whether a grid is a strip of whole lines along one of the sides of g.
func (g grid) borders(strip grid, step func(axis int) float64) bool {
	for a, added := range strip.lines {
		gap := max(added[0]-g.bounds().Max[a], g.bounds().Min[a]-added[len(added)-1])
		if gap > 0 && gap < 1.1*step(a) && slices.Equal(strip.lines[1-a], g.lines[1-a]) && slices.Equal(strip.depths, g.depths) {
			return true
		}
	}
	return false
}

func (g *grid) join(strip grid) {
	for a, added := range strip.lines {
		g.lines[a] = slices.Compact(slices.Sorted(slices.Values(slices.Concat(g.lines[a], added))))
	}
}

// add takes the first scan as the grid, and later ones as strips or as single points.
func (a *areaScan) add(scan Scan) bool {
	g, full := gridOf(scan.Points)
	a.scans++
	if a.scans == 1 {
		a.grid, a.purpose = g, scan.Purpose
		if scan.SweepPoints > 0 {
			a.swept = &scan
		}
		if !full || len(g.depths) > 1 || min(len(g.lines[0]), len(g.lines[1])) < 2 {
			return false
		}
	} else if full && a.borders(g, a.stripStep) {
		a.join(g)
		a.strips++
	}
	if len(a.column) > 0 {
		a.sinceColumn++
	}
	for i, p := range scan.Points {
		if math.Abs(p[2]-a.depthMM()) > 0.1 {
			a.column = append(a.column, scan.Samples[i])
		} else {
			a.points, a.samples = append(a.points, p), append(a.samples, scan.Samples[i])
			a.isSwept = append(a.isSwept, scan.SweepPoints > 0)
		}
	}
	return true
}

// addToZooms takes a scan as a strip of an earlier zoom, as a zoom of its own, or as columns between an earlier one's.
func (t *attempt) addToZooms(index int, scan Scan) bool {
	t.zoomScans++
	g, full := gridOf(scan.Points)
	z := t.zoomAround(g)
	switch i := slices.IndexFunc(t.zooms, func(z *zoom) bool { return z.borders(g, z.step) }); {
	case full && i >= 0:
		z = t.zooms[i]
		z.join(g)
	case full && t.isZoom(g):
		z = &zoom{grid: g}
		t.zooms = append(t.zooms, z)
	case z != nil:
		z.filled = true
	default:
		return false
	}
	z.scans, z.points, z.samples = append(z.scans, index), append(z.points, scan.Points...), append(z.samples, scan.Samples...)
	return true
}

// isZoom reports whether a grid is about as large as a zoom must be. CheckGrid holds it to the letter.
func (t *attempt) isZoom(g grid) bool {
	const fewest, share = 4, 0.8
	bounds := g.bounds()
	stretch := field.Stretch(t.Surface, bounds.Centre())
	// An earlier method may have had smaller zooms.
	return min(len(g.lines[0]), len(g.lines[1]), len(g.depths)) >= fewest &&
		(t.soften != nil || min(bounds.Size(0)*stretch[0], bounds.Size(1)*stretch[1]) >= share*t.rules.extent)
}

// zoomAround is the zoom that holds g. Of several, it is the one whose lines g lies farthest between.
func (t *attempt) zoomAround(g grid) (found *zoom) {
	widest := -1.0
	for _, z := range t.zooms {
		between := 0.0
		for a, line := range z.lines {
			between += math.Abs(math.Remainder((g.lines[a][0]-line[0])/z.step(a), 1))
		}
		if z.bounds().Holds(g.bounds()) && between > widest {
			found, widest = z, between
		}
	}
	return found
}
