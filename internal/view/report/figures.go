package report

import (
	"cmp"
	"html/template"

	"sard/internal/view/plot"
	"sard/record"
)

// figure is a plot.Figure for the template. The plot package escapes whatever text it is given.
type figure struct {
	SVG     template.HTML
	Caption string
}

func figureOf(f plot.Figure) figure { return figure{template.HTML(f.SVG), f.Caption} }

// The sizes of the figures, in pixels, of which the text of an A4 page is 680 wide.
var mainSize, detailSize = plot.Size{670, 345}, plot.Size{330, 235}

// addFigures marks the peak and the cubes of m, unless it is nil.
func (p *plotPage) addFigures(a *attempt, m *record.Measurement) {
	scan := plot.Scan{Attempt: a.Attempt, Measurement: m}
	p.Main = figureOf(scan.Main(mainSize))
	if a.Purpose == record.PurposePoint {
		return
	}
	for _, detail := range []plot.Figure{scan.Zoom(detailSize), scan.Depth(detailSize)} {
		if detail.SVG != "" {
			p.Details = append(p.Details, figureOf(detail))
		}
	}
	outline := cmp.Or(when(a.Signal.Technology == record.TechnologyDipole, "middle of the dipole"), "device")
	p.Key = []figure{{plot.KeyReading, "reading"}, {plot.KeyOutline, outline}}
	if len(a.Zooms()) > 0 {
		p.Key = append(p.Key, figure{plot.KeyZoom, "zoom"})
	}
	if of := when(a.volume != nil, " of the sum"); m != nil {
		p.Key = append(p.Key, figure{plot.KeyCube, "1 g and 10 g cubes" + of}, figure{plot.KeyPeak, "peak" + of})
	}
}

// zoomTable withholds the SAR of a test that is not valid.
func zoomTable(m *record.Measurement, valid bool) table {
	t := table{heads: []string{"Zoom", "Grid", "Steps x, y, first z (mm)", "Surface peak (W/kg)", "1 g (W/kg)", "10 g (W/kg)", "M2/M1 (%)",
		"−3 dB distance (mm)"}}
	for i, z := range m.Zooms {
		t.add(textf("%d", i+1), textf("%d × %d × %d", z.Grid[0], z.Grid[1], z.Grid[2]),
			textf("%.1f, %.1f, %.1f", z.StepMM[0], z.StepMM[1], z.StepMM[2]),
			sar(z.PeakSAR).unlessZero().only(valid), sar(z.SAR1g).only(valid),
			sar(z.SAR10g).only(valid), fixed(100*z.M2M1, 1), fixed(z.Distance3dBMM, 1))
	}
	return t
}
