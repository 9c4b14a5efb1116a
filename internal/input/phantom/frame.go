package phantom

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

const degree = math.Pi / 180

var up = r3.Vec{Z: 1}

// frame is a set of axes placed in the robot's frame.
type frame struct{ origin, x, y, z r3.Vec }

// frameOf has its origin at the first corner, x towards the second, and the third on the side of +y.
func frameOf(t r3.Triangle) frame {
	x, z := r3.Unit(r3.Sub(t[1], t[0])), r3.Unit(t.Normal())
	return frame{t[0], x, r3.Cross(z, x), z}
}

func (f frame) rotateToRobot(v r3.Vec) r3.Vec {
	return along(along(r3.Scale(v.X, f.x), f.y, v.Y), f.z, v.Z)
}

func (f frame) rotateFromRobot(v r3.Vec) r3.Vec {
	return r3.Vec{X: r3.Dot(v, f.x), Y: r3.Dot(v, f.y), Z: r3.Dot(v, f.z)}
}

func (f frame) toRobot(p r3.Vec) r3.Vec { return r3.Add(f.origin, f.rotateToRobot(p)) }

func (f frame) fromRobot(p r3.Vec) r3.Vec { return f.rotateFromRobot(r3.Sub(p, f.origin)) }

func along(from, direction r3.Vec, distance float64) r3.Vec {
	return r3.Add(from, r3.Scale(distance, direction))
}

func angleDeg(a, b r3.Vec) float64 {
	return math.Atan2(r3.Norm(r3.Cross(a, b)), r3.Dot(a, b)) / degree
}

// axisOf returns the direction from the tip up the probe, for a tool turned by Rz(A) Ry(B) Rx(C)
// whose +z points along the probe to the tip.
func axisOf(anglesDeg [3]float64) r3.Vec {
	sinB, cosB := math.Sincos(anglesDeg[1] * degree)
	sinC, cosC := math.Sincos(anglesDeg[2] * degree)
	return r3.Rotate(r3.Vec{X: -sinB * cosC, Y: sinC, Z: -cosB * cosC}, anglesDeg[0]*degree, up)
}

// anglesOf is the inverse of axisOf for a given A. C stays near 180, so that it never wraps in a scan.
func anglesOf(axis r3.Vec, aDeg float64) [3]float64 {
	v := r3.Rotate(axis, -aDeg*degree, up)
	return [3]float64{aDeg, math.Atan2(v.X, v.Z) / degree, 180 - math.Asin(v.Y)/degree}
}
