package world

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// truth is the worst exposure that a device causes.
type truth struct {
	// ratio is to the limit.
	ratio float64
	what  string
}

// oracle searches a world for its worst exposure.
type oracle struct {
	*world
	worst truth
	// peaks has the highest average of each radio's field, which bounds what it adds to a sum.
	peaks map[*radio]map[*position]float64
}

// findTruth tries every radio alone and every choice of every set, in every position and at every distance,
// each radio in the state that it is then in, and on its worst channel and mode.
func (w *world) findTruth() truth {
	o := &oracle{world: w, peaks: map[*radio]map[*position]float64{}}
	for _, r := range w.radios {
		o.peaks[r] = map[*position]float64{}
		for p, f := range r.fields {
			o.peaks[r][p] = f.highest(p.cubeMM)
		}
		o.try([]*radio{r}, nil)
	}
	for _, s := range w.sets {
		o.choose(nil, s.slots, s.exposures)
	}
	return o.worst
}

// choose fills the slots that are left in every way. A slot may stay off, since that can raise another's power.
func (o *oracle) choose(on []*radio, left []slot, exposures []string) {
	if len(left) == 0 {
		if len(on) > 1 {
			o.try(on, exposures)
		}
		return
	}
	for _, r := range left[0].radios {
		if !slices.ContainsFunc(on, func(other *radio) bool { return other.name == r.name }) {
			o.choose(append(slices.Clip(on), r), left[1:], exposures)
		}
	}
	o.choose(on, left[1:], exposures)
}

// try adds to the SAR of some radios the ratios of those that are judged on power density.
func (o *oracle) try(on []*radio, exposures []string) {
	var density float64
	for _, r := range on {
		if r.isMPE() {
			density += o.densityRatio(r)
		}
	}
	o.note(density, on, "20 cm", 200)
	for _, p := range o.positions {
		for _, mm := range o.distancesMM(p) {
			if includes(exposures, p.exposure) {
				o.note(density+o.sum(on, p, mm, (o.worst.ratio-density)*p.limit)/p.limit, on, p.name, mm)
			}
		}
	}
}

// sum adds the fields point by point. It is 0 if even the sum of their peaks is no more than toBeat.
func (o *oracle) sum(on []*radio, p *position, mm, toBeat float64) float64 {
	var bound float64
	levels := make([]float64, len(on))
	for i, r := range on {
		for _, state := range o.statesOf(r, p, mm, on) {
			levels[i] = max(levels[i], r.worstLevel(state)*r.falloff(p, mm)*o.worstSpare(r, p)*o.absorbedExcess(r, p))
		}
		bound += levels[i] * o.peaks[r][p]
	}
	if bound <= toBeat {
		return 0
	}
	sum := field{place: p}
	for i, r := range on {
		sum.lobes = append(sum.lobes, r.fields[p].scaled(levels[i]).lobes...)
	}
	return sum.highest(p.cubeMM)
}

func (o *oracle) note(ratio float64, on []*radio, where string, mm float64) {
	if ratio <= o.worst.ratio {
		return
	}
	var names []string
	for _, r := range on {
		names = append(names, r.name+" on "+r.antenna)
	}
	o.worst = truth{ratio, fmt.Sprintf("%s, %s, at %.0f mm", strings.Join(names, " + "), where, mm)}
}

func (w *world) densityRatio(r *radio) (ratio float64) {
	const sphereM2 = 4 * math.Pi * mpeDistanceMM * mpeDistanceMM / 1e6
	for _, s := range r.signals {
		for channel, freqMHz := range r.channelsMHz {
			ratio = max(ratio, s.meanWatts(channel)*fromDB(r.gainDBi)/sphereM2/w.densityLimit(freqMHz))
		}
	}
	return ratio
}
