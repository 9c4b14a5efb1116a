// Package phantom is the geometry of the bench: where each phantom's inner surface lies in the
// robot's frame, where the probe must be to read a point, and which paths are safe.
//
// Lengths are in millimetres. A phantom's own frame has its origin at the reference point on the
// inner surface and z rising into the liquid.
package phantom

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/geometry"
	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

// Shape is the kind of a phantom's inner surface.
type Shape string

// The shapes. The head-like ones are generated, and are not the SAM phantom.
const (
	Flat          Shape = "flat"
	HeadLikeLeft  Shape = "head-like-left"
	HeadLikeRight Shape = "head-like-right"
	Mesh          Shape = "stl"
)

const (
	// markToleranceMM is how far the taught points' spacing may differ from the marks'.
	markToleranceMM = 0.5
	// minSpreadMM keeps a teaching error from tilting the whole surface.
	minSpreadMM = 30
	maxReachMM  = 2000
	maxSlopeDeg = 5
)

// Config is one phantom of the bench file.
type Config struct {
	// Name is what campaigns call it: flat, left-head or right-head, or a name of your own.
	Name string `json:"name" required:"true"`
	// Shape is flat, stl, head-like-left or head-like-right.
	Shape Shape `json:"shape" required:"true" fold:"true"`
	// ReachMM is where the probe may go, in x and y from the reference point. Keep it clear of walls.
	ReachMM geometry.Rect `json:"reach_mm" required:"true"`
	// TaughtMM are three points of the inner surface in the robot's frame, from `sard bench teach`.
	// On a flat phantom: the reference point, one along +x, and one towards +y. Otherwise the marks.
	// Nine zeros stand for a phantom that is not taught yet, and cannot be used.
	TaughtMM [3][3]float64 `json:"taught_mm" required:"true"`
	// STL is the mesh file, in millimetres, relative to the bench file.
	STL string `json:"stl,omitempty"`
	// MarksMM are the taught points in the mesh's own frame.
	MarksMM [3][3]float64 `json:"marks_mm,omitzero"`
	// OriginMM is the reference point (the ear) in the mesh's own frame.
	OriginMM [3]float64 `json:"origin_mm,omitzero"`
	// XTowardsMM is a point of the mesh (the mouth) that gives the direction of x.
	XTowardsMM [3]float64 `json:"x_towards_mm,omitzero"`
	// Surface is worked out from the mesh, so that a run's records hold it.
	Surface *Heights `json:"surface,omitempty" jsonschema:"-"`
}

