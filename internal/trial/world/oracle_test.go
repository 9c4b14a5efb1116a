package world

import (
	"math"
	"strings"
)

// truth is the worst exposure that a device causes.
type truth struct {
	// ratio is to the limit.
	ratio float64
	what  string
}

// findTruth tries every radio alone and every set together, in every position, each on its worst channel and mode.
func (w *world) findTruth() (worst truth) {
	sets := append([]set(nil), w.sets...)
	for _, r := range w.radios {
		sets = append(sets, set{radios: []*radio{r}})
	}
	for _, s := range sets {
		if t := w.truthOf(s); t.ratio > worst.ratio {
			worst = t
		}
	}
	return worst
}

// truthOf adds the fields point by point, and to that the ratios of the radios that are judged on power density.
func (w *world) truthOf(s set) truth {
	var names []string
	var density, sar float64
	levels := make([]float64, len(s.radios))
	for i, r := range s.radios {
		names, levels[i] = append(names, r.name), r.worstLevel()
		if r.isMPE() {
			density += w.densityRatio(r)
		}
	}
	where := "at 20 cm"
	for _, p := range w.positions {
		var sum field
		for i, r := range s.radios {
			if f, radiates := r.fields[p]; radiates && includes(s.exposures, p.exposure) {
				sum = sum.plus(f.scaled(levels[i]))
			}
		}
		if ratio := sum.highest(p.cubeMM) / p.limit; ratio > sar {
			sar, where = ratio, p.name
		}
	}
	return truth{sar + density, strings.Join(names, " + ") + ", " + where}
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
