package robot

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/geometry"
)

var axisNames = [3]string{"X", "Y", "Z"}

// Pose is the place of the probe's tip in the robot's frame, as X, Y and Z in mm, and the probe's
// orientation, as A, B and C in degrees and in the controller's convention.
type Pose = geometry.Pose

func poseOf(v [6]float64) Pose { return geometry.NewPose([3]float64(v[:3]), [3]float64(v[3:])) }

func isFinite(p Pose) bool {
	sum := p.X + p.Y + p.Z + p.A + p.B + p.C
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

func distanceMM(p, q Pose) float64 { return r3.Norm(r3.Sub(p.Tip(), q.Tip())) }

// wrapDeg brings an angle within ±180.
func wrapDeg(angle float64) float64 { return math.Remainder(angle, 360) }

// offLineMM is the distance of p from the straight path between from and to.
func offLineMM(p, from, to Pose) float64 {
	path, offset := r3.Sub(to.Tip(), from.Tip()), r3.Sub(p.Tip(), from.Tip())
	along := 0.0
	if length2 := r3.Norm2(path); length2 > 0 {
		along = min(max(r3.Dot(offset, path)/length2, 0), 1)
	}
	return r3.Norm(r3.Sub(offset, r3.Scale(along, path)))
}
