package procedure

import (
	"cmp"
	"math"
)

const (
	// noiseMS is the integration time at which a Spec's noise is stated.
	noiseMS = 20.0
	// patientMS is the longest integration in a scan, and the shortest of a reference.
	patientMS = 60.0
)

// The relative noise that a reading near the peak may have. A cube's average rests on dozens of a
// zoom's readings, and an estimate on a handful.
const zoomNoise, estimateNoise = 0.011, 0.006

// noise is the expected rms noise of a reading.
func (s Spec) noise(sar, integrationMS float64) float64 {
	return math.Hypot(s.NoiseFloor, s.NoiseFraction*sar) * math.Sqrt(noiseMS/integrationMS)
}

// integrationFor is the time for an axis that brings the noise of a reading down to a share of it.
func (s Spec) integrationFor(sar, share float64) float64 {
	return s.integrationUpTo(patientMS, sar, share)
}

// areaIntegration goes by the reference reading, which the peak can only exceed. The area scan has
// just to find the peaks, so even a weak signal does not make it slow.
func (s Spec) areaIntegration(referenceSAR float64) float64 {
	const share = 0.1
	return s.integrationUpTo(noiseMS, referenceSAR, share)
}

func (s Spec) integrationUpTo(longestMS, sar, share float64) float64 {
	needed, shortest := longestMS, cmp.Or(s.ShortestMS, noiseMS)
	if s.Strategy == Fixed {
		shortest = max(shortest, noiseMS)
	}
	if sar > 0 {
		needed = min(longestMS, noiseMS*math.Pow(s.noise(sar, noiseMS)/sar/share, 2))
	}
	// Multiples of the shortest time are still whole cycles of the mains, if that is one.
	return s.WholeFrames(max(1, math.Round(needed/shortest)) * shortest)
}

// WholeFrames rounds an integration time up to whole frames of a pulsed signal.
func (s Spec) WholeFrames(ms float64) float64 {
	if s.FrameMS <= 0 {
		return ms
	}
	return max(1, math.Ceil(ms/s.FrameMS-0.01)) * s.FrameMS
}
