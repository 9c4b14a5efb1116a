// Package tank is the geometry of the probe and the phantoms, in millimetres in the robot's frame.
package tank

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	tipRadiusMM = 1.25
)

// Pose is the probe's tip, and its rotations A, B and C about z, y and x.
type Pose struct {
	Tip       r3.Vec
	AnglesDeg [3]float64
}

// Turn takes a direction from the tool's frame to the robot's: Rz(A) Ry(B) Rx(C).
func (p Pose) Turn(v r3.Vec) r3.Vec {
	v.Y, v.Z = rotate(v.Y, v.Z, p.AnglesDeg[2])
	v.Z, v.X = rotate(v.Z, v.X, p.AnglesDeg[1])
	v.X, v.Y = rotate(v.X, v.Y, p.AnglesDeg[0])
	return v
}

func rotate(u, v, deg float64) (float64, float64) {
	sin, cos := math.Sincos(deg * math.Pi / 180)
	return u*cos - v*sin, u*sin + v*cos
}

// Pointing is the direction down the probe towards its tip.
func (p Pose) Pointing() r3.Vec { return p.Turn(r3.Vec{Z: 1}) }

// Sensor is where diodes are that lie so far behind the tip.
func (p Pose) Sensor(offsetMM float64) r3.Vec { return r3.Sub(p.Tip, r3.Scale(offsetMM, p.Pointing())) }

// overhang is how far the rim of the tip reaches beyond its centre against a surface's unit normal.
func (p Pose) overhang(normal r3.Vec) float64 {
	return tipRadiusMM * r3.Norm(r3.Cross(p.Pointing(), normal))
}
