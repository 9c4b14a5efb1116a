package plot

import (
	"fmt"
	"math"
	"strings"
)

// Antenna is a place in a device, seen from its front: x runs from the centre to the bottom edge, and y to the right edge.
type Antenna struct{ CentreMM, SizeMM [2]float64 }

// Antennas draws a device's outline with its numbered antennas, and their distances to the nearer edges.
// The top edge is on the left, since a page is wider than a drawing is high.
func Antennas(outlineMM [2]float64, antennas []Antenna) Figure {
	const maxWidth, maxHeight, margin, minDimension = 520, 260, 40, 22
	scale := min(maxWidth/outlineMM[0], maxHeight/outlineMM[1])
	w, h := scale*outlineMM[0], scale*outlineMM[1]
	var svg, labels strings.Builder
	fmt.Fprintf(&svg, `<svg class="plot layout" role="img" aria-label="The antennas in the device" width="%.0f" height="%.0f" `+
		`viewBox="%.0f %.0f %.0[1]f %.0[2]f">`, w+3*margin, h+2*margin, -w/2-1.5*margin, -h/2-margin)
	fmt.Fprintf(&svg, `<rect class="body" x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="4"/>`, -w/2, -h/2, w, h)
	label := func(class string, x, y float64, text string) {
		fmt.Fprintf(&labels, `<text class="%s" x="%.1f" y="%.1f">%s</text>`, class, x, y, text)
	}
	label("edge", -w/2-24, 0, "top")
	label("edge", w/2+30, 0, "bottom")
	label("edge", 0, -h/2-14, fmt.Sprintf("right edge, %g mm long", outlineMM[0]))
	label("edge", 0, h/2+16, "left edge")
	var taken [][2]float64
	for i, a := range antennas {
		// Seen from the front with the top on the left, the right edge is above.
		centre, half := [2]float64{scale * a.CentreMM[0], -scale * a.CentreMM[1]}, [2]float64{scale * a.SizeMM[0] / 2, scale * a.SizeMM[1] / 2}
		fmt.Fprintf(&svg, `<rect class="antenna" x="%.1f" y="%.1f" width="%.1f" height="%.1f"/>`,
			centre[0]-max(2, half[0]), centre[1]-max(2, half[1]), 2*max(2, half[0]), 2*max(2, half[1]))
		for axis, edge := range [2]float64{w / 2, h / 2} {
			from, to := centre, centre
			from[axis], to[axis] = centre[axis]+math.Copysign(half[axis], centre[axis]), math.Copysign(edge, centre[axis])
			if length := edge - math.Abs(centre[axis]) - half[axis]; length >= minDimension {
				fmt.Fprintf(&svg, `<path class="dimension" d="M%.1f %.1fL%.1f %.1f"/>`, from[0], from[1], to[0], to[1])
				label("distance", (from[0]+to[0])/2, (from[1]+to[1])/2, fmt.Sprintf("%.4g", math.Round(10*length/scale)/10))
			}
		}
		at := freePlace(centre, taken)
		taken = append(taken, at)
		fmt.Fprintf(&labels, `<circle class="number" cx="%.1f" cy="%.1f" r="7"/>`, at[0], at[1])
		label("number", at[0], at[1], fmt.Sprint(i+1))
	}
	return Figure{SVG: svg.String() + labels.String() + "</svg>",
		Caption: "The device from its front, to scale. Distances are in mm; the table has them all."}
}

// freePlace moves a number towards the middle until it covers no other.
func freePlace(at [2]float64, taken [][2]float64) [2]float64 {
	const apart = 15
	step := -math.Copysign(apart, at[0])
	for i := 0; i < len(taken); i++ {
		if math.Hypot(at[0]-taken[i][0], at[1]-taken[i][1]) < apart {
			at[0], i = at[0]+step, -1
		}
	}
	return at
}
