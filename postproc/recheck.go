package postproc

import (
	"math"

	"sard/internal/base/geometry"
	"sard/postproc/internal/procedure"
	"sard/record"
)

const (
	// recheckFraction is the drift that KDB 865664 allows over a test.
	recheckFraction = 0.05
	recheckMS       = 200
	// steepestPerMM is how fast SAR can change with place: its decay with depth at 6 GHz.
	steepestPerMM = 0.35
)

// witnesses returns the attempt's reference point and its strongest, with what they read.
// The reference alone may be too weak to show that the device has moved.
func (a *attempt) witnesses() (points []record.Point, samples []geometry.Sample) {
	points, samples = []record.Point{a.scans[0].Points[0]}, []geometry.Sample{a.scans[0].Samples[0]}
	strongest, at := samples[0], points[0]
	for _, scan := range a.scans {
		for i, sample := range scan.Samples {
			if sample.SAR > strongest.SAR {
				strongest, at = sample, scan.Points[i]
			}
		}
	}
	if at == points[0] {
		return points, samples
	}
	return append(points, at), append(samples, strongest)
}

func (a *attempt) recheck() procedure.Request {
	points, _ := a.witnesses()
	return procedure.Request{Purpose: record.PurposeRecheck, Points: points, IntegrationMS: recheckMS,
		Reason: "the test was interrupted, so the reference point and the strongest so far are read again before it goes on"}
}

func (a *attempt) judgeRecheck(scan *procedure.Scan) {
	a.interrupted = false
	if len(a.scans) == 0 || len(a.scans[0].Samples) == 0 {
		return
	}
	_, before := a.witnesses()
	for i := range min(len(before), len(scan.Samples)) {
		if was, now := before[i], scan.Samples[i]; math.Abs(now.SAR-was.SAR) > allowedChange(was, now) {
			a.flag(finding(record.SeverityRetest, "changed", "after an interruption a point reads %.4g W/kg, against %.4g before; "+
				"the device has moved or its power has changed", now.SAR, was.SAR))
		}
	}
}

// judgeReference keeps a new attempt from hiding what spoiled the last: a transmitter that has
// lost power for good would now give a steady scan, and too low a result.
func (a *attempt) judgeReference(now geometry.Sample) {
	if was := a.firstReference; was == nil {
		a.firstReference = &now
	} else if was.SAR-now.SAR > allowedChange(*was, now) {
		a.flag(finding(record.SeverityRetest, "power-lost", "the reference point reads %.4g W/kg, against %.4g when the test began; "+
			"charge the device, let it cool, and check its place", now.SAR, was.SAR))
	}
}

// allowedChange is how far two readings of one point may differ, for drift, position error and noise.
func allowedChange(was, now geometry.Sample) float64 {
	return (recheckFraction+steepestPerMM*distance(was, now))*math.Abs(was.SAR) + 3*math.Hypot(was.Sigma, now.Sigma)
}
