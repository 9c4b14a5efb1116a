package phantom

import (
	"fmt"
	"math"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/spatial/r3"
)

// Phantom is an inner surface, placed on the bench. A point of a scan is given by the x and y of
// its foot on the surface, and its depth along the normal there.
type Phantom struct {
	Name  string
	Reach geometry.Rect
	frame frame
	// surface is nil on a flat phantom.
	surface *grid
	// slopeDeg and topZ are the results of slopeAndTop.
	slopeDeg, topZ float64
}

func newPhantom(c Config) (*Phantom, error) {
	p := &Phantom{Name: c.Name, Reach: c.ReachMM, frame: c.frame()}
	if c.Shape != Flat {
		var err error
		if p.surface, err = c.Surface.grid(); err != nil {
			return nil, fmt.Errorf("phantom %q: %w", c.Name, err)
		}
	}
	p.slopeDeg, p.topZ = p.slopeAndTop()
	return p, nil
}

// IsFlat reports whether scan points and the phantom's own frame are the same thing.
func (p *Phantom) IsFlat() bool { return p.surface == nil }

func (p *Phantom) height(x, y float64) float64 {
	if p.surface == nil {
		return 0
	}
	return p.surface.height(x, y)
}

// Normal points from the surface into the liquid, in the phantom's own frame.
func (p *Phantom) Normal(x, y float64) r3.Vec {
	if p.surface == nil {
		return up
	}
	return p.surface.normal(x, y)
}

// At returns a point of a scan in the phantom's own frame.
func (p *Phantom) At(x, y, depth float64) r3.Vec {
	return along(r3.Vec{X: x, Y: y, Z: p.height(x, y)}, p.Normal(x, y), depth)
}

// Locate is the inverse of At.
func (p *Phantom) Locate(point r3.Vec) (x, y, depth float64) {
	x, y = point.X, point.Y
	for range 40 {
		normal := p.Normal(x, y)
		depth = r3.Dot(r3.Sub(point, r3.Vec{X: x, Y: y, Z: p.height(x, y)}), normal)
		foot := along(point, normal, -depth)
		moved := math.Abs(foot.X-x) + math.Abs(foot.Y-y)
		x, y = foot.X, foot.Y
		if moved < 1e-4 {
			break
		}
	}
	return x, y, depth
}

// slopeAndTop returns the steepest slope within the reach, and the highest point in the robot's frame.
func (p *Phantom) slopeAndTop() (slopeDeg, topZ float64) {
	const lines = 40
	topZ = math.Inf(-1)
	for i := range lines + 1 {
		for j := range lines + 1 {
			x, y := p.Reach.At(float64(i)/lines, float64(j)/lines)
			slopeDeg = max(slopeDeg, angleDeg(p.frame.rotateToRobot(p.Normal(x, y)), up))
			topZ = max(topZ, p.frame.toRobot(p.At(x, y, 0)).Z)
		}
	}
	return slopeDeg, topZ
}
