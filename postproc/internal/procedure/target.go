package procedure

import (
	"fmt"
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
)

// target is a part of the surface that one zoom must hold.
type target struct {
	// Rect is what a new zoom is laid around, and core what a zoom that is there already must hold.
	geometry.Rect
	core geometry.Rect
	// halfMM is the distance in which its narrowest peak falls by 3 dB. It is infinite for a 10 g cube, and in the noise.
	halfMM float64
	reason string
}

func (g target) heldBy(z *zoom) bool { return z.bounds().Holds(g.core) }

// targets are the 1 g cube of each peak within 2 dB, and each 10 g cube that could prove the highest.
// A cube that a zoom all but holds shows at its edge, where a remedy follows it.
func (t *attempt) targets() (targets []target) {
	add := func(p [2]float64, side, marginMM, slackMM float64, reason string) {
		footprint := field.Footprint(t.Surface, p, side)
		half := math.Inf(1)
		if t.isClear(t.area.At(p)) && side == field.Side1g {
			half = t.area.HalfDistance(p)
		}
		targets = append(targets, target{footprint.Grown(marginMM), footprint.Clipped(t.Reach).Grown(-slackMM), half, reason})
	}
	for i, p := range t.area.peaks {
		reason := "the highest peak, at " + place(p.At)
		if i > 0 {
			reason = fmt.Sprintf("a peak %.1f dB lower, at %s", 10*math.Log10(t.area.peaks[0].SAR/p.SAR), place(p.At))
		}
		add(p.At, field.Side1g, 4, 1, reason)
	}
	for _, c := range t.area.cubes10g {
		if t.closed && c.SAR < (1-(1-rival10g)/t.closedMargin())*t.area.cubes10g[0].SAR {
			continue
		}
		add(c.At, field.Side10g, 1.2, 4, "the 10 g cube expected at "+place(c.At))
		if last := &targets[len(targets)-1]; t.Strategy == Smart && !slices.ContainsFunc(t.zooms, last.heldBy) {
			last.Rect = last.Union(field.Footprint(t.Surface, t.area.LikelyCentre10g(c.At), field.Side10g).Grown(1.2))
		}
	}
	return targets
}

// merged lets targets that lie close together share a zoom, where that takes no more points than two.
func (t *attempt) merged(targets []target) (merged []target) {
	points := func(of target) int {
		g, _ := t.zoomGrid(of)
		return len(g.lines[0]) * len(g.lines[1]) * len(g.depths)
	}
next:
	for _, added := range targets {
		for i, other := range merged {
			both := target{other.Union(added.Rect), other.core, min(other.halfMM, added.halfMM), other.reason + ", and " + added.reason}
			if max(both.Size(0), both.Size(1)) <= 2*t.rules.extent && points(both) <= points(other)+points(added) {
				merged[i] = both
				continue next
			}
		}
		merged = append(merged, added)
	}
	return merged
}
