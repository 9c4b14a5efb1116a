package geometry

import "math"

// Sample is the SAR at one pose.
type Sample struct {
	// X and Y run along the surface and Z is the distance from it, all as read back.
	X, Y, Z float64
	// SAR is in W/kg. It may be zero or negative where noise outweighs the signal.
	SAR float64
	// Sigma is the rms noise of SAR, or 0 if unknown.
	Sigma float64
}

// XY is the sample's place along the surface.
func (s Sample) XY() [2]float64 { return [2]float64{s.X, s.Y} }

// DistanceTo is how far the sample lies from a point given as x, y and depth.
func (s Sample) DistanceTo(p [3]float64) float64 {
	return math.Hypot(math.Hypot(s.X-p[0], s.Y-p[1]), s.Z-p[2])
}

// XYZ is the sample's x, y and depth.
func (s Sample) XYZ() [3]float64 { return [3]float64{s.X, s.Y, s.Z} }
