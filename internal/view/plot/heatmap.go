package plot

import (
	"fmt"
	"math"
	"strings"

	"sard/internal/base/geometry"
)

// HeatMap is one layer of a scan. It needs at least one point, read or not.
type HeatMap struct {
	// Description is read out to those who cannot see the map.
	Description string
	Readings    []geometry.Sample
	Unread      [][2]float64
	// Outline is the device's, if it is to be drawn.
	Outline      *geometry.Rect
	Zooms, Cubes []geometry.Rect
	Peak, Probe  *[2]float64
}

// bounds is the smallest rectangle that holds the points, read or not.
func (m HeatMap) bounds() geometry.Rect {
	bounds := readBounds(m.Readings)
	for _, p := range m.Unread {
		bounds = bounds.With(p)
	}
	return bounds
}

// readBounds holds nothing if there are no readings, and adds nothing to a union.
func readBounds(readings []geometry.Sample) geometry.Rect {
	bounds := geometry.Around([2]float64{}, math.Inf(-1))
	for _, r := range readings {
		bounds = bounds.With(r.XY())
	}
	return bounds
}

// minSAR is the top of the scale where all readings are noise below it.
const minSAR = 0.001

// SVG draws the map to one scale in x and y, as large as fits width by height pixels.
func (m HeatMap) SVG(width, height float64) string {
	const barRoom, pixelsPerSample, marginMM = 62, 3, 1.5
	view := m.bounds().Grown(marginMM)
	for _, r := range m.frames() {
		view = view.Union(r)
	}
	scale := min((width-marginLeft-barRoom)/view.Size(0), (height-marginTop-marginBottom)/view.Size(1))
	c := newCanvas(m.Description, view, scale*view.Size(0), scale*view.Size(1), barRoom)

	top := minSAR
	var dots, unread strings.Builder
	for _, r := range m.Readings {
		top = max(top, r.SAR)
		fmt.Fprintf(&dots, "M%.0f %.0fh0", c.x(r.X), c.y(r.Y))
	}
	for _, p := range m.Unread {
		fmt.Fprintf(&unread, "M%.0f %.0fh0", c.x(p[0]), c.y(p[1]))
	}
	fmt.Fprintf(c, `<rect class="unscanned" %s/>`, c.place(view))
	if scanned := readBounds(m.Readings).Grown(marginMM); len(m.Readings) > 0 {
		samples := func(axis int) int { return int(math.Ceil(scale * scanned.Size(axis) / pixelsPerSample)) }
		fmt.Fprintf(c, `<image %s preserveAspectRatio="none" href="%s"/>`, c.place(scanned),
			picture(newSurface(m.Readings, scanned).raster(samples(0), samples(1)), samples(0), top))
	}
	c.path("readings", dots.String())
	c.path("unread", unread.String())
	m.drawMarks(c)
	c.axes("x, mm", "y, mm", false)
	drawScale(c, top)
	return c.finish()
}

func (m HeatMap) frames() []geometry.Rect {
	frames := append(append([]geometry.Rect{}, m.Zooms...), m.Cubes...)
	if m.Outline != nil {
		frames = append(frames, *m.Outline)
	}
	return frames
}

func (m HeatMap) drawMarks(c *canvas) {
	if m.Outline != nil {
		fmt.Fprintf(c, `<rect class="outline" %s/>`, c.place(*m.Outline))
	}
	for i, r := range m.Zooms {
		fmt.Fprintf(c, `<rect class="zoom" %s/>`, c.place(r))
		if len(m.Zooms) > 1 {
			fmt.Fprintf(c, `<text class="label" x="%.0f" y="%.0f">%d</text>`, c.x(r.Min[0])+3, c.y(r.Max[1])+11, i+1)
		}
	}
	for _, r := range m.Cubes {
		fmt.Fprintf(c, `<rect class="cube" %s/>`, c.place(r))
	}
	if p := m.Peak; p != nil {
		c.path("peak", fmt.Sprintf("M%.1f %.1f%s", c.x(p[0]), c.y(p[1]), cross))
	}
	if p := m.Probe; p != nil && c.view.Has(*p) {
		fmt.Fprintf(c, `<circle class="probe" cx="%.1f" cy="%.1f" r="6"/>`, c.x(p[0]), c.y(p[1]))
	}
}

const cross = "m-5 0h10m-5-5v10"

// The marks on a map, drawn by themselves for its key.
const (
	KeyReading = keyOpen + `<path class="readings" d="M0 0h0"/></svg>`
	KeyOutline = keyOpen + `<rect class="outline" ` + keyBox
	KeyZoom    = keyOpen + `<rect class="zoom" ` + keyBox
	KeyCube    = keyOpen + `<rect class="cube" ` + keyBox
	KeyPeak    = keyOpen + `<path class="peak" d="M0 0` + cross + `"/></svg>`

	keyOpen = `<svg class="plot" width="18" height="13" viewBox="-9 -6.5 18 13">`
	keyBox  = `x="-6" y="-4" width="12" height="8"/></svg>`
)

func drawScale(c *canvas, top float64) {
	const gap, barWidth = 12, 10
	left := c.width + gap
	fmt.Fprintf(c, `<image x="%.1f" width="%d" height="%.1f" preserveAspectRatio="none" href="%s"/>`, left, barWidth, c.height, colourBar())
	var marks strings.Builder
	for _, t := range ticks(0, top, c.height/36) {
		y := c.height * (1 - t.value/top)
		fmt.Fprintf(&marks, "M%.1f %.1fh3", left+barWidth, y)
		c.text(left+barWidth+5, y+3.5, t.label)
	}
	c.path("axis", marks.String())
	c.text(left, -8, "W/kg")
}
