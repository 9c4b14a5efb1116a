package plot

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"sard/internal/base/geometry"
	"sard/internal/replay"
	"sard/record"
)

// logFigure draws SAR over time with its sliding mean, the limit and the cues. An unfinished log leaves room for the rest.
func logFigure(scan *replay.Scan, parts []record.LogPart, size Size) Figure {
	const marginRight, headroom = 14, 1.12
	last, limit := scan.Moments[len(scan.Moments)-1], scan.Log.LimitWKg
	view := geometry.Rect{Max: [2]float64{max(1, last.ToS), max(minSAR, headroom*limit)}}
	for _, request := range scan.Log.Requests[last.Request+1:] {
		view.Max[0] += request.Seconds
	}
	cuesS := scan.CuesS()
	view.Max[0] += max(0, cuesS[last.Request]+scan.Log.Requests[last.Request].Seconds-last.ToS)
	means := scan.Means(parts)
	var readings, mean [][2]float64
	for _, m := range scan.Moments {
		readings, mean = append(readings, [2]float64{m.ToS, m.Reported(parts, scan.Cued(m))}), append(mean, [2]float64{m.ToS, means.Mean(m.ToS)})
		view.Max[1] = max(view.Max[1], headroom*readings[len(readings)-1][1], headroom*mean[len(mean)-1][1])
	}
	c := newCanvas("SAR over time, with its sliding mean", view, size[0]-marginLeft-marginRight, size[1]-marginTop-marginBottom, marginRight)
	c.markGaps(scan.Moments)
	c.axes("time, s", "reported SAR, W/kg", true)
	c.markCues(scan.Log, cuesS)
	c.path("trace", c.envelope(readings))
	c.path("limit", fmt.Sprintf("M0 %.1fH%.1f", c.y(limit), c.width))
	c.path("mean", c.envelope(mean))
	highest, atS := means.Highest()
	c.path("dots", fmt.Sprintf("M%.1f %.1fh0", c.x(atS), c.y(highest)))

	what := fmt.Sprintf("the mean over %g s", parts[0].WindowS)
	if len(parts) > 1 {
		what = "the sum of the means"
	}
	return Figure{c.finish(), fmt.Sprintf("Each reading; %s (thick), at most %.3g W/kg; and the limit of %g (dashed).", what, highest, limit)}
}

// envelope joins points by rising x, with no more than the lowest and the highest of each pixel.
func (c *canvas) envelope(points [][2]float64) string {
	var places []string
	for from, to := 0, 0; from < len(points); from = to {
		x, low, high := math.Floor(c.x(points[from][0])), from, from
		for to = from + 1; to < len(points) && math.Floor(c.x(points[to][0])) == x; to++ {
			if points[to][1] < points[low][1] {
				low = to
			} else if points[to][1] > points[high][1] {
				high = to
			}
		}
		for _, i := range slices.Compact([]int{min(low, high), max(low, high)}) {
			places = append(places, fmt.Sprintf("%.1f %.1f", c.x(points[i][0]), c.y(max(0, points[i][1]))))
		}
	}
	return "M" + strings.Join(places, " ")
}

func (c *canvas) markGaps(moments []replay.Moment) {
	for _, m := range moments {
		if m.StepS > replay.MaxStepS {
			gap := geometry.Rect{Min: [2]float64{m.FromS, 0}, Max: [2]float64{m.ToS, c.view.Max[1]}}
			fmt.Fprintf(c, `<rect class="unscanned" %s/>`, c.place(gap))
		}
	}
}

// markCues names each request above the frame, where there is room.
func (c *canvas) markCues(log *record.Log, cuesS []float64) {
	const pixelsPerLetter = 5.5
	var marks strings.Builder
	c.WriteString(`<g class="middle">`)
	for i, request := range log.Requests[:len(cuesS)-1] {
		from, to := c.x(cuesS[i]), c.x(max(cuesS[i+1], cuesS[i]+request.Seconds))
		fmt.Fprintf(&marks, "M%.1f 0v-6", from)
		label := "max"
		if request.Off {
			label = "off"
		} else if request.PowerDBm != nil {
			label = fmt.Sprintf("%.3g dBm", *request.PowerDBm)
		}
		fits := func(text string) bool { return pixelsPerLetter*float64(len(text)) < to-from }
		if named := log.Parts[request.Part].Signal.Transmitter().Name() + ", " + label; len(log.Parts) > 1 && !request.Off && fits(named) {
			label = named
		}
		if fits(label) {
			c.text((from+to)/2, -5, label)
		}
	}
	c.WriteString(`</g>`)
	c.path("axis", marks.String())
}
