package procedure

import (
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// spotChecks picks the points to read again after the scans. They catch a dip in power that was over
// before the drift reading. A dip looks like a dent in the field, so only a second reading can tell the two apart.
func (t *attempt) spotChecks() []record.Point {
	var found []record.Point
	for _, i := range t.areaSpotChecks() {
		found = append(found, t.area.points[i])
	}
	for _, z := range t.zooms {
		if t.couldBeHighest(z, 0) || t.couldBeHighest(z, 1) || t.area.At(z.cubes[0].At) > within2dB*t.area.peaks[0].SAR {
			for _, i := range t.zoomSpotChecks(z) {
				found = append(found, z.points[i])
			}
		}
	}
	return found
}

// areaSpotChecks are where a dip could have hidden a peak: lesser lobes and sudden falls outside the zooms.
func (t *attempt) areaSpotChecks() []int {
	const lobe, maxLobes = 0.1, 3
	var found []int
	if len(t.zooms) == 0 {
		found = append(found, highest(t.area.samples))
	}
	// With no good first reference, the earliest clear reading is what shows a loss of power early in the test.
	if i := slices.IndexFunc(t.area.samples, func(s geometry.Sample) bool { return s.SAR > 50*s.Sigma }); i >= 0 && t.second != nil {
		found = append(found, i)
	}
	lobes := 0
	for _, p := range t.area.Peaks(lobe) {
		if lobes < maxLobes && p.SAR > 8*t.area.Noise() && !t.isZoomed(p.At) {
			found, lobes = append(found, nearestSample(t.area.samples, p.At)), lobes+1
		}
	}
	return append(found, t.suddenDrops()...)
}

func (t *attempt) isZoomed(p [2]float64) bool {
	return slices.ContainsFunc(t.zooms, func(z *zoom) bool { return z.bounds().Has(p) })
}

func nearestSample(samples []geometry.Sample, p [2]float64) int {
	best := 0
	for i, s := range samples {
		if field.Distance(s.XY(), p) < field.Distance(samples[best].XY(), p) {
			best = i
		}
	}
	return best
}

// suddenDrops are the area's points that fall furthest short of their two neighbours on a line: one by
// ratio, which finds a dropout even in a weak region, and one by difference.
func (t *attempt) suddenDrops() []int {
	const minRatio = 1.5
	index := map[record.Point]int{}
	for i, p := range slices.Backward(t.area.points) {
		index[p] = i
	}
	lines, floor := t.area.lines, 3*t.area.Noise()+1e-4*t.area.peaks[0].SAR
	node := func(i, j int) int { return index[record.Point{lines[0][i], lines[1][j], t.area.depthMM()}] }
	level := func(i, j int) float64 { return max(t.area.samples[node(i, j)].SAR, floor) }
	worst, scores := [2]int{-1, -1}, [2]float64{2 * minRatio, 0.05 * t.area.peaks[0].SAR}
	for i := range lines[0] {
		for j := range lines[1] {
			expected := 0.0
			if i > 0 && i < len(lines[0])-1 {
				expected = math.Sqrt(level(i-1, j) * level(i+1, j))
			}
			if j > 0 && j < len(lines[1])-1 {
				expected = max(expected, math.Sqrt(level(i, j-1)*level(i, j+1)))
			}
			for k, score := range [2]float64{expected / level(i, j), expected - level(i, j)} {
				if score > scores[k] && expected > minRatio*level(i, j) {
					worst[k], scores[k] = node(i, j), score
				}
			}
		}
	}
	return slices.DeleteFunc(worst[:], func(i int) bool { return i < 0 })
}

// zoomSpotChecks are the tops of the columns under the cubes and of the deepest dent beside them,
// and all of the column that is least like a smooth decay, if it is rough.
func (t *attempt) zoomSpotChecks(z *zoom) []int {
	const rough = 2.0
	columns := z.volume.Columns
	centre, roughest := z.volume.ColumnNear(z.cubes[0].At), columns[0]
	found := []int{centre.Samples[0], z.volume.DeepestDip(z.cubes[0].At).Samples[0]}
	for _, p := range [][2]float64{z.cubes[1].At, t.area.peaks[0].At} {
		if z.bounds().Has(p) {
			found = append(found, z.volume.ColumnNear(p).Samples[0])
		}
	}
	for _, c := range columns {
		if c.Misfit > roughest.Misfit {
			roughest = c
		}
	}
	inCube := func(i int) bool { return z.points[i][2] < field.Side10g+1 }
	for _, i := range roughest.Samples {
		if roughest.Misfit > rough && inCube(i) {
			found = append(found, i)
		}
	}
	found = append(found, outliers(z)...)
	// A layer that the path crossed by itself was read at another time than the top of its column.
	for k, i := range centre.Samples[1:] {
		if apart := i - centre.Samples[k]; (apart > 1 || apart < -1) && inCube(i) {
			found = append(found, i)
		}
	}
	return found
}

// outliers are the lone points that disagree most with the zoom's columns, either way, and the
// columns beside them.
func outliers(z *zoom) []int {
	var found []int
	for _, sign := range [2]float64{-1, 1} {
		worst, most := -1, 0.03
		for _, s := range z.volume.Strays {
			if excess := sign*s.Excess - 3*s.Sigma; excess > most {
				worst, most = s.Sample, excess
			}
		}
		if worst >= 0 {
			found = append(found, worst, z.volume.ColumnNear(z.samples[worst].XY()).Samples[0])
		}
	}
	return found
}
