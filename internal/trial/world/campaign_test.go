package world

import (
	"encoding/json"
	"slices"

	"sard/internal/input/campaign"
)

// campaignFile is the campaign as a person writes it. It has its own types, so that it can hold any slip.
type campaignFile struct {
	Device       deviceEntry     `json:"device"`
	Rules        string          `json:"rules"`
	Population   string          `json:"population,omitempty"`
	AreaEstimate bool            `json:"area_estimate,omitempty"`
	KDBInquiry   string          `json:"kdb_inquiry,omitempty"`
	Positions    []positionEntry `json:"positions,omitempty"`
	Radios       []*radioEntry   `json:"radios"`
	Simultaneous []setEntry      `json:"simultaneous,omitempty"`
	Waivers      []waiverEntry   `json:"waivers,omitempty"`
}

type deviceEntry struct {
	Name        string           `json:"name"`
	Category    string           `json:"category"`
	SizeMM      [3]float64       `json:"size_mm"`
	Hotspot     bool             `json:"hotspot,omitempty"`
	Headset     bool             `json:"headset,omitempty"`
	Antennas    []antennaEntry   `json:"antennas,omitempty"`
	Accessories []accessoryEntry `json:"accessories,omitempty"`
}

type antennaEntry struct {
	Name       string     `json:"name"`
	PositionMM [3]float64 `json:"position_mm"`
}

type accessoryEntry struct {
	Name         string  `json:"name"`
	SeparationMM float64 `json:"separation_mm"`
}

type positionEntry struct {
	Name         string  `json:"name"`
	Exposure     string  `json:"exposure"`
	SeparationMM float64 `json:"separation_mm"`
	Face         string  `json:"face"`
	Phantom      string  `json:"phantom,omitempty"`
	Accessory    string  `json:"accessory,omitempty"`
}

type radioEntry struct {
	signalEntry
	Technology    string         `json:"technology"`
	Band          string         `json:"band,omitempty"`
	BandMHz       [2]float64     `json:"band_mhz"`
	BandwidthMHz  float64        `json:"bandwidth_mhz,omitempty"`
	Antenna       string         `json:"antenna,omitempty"`
	Exposures     []string       `json:"exposures,omitempty"`
	GainDBi       float64        `json:"gain_dbi,omitempty"`
	MPEDistanceMM float64        `json:"mpe_distance_mm,omitempty"`
	Modes         []*signalEntry `json:"modes,omitempty"`
}

// signalEntry has the keys of a mode, most of which a radio without modes has itself.
type signalEntry struct {
	Name         string         `json:"name"`
	Modulation   string         `json:"modulation,omitempty"`
	Allocation   string         `json:"allocation,omitempty"`
	Secondary    bool           `json:"secondary,omitempty"`
	TuneUpDBm    *float64       `json:"tune_up_dbm,omitempty"`
	Slots        int            `json:"slots,omitempty"`
	DutyCycle    float64        `json:"duty_cycle,omitempty"`
	MaxDutyCycle float64        `json:"max_duty_cycle,omitempty"`
	Channels     []channelEntry `json:"channels,omitempty"`
}

type channelEntry struct {
	FreqMHz      float64  `json:"freq_mhz"`
	TuneUpDBm    *float64 `json:"tune_up_dbm,omitempty"`
	ConductedDBm *float64 `json:"conducted_dbm,omitempty"`
}

type setEntry struct {
	Radios    []string `json:"radios"`
	Exposures []string `json:"exposures,omitempty"`
}

type waiverEntry struct {
	Requirement string `json:"requirement"`
	Radio       string `json:"radio,omitempty"`
	Exposure    string `json:"exposure,omitempty"`
	Reason      string `json:"reason"`
}

func (f campaignFile) text() []byte {
	text, err := json.Marshal(f)
	if err != nil {
		panic(err)
	}
	return text
}

func (f campaignFile) parse() (*campaign.Campaign, error) {
	return campaign.Parse("campaign.yaml", f.text())
}

// signals are the radio's modes, or else the radio itself.
func (r *radioEntry) signals() []*signalEntry {
	if len(r.Modes) > 0 {
		return r.Modes
	}
	return []*signalEntry{&r.signalEntry}
}

// describe writes a true and whole campaign, in one of the ways that people do.
func (w *world) describe() campaignFile {
	f := campaignFile{Rules: w.rules, Device: deviceEntry{
		Name: "Device", Category: w.category, SizeMM: w.sizeMM, Hotspot: w.hotspot, Headset: w.headset,
	}}
	f.AreaEstimate = (w.rules == fccKDB || w.rules == fcc2021) && w.chance(0.3)
	if w.occupational {
		f.Population = "occupational"
	}
	if w.clip {
		f.Device.Accessories = []accessoryEntry{{"clip", clipMM}}
	}
	withAntennas := w.chance(0.6)
	for _, r := range w.radios {
		entry := w.describeRadio(r)
		if withAntennas && !r.isMPE() { // one that stays 20 cm away is on a cable, outside the device
			entry.Antenna = r.name
			f.Device.Antennas = append(f.Device.Antennas, antennaEntry{r.name, r.antennaMM})
		}
		f.Radios = append(f.Radios, entry)
	}
	for _, s := range w.sets {
		entry := setEntry{Exposures: s.exposures}
		for _, r := range s.radios {
			entry.Radios = append(entry.Radios, r.name)
		}
		f.Simultaneous = append(f.Simultaneous, entry)
		// KDB 447498 5.3 wants one where a module's power varies over its channels.
		if w.category == module || w.category == dongle {
			f.KDBInquiry = "123456"
		}
	}
	return f
}

func (w *world) describeRadio(r *radio) *radioEntry {
	entry := &radioEntry{
		Technology: r.technology, BandMHz: r.edgesMHz, BandwidthMHz: r.bandwidthMHz, Exposures: r.exposures, GainDBi: r.gainDBi,
	}
	if r.technology == "bluetooth" {
		entry.Band = "classic"
	}
	if r.isMPE() {
		entry.MPEDistanceMM = mpeDistanceMM
	}
	listChannels, declarePowers := w.chance(0.6), w.chance(0.5)
	for _, s := range r.signals {
		entry.Modes = append(entry.Modes, describeSignal(r, s, listChannels, declarePowers))
	}
	if r.signals[0].name == "" {
		entry.signalEntry, entry.Modes = *entry.Modes[0], nil
	}
	entry.Name = r.name
	return entry
}

func describeSignal(r *radio, s *signal, listChannels, declarePowers bool) *signalEntry {
	entry := &signalEntry{
		Name: s.name, Modulation: s.modulation, Allocation: s.allocation, Secondary: s.secondary, TuneUpDBm: new(slices.Max(s.tuneUpDBm)),
	}
	switch {
	case r.technology == "gsm":
		entry.Slots = max(1, s.slots)
	case r.technology == "wifi":
		entry.DutyCycle = s.duty
	case s.duty < 1:
		entry.DutyCycle, entry.MaxDutyCycle = s.duty, s.maxDuty
	}
	byChannel := slices.Min(s.tuneUpDBm) < *entry.TuneUpDBm
	if !listChannels && !byChannel {
		return entry
	}
	for i, freqMHz := range r.channelsMHz {
		channel := channelEntry{FreqMHz: freqMHz}
		if byChannel {
			channel.TuneUpDBm = new(s.tuneUpDBm[i])
		}
		if declarePowers {
			channel.ConductedDBm = new(s.conductedDBm[i])
		}
		entry.Channels = append(entry.Channels, channel)
	}
	return entry
}
