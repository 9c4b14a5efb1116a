package tank

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Heights above a phantom's lowest point.
const liquidMM, rimMM = 150, 180

// Phantom is a shell that holds liquid.
type Phantom interface {
	Name() string
	// Locate gives the X and Y, from the reference point, of the shell's nearest point, and Z from there.
	Locate(p r3.Vec) (local r3.Vec, inLiquid bool)
	// Clearance is at most the gap between the tip and the phantom; zero or less is contact.
	Clearance(p Pose) float64
}

// Cell is every phantom of the bench.
type Cell []Phantom

// NewCell returns the bench's phantoms, standing raisedMM above where the bench file has them.
func NewCell(raisedMM float64) Cell {
	floor := 50 + raisedMM
	return Cell{
		flat{walls{centre: r3.Vec{X: 400, Y: -250, Z: floor}, halfX: 300, halfY: 200}},
		newHead("left-head", r3.Vec{X: 250, Y: 200, Z: floor}, leftTwist),
		newHead("right-head", r3.Vec{X: 550, Y: 200, Z: floor}, -leftTwist),
	}
}

// Nearest returns the phantom closest to the tip, and the clearance from it.
func (c Cell) Nearest(p Pose) (nearest Phantom, clearanceMM float64) {
	clearanceMM = math.Inf(1)
	for _, phantom := range c {
		if gap := phantom.Clearance(p); gap < clearanceMM {
			nearest, clearanceMM = phantom, gap
		}
	}
	return nearest, clearanceMM
}

// walls are the four sides of a tank, around the middle of its floor.
type walls struct {
	centre       r3.Vec
	halfX, halfY float64
}

// outside is how far a point lies beyond the walls' inner faces; negative within them.
func (w walls) outside(p r3.Vec) float64 {
	return max(math.Abs(p.X-w.centre.X)-w.halfX, math.Abs(p.Y-w.centre.Y)-w.halfY)
}

// holds reports whether a point is within the walls and under the liquid's surface.
func (w walls) holds(p r3.Vec) bool { return w.outside(p) < 0 && p.Z-w.centre.Z <= liquidMM }

func (w walls) clearance(p Pose) float64 {
	const halfThickness = 1
	// leverage is how much faster than the tip the shaft can sweep past the rim as the probe turns.
	const leverage = 8
	beside := math.Abs(w.outside(p.Tip)-halfThickness) - halfThickness - tipRadiusMM
	above := p.Tip.Z - p.overhang(r3.Vec{Z: 1}) - w.centre.Z - rimMM
	if above < 0 && w.outside(p.Tip) < 0 {
		pointing := p.Pointing()
		atRim := r3.Add(p.Tip, r3.Scale(above/max(-pointing.Z, 0.1), pointing))
		beside = min(beside, (-w.outside(atRim)-tipRadiusMM)/leverage)
	}
	return max(beside, above)
}

type flat struct{ walls }

func (flat) Name() string { return "flat" }

func (f flat) Locate(p r3.Vec) (r3.Vec, bool) { return r3.Sub(p, f.centre), f.holds(p) }

func (f flat) Clearance(p Pose) float64 {
	if f.outside(p.Tip) > 0 {
		return f.clearance(p)
	}
	return min(f.clearance(p), p.Tip.Z-p.overhang(r3.Vec{Z: 1})-f.centre.Z)
}
