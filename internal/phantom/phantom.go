// Package phantom keeps two types that the released API names at this import path.
// New code uses internal/input/phantom and geometry.Pose.
package phantom

import (
	"sard/internal/base/geometry"
	"sard/internal/input/phantom"
)

// Pose is the probe's tip, and the angles A, B and C.
type Pose struct{ TipMM, AnglesDeg [3]float64 }

func poseOf(p geometry.Pose) Pose     { return Pose{p.TipMM(), p.AnglesDeg()} }
func (p Pose) current() geometry.Pose { return geometry.NewPose(p.TipMM, p.AnglesDeg) }

// Cell is the phantoms of a bench together with the probe that moves among them.
type Cell struct{ *phantom.Cell }

// Check fails unless the whole straight path is clear.
func (c *Cell) Check(from, to Pose) error { return c.Cell.Check(from.current(), to.current()) }

// Lifted is the pose straight above, at the travel height.
func (c *Cell) Lifted(at Pose) Pose { return poseOf(c.Cell.Lifted(at.current())) }

// PoseFor puts the sensors at a point of a phantom.
func (c *Cell) PoseFor(p *phantom.Phantom, point [3]float64) Pose {
	return poseOf(c.Cell.PoseFor(p, point))
}

// Sensors is the inverse of PoseFor.
func (c *Cell) Sensors(p *phantom.Phantom, at Pose) (point [3]float64, offNormalDeg float64) {
	return c.Cell.Sensors(p, at.current())
}

// Route lists the poses of a safe path.
func (c *Cell) Route(from, to Pose) (route []Pose, err error) {
	poses, err := c.Cell.Route(from.current(), to.current())
	for _, p := range poses {
		route = append(route, poseOf(p))
	}
	return route, err
}
