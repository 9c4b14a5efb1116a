package phantom

import (
	"errors"
	"fmt"
	"math"

	"sard/internal/base/geometry"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// clearanceMM is the smallest gap allowed on any path. It is less than GapMM, to allow for the robot's own scatter.
	clearanceMM = 0.15
	// reachSlackMM lets a path start from a pose that was read back just outside the reach.
	reachSlackMM = 3.0
	// travelToleranceMM is how far below the travel height a pose still counts as being at that height.
	travelToleranceMM = 1
	// liftToleranceMM is how far sideways a lift may go.
	liftToleranceMM = 0.3
	// uprightDeg is how far the angles may be from those that the geometry assumes.
	uprightDeg    = 1
	shaftRadiusMM = 4
)

// Check returns an error unless the probe clears every phantom along the whole straight path.
// Straight up is always allowed, so that the probe can be taken out of anywhere.
func (c *Cell) Check(from, to geometry.Pose) error {
	start, path := from.Tip(), r3.Sub(to.Tip(), from.Tip())
	fromAxis, toAxis := c.axis(from), c.axis(to)
	// Turning the probe sweeps its shaft, so a turn counts as length too.
	turnDeg := geometry.TurnDeg(from.AnglesDeg(), to.AnglesDeg())
	length := r3.Norm(path) + turnDeg
	switch {
	case math.IsNaN(length) || length > 1e5:
		return errors.New("the pose is not a place on the bench")
	case path.Z >= 0 && math.Hypot(path.X, path.Y) <= liftToleranceMM && turnDeg <= uprightDeg:
		return nil
	case min(from.Z, to.Z) >= c.travelZ-travelToleranceMM:
		return nil
	case c.maxTiltDeg == 0 && max(geometry.TurnDeg(from.AnglesDeg(), c.downDeg), geometry.TurnDeg(to.AnglesDeg(), c.downDeg)) > uprightDeg:
		return errors.New("the probe is not upright; check the robot's down_deg")
	case max(angleDeg(fromAxis, up), angleDeg(toAxis, up)) > c.maxTiltDeg+uprightDeg:
		return fmt.Errorf("the probe would lean more than max_tilt_deg, %g degrees", c.maxTiltDeg)
	}
	var inside *Phantom
	for travelled := 0.0; ; {
		part := min(1, travelled/max(length, 1e-9))
		tip, step := along(start, path, part), 0.25
		if tip.Z < c.travelZ-travelToleranceMM {
			if inside == nil {
				inside = c.under(tip)
			}
			gap, err := c.gap(inside, tip, r3.Unit(along(fromAxis, r3.Sub(toAxis, fromAxis), part)))
			if err != nil {
				return fmt.Errorf("at x %.2f, y %.2f, z %.2f mm %w", tip.X, tip.Y, tip.Z, err)
			}
			step = min(max(step, gap/4), 1)
		}
		if part == 1 {
			return nil
		}
		travelled += step
	}
}

// under returns the phantom whose reach holds the tip, or nil. Where reaches overlap, the higher counts.
func (c *Cell) under(tip r3.Vec) (found *Phantom) {
	minAbove := math.Inf(1)
	for _, p := range c.phantoms {
		own := p.frame.fromRobot(tip)
		if above := own.Z - p.height(own.X, own.Y); p.Reach.Grown(reachSlackMM).Has([2]float64{own.X, own.Y}) && above < minAbove {
			found, minAbove = p, above
		}
	}
	return found
}

// gap returns the distance from the shell to the nearest part of the tip, or why the probe cannot be here.
func (c *Cell) gap(p *Phantom, tip, axis r3.Vec) (float64, error) {
	if p == nil || c.under(tip) != p {
		return 0, errors.New("the probe would be under the travel height and outside the phantom's reach")
	}
	centre, ownAxis := p.frame.fromRobot(tip), p.frame.rotateFromRobot(axis)
	across := r3.Unit(r3.Cross(r3.Vec{Y: 1}, ownAxis))
	sideways := r3.Cross(ownAxis, across)
	above := centre.Z - p.height(centre.X, centre.Y)
	for _, turn := range rim {
		edge := along(along(centre, across, turn[0]*c.probe.TipRadiusMM), sideways, turn[1]*c.probe.TipRadiusMM)
		above = min(above, edge.Z-p.height(edge.X, edge.Y))
	}
	gap := above * p.Normal(centre.X, centre.Y).Z
	if gap < clearanceMM {
		return 0, fmt.Errorf("the tip would be %.2f mm from phantom %q, and %g is the least", gap, p.Name, clearanceMM)
	}
	if angleDeg(axis, up) <= uprightDeg {
		return gap, nil
	}
	for s := 4.0 * shaftRadiusMM; tip.Z+s*axis.Z < c.travelZ; s += 2 * shaftRadiusMM {
		shaft := along(centre, ownAxis, s)
		if !p.Reach.Grown(reachSlackMM).Has([2]float64{shaft.X, shaft.Y}) || shaft.Z-p.height(shaft.X, shaft.Y) < shaftRadiusMM {
			return 0, fmt.Errorf("the leaning probe's shaft could touch phantom %q", p.Name)
		}
	}
	return gap, nil
}

// rim is an octagon that encloses the unit circle. It stands for the edge of the tip.
var rim = func() (corners [8][2]float64) {
	for i := range corners {
		sin, cos := math.Sincos(float64(i) * math.Pi / 4)
		corners[i] = [2]float64{cos / math.Cos(math.Pi/8), sin / math.Cos(math.Pi/8)}
	}
	return corners
}()

// Lifted is the pose straight above, at the travel height or more.
func (c *Cell) Lifted(pose geometry.Pose) geometry.Pose { return c.raised(pose, math.Inf(1)) }

func (c *Cell) raised(pose geometry.Pose, by float64) geometry.Pose {
	pose.Z = max(pose.Z, min(pose.Z+by, c.travelZ))
	return pose
}

// Route returns the poses to move through, the target last. It goes straight if that is safe, and otherwise lifts the probe
// by the lowest safe hop.
func (c *Cell) Route(from, to geometry.Pose) ([]geometry.Pose, error) {
	if c.Check(from, to) == nil {
		return []geometry.Pose{to}, nil
	}
	var err error
	for _, hop := range []float64{1, 3, 10, 30, math.Inf(1)} {
		lifted, over := c.raised(from, hop), c.raised(to, hop)
		if err = errors.Join(c.Check(lifted, over), c.Check(over, to)); err != nil {
			continue
		}
		if lifted == from {
			return []geometry.Pose{over, to}, nil
		}
		return []geometry.Pose{lifted, over, to}, nil
	}
	return nil, err
}
