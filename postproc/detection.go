package postproc

import (
	"slices"

	"sard/internal/base/geometry"
	"sard/internal/replay"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// firstMethodWithBounds is the first in which a scan in the noise could be valid.
const firstMethodWithBounds = 5

// noteSignal remembers a test in which a reading just applied shows a clear signal.
func (j *campaignJob) noteSignal(reading geometry.Sample) {
	run := &j.run.past
	if floor, _ := run.Bench.Probe.Noise(); run.Order.Study == "" && procedure.IsClearSignal(reading, floor) {
		j.heard[run.Order.Test] = true
	}
}

// mayBound reports whether an attempt may end in an upper bound. It may not if the test has ever shown a signal, since the
// device must then have gone off. Nor may it after an interruption, in which a dead probe or device may have been mended.
func (j *campaignJob) mayBound(a *replay.Attempt) bool {
	hadSignal := j.heard[a.Test] || a.Test.Repeat > 0
	return a.Method >= firstMethodWithBounds && !hadSignal && !a.Rechecked && (a.Carried == nil || a.Carried.Vouched)
}

// wasInCall reports whether a radio tester held the signal of an attempt that was never interrupted.
// The sequencer then checks the call after each reading.
func wasInCall(a *replay.Attempt) bool {
	return a.Signal.Band != "" && a.Bench != nil && !a.Bench.KeysAlone(a.Signal.Keyer) &&
		slices.ContainsFunc(a.Instruments, func(i record.Instrument) bool {
			return i.Role == "tester" && i.Fault == ""
		})
}

func isBound(result *record.Result) bool {
	return result != nil && result.Measurement != nil && result.Measurement.BelowDetection
}
