package plot

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/internal/replay"
	"sard/record"
)

// Figure is a drawing with its caption. SVG is empty if there is nothing to draw.
type Figure struct{ SVG, Caption string }

// Size is a width and a height, in pixels.
type Size [2]float64

// Scan draws an attempt, finished or not, for the report and the console alike.
type Scan struct {
	*replay.Attempt
	// Measurement is marked on the maps, unless it is nil.
	Measurement *record.Measurement
	// Probe, unless it is nil, is marked as where the probe is now.
	Probe *[2]float64
}

var mapNames = map[record.Purpose]string{
	record.PurposeArea: "Area scan", record.PurposeScreen: "Screening", record.PurposeVolume: "This transmitter's first layer",
}

func (s Scan) mapped() replay.Scans { return s.With(slices.Collect(maps.Keys(mapNames))...) }

// Main is the whole device from above, or the readings in turn or over time if they are of one point.
func (s Scan) Main(size Size) Figure {
	if log, parts := s.Logged(); log != nil {
		return logFigure(log, parts, size)
	}
	if points := s.With(record.PurposePoint); len(points.Samples()) > 0 {
		curve, at := Curve{Description: "SAR of each reading", XLabel: "reading"}, points[0].Points[0]
		for i, sample := range points.Samples() {
			curve.Points = append(curve.Points, [2]float64{float64(i + 1), sample.SAR})
		}
		return Figure{curve.SVG(size[0], size[1]), fmt.Sprintf("Readings at %s, %g mm from the surface.", Place(at[0], at[1]), at[2])}
	}
	scans := s.mapped()
	if len(scans.Samples()) == 0 {
		return Figure{}
	}
	heat, caption := s.heatMap(mapNames[scans[0].Purpose], scans)
	heat.Outline = new(geometry.Centred(s.Placement.CentreMM, s.Placement.OutlineMM))
	for _, z := range s.Zooms() {
		layer, _ := layerOf(z.Scans)
		heat.Zooms = append(heat.Zooms, layer.bounds())
	}
	if s.Placement.CentreMM != [2]float64{} {
		caption += "; the ear is at 0, 0"
	}
	return Figure{heat.SVG(size[0], size[1]), caption + "."}
}

// peakZoom is the zoom with the measurement's peak, or else the latest. It is not always the one
// with the highest average: a finer one may have overruled that.
func (s Scan) peakZoom() (scans replay.Scans, number int) {
	for i, z := range slices.Backward(s.Zooms()) {
		if scans == nil || s.Measurement != nil && z.Summary != nil && z.Summary.PeakMM == s.Measurement.PeakMM {
			scans, number = z.Scans, i+1
		}
	}
	return scans, number
}

// Zoom is the first layer of the zoom at the peak.
func (s Scan) Zoom(size Size) Figure {
	scans, number := s.peakZoom()
	if scans == nil {
		return Figure{}
	}
	heat, caption := s.heatMap(fmt.Sprintf("Zoom %d, first layer", number), scans)
	heat.Cubes = slices.DeleteFunc(heat.Cubes, func(cube geometry.Rect) bool { return !heat.bounds().Has(cube.Centre()) })
	return Figure{heat.SVG(size[0], size[1]), caption + "."}
}

// Depth is the profile of the column with the highest reading.
func (s Scan) Depth(size Size) Figure {
	const minDepths = 3
	scans, _ := s.peakZoom()
	if scans == nil {
		scans = s.mapped()
	}
	// The point that was ordered tells a sample's column exactly.
	columns := map[[2]float64][][2]float64{}
	for ordered, sample := range readings(scans) {
		columns[[2]float64(ordered[:2])] = append(columns[[2]float64(ordered[:2])], [2]float64{sample.Z, sample.SAR})
	}
	curve, highest, at := Curve{Description: "SAR against depth", XLabel: "distance from the surface, mm"}, math.Inf(-1), ""
	for ordered, sample := range readings(scans) {
		if column := columns[[2]float64(ordered[:2])]; sample.SAR > highest && len(column) >= minDepths {
			highest, at, curve.Points = sample.SAR, Place(ordered[0], ordered[1]), column
		}
	}
	if curve.Points == nil {
		return Figure{}
	}
	slices.SortFunc(curve.Points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	return Figure{curve.SVG(size[0], size[1]), "Depth profile at " + at + "."}
}

// readings yields each sample with the point that was ordered.
func readings(scans replay.Scans) iter.Seq2[record.Point, geometry.Sample] {
	return func(yield func(record.Point, geometry.Sample) bool) {
		for _, scan := range scans {
			for i, sample := range scan.Samples {
				if !yield(scan.Points[i], sample) {
					return
				}
			}
		}
	}
}

// layerOf is the shallowest layer of the first scan, with all that the scans have in it.
func layerOf(scans replay.Scans) (layer HeatMap, depthMM float64) {
	depthMM = scans[0].Lines(2)[0]
	for _, scan := range scans {
		for i, p := range scan.Points {
			if p[2] == depthMM && i < len(scan.Samples) {
				layer.Readings = append(layer.Readings, scan.Samples[i])
			} else if p[2] == depthMM {
				layer.Unread = append(layer.Unread, [2]float64(p[:2]))
			}
		}
	}
	return layer, depthMM
}

func (s Scan) heatMap(name string, scans replay.Scans) (heat HeatMap, caption string) {
	heat, depthMM := layerOf(scans)
	heat.Description, heat.Probe = name+": heat map of SAR", s.Probe
	if m := s.Measurement; m != nil && !m.BelowDetection {
		cube := func(centre [2]float64, grams float64) geometry.Rect {
			return geometry.Around(centre, 5*math.Cbrt(grams))
		}
		heat.Peak, heat.Cubes = new([2]float64(m.PeakMM[:2])), []geometry.Rect{cube(m.Centre1gMM, 1), cube(m.Centre10gMM, 10)}
	}
	return heat, fmt.Sprintf("%s, %g mm deep", name, depthMM)
}

// Place words a place on the surface. Adding 0 keeps "-0.0" out of it.
func Place(x, y float64) string {
	return fmt.Sprintf("x %.1f, y %.1f mm", math.Round(10*x)/10+0, math.Round(10*y)/10+0)
}
