package procedure

import (
	"fmt"
	"math"

	"sard/internal/base/geometry"
	"sard/postproc/internal/field"
	"sard/record"
)

// VolumeRequest is the one grid on which each of several simultaneous transmitters is scanned:
// it holds a 10 g cube around every peak, at the finest steps that any of their frequencies needs.
// There must be at least one spec and one peak. The geometry is that of the first spec.
func VolumeRequest(specs []Spec, peaks []record.Point) Request {
	const marginMM = 5.0
	s, ms := specs[0], 0.0
	for _, other := range specs {
		s.FreqMHz, ms = max(s.FreqMHz, other.FreqMHz), max(ms, other.WholeFrames(patientMS))
	}
	rules, lowest := rulesAt(s.FreqMHz), s
	for _, other := range specs {
		lowest.FreqMHz = min(lowest.FreqMHz, other.FreqMHz)
	}
	wanted := geometry.Around(placeOf(peaks[0]), 0)
	for _, p := range peaks {
		wanted = wanted.Union(field.Footprint(s.Surface, placeOf(p), field.Side10g).Grown(marginMM))
	}
	// The lowest frequency has the greatest extent.
	depths := lowest.gradedDepths(rules.firstGraded)
	if s.Strategy == Fixed {
		depths = lowest.uniformDepths(rules.uniformDepthStep)
	}
	g := lowest.cover(wanted.Clipped(s.Reach), rules.zoomStep, false, depths)
	return Request{
		Purpose: record.PurposeVolume, Points: s.raster(g), IntegrationMS: ms,
		Reason: fmt.Sprintf("one grid of %d by %d by %d points over all %d peaks, at the steps for %g MHz",
			len(g.lines[0]), len(g.lines[1]), len(g.depths), len(peaks), s.FreqMHz),
	}
}

// VolumeScan is one transmitter's readings of a VolumeRequest.
type VolumeScan struct {
	Spec    Spec
	Samples []geometry.Sample
	// Scale is the factor on its SAR in the sum, such as reported over measured SAR.
	Scale float64
	// Alone1g is its unscaled 1 g SAR from its own test, or 0. A volume scan has no drift reading
	// of its own, so this is what shows that the transmitter kept its power.
	Alone1g float64
	// After is its strongest point read again at the end, where a loss of power is compensated.
	After []geometry.Sample
}

// VolumeStep takes one transmitter's part in a volume scan a step further, and ends in its measurement alone.
func VolumeStep(scan *VolumeScan, grid Request, done []Scan) Step {
	if len(done) == 0 {
		return Step{Request: &grid}
	}
	scan.Samples = done[0].Samples
	if scan.Spec.CompensateDrift {
		if top := highest(scan.Samples); len(done) == 1 {
			return Step{Request: new(atRest(record.PurposeDrift, "the strongest point again, to show the loss of power",
				done[0].Points[top:top+1], scan.Spec.referenceIntegration(scan.Samples[top].SAR)))}
		}
		scan.After = done[1].Samples
	}
	return Step{Measurement: new(SumVolumes([]VolumeScan{*scan}))}
}

// sag is the power in the transmitter's own test over that at the end of the volume scan, and at least 1.
func (scan VolumeScan) sag(v *field.Volume) float64 {
	if scan.After == nil {
		return 1
	}
	beforePeak := scan.Alone1g / v.PeakCube(field.Side1g, scan.Spec.Surface).SAR
	afterPeak := scan.Samples[highest(scan.Samples)].SAR / max(1e-9, Mean(scan.After).SAR)
	return max(1, beforePeak) * max(1, afterPeak)
}

// SumVolumes scales each transmitter's SAR, adds them point by point, and averages the sum.
// A finding above a note voids the values.
func SumVolumes(scans []VolumeScan) record.Measurement {
	var m record.Measurement
	var volumes []*field.Volume
	var scales []float64
	for _, scan := range scans {
		v, err := field.Fit(scan.Samples)
		if err != nil {
			m.Findings = append(m.Findings,
				finding(codeBadData, record.SeverityRetest, "the volume scan at %g MHz cannot be evaluated: %v", scan.Spec.FreqMHz, err))
			return m
		}
		if f, bad := scan.judge(v); bad {
			m.Findings = append(m.Findings, f)
		}
		volumes, scales = append(volumes, v), append(scales, scan.Scale*scan.sag(v))
	}
	sum, ok := field.Sum(volumes, scales)
	if !ok {
		m.Findings = append(m.Findings, finding(codeBadData, record.SeverityInvalid, "the volume scans share no region that holds a cube"))
		return m
	}
	var cubes [2]field.Cube
	for mass, side := range cubeSides {
		cubes[mass] = sum.PeakCube(side, scans[0].Spec.Surface)
		if cubes[mass].AtEdge {
			m.Findings = append(m.Findings, cubeAtEdge(mass, cubes[mass], severityIf(cubes[mass].Rise > levelRise, record.SeverityInvalid)))
		}
	}
	peak := sum.SurfacePeak().At
	m.SAR1g, m.SAR10g, m.PeakMM = cubes[0].SAR, cubes[1].SAR, record.Point{peak[0], peak[1], 0}
	m.Centre1gMM, m.Centre10gMM = cubes[0].At, cubes[1].At
	return m
}

func (scan VolumeScan) judge(v *field.Volume) (record.Finding, bool) {
	const maxChange, rough = 0.1, 6.0
	s, c := scan.Spec, v.PeakCube(field.Side1g, scan.Spec.Surface)
	if c.SAR <= s.NoiseFloor {
		return finding(codeNoSignal, record.SeverityRetest, "the volume scan at %g MHz holds only noise; check that the device transmits",
			s.FreqMHz), true
	}
	// The transmitter's own value is itself raised by compensation, so the sag may seem a little greater.
	if sag := scan.sag(v); sag > MaxSag*(1+maxChange) {
		return finding(codeDrift, record.SeverityRetest, "the volume scan at %g MHz ended %.1f dB under the transmitter's own test; "+
			"charge the device", s.FreqMHz, 10*math.Log10(sag)), true
	}
	isSag := s.CompensateDrift && c.SAR < scan.Alone1g
	if scan.Alone1g > 0 && !isSag && math.Abs(c.SAR-scan.Alone1g) > maxChange*scan.Alone1g+2*s.NoiseFloor {
		return finding(codeUnsteady, record.SeverityRetest,
			"the volume scan at %g MHz gives %.3g W/kg where the transmitter's own test gave %.3g W/kg",
			s.FreqMHz, c.SAR, scan.Alone1g), true
	}
	for _, column := range v.Columns {
		if column.Misfit > rough && column.SAR > c.SAR/3 {
			return finding(codeUnsteady, record.SeverityRetest,
				"the volume scan at %g MHz does not decay smoothly at %s; the power dropped out or stepped",
				s.FreqMHz, place(column.At)), true
		}
	}
	return judgeSamples(v, c)
}
