package postproc

import (
	"math"

	"sard/internal/replay"
	"sard/record"
)

// codeBelowBaseline is for an attempt that reads lower than an earlier one, whatever has happened in between.
const codeBelowBaseline = "power-lost-since"

// baselines hold the strongest readings of each test. They outlast a result, a retest and a change of the bench file.
type baselines struct {
	strongest map[baselineKey]baseline
	// areaTop is the highest reading so far of the area scan under way.
	areaTop baseline
}

type baselineKey struct {
	test record.Test
	// purpose tells the first reference, over the middle of the device, from the one after keying anew and from the area scan.
	purpose record.Purpose
	// A sweep has other points than a scan at rest, and so another highest one.
	isSwept bool
}

type baseline struct {
	replay.Reading
	// attempt is the number of its first record.
	attempt int64
	probe   string
}

// The losses that an attempt may show. Both are wider than the drift of one test, since the device may have been
// mounted again, and that moves a peak against the area's grid.
const maxReferenceLoss, maxAreaLoss = 0.07, 0.15

// judge takes in the reading just applied. It judges a reference just after keying, and the highest reading of
// an area scan: a reference on the flank of a peak changes with the mounting, which can hide a loss.
func (b *baselines) judge(run *replay.Run) {
	if isJustAfterKeying(run) {
		b.compare(run, baseline{run.Reading, run.Attempt.Seq, run.Bench.Probe.Serial}, maxReferenceLoss)
	}
	b.judgeArea(run, run.Reading)
}

// judgeArea takes in the readings just applied, if they are of an attempt's first area scan.
func (b *baselines) judgeArea(run *replay.Run, readings ...replay.Reading) {
	a, o := run.Attempt, &run.Order
	if o.Study != "" || o.Purpose != record.PurposeArea || areaScans(a) != 1 {
		return
	}
	for _, now := range readings {
		if b.areaTop.attempt != a.Seq || now.SAR > b.areaTop.SAR {
			b.areaTop = baseline{now, a.Seq, run.Bench.Probe.Serial}
		}
	}
	if a.Unfinished() == nil {
		b.compare(run, b.areaTop, maxAreaLoss)
	}
}

// isJustAfterKeying reports whether the reading just applied is a reference that a test's own scans go on from.
// The keying after the drift scan is left out, as it may be at either reference.
func isJustAfterKeying(run *replay.Run) bool {
	a, o := run.Attempt, &run.Order
	return o.Study == "" && (o.Purpose == record.PurposeReference && areaScans(a) == 0 ||
		o.Purpose == record.PurposeRekey && len(a.With(record.PurposeDrift)) == 0)
}

// areaScans counts in place, since it is asked for each reading of an area scan.
func areaScans(a *replay.Attempt) (count int) {
	for _, scan := range a.Scans {
		if scan.Purpose == record.PurposeArea || scan.Purpose == record.PurposeScreen {
			count++
		}
	}
	return count
}

func (b *baselines) compare(run *replay.Run, now baseline, maxLoss float64) {
	key := baselineKey{run.Order.Test, run.Order.Purpose, run.Attempt.IsSwept()}
	was, known := b.strongest[key]
	if known && was.probe == now.probe {
		was.Reading = run.Convert(was.Reading) // an edit of the calibration or the liquid must move both readings alike
	}
	if known && was.attempt != now.attempt && was.SAR-now.SAR > maxLoss*was.SAR+3.5*math.Hypot(was.Sigma, now.Sigma) {
		run.Attempt.Flag(finding(record.SeverityRetest, codeBelowBaseline, "a point reads %.4g W/kg, against %.4g in an earlier attempt; "+
			"charge the device, let it cool, and put it exactly where it was", now.SAR, was.SAR))
	}
	if !known || now.SAR-3*now.Sigma > was.SAR-3*was.Sigma {
		b.strongest[key] = now
	}
}

// isPowerLoss reports whether a finding says that the device has not regained the power that it had.
func isPowerLoss(f record.Finding) bool {
	return f.Code == codePowerLost || f.Code == codeBelowBaseline
}
