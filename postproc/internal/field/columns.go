package field

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"
)

// column is the samples along one normal.
type column struct {
	at       [2]float64
	readings []reading
	// top is its highest SAR.
	top float64
	// depths are its different depths, in rising order.
	depths []float64
}

const (
	// columnRadiusMM is how far the samples of one column may stray from its first.
	columnRadiusMM = 0.95
	// sameDepthMM is how close two samples are when they count as one depth.
	sameDepthMM = 0.4
	// usefulDepthMM is the depth beyond which a sample tells nothing about a cube.
	usefulDepthMM = 42.0
)

// checkFinite refuses samples that no arithmetic could use.
func checkFinite(samples []geometry.Sample) error {
	const farMM, hugeSAR = 1e5, 1e20
	if len(samples) == 0 {
		return errors.New("there are no samples")
	}
	for i, s := range samples {
		if !(math.Abs(s.X)+math.Abs(s.Y)+math.Abs(s.Z) < farMM && math.Abs(s.SAR)+math.Abs(s.Sigma) < hugeSAR) {
			return fmt.Errorf("sample %d (%g W/kg at %g, %g, %g mm) has a value that is not a number or is out of range", i+1, s.SAR, s.X, s.Y, s.Z)
		}
	}
	return nil
}

// groupColumns sorts samples into columns. The result does not depend on the order of the samples.
func groupColumns(samples []geometry.Sample) []column {
	order := make([]int, 0, len(samples))
	for i, s := range samples {
		if s.Z <= usefulDepthMM {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(i, j int) int {
		a, b := &samples[i], &samples[j]
		if a.Z != b.Z {
			return cmp.Compare(a.Z, b.Z)
		}
		return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y), cmp.Compare(a.SAR, b.SAR))
	})
	var columns []column
	cells := map[[2]int][]int{}
	for _, i := range order {
		s := samples[i]
		c := findColumn(columns, cells, s.XY())
		if c < 0 {
			c = len(columns)
			columns = append(columns, column{at: s.XY(), top: s.SAR})
			cell := cellOf(s.X, s.Y)
			cells[cell] = append(cells[cell], c)
		}
		columns[c].add(i, s)
	}
	for c := range columns {
		columns[c].centre(samples)
	}
	return columns
}

func cellOf(x, y float64) [2]int {
	return [2]int{int(math.Floor(x / (2 * columnRadiusMM))), int(math.Floor(y / (2 * columnRadiusMM)))}
}

// findColumn is the nearest column within reach of p, or -1.
func findColumn(columns []column, cells map[[2]int][]int, p [2]float64) int {
	found, minDistance := -1, columnRadiusMM
	first := cellOf(p[0]-columnRadiusMM, p[1]-columnRadiusMM)
	for corner := range 4 {
		for _, c := range cells[[2]int{first[0] + corner/2, first[1] + corner%2}] {
			if d := Distance(columns[c].at, p); d < minDistance {
				found, minDistance = c, d
			}
		}
	}
	return found
}

// add takes samples in order of depth.
func (c *column) add(index int, s geometry.Sample) {
	c.readings = append(c.readings, reading{index: index})
	c.top = max(c.top, s.SAR)
	if len(c.depths) == 0 || s.Z > c.depths[len(c.depths)-1]+sameDepthMM {
		c.depths = append(c.depths, s.Z)
	}
}

func (c *column) centre(samples []geometry.Sample) {
	var sum [2]float64
	for _, r := range c.readings {
		sum[0] += samples[r.index].X - c.at[0]
		sum[1] += samples[r.index].Y - c.at[1]
	}
	for a := range 2 {
		c.at[a] += sum[a] / float64(len(c.readings))
	}
}

func boundsOf(places [][2]float64) geometry.Rect {
	bounds := geometry.Around(places[0], 0)
	for _, p := range places {
		bounds = bounds.With(p)
	}
	return bounds
}

// spacingOf is the step of a square grid with as many places over the same patch.
func spacingOf(places [][2]float64) float64 {
	bounds := boundsOf(places)
	return math.Sqrt(bounds.Size(0)*bounds.Size(1)) / max(1, math.Sqrt(float64(len(places)))-1)
}

// checkSpread refuses places that do not span a patch of the surface at a usable density.
func checkSpread(places [][2]float64) error {
	const minPlaces, minSideMM, maxSpacingMM = 9, 4.0, 40.0
	if len(places) < minPlaces {
		return fmt.Errorf("only %d places along the surface have enough samples; a scan needs at least 3 by 3", len(places))
	}
	bounds := boundsOf(places)
	x, y := bounds.Size(0), bounds.Size(1)
	if min(x, y) < minSideMM {
		return fmt.Errorf("the samples span only %.3g by %.3g mm; they must spread in both x and y, in millimetres", x, y)
	}
	if x*y > float64(len(places))*square(maxSpacingMM) {
		return fmt.Errorf("%d places over %.4g by %.4g mm are too sparse; check that positions are in millimetres", len(places), x, y)
	}
	return nil
}
