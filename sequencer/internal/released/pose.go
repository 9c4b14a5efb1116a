// Package released holds the result of sequencer.PoseOf, which older programs call.
package released

// Pose is the probe's tip, and the angles A, B and C.
type Pose struct{ TipMM, AnglesDeg [3]float64 }