func vec(p [3]float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

func triangle(p [3][3]float64) r3.Triangle { return r3.Triangle{vec(p[0]), vec(p[1]), vec(p[2])} }

// Load checks the configuration, and works out the surface of a curved phantom.
func (c *Config) Load(dir string) error {
	c.Surface = nil
	if c.Shape == HeadLikeLeft || c.Shape == HeadLikeRight {
		c.MarksMM, c.OriginMM, c.XTowardsMM = HeadLikeMarks(c.Shape), [3]float64{}, [3]float64{1, 0, 0}
	}
	if err := c.check(); err != nil || c.Shape == Flat || !c.IsTaught() {
		return err
	}
	if c.Shape == Mesh {
		return c.loadSurface(dir)
	}
	key := surfaceKey{c.Shape, c.ReachMM, c.TaughtMM}
	if surface, known := surfaceCache.Load(key); known {
		c.Surface = surface.(*Heights)
		return nil
	}
	err := c.loadSurface(dir)
	if err == nil {
		surfaceCache.Store(key, c.Surface)
	}
	return err
}

// surfaceCache holds the *Heights of generated shapes by surfaceKey, because every run reads its bench file again.
var surfaceCache sync.Map

type surfaceKey struct {
	shape    Shape
	reach    geometry.Rect
	taughtMM [3][3]float64
}

func (c *Config) loadSurface(dir string) error {
	var faults problem.List
	mesh, err := c.mesh(dir)
	if err != nil {
		faults.Nest("stl", err)
		return faults
	}
	transform(mesh, c.meshToRobot())
	transform(mesh, c.frame().fromRobot)
	if c.Surface, err = rasterise(mesh, c.ReachMM.Grown(reachSlackMM)); err != nil {
		faults.Nest("reach_mm", err)
		return faults
	}
	// This catches a mesh that is upside down, or in a different frame from its marks.
	if g, err := c.Surface.grid(); err == nil && c.ReachMM.Has([2]float64{0, 0}) && math.Abs(g.height(0, 0)) > markToleranceMM {
		faults.Add("origin_mm", "seen from above, the mesh is %+.1f mm from this point; give a point of the inner surface, "+
			"and check the order of the marks", g.height(0, 0))
	}
	return faults.Err()
}

func transform(mesh []r3.Triangle, move func(r3.Vec) r3.Vec) {
	for i, t := range mesh {
		mesh[i] = r3.Triangle{move(t[0]), move(t[1]), move(t[2])}
	}
}

func (c *Config) mesh(dir string) ([]r3.Triangle, error) {
	if c.Shape != Mesh {
		return HeadLike(c.Shape), nil
	}
	return readSTL(yamlfile.Resolve(dir, c.STL))
}

func (c *Config) check() error {
	var faults problem.List
	if shapes := []Shape{Flat, Mesh, HeadLikeLeft, HeadLikeRight}; !slices.Contains(shapes, c.Shape) {
		faults.Add("shape", "unknown shape %q; %s", c.Shape, problem.Suggest(c.Shape, shapes))
		return faults
	}
	for axis := range 2 {
		span := c.ReachMM.Size(axis)
		faults.Require(span >= 30 && span <= maxReachMM, "reach_mm", "max must lie 30 to %d mm beyond min in %c", maxReachMM, "xy"[axis])
	}
	faults.Require((c.Shape == Mesh) == (c.STL != ""), "stl", "give a mesh file with `shape: stl`, and with no other shape")
	taught := triangle(c.TaughtMM)
	switch {
	case c.Shape == Mesh && spread(triangle(c.MarksMM)) < minSpreadMM:
		faults.Add("marks_mm", "give three points of the mesh, at least %d mm from lying on one line", minSpreadMM)
	case !c.IsTaught():
	case spread(taught) < minSpreadMM:
		faults.Add("taught_mm", "the three points lie almost on one line; teach points at least %d mm apart", minSpreadMM)
	case c.Shape == Flat && angleDeg(taught.Normal(), up) > maxSlopeDeg:
		faults.Add("taught_mm", "the surface through these points is %.0f degrees from level, or upside down; "+
			"teach the reference point, then +x, then +y, anticlockwise from above", angleDeg(taught.Normal(), up))
	case c.Shape != Flat:
		c.checkMarks(&faults)
	}
	return faults.Err()
}

func (c *Config) checkMarks(faults *problem.List) {
	marks, taught := triangle(c.MarksMM), triangle(c.TaughtMM)
	for i := range 3 {
		j := (i + 1) % 3
		want, got := r3.Norm(r3.Sub(marks[i], marks[j])), r3.Norm(r3.Sub(taught[i], taught[j]))
		if math.Abs(want-got) > markToleranceMM {
			faults.Add("taught_mm", "points %d and %d are %.2f mm apart, but their marks are %.2f mm apart; "+
				"teach them again in the order of marks_mm, and check that the mesh is in millimetres", i+1, j+1, got, want)
			return
		}
	}
	_, x := c.originAndX()
	faults.Require(math.Hypot(x.X, x.Y) >= 0.5, "x_towards_mm", "give a point beside origin_mm, such as the mouth")
}

// spread is a triangle's smallest altitude: how far its corners are from lying on one line.
func spread(t r3.Triangle) float64 {
	longest := max(r3.Norm(r3.Sub(t[0], t[1])), r3.Norm(r3.Sub(t[1], t[2])), r3.Norm(r3.Sub(t[2], t[0])), 1)
	return r3.Norm(t.Normal()) / longest
}

func (c *Config) meshToRobot() func(r3.Vec) r3.Vec {
	taught, marks := frameOf(triangle(c.TaughtMM)), frameOf(triangle(c.MarksMM))
	return func(p r3.Vec) r3.Vec { return taught.toRobot(marks.fromRobot(p)) }
}

// originAndX gives a curved phantom's reference point, and the way from there to the mouth, in the robot's frame.
func (c *Config) originAndX() (origin, x r3.Vec) {
	toRobot := c.meshToRobot()
	origin = toRobot(vec(c.OriginMM))
	return origin, r3.Sub(toRobot(vec(c.XTowardsMM)), origin)
}

// frame places the phantom's own frame. A curved phantom's z is the robot's, since the probe
// meets the surface from above.
func (c *Config) frame() frame {
	if c.Shape == Flat {
		return frameOf(triangle(c.TaughtMM))
	}
	origin, x := c.originAndX()
	x = r3.Unit(r3.Vec{X: x.X, Y: x.Y})
	return frame{origin, x, r3.Cross(up, x), up}
}

// Describe names the shape for reports.
func (c *Config) Describe() string {
	switch c.Shape {
	case Flat:
		return "flat"
	case Mesh:
		return "mesh " + filepath.Base(c.STL)
	}
	return fmt.Sprintf("%s: a generated surface, not the SAM phantom", c.Shape)
}
