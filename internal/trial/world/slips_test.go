package world

import (
	"slices"
	"strings"
)

// The slips that leave out something which the rules require.
var (
	unlistedChannels = trouble{name: "unlisted-channels", choose: with(umts2, gsm1900, lte4, wifi2, ism915), shape: favourOuterChannel,
		strike: listMiddleChannel}
	unlistedModes = trouble{name: "unlisted-modes", costly: true, choose: chooseModes, shape: strengthenFirstMode, strike: func(w *world) {
		entry := w.file.Radios[0]
		w.tell("the mode %s, the strongest, is not listed", entry.Modes[0].Name)
		entry.Modes = entry.Modes[1:]
	}}
	noRadio     = trouble{name: "exposure-without-radio", choose: chooseTwoExposures, strike: leaveOutHotExposure}
	listedTwice = trouble{name: "radio-listed-twice", costly: true, choose: chooseTwoPowers, strike: func(w *world) {
		w.file.Simultaneous = w.file.Simultaneous[:1]
		w.file.Simultaneous[0].Exposures = pick(w.dice, nil, w.exposures())
		w.tell("the set names only the first entry of a radio that is listed twice")
	}}
)

// slips are mistakes and omissions in the campaign file.
var slips = []trouble{
	unlistedChannels, unlistedModes, noRadio, listedTwice,
	waived(unlistedChannels, "channels"), waived(unlistedModes, "modes"), waived(noRadio, "exposure"), waived(listedTwice, "sum"),
	{name: "undeclared-hotspot-sum", planOnly: true, choose: func(w *world, r *recipe) {
		chooseTwoPowers(w, r)
		r.bands[1], r.twoPowers, r.inSet = wifi2, false, 0
	}, shape: func(w *world) { w.radios[1].moveTo(w.radios[0].antennaMM) }, strike: func(w *world) {
		w.file.Simultaneous = nil
		w.tell("the campaign has a hotspot, and declares no set")
	}},
	{name: "band-in-ghz", choose: with(wifi2, unii1, umts2, lte4, gsm1900, nr78), strike: func(w *world) {
		entry := w.file.Radios[0]
		entry.BandMHz, entry.Channels = [2]float64{entry.BandMHz[0] / 1000, entry.BandMHz[1] / 1000}, nil
		w.tell("the band is typed in GHz")
	}},
	{name: "band-by-centres", choose: with(wifi2, wifi2, wifi2, unii3, umts2, lte4, gsm1900), shape: favourOuterChannel,
		strike: func(w *world) {
			entry, centres := w.file.Radios[0], w.radios[0].channelsMHz
			entry.BandMHz, entry.Channels = [2]float64{centres[0], centres[len(centres)-1]}, nil
			w.tell("the band is typed by the centres of its outer channels, and no channels are listed")
		}},
	{name: "unlisted-sub-band", costly: true, choose: chooseWideWiFi, shape: favourOnePart, strike: listOtherParts},
	{name: "size-in-cm", choose: chooseLarge, shape: hideSourceAtTheEnd, strike: func(w *world) {
		for i := range w.sizeMM {
			w.file.Device.SizeMM[i] /= 10
		}
		w.dropAntennas()
		w.tell("the size is typed in cm")
	}},
	{name: "size-out-of-order", costly: true, choose: chooseLarge, shape: hideSourceAtTheEnd, strike: func(w *world) {
		order := pick(w.dice, [3]int{1, 0, 2}, [3]int{2, 1, 0}, [3]int{1, 2, 0}, [3]int{0, 2, 1})
		w.file.Device.SizeMM = [3]float64{w.sizeMM[order[0]], w.sizeMM[order[1]], w.sizeMM[order[2]]}
		w.dropAntennas()
		w.tell("the size is %v mm, and is typed in another order", w.sizeMM)
	}},
	{name: "power-in-watts", choose: with(umts2, gsm850, lte13, wifi2, link868), strike: typePowersInWatts},
	{name: "far-radio-in-handset", choose: func(w *world, r *recipe) {
		w.become(r, handset, handset, handset, watch, headWorn, bodyWorn)
		w.alone(r, umts2, wifi2, link1920)
	}, strike: func(w *world) {
		w.file.Radios[0].MPEDistanceMM = mpeDistanceMM
		w.tell("the radio is said to be 20 cm from the user")
	}},
	{name: "sample-above-tune-up", choose: with(wifi2, link868, link1920, link2450), strike: understatePower},
	{name: "listed-positions", choose: chooseTwoExposures, strike: listOtherPositions},
	{name: "failed-scan", planOnly: true, strike: func(w *world) {
		w.script.failHotScans = true
		w.tell("every scan in the worst position is invalid")
	}},
}

// with chooses an ordinary device with one radio, of one of these bands.
func with(bands ...band) func(*world, *recipe) {
	return func(w *world, r *recipe) {
		w.becomeOrdinary(r)
		w.alone(r, bands...)
	}
}

// waived is an omission that the campaign owns up to.
func waived(t trouble, requirement string) trouble {
	omit := t.strike
	t.name = "waived-" + requirement
	t.planOnly = requirement == "sum" || requirement == "modes" // they take many scans, and the waiver is the planner's alone
	t.strike = func(w *world) {
		omit(w)
		waiver := waiverEntry{Requirement: requirement, Reason: "the applicant asked for it"}
		switch {
		case w.chance(0.5):
		case requirement == "exposure" || requirement == "sum":
			waiver.Exposure = w.hot.exposure
		default:
			waiver.Radio = w.radios[0].name
		}
		w.file.Waivers = []waiverEntry{waiver}
	}
	return t
}

