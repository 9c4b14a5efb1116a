package procedure

import (
	"math"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

const coverageRemedy = "test this position on the flat phantom, or widen the phantom's reach"

// checkCoverage judges a device that overhangs the probe's reach, as one may a head. Its antenna must lie within reach.
func (t *attempt) checkCoverage() outcome {
	outline := t.outline()
	within := outline.Clipped(t.Reach)
	if within == outline {
		if !t.Reach.Holds(outline.Grown(areaMarginMM)) {
			t.find(codeClipped, record.SeverityNote, "the probe reaches less than %g mm beyond the device's outline", areaMarginMM)
		}
		return proceed
	}
	const cut = "%.0f %% of the device's outline lies beyond the probe's reach in this phantom"
	percent := math.Ceil(100 - 100*within.Size(0)*within.Size(1)/max(outline.Size(0)*outline.Size(1), 1))
	switch {
	case t.AntennaMM == nil:
		return t.find(codeUncovered, record.SeverityInvalid, cut+", and the radio's antenna has no place; give it in device.antennas, or "+
			coverageRemedy, percent)
	case !t.Reach.Grown(-field.Side1g / 2).Holds(*t.AntennaMM):
		return t.find(codeUncovered, record.SeverityInvalid, cut+", and so does its antenna; "+coverageRemedy, percent)
	}
	return t.find(codeClipped, record.SeverityNote, cut+", and was not scanned; the antenna lies within reach", percent)
}

// confirmFallAtCut wants the SAR to fall towards each side on which the scan stops short of the device's outline.
func (t *attempt) confirmFallAtCut() outcome {
	const rippleShare = 0.01
	at := func(axis int, along, across float64) geometry.Sample {
		var p [2]float64
		p[axis], p[1-axis] = along, across
		return t.area.samples[nearestSample(t.area.samples, p)]
	}
	outline := t.outline()
	for axis, lines := range t.area.lines {
		var cuts [][2]float64 // the outermost line, and the next
		if outline.Min[axis] < t.Reach.Min[axis] {
			cuts = append(cuts, [2]float64{lines[0], lines[1]})
		}
		if outline.Max[axis] > t.Reach.Max[axis] {
			cuts = append(cuts, [2]float64{lines[len(lines)-1], lines[len(lines)-2]})
		}
		for _, cut := range cuts {
			for _, across := range t.area.lines[1-axis] {
				outer, inner := at(axis, cut[0], across), at(axis, cut[1], across)
				if outer.SAR-inner.SAR > rippleShare*t.area.peaks[0].SAR+4*math.Hypot(outer.Sigma, inner.Sigma) {
					return t.find(codeUncovered, record.SeverityInvalid,
						"at %s the SAR rises towards the part of the device that is out of reach; "+coverageRemedy, place(outer.XY()))
				}
			}
		}
	}
	return proceed
}
