// Package plot draws heat maps and curves of SAR as SVG for an HTML page, whose style sheet gives
// the classes their look. Lengths are in millimetres and SAR is in W/kg.
package plot

import (
	_ "embed"
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"

	"sard/internal/base/geometry"
)

// Style is the style sheet that a page with figures needs.
//
//go:embed plot.css
var Style string

// The room around a canvas's frame, for its ticks and labels, in pixels.
const marginLeft, marginTop, marginBottom = 48, 18, 34

// canvas maps a view onto a frame of pixels, with y upwards.
type canvas struct {
	strings.Builder
	view          geometry.Rect
	width, height float64
}

func newCanvas(description string, view geometry.Rect, width, height, marginRight float64) *canvas {
	c := &canvas{view: view, width: width, height: height}
	outerWidth, outerHeight := marginLeft+width+marginRight, marginTop+height+marginBottom
	fmt.Fprintf(c, `<svg class="plot" role="img" aria-label="%s" width="%.0f" height="%.0f" viewBox="%d %d %.0[2]f %.0[3]f">`,
		html.EscapeString(description), outerWidth, outerHeight, -marginLeft, -marginTop)
	return c
}

func (c *canvas) x(v float64) float64 { return (v - c.view.Min[0]) / c.view.Size(0) * c.width }
func (c *canvas) y(v float64) float64 { return (c.view.Max[1] - v) / c.view.Size(1) * c.height }

// place gives the attributes that put an element on a rectangle.
func (c *canvas) place(r geometry.Rect) string {
	return fmt.Sprintf(`x="%.1f" y="%.1f" width="%.1f" height="%.1f"`,
		c.x(r.Min[0]), c.y(r.Max[1]), c.x(r.Max[0])-c.x(r.Min[0]), c.y(r.Min[1])-c.y(r.Max[1]))
}

func (c *canvas) path(class, data string) {
	if data != "" {
		fmt.Fprintf(c, `<path class="%s" d="%s"/>`, class, data)
	}
}

func (c *canvas) text(x, y float64, text string) {
	fmt.Fprintf(c, `<text x="%.0f" y="%.0f">%s</text>`, x, y, html.EscapeString(text))
}

// axes draws the ticks and labels, and lines across the frame if ruled.
func (c *canvas) axes(xLabel, yLabel string, ruled bool) {
	var marks, rules strings.Builder
	c.WriteString(`<g class="middle">`)
	for _, t := range ticks(c.view.Min[0], c.view.Max[0], c.width/50) {
		fmt.Fprintf(&marks, "M%.1f %.1fv4", c.x(t.value), c.height)
		c.text(c.x(t.value), c.height+15, t.label)
	}
	c.text(c.width/2, c.height+29, xLabel)
	fmt.Fprintf(c, `<text transform="translate(%d %.0f)rotate(-90)">%s</text></g><g class="end">`,
		10-marginLeft, c.height/2, html.EscapeString(yLabel))
	for _, t := range ticks(c.view.Min[1], c.view.Max[1], c.height/36) {
		fmt.Fprintf(&marks, "M0 %.1fh-4", c.y(t.value))
		fmt.Fprintf(&rules, "M0 %.1fH%.1f", c.y(t.value), c.width)
		c.text(-6, c.y(t.value)+3.5, t.label)
	}
	c.WriteString(`</g>`)
	if ruled {
		c.path("rule", rules.String())
	}
	c.path("axis", fmt.Sprintf("M0 0H%.1fV%.1fH0z%s", c.width, c.height, &marks))
}

func (c *canvas) finish() string { return c.String() + "</svg>" }

type tick struct {
	value float64
	label string
}

// ticks are about count round values from low to high.
func ticks(low, high, count float64) (list []tick) {
	rough := (high - low) / max(2, count)
	decade := math.Pow10(int(math.Floor(math.Log10(rough))))
	step := 10 * decade
	for _, multiple := range []float64{5, 2, 1} {
		if rough <= 1.3*multiple*decade {
			step = multiple * decade
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for n := int(math.Ceil(low/step - 1e-9)); float64(n) <= high/step+1e-9; n++ {
		value := float64(n) * step
		list = append(list, tick{value, strings.Replace(strconv.FormatFloat(value, 'f', decimals, 64), "-", "−", 1)})
	}
	return list
}
