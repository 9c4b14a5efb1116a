package postproc

import (
	"math"

	"sard/internal/replay"
	"sard/record"
)

// codeBelowBaseline is for an attempt that reads lower than an earlier one, whatever has happened in between.
const codeBelowBaseline = "power-lost-since"

// baselines hold the strongest reference reading of each test. They outlast a result, a retest and a change of the bench file.
type baselines map[baselineKey]baseline

type baselineKey struct {
	test record.Test
	// purpose tells the first reference, over the middle of the device, from the one at the area's highest point.
	purpose record.Purpose
}

type baseline struct {
	replay.Reading
	attempt *replay.Attempt
	probe   string
}

// judge holds the reading just applied against its baseline, if it is a reference just after keying.
func (b baselines) judge(run *replay.Run) {
	// This is wider than the drift of one test, since the device may have been mounted again.
	const maxLoss = 0.07
	a, now := run.Attempt, run.Reading
	key := baselineKey{run.Order.Test, run.Order.Purpose}
	isFirst := key.purpose == record.PurposeReference && len(a.With(record.PurposeArea, record.PurposeScreen)) == 0
	if run.Order.Study != "" || !isFirst && key.purpose != record.PurposeRekey {
		return
	}
	was, known := b[key]
	if known && was.probe == run.Bench.Probe.Serial {
		was.Reading = run.Convert(was.Reading) // an edit of the calibration or the liquid must move both readings alike
	}
	if known && was.attempt != a && was.SAR-now.SAR > maxLoss*was.SAR+3.5*math.Hypot(was.Sigma, now.Sigma) {
		a.Flag(finding(record.SeverityRetest, codeBelowBaseline, "a reference point reads %.4g W/kg, against %.4g in an earlier attempt; "+
			"charge the device, let it cool, and check its place", now.SAR, was.SAR))
	}
	if !known || now.SAR-3*now.Sigma > was.SAR-3*was.Sigma {
		b[key] = baseline{now, a, run.Bench.Probe.Serial}
	}
}

// isPowerLoss reports whether a finding says that the device has not regained the power that it had.
func isPowerLoss(f record.Finding) bool {
	return f.Code == codePowerLost || f.Code == codeBelowBaseline
}
