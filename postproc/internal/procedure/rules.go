package procedure

import (
	"math"

	"sard/postproc/internal/field"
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
	// mostGrading is the greatest ratio of one depth step to the one before.
	mostGrading = 1.5
	// within2dB is the share of the highest peak from which another peak needs a zoom.
	within2dB = 0.631
	// leastM2M1 is the least ratio of the second depth sample to the first.
	leastM2M1 = 0.3
	// mostEstimateMHz is the highest frequency at which an estimate may stand for a zoom.
	mostEstimateMHz = 3000
	// mostDrift is the greatest change of power over a test.
	mostDrift = 0.05
)

func rulesAt(freqMHz float64) gridRules {
	for _, r := range rulesByFrequency {
		if freqMHz <= r.upToMHz {
			return r
		}
	}
	return rulesByFrequency[len(rulesByFrequency)-1]
}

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

func (s Spec) outline() field.Rect {
	var r field.Rect
	for a := range 2 {
		r.Min[a], r.Max[a] = s.CentreMM[a]-s.OutlineMM[a]/2, s.CentreMM[a]+s.OutlineMM[a]/2
	}
	return r
}

// areaBounds is the device's outline with its margin, as far as the probe reaches.
func (s Spec) areaBounds() field.Rect { return s.outline().Grown(areaMarginMM).Clipped(s.reach()) }

// areaSteps are the greatest steps of the area scan. A device smaller than the step sets the step.
func (s Spec) areaSteps() [2]float64 {
	const leastMM = 3.0
	step := rulesAt(s.FreqMHz).areaStep
	steps := [2]float64{step, step}
	for a, size := range s.OutlineMM {
		if size > 0 {
			steps[a] = max(leastMM, min(step, size))
		}
	}
	return steps
}
