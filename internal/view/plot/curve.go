package plot

import (
	"fmt"
	"strings"

	"sard/internal/base/geometry"
)

// Curve is SAR against one other quantity. Both axes start at zero.
type Curve struct {
	Description, XLabel string
	// Points are x and SAR, by rising x.
	Points [][2]float64
}

// SVG draws the curve in width by height pixels.
func (curve Curve) SVG(width, height float64) string {
	const marginRight, headroom, maxDots = 14, 1.06, 100
	view := geometry.Rect{Max: [2]float64{1, minSAR}}
	for _, p := range curve.Points {
		view = view.With([2]float64{headroom * p[0], headroom * p[1]})
	}
	c := newCanvas(curve.Description, view, width-marginLeft-marginRight, height-marginTop-marginBottom, marginRight)
	c.axes(curve.XLabel, "SAR, W/kg", true)
	places := make([]string, len(curve.Points))
	for i, p := range curve.Points {
		places[i] = fmt.Sprintf("%.1f %.1f", c.x(p[0]), c.y(p[1]))
	}
	c.path("curve", "M"+strings.Join(places, " "))
	if len(places) <= maxDots {
		c.path("dots", "M"+strings.Join(places, "h0M")+"h0")
	}
	return c.finish()
}
