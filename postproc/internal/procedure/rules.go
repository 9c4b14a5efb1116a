package procedure

import (
	"math"

	"sard/exposure"
	"sard/internal/base/geometry"
)

// gridRules are the limits of KDB 865664 D01 on the scans at one frequency, in millimetres.
type gridRules struct {
	upToMHz                         float64
	areaStep, zoomStep, relaxedStep float64
	uniformDepthStep, firstGraded   float64
	extent                          float64
}

var rulesByFrequency = []gridRules{
	{2000, 15, 8, 8, 5, 4, 30},
	{3000, 12, 5, 8, 5, 4, 30},
	{4000, 12, 5, 7, 4, 3, 28},
	{5000, 10, 4, 5, 3, 2.5, 25},
	{6000, 10, 4, 5, 2, 2, 22},
}

const (
	// areaMarginMM is how far the area scan reaches beyond the device's outline.
	areaMarginMM = 15.0
	// relaxedUpTo1g is the highest estimate of reported SAR that allows the relaxed zoom steps.
	relaxedUpTo1g = 1.4
	// maxGrading is the greatest ratio of one depth step to the one before.
	maxGrading = 1.5
	// within2dB is the share of the highest peak from which another peak needs a zoom.
	within2dB = 0.631
	// minM2M1 is the least ratio of the second depth sample to the first.
	minM2M1 = 0.3
	// maxEstimateMHz is the highest frequency at which an estimate may stand for a zoom.
	maxEstimateMHz = 3000
	// maxDrift is the greatest change of power over a test.
	maxDrift = 0.05
)

// rulesAt takes the formulas of IEC/IEEE 62209-1528 above the table. They have no relaxed step, and were not checked against it.
func rulesAt(freqMHz float64) gridRules {
	for _, r := range rulesByFrequency {
		if freqMHz <= r.upToMHz {
			return r
		}
	}
	ghz := freqMHz / 1000
	return gridRules{freqMHz, 60 / ghz, 24 / ghz, 24 / ghz, 10 / (ghz - 1), 12 / ghz, 22}
}

// needs8g reports whether a test also gives the 8 g SAR, from which the absorbed power density follows.
func (s Spec) needs8g() bool { return s.FreqMHz > exposure.MaxSARFreqMHz }

// farthestStart is the greatest distance from the surface at which a scan may start.
func (s Spec) farthestStart() float64 {
	if s.FreqMHz <= 3000 {
		return 5
	}
	return s.liquid().PenetrationMM() * math.Ln2 / 2
}

// areaDepth is close to the depth at which the SAR equals its mean over a 1 g cube, so that the
// estimate depends little on the decay, and within the 4 mm of TEC 13016 4.3.1 i.
func (s Spec) areaDepth() float64 {
	return max(s.ClosestMM, min(3.8, math.Floor(s.farthestStart()*10-2)/10))
}

func (s Spec) outline() geometry.Rect { return geometry.Centred(s.CentreMM, s.OutlineMM) }

// areaBounds is the device's outline with its margin, as far as the probe reaches.
func (s Spec) areaBounds() geometry.Rect { return s.outline().Grown(areaMarginMM).Clipped(s.Reach) }

// areaSteps are the greatest steps of the area scan. A device smaller than the step sets the step.
func (s Spec) areaSteps() [2]float64 {
	const minMM = 3.0
	step := rulesAt(s.FreqMHz).areaStep
	steps := [2]float64{step, step}
	for a, size := range s.OutlineMM {
		if size > 0 {
			steps[a] = max(minMM, min(step, size))
		}
	}
	return steps
}

// AreaStepMM is the longest step of an area scan that the rules allow.
func AreaStepMM(freqMHz float64) float64 { return rulesAt(freqMHz).areaStep }
