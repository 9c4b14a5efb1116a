package postproc

import (
	"fmt"
	"math"
	"slices"

	"sard/internal/input/lab"
	"sard/record"
)

// revisedCheck is what a system check would have read with a corrected calibration or liquid. Its readings are
// not at hand, so it passes only if it would whichever axis had seen the field.
func revisedCheck(c record.Check, was, now *lab.Lab) record.Check {
	before, after := was.SetupAt(c.FreqMHz), now.SetupAt(c.FreqMHz)
	madeWith := c.Setup
	madeWith.Readout = ""
	if c.Setup == (record.Setup{}) {
		c.Setup, madeWith = before, before
	}
	uncovered := slices.Contains([]string{before.Calibration, before.Liquid, after.Calibration, after.Liquid}, "")
	if !c.Passed || madeWith != before || after == before || uncovered {
		return c
	}
	low, high := sensitivityRatios(was, now, c.FreqMHz)
	for _, ratio := range []float64{low, high} {
		c.Passed = c.Passed && 100*max(math.Abs(ratio*c.SAR1g/c.Target1g-1), math.Abs(ratio*c.SAR10g/c.Target10g-1)) <= checkPercent
	}
	c.Reason = fmt.Sprintf("with the corrected figures it would read %.3g to %.3g times as much as it did; %s", low, high, c.Reason)
	fill, _ := now.LiquidAt(c.FreqMHz)
	middle := (low + high) / 2
	c.SAR1g, c.SAR10g, c.Estimate1g, c.Liquid = middle*c.SAR1g, middle*c.SAR10g, middle*c.Estimate1g, fill.Name
	c.Setup.Calibration, c.Setup.Liquid = after.Calibration, after.Liquid
	return c
}

// sensitivityRatios bounds the SAR that some voltages give under one bench file, over what they give under another.
// Both must cover the frequency.
func sensitivityRatios(was, now *lab.Lab, freqMHz float64) (low, high float64) {
	const nearestMM = 1.4
	perVolt := func(l *lab.Lab) (axes [3]float64, excess float64) {
		calibration, _ := l.Probe.At(freqMHz)
		fill, _ := l.LiquidAt(freqMHz)
		correction, _ := liquidFactors(fill, false)
		for axis := range axes {
			axes[axis] = correction * fill.ConductivitySM / (l.Probe.Norm[axis] * calibration.Factors[axis])
		}
		return axes, calibration.Boundary.Excess(nearestMM)
	}
	before, excessBefore := perVolt(was)
	after, excessAfter := perVolt(now)
	var ratios []float64
	for axis := range after {
		// The diodes' compression, the boundary effect and the sensors' place each change a reading by less than this.
		doubt := math.Abs(now.Probe.DCPMV[axis]/was.Probe.DCPMV[axis]-1) + math.Abs(excessAfter-excessBefore) +
			steepestPerMM(freqMHz)*math.Abs(now.Probe.SensorOffsetMM-was.Probe.SensorOffsetMM)
		ratios = append(ratios, after[axis]/before[axis]*(1-doubt), after[axis]/before[axis]*(1+doubt))
	}
	return slices.Min(ratios), slices.Max(ratios)
}
