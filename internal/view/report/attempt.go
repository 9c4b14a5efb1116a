package report

import (
	"cmp"
	"math"
	"slices"
	"time"

	"sard/internal/base/geometry"
	"sard/internal/input/lab"
	"sard/postproc"
	"sard/record"
)

// attempt is the scans of one signal in one placement, from their first order on.
type attempt struct {
	*record.Order
	// reason is why the test was made, which only its first attempt is told.
	reason string
	// number is that of its plot page.
	number               int
	began                time.Time
	fromSeconds, seconds float64
	lab                  *lab.Lab
	checks               []record.Check
	scans                []*scan

	status      record.Status
	measurement *record.Measurement
	// volume is set for one transmitter's part of a volume scan; the measurement is then of the sum.
	volume *record.Volume
}

// notFinished is the status of an attempt that nothing has settled.
const notFinished record.Status = "not finished"

// scan is the points of an order, with a sample for each that has been read.
type scan struct {
	purpose record.Purpose
	points  []record.Point
	samples []postproc.Sample
}

// reading is a sample with the point that was ordered, which tells its layer and column exactly.
type reading struct {
	postproc.Sample
	ordered record.Point
}

type readings []reading

func (s *scan) readings() readings {
	list := make(readings, min(len(s.samples), len(s.points)))
	for i := range list {
		list[i] = reading{s.samples[i], s.points[i]}
	}
	return list
}

func (a *attempt) readings(purposes ...record.Purpose) (list readings) {
	for _, s := range a.scans {
		if slices.Contains(purposes, s.purpose) {
			list = append(list, s.readings()...)
		}
	}
	return list
}

func (a *attempt) area() readings { return a.readings(record.PurposeArea, record.PurposeScreen) }

// zoom is the readings of one zoom scan, and what they came to if they were evaluated.
type zoom struct {
	readings
	*record.Zoom
}

// zooms are those behind the measurement, in its order. If it names none, they are all that were begun.
func (a *attempt) zooms() (zooms []zoom) {
	if m := a.measurement; m != nil {
		for i, summary := range m.Zooms {
			z := zoom{Zoom: &m.Zooms[i]}
			for n, s := range a.scans {
				if slices.Contains(summary.Scans, n) {
					z.readings = append(z.readings, s.readings()...)
				}
			}
			if len(z.readings) > 0 {
				zooms = append(zooms, z)
			}
		}
	}
	if zooms != nil {
		return zooms
	}
	for _, s := range a.scans {
		if s.purpose == record.PurposeZoom && len(s.samples) > 0 {
			zooms = append(zooms, zoom{readings: s.readings()})
		}
	}
	return zooms
}

// layer returns the shallowest of the layers with the most readings, and its depth.
func (list readings) layer() (layer []geometry.Sample, depthMM float64) {
	counts, most := map[float64]int{}, 0
	for _, r := range list {
		counts[r.ordered[2]]++
		most = max(most, counts[r.ordered[2]])
	}
	depthMM = math.Inf(1)
	for depth, count := range counts {
		if 2*count > most {
			depthMM = min(depthMM, depth)
		}
	}
	for _, r := range list {
		if r.ordered[2] == depthMM {
			layer = append(layer, geometry.Sample{X: r.X, Y: r.Y, SAR: r.SAR})
		}
	}
	return layer, depthMM
}

// profile returns the depths and SAR of the column with the highest reading, and where it stands.
func (list readings) profile() (points [][2]float64, at [2]float64) {
	columns := map[[2]float64][][2]float64{}
	for _, r := range list {
		place := [2]float64(r.ordered[:2])
		columns[place] = append(columns[place], [2]float64{r.Z, r.SAR})
	}
	const minDepths = 3
	highest := math.Inf(-1)
	for _, r := range list {
		if place := [2]float64(r.ordered[:2]); r.SAR > highest && len(columns[place]) >= minDepths {
			highest, at, points = r.SAR, place, columns[place]
		}
	}
	slices.SortFunc(points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	return points, at
}

// lines returns the different values that the points have along an axis, in rising order.
func lines(points []record.Point, axis int) []float64 {
	values := make([]float64, len(points))
	for i, p := range points {
		values[i] = p[axis]
	}
	slices.Sort(values)
	return slices.Compact(values)
}

func widestStep(values []float64) (step float64) {
	for i := 1; i < len(values); i++ {
		step = max(step, values[i]-values[i-1])
	}
	return step
}
