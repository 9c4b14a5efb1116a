package postproc

import (
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/base/geometry"
	"sard/internal/replay"
	"sard/postproc/internal/procedure"
	"sard/record"
)

const (
	// strayMM is how far a reading may lie from the point ordered. The robot's own tolerance is tighter.
	strayMM = 2
	// recheckFraction is the drift that KDB 865664 allows over a test.
	recheckFraction = 0.05
	recheckMS       = 200
)

const codePowerLost = "power-lost"

// judgeReading flags what the reading just applied shows to be wrong with its attempt.
func judgeReading(run *replay.Run) {
	a, now := run.Attempt, run.Reading
	judgeZeroAndPose(run, now)
	// A transmitter that has lost power for good gives a steady scan on the next attempt, and too low a result.
	// A sequence of power requests is held against its test instead.
	if was := a.FirstReference; run.IsFirstReference() && a.Sequence == "" && was.SAR-now.SAR > allowedChange(a, *was, now.Sample) {
		a.Flag(finding(record.SeverityRetest, codePowerLost, "the reference point reads %.4g W/kg, against %.4g when the test began; "+
			"charge the device, let it cool, and check its place", now.SAR, was.SAR))
	}
	if run.IsEndOfRecheck() {
		judgeRecheck(a, run.Scan)
	}
}

// judgeLine does the same for the line just swept. Its readings must be as dense as the grid rules want an area's points.
func judgeLine(run *replay.Run) {
	gapMM, maxMM := run.Line.GapMM, procedure.AreaStepMM(run.Order.Signal.FreqMHz)
	if gapMM > maxMM {
		run.Attempt.Flag(finding(record.SeverityRetest, record.CodeSweep, "a sweep left %.0f mm between two readings, and %g mm is the most; "+
			"check the readout's link", gapMM, maxMM))
		return
	}
	for _, reading := range run.Line.Readings {
		judgeZeroAndPose(run, reading)
	}
}

func judgeZeroAndPose(run *replay.Run, now replay.Reading) {
	a, zero := run.Attempt, now.ZeroVolts
	if worst := max(math.Abs(zero[0]), math.Abs(zero[1]), math.Abs(zero[2])); worst > run.Bench.Probe.MaxZeroVolts() {
		a.Flag(finding(record.SeverityRetest, "zero", "the probe's zero is %.0f uV, above max_zero_uv; "+
			"a transmitter may have been on while it was zeroed", worst*1e6))
	}
	if limit := steepestDeg(a.Signal.FreqMHz); now.OffNormalDeg > limit {
		a.Flag(invalid("probe-angle", "at x %.0f, y %.0f mm the probe is %.0f degrees from the surface's normal, and %g is the most; "+
			"raise max_tilt_deg, or narrow the phantom's reach", now.X, now.Y, now.OffNormalDeg, limit))
	}
	if off := now.DistanceTo(now.Ordered); off > strayMM {
		a.Flag(finding(record.SeverityRetest, "position", "a reading was taken %.1f mm from its point; check the robot", off))
	}
}

// steepestDeg is the widest angle allowed between the probe and the surface's normal.
func steepestDeg(freqMHz float64) float64 {
	if freqMHz <= 3000 {
		return 30
	}
	return 20
}

// recheck reads the attempt's reference point again, and its strongest: the reference alone may be
// too weak to show that the device has moved.
func recheck(a *replay.Attempt) procedure.Request {
	points, strongest := []record.Point{a.Scans[0].Points[0], a.Scans[0].Points[0]}, a.Scans[0].Samples[0].SAR
	for _, scan := range a.Scans {
		for i, sample := range scan.Samples {
			if sample.SAR > strongest && scan.Purpose != record.PurposeLag {
				strongest, points[1] = sample.SAR, scan.Points[i]
			}
		}
	}
	return procedure.Request{Purpose: record.PurposeRecheck, Points: slices.Compact(points), IntegrationMS: recheckMS,
		Reason: "the test was interrupted, so the reference point and the strongest so far are read again before it goes on"}
}

// judgeRecheck holds each point of a recheck against its first reading.
func judgeRecheck(a *replay.Attempt, recheck *replay.Scan) {
	for i, now := range recheck.Samples {
		was, found := firstReadingAt(a, recheck.Points[i])
		if found && math.Abs(now.SAR-was.SAR) > allowedChange(a, was, now) {
			a.Flag(finding(record.SeverityRetest, "changed", "after an interruption a point reads %.4g W/kg, against %.4g before; "+
				"the device has moved or its power has changed", now.SAR, was.SAR))
		}
	}
}

func firstReadingAt(a *replay.Attempt, point record.Point) (sample geometry.Sample, found bool) {
	for _, scan := range a.Scans {
		if i := slices.Index(scan.Points[:len(scan.Samples)], point); i >= 0 {
			return procedure.WithSweepDoubt(scanOf(scan)).Samples[i], true
		}
	}
	return sample, false
}

// allowedChange is how far two readings of one point may differ, for drift, position error and noise.
func allowedChange(a *replay.Attempt, was, now geometry.Sample) float64 {
	return (recheckFraction+steepestPerMM(a.Signal.FreqMHz)*was.DistanceTo(now.XYZ()))*math.Abs(was.SAR) + 3*math.Hypot(was.Sigma, now.Sigma)
}

// steepestPerMM bounds how fast SAR can change with place. It is the decay with depth at 6 GHz, which doubles up to 10 GHz.
func steepestPerMM(freqMHz float64) float64 {
	return 0.35 * max(1, math.Pow(freqMHz/exposure.MaxSARFreqMHz, 1.36))
}
