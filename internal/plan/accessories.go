package plan

import (
	"sard/exposure"
	"sard/internal/input/campaign"
)

// demandAccessories tests a push-to-talk radio's worst cases with its other batteries and audio accessories (KDB 643646).
func (p *Plan) demandAccessories(pool *pool) {
	for _, e := range campaign.Exposures() {
		isDefault := func(o *row) bool { return o.position.exposure == e && o.position.variant == 0 && o.test.Repeat == 0 }
		worst := pool.top((*row).reported, isDefault)
		if worst == nil {
			continue
		}
		for _, r := range pool.radios {
			if top := r.top((*row).reported, isDefault); top != nil {
				p.demandBatteries(pool, top, top == worst)
			}
		}
		for _, place := range worst.position.audio {
			pool.hold(p.like(worst, place, 0)).follow(worst.further(exposure.OtherAudio))
			p.demandChannelsWith(pool, worst, place, exposure.AudioAdjacent, exposure.AudioAll)
		}
	}
}

// demandBatteries is for the highest test on an antenna.
func (p *Plan) demandBatteries(pool *pool, top *row, isWorst bool) {
	for _, place := range top.position.batteries {
		d := top.further(exposure.OtherBattery)
		if isWorst {
			d.Need, d.Reason = exposure.Required, "KDB 643646: each battery is tested in the worst case, "+top.test.Name()
		}
		pool.hold(p.like(top, place, 0)).follow(d)
		p.demandChannelsWith(pool, top, place, exposure.BatteryAdjacent)
	}
}

// demandChannelsWith decides the other channels with an accessory, by the higher of the results with it and without.
// The first step is for the adjacent channels, and a second for the rest.
func (p *Plan) demandChannelsWith(pool *pool, worst *row, place *position, steps ...exposure.Step) {
	higher := p.like(worst, place, 0)
	if !higher.valid() {
		return
	}
	if worst.reported() > higher.reported() {
		higher = worst
	}
	var freqsMHz []float64
	for _, o := range worst.series.rows {
		freqsMHz = append(freqsMHz, o.test.FreqMHz)
	}
	for _, o := range worst.series.rows {
		switch {
		case o == worst || o.obstacle().exists():
		case exposure.Adjacent(worst.test.FreqMHz, o.test.FreqMHz, freqsMHz):
			pool.hold(p.like(o, place, 0)).follow(higher.further(steps[0]))
		case len(steps) > 1:
			pool.hold(p.like(o, place, 0)).follow(higher.further(steps[1]))
		}
	}
}
