package robot

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

var axisNames = [3]string{"X", "Y", "Z"}

// Pose is the place of the probe's tip in the robot's frame, and the probe's orientation.
type Pose struct {
	X, Y, Z float64 // mm
	A, B, C float64 // degrees, in the controller's convention
}

func (p Pose) String() string {
	return fmt.Sprintf("(%.2f, %.2f, %.2f mm; %.2f, %.2f, %.2f°)", p.X, p.Y, p.Z, p.A, p.B, p.C)
}

func poseOf(v [6]float64) Pose { return Pose{v[0], v[1], v[2], v[3], v[4], v[5]} }

func (p Pose) values() [6]float64 { return [6]float64{p.X, p.Y, p.Z, p.A, p.B, p.C} }

func (p Pose) tip() r3.Vec { return r3.Vec{X: p.X, Y: p.Y, Z: p.Z} }

func (p Pose) isFinite() bool {
	for _, v := range p.values() {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return true
}

func distanceMM(p, q Pose) float64 { return r3.Norm(r3.Sub(p.tip(), q.tip())) }

// DegreesFrom is the largest difference in any angle. In every yaw-pitch-roll convention
// (A+180, 180-B, C+180) is the same orientation, and a controller may report either.
func (p Pose) DegreesFrom(q Pose) float64 {
	largest := func(a, b, c float64) float64 {
		return max(math.Abs(wrapDeg(a)), math.Abs(wrapDeg(b)), math.Abs(wrapDeg(c)))
	}
	return min(largest(p.A-q.A, p.B-q.B, p.C-q.C), largest(p.A+180-q.A, 180-p.B-q.B, p.C+180-q.C))
}

// wrapDeg brings an angle within ±180.
func wrapDeg(angle float64) float64 { return math.Remainder(angle, 360) }

// offLineMM is the distance of p from the straight path between from and to.
func offLineMM(p, from, to Pose) float64 {
	path, offset := r3.Sub(to.tip(), from.tip()), r3.Sub(p.tip(), from.tip())
	along := 0.0
	if length2 := r3.Norm2(path); length2 > 0 {
		along = min(max(r3.Dot(offset, path)/length2, 0), 1)
	}
	return r3.Norm(r3.Sub(offset, r3.Scale(along, path)))
}
