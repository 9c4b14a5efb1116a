package world

import "slices"

// recipe is what is chosen before a world is built. A trouble changes it, to make a world in which that trouble matters.
type recipe struct {
	// bands has the radios. The first is the strongest, and is the one that a trouble is about.
	bands []band
	// inSet counts the radios, from the first, that transmit together; with oneAntenna they all lie in one place.
	inSet      int
	oneAntenna bool
	// withModes gives the first radio its band's modes, and withMPE adds a radio at 20 cm to the set.
	withModes, withMPE bool
	// twoPowers lists the first radio twice, with less power in hotspot use.
	twoPowers bool
	// hotExposure, if set, has the worst position.
	hotExposure string
	// ratio is what the worst exposure is made, relative to its limit.
	ratio float64
}

// sizeRanges has the least and the most length, width and thickness of each kind of device.
var sizeRanges = map[string][2][3]float64{
	handset: {{100, 48, 7}, {165, 78, 14}}, tablet: {{180, 115, 6}, {280, 200, 10}}, dongle: {{35, 14, 6}, {80, 30, 12}},
	bodyWorn: {{45, 25, 6}, {110, 44, 20}}, headWorn: {{30, 15, 8}, {90, 29, 14}}, other: {{50, 30, 10}, {200, 49, 29}},
	watch: {{40, 30, 9}, {52, 39, 15}}, pttRadio: {{90, 45, 25}, {140, 60, 40}}, module: {{25, 15, 3}, {50, 24, 6}},
	implant: {{30, 20, 6}, {55, 29, 12}}, mobile: {{120, 80, 25}, {300, 119, 60}}, laptop: {{280, 190, 12}, {360, 250, 22}},
}

// The kinds of device, each as often as it is to be met. On the bench, those with few positions come more often.
var (
	plannedKinds = []string{handset, handset, handset, tablet, tablet, dongle, bodyWorn, bodyWorn, bodyWorn, headWorn, headWorn,
		other, watch, watch, pttRadio, module, implant, mobile, laptop}
	benchKinds = slices.Concat([]string{handset, handset, tablet, tablet, dongle, other, pttRadio, module, implant, mobile},
		slices.Repeat([]string{bodyWorn, headWorn, headWorn, watch}, 8))
)

// become makes the device one of some kinds, and draws all that depends on the kind.
func (w *world) become(r *recipe, kinds ...string) {
	w.category = pick(w.dice, kinds...)
	bounds, bigness := sizeRanges[w.category], w.Float64()
	if w.onBench {
		bigness *= bigness * bigness
	}
	for i := range w.sizeMM {
		w.sizeMM[i] = round(bounds[0][i]+(bounds[1][i]-bounds[0][i])*bigness*w.between(0.7, 1), 0)
	}
	extras := 0.4
	if w.onBench {
		extras = 0.15
	}
	w.hotspot, w.headset = w.category == handset && w.chance(extras), w.category == handset && w.chance(extras)
	w.clip = (w.category == pttRadio || w.category == handset) && w.chance(extras)
	w.occupational = w.category == pttRadio && w.chance(0.4)
	w.convertible = w.category == laptop && w.chance(extras)
	if w.onBench && w.isCostly() && w.chance(0.6) {
		w.rules = pick(w.dice, fccKDB, fcc2021, rss5) // the others add six limb tests
	}
	w.drawRadios(r)
}

func (w *world) drawRadios(r *recipe) {
	count, from := pick(w.dice, 1, 1, 1, 2, 2, 2, 2, 3, 4), everyBand
	if w.onBench {
		count = pick(w.dice, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3)
		if w.isCostly() {
			count = pick(w.dice, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2)
		}
		if w.isCostly() && w.chance(0.8) || w.chance(0.6) {
			from = oneChannelBands
		}
	}
	r.bands = nil
	for _, i := range w.Perm(len(from))[:count] {
		r.bands = append(r.bands, from[i])
	}
	switch w.category {
	case pttRadio:
		r.bands = []band{uhf, bluetooth}[:min(count, 2)]
	case implant:
		r.bands = []band{medRadio}
	case mobile:
		r.bands = []band{ism915, link2450, link1920, link868}[:count]
	}
	r.inSet, r.oneAntenna = 0, w.chance(0.3)
	if len(r.bands) > 1 && w.chance(0.8) {
		r.inSet = 2 + w.IntN(len(r.bands)-1)
	}
	r.withModes = w.drawModes()
	r.withMPE = w.category == other && w.chance(0.4)
	r.twoPowers = w.hotspot && !r.bands[0].weak && r.bands[0].technology != "wifi" && w.chance(0.3)
}

func (w *world) drawModes() bool {
	switch {
	case w.onBench:
		return !w.isCostly() && w.chance(0.15)
	case w.isCostly():
		return w.chance(0.12)
	}
	return w.chance(0.4)
}

// isCostly reports whether the kind of device has many positions.
func (w *world) isCostly() bool {
	return slices.Contains([]string{handset, tablet, laptop, other, dongle, module}, w.category)
}

// drawRatio is over the limit with the given chance, and mostly so little that a small loss would hide it.
func (w *world) drawRatio(overChance float64) float64 {
	switch {
	case w.chance(overChance):
		return w.between(1.11, pick(w.dice, 1.2, 1.2, 1.5))
	case w.chance(0.05):
		return w.between(0.95, 1.11)
	}
	return w.between(0.15, 0.95)
}

// alone leaves the device one radio, of one of some bands, with a single signal.
func (w *world) alone(r *recipe, from ...band) {
	*r = recipe{bands: []band{pick(w.dice, from...)}, ratio: r.ratio}
}

// smallKinds have few positions.
var smallKinds = []string{bodyWorn, headWorn, headWorn, watch}

// becomeOrdinary makes the device one that is measured and can have any radio.
func (w *world) becomeOrdinary(r *recipe) {
	if w.onBench || w.chance(0.6) {
		w.become(r, smallKinds...)
	} else {
		w.become(r, handset, tablet, dongle, bodyWorn, headWorn, other, watch, module)
	}
}

// becomePhablet makes it one whose hotspot tests may spare its limb tests.
func (w *world) becomePhablet(r *recipe) {
	w.become(r, handset)
	w.rules, w.sizeMM = pick(w.dice, fccKDB, fcc2021, rss5), [3]float64{160, 75, 8}
	w.hotspot, w.clip, w.headset = true, false, false
}
