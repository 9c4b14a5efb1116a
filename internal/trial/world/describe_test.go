package world

import "slices"

// describe writes a true and whole campaign, in one of the ways that people do.
func (w *world) describe() campaignFile {
	f := campaignFile{Rules: w.rules, Device: w.describeDevice(), Groups: w.groups}
	f.AreaEstimate = w.inUSA() && w.chance(0.3)
	if w.occupational {
		f.Population = "occupational"
	}
	withPlaces := w.chance(0.6)
	for _, r := range w.radios {
		isListed := slices.ContainsFunc(f.Device.Antennas, func(a antennaEntry) bool { return a.Name == r.antenna })
		if withPlaces && !isListed && !r.isMPE() { // one that stays 20 cm away is on a cable, outside the device
			f.Device.Antennas = append(f.Device.Antennas, antennaEntry{r.antenna, r.antennaMM, r.lidMM})
		}
		if r == w.namesakes(r)[0] {
			f.Radios = append(f.Radios, w.describeRadio(r, (withPlaces || w.namesAntennas) && !r.isMPE()))
		}
	}
	for _, s := range w.states {
		f.PowerStates = append(f.PowerStates, s.stateEntry)
	}
	for _, s := range w.sets {
		entry := setEntry{Exposures: s.exposures, Aggregated: s.aggregated}
		for _, slot := range s.slots {
			entry.Radios = append(entry.Radios, slot.name)
		}
		f.Simultaneous = append(f.Simultaneous, entry)
		// KDB 447498 5.3 wants one where a module's power varies over its channels.
		if w.category == module || w.category == dongle {
			f.KDBInquiry = "123456"
		}
	}
	return f
}

func (w *world) describeDevice() deviceEntry {
	d := deviceEntry{Name: "Device", Category: w.category, SizeMM: w.sizeMM, Hotspot: w.hotspot, Headset: w.headset, Convertible: w.convertible}
	if w.clip {
		d.Accessories = []accessoryEntry{{"clip", clipMM}}
	}
	for _, s := range w.spares {
		if s.isAudio {
			d.OtherAudio = append(d.OtherAudio, s.name)
		} else {
			d.OtherBatteries = append(d.OtherBatteries, s.name)
		}
	}
	return d
}

// habit is how much of a radio's channels a campaign spells out.
type habit struct{ listChannels, declarePowers bool }

func (w *world) describeRadio(r *radio, withAntenna bool) *radioEntry {
	entry := &radioEntry{Technology: r.technology, Exposures: r.exposures, GainDBi: r.gainDBi, Group: r.group, OwnPath: r.ownPath}
	h, paths := habit{w.chance(0.6), w.chance(0.5)}, w.namesakes(r)
	common := r.signals
	if r.uncapped != nil {
		common, h.declarePowers = r.uncapped, false
	}
	for _, s := range common {
		entry.Modes = append(entry.Modes, h.describeSignal(r, s))
	}
	switch {
	case r.uncapped != nil:
		entry.Powers = w.describeCaps(paths)
	case len(paths) > 1 || r.hasStates():
		entry.Powers = w.describePowers(paths, h)
		for _, mode := range entry.Modes {
			mode.TuneUpDBm, mode.Channels = nil, nil
		}
	}
	if common[0].name == "" {
		entry.signalEntry, entry.Modes = *entry.Modes[0], nil
	}
	if withAntenna && len(paths) == 1 {
		entry.Antenna = r.antenna
	}
	if r.isMPE() {
		entry.MPEDistanceMM = mpeDistanceMM
	}
	if common[0].modulation == "bpsk" {
		entry.BaseModulation = "bpsk"
	}
	entry.Name = r.name
	entry.describeBand(r.band)
	if r.technology == "nfc" {
		return &radioEntry{signalEntry: signalEntry{Name: r.name}, Technology: r.technology, Antenna: entry.Antenna}
	}
	return entry
}

func (e *radioEntry) describeBand(b band) {
	if b.plan != nil {
		e.Band = b.plan.band
		return
	}
	e.BandMHz, e.BandwidthMHz = b.edgesMHz, b.bandwidthMHz
	if b.technology == "bluetooth" {
		e.Band = "classic"
	}
}

// eachRow calls add with the keys and the signals of each antenna's default power, and of each state that has its own.
func (w *world) eachRow(paths []*radio, add func(r *radio, row powerEntry, signals []*signal)) {
	for _, r := range paths {
		var row powerEntry
		if len(paths) > 1 {
			row.Antenna = r.antenna
		}
		add(r, row, r.signals)
		for _, row.State = range w.stateNames() {
			if signals := r.inState[row.State]; signals != nil {
				add(r, row, signals)
			}
		}
	}
}

// describeCaps has rows that name no mode.
func (w *world) describeCaps(paths []*radio) (rows []powerEntry) {
	w.eachRow(paths, func(_ *radio, row powerEntry, signals []*signal) {
		if row.Antenna != "" || row.State != "" {
			row.TuneUpDBm = new(highestDBm(signals))
			rows = append(rows, row)
		}
	})
	return rows
}

// describePowers has a row for each mode.
func (w *world) describePowers(paths []*radio, h habit) (rows []powerEntry) {
	w.eachRow(paths, func(r *radio, row powerEntry, signals []*signal) {
		for _, s := range signals {
			mode := h.describeSignal(r, s)
			row.Mode, row.TuneUpDBm, row.Channels = s.name, mode.TuneUpDBm, mode.Channels
			rows = append(rows, row)
		}
	})
	return rows
}

func (h habit) describeSignal(r *radio, s *signal) *signalEntry {
	entry := &signalEntry{
		Name: s.name, Modulation: s.modulation, Allocation: s.allocation, Secondary: s.secondary, TuneUpDBm: new(slices.Max(s.tuneUpDBm)),
		Aggregation: s.aggregation, PowerClass: s.powerClass, BandwidthMHz: s.widthMHz,
	}
	switch {
	case r.technology == "gsm":
		entry.Slots = max(1, s.slots)
	case r.technology == "wifi" || r.technology == "bluetooth":
		entry.DutyCycle = s.duty
	case r.isTDD():
		entry.TDDConfig = new(s.tddConfig())
	case s.duty != s.maxDuty:
		entry.DutyCycle, entry.MaxDutyCycle = s.duty, s.maxDuty
	}
	byChannel := slices.Min(s.tuneUpDBm) < *entry.TuneUpDBm
	if !h.listChannels && !byChannel {
		return entry
	}
	for i, freqMHz := range r.channelsMHz {
		channel := channelEntry{FreqMHz: freqMHz}
		if byChannel {
			channel.TuneUpDBm = new(s.tuneUpDBm[i])
		}
		if h.declarePowers {
			channel.ConductedDBm = new(s.conductedDBm[i])
		}
		entry.Channels = append(entry.Channels, channel)
	}
	return entry
}
