package postproc

import (
	"math"

	"sard/internal/replay"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// supply follows the power that a device has lost for good, as when its battery runs down from test to test.
// A test cannot see that it starts low, so `drift: compensate` must carry the loss over from those before it.
type supply struct {
	// loss is the ratio of the power at the start of the run to that which keying gives now. Under 1 it counts as 1.
	loss float64
	// first has the first good reading just after keying, for each test and point. Another attempt shows what charging gave back.
	first map[supplyKey]supplyMark
}

type supplyKey struct {
	test  record.Test
	point record.Point
}

type supplyMark struct {
	baseline
	loss float64
}

// noteReading takes in the reading just applied.
func (s *supply) noteReading(run *replay.Run) {
	const maxNoise = 0.012
	now := run.Reading
	if !isJustAfterKeying(run) || now.Sigma > maxNoise*now.SAR {
		return
	}
	key := supplyKey{run.Order.Test, now.Ordered}
	switch was, known := s.first[key]; {
	case !known || was.probe != run.Bench.Probe.Serial:
		s.first[key] = supplyMark{baseline{now, run.Attempt.Seq, run.Bench.Probe.Serial}, max(1, s.loss)}
	case was.attempt != run.Attempt.Seq:
		s.loss = was.loss * run.Convert(was.Reading).SAR / now.SAR
	}
}

func (s *supply) noteResult(result *record.Result) {
	if m := result.Measurement; m != nil && m.LastingLoss > 0 {
		s.loss = max(1, s.loss) * m.LastingLoss
	}
}

// compensate adds to a test's own factor the loss from before it, and says what was done.
func (s *supply) compensate(m *record.Measurement, a *replay.Attempt) {
	before := s.loss
	if a.Carried != nil {
		before = a.Carried.LostBefore
	}
	procedure.ScaleForSag(m, before)
	switch dB := 10 * math.Log10(m.DriftScale); {
	case a.Rechecked:
		m.Findings = append(m.Findings, finding(record.SeverityRetest, "drift-unknown",
			"the test was interrupted, so the loss of power over it cannot be told"))
	case m.DriftScale > procedure.MaxSag:
		m.Findings = append(m.Findings, finding(record.SeverityRetest, "drift",
			"with what it lost in earlier tests, the device is %.2f dB down, more than the 1.5 dB that is compensated; charge it", dB))
	case m.DriftScale > 1:
		m.Findings = append(m.Findings, finding(record.SeverityNote, "drift-compensated",
			"the device lost %.2f dB of power, so SAR is multiplied by %.4f", dB, m.DriftScale))
	}
}
