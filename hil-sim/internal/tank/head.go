package tank

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// The bowl's radii of curvature at the ear, along x and y.
	radiusXMM, radiusYMM = 200.0, 100.0
	// leftTwist is the mixed second derivative of the left bowl's height; the right one mirrors it.
	leftTwist = 1.0 / 1500
	// steepestSecant bounds, within the walls, the ratio of a vertical gap to the shortest one.
	steepestSecant = 1.8
	// nearMM is a vertical gap within which a point has one foot on the bowl.
	nearMM = 40
)

// head is a bowl with the ear at its lowest point and x running towards the mouth.
type head struct {
	walls
	name  string
	ear   r3.Vec
	twist float64
}

func newHead(name string, ear r3.Vec, twist float64) head {
	return head{walls{centre: r3.Add(ear, r3.Vec{X: 55}), halfX: 145, halfY: 90}, name, ear, twist}
}

func (h head) Name() string { return h.name }

// shell is the bowl's height at x and y from the ear, and its slopes.
func (h head) shell(x, y float64) (z, dx, dy float64) {
	dx, dy = x/radiusXMM+h.twist*y, y/radiusYMM+h.twist*x
	return (x*dx + y*dy) / 2, dx, dy
}

// foot finds the point of the bowl nearest to p by Newton's method, and returns its x and y, the
// distance to p, and the normal. The depth that bends the search is capped, as the normals meet further up.
func (h head) foot(p r3.Vec) (local, normal r3.Vec) {
	const maxBendMM = 0.6 * radiusYMM
	x, y := p.X, p.Y
	for range 50 {
		z, dx, dy := h.shell(x, y)
		above := p.Z - z
		gx, gy := x-p.X-above*dx, y-p.Y-above*dy
		bend := min(above, maxBendMM)
		xx, xy, yy := 1+dx*dx-bend/radiusXMM, dx*dy-bend*h.twist, 1+dy*dy-bend/radiusYMM
		determinant := xx*yy - xy*xy
		x, y = x-(yy*gx-xy*gy)/determinant, y-(xx*gy-xy*gx)/determinant
		if math.Abs(gx)+math.Abs(gy) < 1e-6 {
			break
		}
	}
	z, dx, dy := h.shell(x, y)
	normal = r3.Unit(r3.Vec{X: -dx, Y: -dy, Z: 1})
	return r3.Vec{X: x, Y: y, Z: r3.Dot(r3.Sub(p, r3.Vec{X: x, Y: y, Z: z}), normal)}, normal
}

func (h head) Locate(p r3.Vec) (r3.Vec, bool) {
	if !h.holds(p) {
		return r3.Vec{}, false
	}
	local, _ := h.foot(r3.Sub(p, h.ear))
	return local, true
}

func (h head) Clearance(p Pose) float64 {
	if h.outside(p.Tip) > 0 {
		return h.clearance(p)
	}
	tip := r3.Sub(p.Tip, h.ear)
	if z, _, _ := h.shell(tip.X, tip.Y); tip.Z-z > nearMM {
		return min(h.clearance(p), (tip.Z-z)/steepestSecant-tipRadiusMM)
	}
	local, normal := h.foot(tip)
	return min(h.clearance(p), local.Z-p.overhang(normal))
}
