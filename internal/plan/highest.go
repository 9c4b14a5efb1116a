package plan

import (
	"fmt"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// demandOtherChannels asks, under IEC 62209, for the other channels wherever the middle one is the highest of its band,
// state and exposure condition. Only the middle channel counts, so that the choice stays once it is made.
// The FCC asks the like for Wi-Fi at 6 GHz.
func (p *Plan) demandOtherChannels(r *radio) {
	isSixGHz := p.rules.FCC && r.Technology == exposure.WiFi && r.edgesMHz[1] > exposure.MaxSARFreqMHz
	if !p.rules.IECChannels && !isSixGHz {
		return
	}
	type key struct {
		peerKey
		exposure campaign.Exposure
	}
	highest, waiting := map[key]*row{}, map[key]bool{}
	for s := range r.allSeries {
		k := key{peerKey{s.family.part, s.family.state}, s.position.exposure}
		waiting[k] = waiting[k] || !s.hasScan() && s.unscanned() > 0
		if middle := s.middle(); middle != nil && (highest[k] == nil || middle.reported() > highest[k].reported()) {
			highest[k] = middle
		}
	}
	for k, middle := range highest {
		if isSixGHz {
			middle.series.demandSixGHzChannels(!waiting[k])
			continue
		}
		trial := exposure.Trial{Name: fmt.Sprintf("channel %d", middle.test.Channel), SAR: middle.reported()}
		for _, o := range middle.series.rows {
			if o.state == reduced && o == middle.series.strongestAt(o.test.FreqMHz) {
				o.follow(middle.position.condition.AtHighestPosition(trial, !waiting[k]))
			}
		}
	}
}

// middle returns the valid row that the series' other channels rest on, or nil.
func (s *series) middle() *row {
	if s.highest() == nil {
		return nil
	}
	rows := s.candidates()
	first := slices.IndexFunc(s.decideChannels(rows), func(d exposure.Decision) bool { return d.Code == exposure.CodeFirstChannel })
	if !rows[first].valid() {
		return nil
	}
	return rows[first]
}

// strongestAt returns the row of the strongest RB offset of a channel.
func (s *series) strongestAt(freqMHz float64) (strongest *row) {
	for _, r := range s.rows {
		if r.test.FreqMHz == freqMHz && (strongest == nil || r.carrier.powerDBm > strongest.carrier.powerDBm) {
			strongest = r
		}
	}
	return strongest
}
