package guard

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/internal/base/geometry"
)

// Pose is the place of the probe's tip, and the probe's orientation.
type Pose = geometry.Pose

func isFinite(p Pose) bool {
	sum := p.X + p.Y + p.Z + p.A + p.B + p.C
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

func distanceMM(p, q Pose) float64 { return r3.Norm(r3.Sub(p.Tip(), q.Tip())) }

// offLineMM is the distance of p from the straight path between from and to.
func offLineMM(p, from, to Pose) float64 {
	path, offset := r3.Sub(to.Tip(), from.Tip()), r3.Sub(p.Tip(), from.Tip())
	along := 0.0
	if length2 := r3.Norm2(path); length2 > 0 {
		along = min(max(r3.Dot(offset, path)/length2, 0), 1)
	}
	return r3.Norm(r3.Sub(offset, r3.Scale(along, path)))
}
