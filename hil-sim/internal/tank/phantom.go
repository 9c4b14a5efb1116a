package tank

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Phantom is a shell that holds liquid.
type Phantom interface {
	Name() string
	// Locate gives a point as X and Y along the shell from the reference point, and Z from the shell.
	Locate(p r3.Vec) (local r3.Vec, inLiquid bool)
	// Clearance is at most the gap between the tip and the phantom; zero or less is contact.
	Clearance(p Pose) float64
}

// Cell is every phantom of the bench.
type Cell []Phantom

// NewCell returns the bench's phantoms, standing raisedMM above where the bench file has them.
func NewCell(raisedMM float64) Cell {
	return Cell{flat{
		walls:  walls{centre: r3.Vec{X: 400, Y: -250, Z: 50 + raisedMM}, halfX: 300, halfY: 200, height: 180},
		liquid: 150,
	}}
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

// walls are the four sides of a tank, around the reference point at centre.
type walls struct {
	centre               r3.Vec
	halfX, halfY, height float64
}

// outside is how far a point lies beyond the walls' inner faces; negative within them.
func (w walls) outside(p r3.Vec) float64 {
	return max(math.Abs(p.X-w.centre.X)-w.halfX, math.Abs(p.Y-w.centre.Y)-w.halfY)
}

func (w walls) clearance(p Pose) float64 {
	const halfThickness = 1
	beside := math.Abs(w.outside(p.Tip)-halfThickness) - halfThickness - tipRadiusMM
	above := p.Tip.Z - p.overhang(r3.Vec{Z: 1}) - w.centre.Z - w.height
	return max(beside, above)
}

type flat struct {
	walls
	liquid float64
}

func (flat) Name() string { return "flat" }

func (f flat) Locate(p r3.Vec) (r3.Vec, bool) {
	local := r3.Sub(p, f.centre)
	return local, f.outside(p) < 0 && local.Z <= f.liquid
}

func (f flat) Clearance(p Pose) float64 {
	if f.outside(p.Tip) > 0 {
		return f.clearance(p)
	}
	return min(f.clearance(p), p.Tip.Z-p.overhang(r3.Vec{Z: 1})-f.centre.Z)
}