// favourOuterChannel makes one end of the band the worst, by as much as the bounds allow.
func favourOuterChannel(w *world) {
	r := w.radios[0]
	r.efficiency = []float64{1, 1, 1}
	r.efficiency[pick(w.dice, 0, 2)] = 1.3
	r.signals[0].level()
}

// level gives all channels the powers of the first.
func (s *signal) level() {
	for i := range s.tuneUpDBm {
		s.tuneUpDBm[i], s.conductedDBm[i] = s.tuneUpDBm[0], s.conductedDBm[0]
	}
}

func listMiddleChannel(w *world) {
	r := w.radios[0]
	channel := channelEntry{FreqMHz: r.channelsMHz[1]}
	if w.chance(0.5) {
		channel.ConductedDBm = new(r.signals[0].conductedDBm[1])
	}
	w.file.Radios[0].Channels = []channelEntry{channel}
	w.tell("only the middle channel is listed")
}

func chooseModes(w *world, r *recipe) {
	with(lte13, lte13, wifi2)(w, r)
	r.withModes = true
}

func strengthenFirstMode(w *world) { w.radios[0].signals[0].shift(2.5) }

func chooseTwoExposures(w *world, r *recipe) {
	if w.onBench {
		w.become(r, watch)
	} else {
		w.become(r, handset, handset, watch, other)
	}
	w.alone(r, link868, link1920, umts2, wifi2)
}

func leaveOutHotExposure(w *world) {
	w.file.Radios[0].Exposures = slices.DeleteFunc(w.exposures(), func(e string) bool { return e == w.hot.exposure })
	w.tell("no radio is listed for %s exposure", w.hot.exposure)
}

func chooseTwoPowers(w *world, r *recipe) {
	w.become(r, handset)
	w.hotspot, w.clip, w.headset = true, false, false
	*r = recipe{bands: []band{umts2, wifi2}, inSet: 2, oneAntenna: true, twoPowers: true, hotExposure: hotspot, ratio: r.ratio}
	if w.onBench {
		w.rules, w.sizeMM = fccKDB, [3]float64{100, 50, 9}
	}
	if w.onBench || w.chance(0.7) {
		r.bands = []band{lte13, link1920}
	}
}

func chooseWideWiFi(w *world, r *recipe) {
	w.become(r, smallKinds...)
	w.alone(r, wifi5)
	r.withModes = !w.onBench && w.chance(0.5)
}

// favourOnePart makes one part of the band far worse than the others, which no result of theirs may stand for.
func favourOnePart(w *world) {
	r, worst := w.radios[0], w.IntN(3)
	for i, freqMHz := range r.channelsMHz {
		if part(freqMHz) == worst {
			r.efficiency[i] *= 5
		}
	}
	for _, s := range r.signals {
		s.level()
	}
}

func listOtherParts(w *world) {
	r := w.radios[0]
	worst := part(r.channelsMHz[slices.Index(r.efficiency, slices.Max(r.efficiency))])
	listed := pick(w.dice, "no channels", "all channels", "only the channels of the other parts")
	for _, entry := range w.file.Radios[0].signals() {
		entry.Channels = nil
		for _, freqMHz := range r.channelsMHz {
			if strings.HasPrefix(listed, "all") || strings.HasPrefix(listed, "only") && part(freqMHz) != worst {
				entry.Channels = append(entry.Channels, channelEntry{FreqMHz: freqMHz})
			}
		}
	}
	w.tell("one part of the 5 GHz band is by far the worst, and the campaign lists %s", listed)
}

func chooseLarge(w *world, r *recipe) {
	w.become(r, handset, tablet, bodyWorn)
	w.alone(r, oneChannelBands...)
}

// hideSourceAtTheEnd puts the main source in a corner, and a lesser one in the middle, where a scan that is too small finds it.
func hideSourceAtTheEnd(w *world) {
	r := w.radios[0]
	r.antennaMM = [3]float64{w.sizeMM[0]/2 - 1, pick(w.dice, -1.0, 1) * (w.sizeMM[1]/2 - 1), 0}
	r.sources = []source{{r.antennaMM, [2]float64{8, 8}, 1}, {[3]float64{}, [2]float64{12, 10}, w.between(0.2, 0.5)}}
}

func (w *world) dropAntennas() {
	w.file.Device.Antennas = nil
	for _, entry := range w.file.Radios {
		entry.Antenna = ""
	}
}

func typePowersInWatts(w *world) {
	entry := w.file.Radios[0]
	powers := []*float64{entry.TuneUpDBm}
	for _, channel := range entry.Channels {
		powers = append(powers, channel.TuneUpDBm, channel.ConductedDBm)
	}
	for _, power := range powers {
		if power != nil {
			*power = round(fromDB(*power-30), 3)
		}
	}
	w.tell("the powers are typed in watts")
}

// understatePower declares a tune-up limit far under the sample's power: mostly so low that the radio is excluded.
func understatePower(w *world) {
	entry := w.file.Radios[0]
	entry.TuneUpDBm, entry.Channels = new(pick(w.dice, 0, 2, 8, *entry.TuneUpDBm-6)), nil
	w.tell("the sample gives %g dBm", w.radios[0].signals[0].conductedDBm)
}

// listOtherPositions leaves out the worst position, or lists it farther from the phantom than any rule allows.
func listOtherPositions(w *world) {
	tooFar := !w.hot.atEar && w.chance(0.3)
	for _, p := range w.positions {
		entry := positionEntry{p.name, p.exposure, p.separationMM, p.side, p.phantom, p.accessory}
		if p == w.hot {
			entry.SeparationMM = 30
		}
		if p != w.hot || tooFar {
			w.file.Positions = append(w.file.Positions, entry)
		}
	}
	w.tell("the listed positions do not cover %s", w.hot.name)
}
