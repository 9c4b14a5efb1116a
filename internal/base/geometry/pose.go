// Package geometry has the shapes that every part of sard shares: the robot's pose, a rectangle
// along a phantom's surface, and a sample of the field. Lengths are in millimetres.
package geometry

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Pose is the place of the probe's tip in the robot's frame, and the probe's orientation.
type Pose struct {
	X, Y, Z float64 // mm
	A, B, C float64 // degrees, in the controller's convention
}

// NewPose puts a pose together from the form that files and records have.
func NewPose(tipMM, anglesDeg [3]float64) Pose {
	return Pose{tipMM[0], tipMM[1], tipMM[2], anglesDeg[0], anglesDeg[1], anglesDeg[2]}
}

// TipMM is X, Y and Z.
func (p Pose) TipMM() [3]float64 { return [3]float64{p.X, p.Y, p.Z} }

// AnglesDeg is A, B and C.
func (p Pose) AnglesDeg() [3]float64 { return [3]float64{p.A, p.B, p.C} }

// Tip is the place of the tip as a vector.
func (p Pose) Tip() r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: p.Z} }

func (p Pose) String() string {
	return fmt.Sprintf("(%.2f, %.2f, %.2f mm; %.2f, %.2f, %.2f°)", p.X, p.Y, p.Z, p.A, p.B, p.C)
}

// DegreesFrom is the largest difference in any angle. In every yaw-pitch-roll convention
// (A+180, 180-B, C+180) is the same orientation, and a controller may report either.
func (p Pose) DegreesFrom(q Pose) float64 {
	other := [3]float64{p.A + 180, 180 - p.B, p.C + 180}
	return min(TurnDeg(p.AnglesDeg(), q.AnglesDeg()), TurnDeg(other, q.AnglesDeg()))
}

// TurnDeg is the largest difference between two sets of angles, the shorter way round.
func TurnDeg(a, b [3]float64) (widest float64) {
	for i := range a {
		widest = max(widest, math.Abs(math.Remainder(a[i]-b[i], 360)))
	}
	return widest
}
