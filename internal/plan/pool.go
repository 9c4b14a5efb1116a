package plan

import (
	"maps"
	"slices"
)

// pool is a set of radios whose highest results call for further tests, once nothing that could change those is open.
type pool struct {
	radios []*radio
	demand func(*pool)
	// holders are the radios of which the pool has asked for tests.
	holders []*radio
	decided bool
}

func (p *Plan) addPool(radios []*radio, demand func(*pool)) {
	pool := &pool{radios: radios, demand: demand}
	p.pools = append(p.pools, pool)
	for _, r := range radios {
		r.pools = append(r.pools, pool)
	}
}

// layOutPools has the tests of accessories before the repeats, since one of those may prove the highest.
func (p *Plan) layOutPools() {
	for _, described := range p.campaign.Radios {
		if radios := p.radiosNamed[described.Name]; p.campaign.FollowsPTTSteps() && radios[0].settings[0].Duty.PushToTalk {
			p.addPool(radios, p.demandAccessories)
		}
	}
	inBand := map[int][]*radio{}
	for _, r := range p.radios {
		for _, f := range r.families {
			if r.cover == nil && !slices.Contains(inBand[f.frequencyBand], r) {
				inBand[f.frequencyBand] = append(inBand[f.frequencyBand], r)
			}
		}
	}
	for _, band := range slices.Sorted(maps.Keys(inBand)) {
		p.addPool(inBand[band], func(pool *pool) { p.demandRepeats(pool, band) })
	}
}

// touch has the pool decided anew, and takes back what it has asked for.
func (pool *pool) touch() {
	holders := pool.holders
	pool.decided, pool.holders = false, nil
	for _, r := range holders {
		r.touch()
	}
}

func (p *Plan) decidePool(pool *pool) {
	if !pool.decided && !slices.ContainsFunc(pool.radios, func(r *radio) bool { return r.busy }) {
		pool.demand(pool)
	}
	pool.decided = true
}

// hold notes that the pool has changed the state of a row, and returns it.
func (pool *pool) hold(row *row) *row {
	r := row.series.family.radio
	r.listed = false
	if !slices.Contains(pool.holders, r) {
		pool.holders = append(pool.holders, r)
	}
	return row
}

// top returns the pool's valid row with the highest value, of those that keep accepts, or nil.
func (pool *pool) top(value func(*row) float64, keep func(*row) bool) (top *row) {
	for _, r := range pool.radios {
		if own := r.top(value, keep); own != nil && (top == nil || value(own) > value(top)) {
			top = own
		}
	}
	return top
}
