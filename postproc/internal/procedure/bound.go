package procedure

import (
	"math"
	"slices"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// IsClearSignal reports whether a reading is more than noise could make of a field that is too weak to detect.
func IsClearSignal(reading geometry.Sample, noiseFloor float64) bool {
	return reading.SAR > 3*noiseFloor+5*reading.Sigma
}

// endInNoise is for an area scan whose highest point shows no signal when it is read for longer.
func (t *attempt) endInNoise() outcome {
	isClear := func(s geometry.Sample) bool { return IsClearSignal(s, t.NoiseFloor) }
	if !t.MayBound || slices.ContainsFunc(t.done, func(s Scan) bool { return slices.ContainsFunc(s.Samples, isClear) }) {
		return t.find(codeNoSignal, record.SeverityRetest, "the highest point of the area scan reads %.2g W/kg, which is within the noise; "+
			"check that the device transmits and is in place", Mean(t.second.Samples).SAR)
	}
	level := t.highestLevel() * t.sagAllowance()
	r := &t.result
	r.BelowDetection, r.SAR1g, r.SAR10g = true, level*t.cubeOverLevel(field.Side1g), level*t.cubeOverLevel(field.Side10g)
	if t.needs8g() {
		r.SAR8g = level * t.cubeOverLevel(field.Side8g)
	}
	return finished
}

// highestLevel is the most that the true SAR can be at any point that was read.
func (t *attempt) highestLevel() float64 {
	const sigmas = 3
	level := t.NoiseFloor
	for _, scan := range t.done {
		for _, s := range scan.Samples {
			level = max(level, s.SAR+sigmas*s.Sigma)
		}
	}
	// A mean below zero is an error of the probe's zero, which lowers every reading.
	return level - min(0, Mean(t.area.samples).SAR)
}

// cubeOverLevel is the most that a cube's average can be, over the highest SAR at the area's points.
// It allows for a narrow peak in the middle of a cell of the grid, and for any decay with depth.
func (t *attempt) cubeOverLevel(sideMM float64) float64 {
	// The narrowest peak falls by 3 dB within this share of the rules' step, and has an antenna's heavy tails.
	const halfShare, cells = 0.45, 10
	halfMM, stepMM := halfShare*t.rules.areaStep, t.rules.areaStep
	if t.Strategy == Screen {
		stepMM *= sparseness
	}
	peak := func(x, y float64) float64 { return math.Pow(1+(math.Cbrt(2)-1)*(x*x+y*y)/(halfMM*halfMM), -3) }
	var across float64
	for i := range cells {
		for j := range cells {
			across += peak((float64(i)+0.5)/cells*sideMM/2, (float64(j)+0.5)/cells*sideMM/2) / (cells * cells)
		}
	}
	// The worst decay is either none, or the steepest that a near field has.
	const nearFieldDecayMM = 3
	decayMM := min(nearFieldDecayMM, t.liquid().PenetrationMM()/2)
	inDepth := math.Exp(t.area.depthMM()/decayMM) * -math.Expm1(-sideMM/decayMM) * decayMM / sideMM
	return max(1, across/peak(stepMM/2, stepMM/2)) * max(1, inDepth)
}
