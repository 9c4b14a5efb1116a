package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/internal/view/plot"
	"sard/record"
)

// figure is a drawing with its caption. The plot package escapes whatever text it is given.
type figure struct {
	SVG     template.HTML
	Caption string
}

// The sizes of the figures, in pixels, of which the text of an A4 page is 680 wide.
const (
	mainWidth, mainHeight     = 670, 345
	detailWidth, detailHeight = 330, 235
)

func (p *plotPage) addPoints(points readings) {
	curve := plot.Curve{Description: "SAR of each reading", XLabel: "reading"}
	for i, r := range points {
		curve.Points = append(curve.Points, [2]float64{float64(i + 1), r.SAR})
	}
	at := points[0].ordered
	p.Main = figure{template.HTML(curve.SVG(mainWidth, mainHeight)), fmt.Sprintf("Readings at %s, %g mm from the surface.", placeText(at[0], at[1]), at[2])}
}

// addMaps marks the peak and the cubes of m, unless it is nil.
func (p *plotPage) addMaps(a *attempt, m *record.Measurement) {
	name, deep := "Area scan", a.area()
	if a.Study == record.StudyVolume {
		name, deep = "This transmitter's first layer", a.readings(record.PurposeVolume)
	} else if len(a.readings(record.PurposeScreen)) > 0 {
		name = "Screening"
	}
	main, depthMM := layerMap(name, deep, m)
	main.Outline = new(geometry.Centred(a.Placement.CentreMM, a.Placement.OutlineMM))
	zooms := a.zooms()
	for _, z := range zooms {
		layer, _ := z.layer()
		main.Zooms = append(main.Zooms, plot.Bounds(layer))
	}
	p.Main = figure{template.HTML(main.SVG(mainWidth, mainHeight)), fmt.Sprintf("%s, %g mm from the surface%s.", name, depthMM,
		when(a.Placement.CentreMM != [2]float64{}, "; the ear is at 0, 0"))}
	p.Key = []figure{{plot.KeyReading, "reading"}, {plot.KeyOutline, cmp.Or(when(a.Signal.Technology == record.TechnologyDipole, "middle of the dipole"), "device")}}
	if len(zooms) > 0 {
		p.Key = append(p.Key, figure{plot.KeyZoom, "zoom"})
		// The peak's zoom is not always the one with the highest average: a finer one may have overruled that.
		i := max(0, slices.IndexFunc(zooms, func(z zoom) bool { return m != nil && z.Zoom != nil && z.PeakMM == m.PeakMM }))
		name, deep = fmt.Sprintf("Zoom %d", i+1), zooms[i].readings
		detail, depthMM := layerMap(name, deep, m)
		detail.Cubes = slices.DeleteFunc(detail.Cubes, func(cube geometry.Rect) bool { return !main.Zooms[i].Has(cube.Centre()) })
		p.Details = append(p.Details, figure{template.HTML(detail.SVG(detailWidth, detailHeight)), fmt.Sprintf("%s, first layer, %g mm from the surface.", name, depthMM)})
	}
	if m != nil {
		of := when(a.volume != nil, " of the sum")
		p.Key = append(p.Key, figure{plot.KeyCube, "1 g and 10 g cubes" + of}, figure{plot.KeyPeak, "peak" + of})
	}
	if points, at := deep.profile(); points != nil {
		curve := plot.Curve{Description: "SAR against depth", XLabel: "distance from the surface, mm", Points: points}
		p.Details = append(p.Details, figure{template.HTML(curve.SVG(detailWidth, detailHeight)), "Depth profile at " + placeText(at[0], at[1]) + "."})
	}
}

func layerMap(name string, list readings, m *record.Measurement) (heat plot.HeatMap, depthMM float64) {
	heat.Description = name + ": heat map of SAR"
	if heat.Readings, depthMM = list.layer(); m != nil {
		cube := func(centre [2]float64, grams float64) geometry.Rect {
			sideMM := 10 * math.Cbrt(grams)
			return geometry.Centred(centre, [2]float64{sideMM, sideMM})
		}
		heat.Peak, heat.Cubes = new([2]float64(m.PeakMM[:2])), []geometry.Rect{cube(m.Centre1gMM, 1), cube(m.Centre10gMM, 10)}
	}
	return heat, depthMM
}

// zoomTable withholds the SAR of a test that is not valid.
func zoomTable(m *record.Measurement, valid bool) table {
	t := table{heads: []string{"Zoom", "Grid", "Steps x, y, first z (mm)", "Surface peak (W/kg)", "1 g (W/kg)", "10 g (W/kg)", "M2/M1 (%)", "−3 dB distance (mm)"}}
	for i, z := range m.Zooms {
		t.add(textf("%d", i+1), textf("%d × %d × %d", z.Grid[0], z.Grid[1], z.Grid[2]), textf("%.1f, %.1f, %.1f", z.StepMM[0], z.StepMM[1], z.StepMM[2]),
			sar(z.PeakSAR).unlessZero().only(valid), sar(z.SAR1g).only(valid), sar(z.SAR10g).only(valid), fixed(100*z.M2M1, 1), fixed(z.Distance3dBMM, 1))
	}
	return t
}
