package campaign

import (
	"math"
	"regexp"

	"sard/exposure"
	"sard/record"
)

var (
	edgeName = regexp.MustCompile(`(?i)EDGE|EGPRS|8.?PSK|MCS`)
	qamName  = regexp.MustCompile(`(?i)(?:^|\D)(16|64|256).?QAM`)
)

// Uplink is what a radio tester must be set to for the mode on a channel. It reports false if the operator must make the call.
func (s *Setting) Uplink(ch Carrier) (_ record.Uplink, isForTester bool) {
	switch {
	case ch.TesterBand == "", s.Mode.Aggregation != "", s.Mode.Secondary, s.Technology == exposure.GSM && edgeName.MatchString(s.Mode.Name):
		return record.Uplink{}, false
	case s.Technology == exposure.GSM:
		frame := float64(s.Technology.Traits().Slots)
		slots := max(1, math.Round(s.Duty.Test*frame))
		return record.Uplink{Slots: int(slots), ByHand: !s.hasDuty(slots / frame)}, true
	case s.Technology == exposure.LTE:
		return s.lteUplink(ch), true
	}
	return record.Uplink{ByHand: s.Mode.Name != "" || !s.hasDuty(1)}, true
}

// hasDuty allows for rounding, and for GSM's slot, which is often written as 1 in 8.3.
func (s *Setting) hasDuty(duty float64) bool {
	const tolerance = 0.045
	return math.Abs(duty/s.Duty.Test-1) <= tolerance
}

func (s *Setting) lteUplink(ch Carrier) record.Uplink {
	m := s.Mode
	u := record.Uplink{Blocks: m.RBSize, FirstBlock: m.RBOffset}
	hasFrame := !ch.TDD && s.hasDuty(1)
	for config := 0; ch.TDD && !hasFrame; config++ {
		duty, known := exposure.TDDDuty(config)
		if !known {
			break
		}
		u.TDDConfig, hasFrame = config, s.hasDuty(duty)
	}
	if qam := qamName.FindStringSubmatch(m.Name); qam != nil && m.Modulation == exposure.QAM {
		u.Modulation = qam[1] + "QAM"
	} else if m.Modulation == exposure.QPSK || m.Name == "" {
		u.Modulation = "QPSK"
	}
	if u.Blocks == 0 && m.Allocation == exposure.FullRB {
		u.Blocks, u.FirstBlock = s.Technology.ResourceBlocks(s.BandwidthMHz, 0), 0
	}
	if !hasFrame || u.Modulation == "" || u.Blocks == 0 && m.Name != "" || m.PowerClass != 0 {
		return record.Uplink{ByHand: true}
	}
	return u
}
