package campaign

import "sard/exposure"

// Radio is one transmitter in one band.
type Radio struct {
	Name string `json:"name" required:"true"`
	// Technology is gsm, wcdma, lte, nr, wifi, bluetooth or generic (the default).
	Technology exposure.Technology `json:"technology,omitempty" fold:"true"`
	// Antenna is a name, which device.antennas may give a place.
	Antenna string  `json:"antenna,omitempty"`
	GainDBi float64 `json:"gain_dbi,omitempty"`
	// BandMHz is the lower and upper edge of the transmission band. It is needed unless band gives them.
	BandMHz [2]float64 `json:"band_mhz,omitzero"`
	// Band, such as 1900, 66, n78, 5.2 or le, gives the edges, the usual test channels and the widest bandwidth.
	// Beside band_mhz, it only names the channel numbering.
	Band string `json:"band,omitempty" fold:"true"`
	// Group is a name that stands, in simultaneous, for any one of the radios that give it.
	Group string `json:"group,omitempty"`
	// TuneUpDBm is the burst power at the top of the tune-up tolerance. It is needed unless the
	// powers, the modes, the channels or tune_up_file give it.
	TuneUpDBm *float64 `json:"tune_up_dbm,omitempty"`
	Signal
	// Powers are the radio's powers by antenna and state. It transmits on one antenna at a time.
	Powers []Power `json:"powers,omitzero"`
	// OwnPath is set for an LTE or NR band that does not share its transmit path with a wider band on its antenna.
	OwnPath bool `json:"own_path,omitempty"`
	// BaseModulation is the one that NR's steps start from: qpsk or bpsk. The default is qpsk, unless only bpsk is listed.
	BaseModulation exposure.Modulation `json:"base_modulation,omitempty" fold:"true"`
	// PushToTalk is on by default in a ptt-radio, except for Wi-Fi and Bluetooth.
	PushToTalk *bool `json:"push_to_talk,omitempty"`
	// InherentDuty is set where the design fixes the duty cycle, out of the user's control.
	InherentDuty bool `json:"inherent_duty,omitempty"`
	// Sporadic is set where max_duty_cycle is the worst case of a data device (KDB 447498 6.3).
	Sporadic bool `json:"sporadic,omitempty"`
	// Exposures are the conditions in which the radio transmits; all by default.
	Exposures []Exposure `json:"exposures,omitzero"`
	// MPEDistanceMM, 200 or more, has the radio judged on power density at that distance.
	MPEDistanceMM float64 `json:"mpe_distance_mm,omitempty"`
	// IncidentDensity has the results of another system, for a radio above 6 GHz whose incident power density has a limit.
	IncidentDensity []IncidentDensity `json:"incident_density,omitzero"`
	// PeakOrder lists a Wi-Fi radio's head and hotspot positions in falling order of peak SAR.
	PeakOrder []string `json:"peak_order,omitzero"`
	// EquipmentClass is the FCC's, such as PCE or DTS, where the one that the report infers is not the one applied for.
	EquipmentClass string `json:"equipment_class,omitempty"`
	// Keyer names a keyer of the bench file, which keys the device in the operator's place.
	Keyer string `json:"keyer,omitempty"`
	// Modes are the radio's configurations. What a mode leaves out, it takes from the radio.
	Modes []Mode `json:"modes,omitzero"`
}

// Signal holds the keys that a radio and its modes share.
type Signal struct {
	// DutyCycle is the on-time of the test signal, above 0 and up to 1.
	DutyCycle *float64 `json:"duty_cycle,omitempty"`
	// Slots gives the duty cycle of GSM as uplink slots out of 8.
	Slots *int `json:"slots,omitempty"`
	// TDDConfig gives the duty cycle of LTE as an uplink-downlink configuration, 0 to 6.
	TDDConfig *int `json:"tdd_config,omitempty"`
	// OnTimeMS gives the duty cycle together with period_ms.
	OnTimeMS float64 `json:"on_time_ms,omitempty"`
	// PeriodMS is the period of a pulsed signal.
	PeriodMS float64 `json:"period_ms,omitempty"`
	// MaxDutyCycle is the most that the device does in use; reported SAR is scaled to it.
	MaxDutyCycle *float64 `json:"max_duty_cycle,omitempty"`
	// BandwidthMHz is the width of a channel.
	BandwidthMHz float64 `json:"bandwidth_mhz,omitempty"`
	// Channels are those to test. sard adds any that KDB 447498 4.1 asks for besides.
	Channels []Channel `json:"channels,omitzero"`
}

// Channel is one test channel, given by its number, its frequency or both.
type Channel struct {
	Channel *int    `json:"channel,omitempty"`
	FreqMHz float64 `json:"freq_mhz,omitempty"`
	// ConductedDBm is the sample's burst power. Without it, the power meter measures it.
	ConductedDBm *float64 `json:"conducted_dbm,omitempty"`
	// TuneUpDBm is the channel's own tune-up limit, where it differs from the radio's.
	TuneUpDBm *float64 `json:"tune_up_dbm,omitempty"`
}

func (ch Channel) hasPower() bool { return ch.ConductedDBm != nil || ch.TuneUpDBm != nil }

// Mode is one configuration of a radio.
type Mode struct {
	Name      string   `json:"name" required:"true"`
	TuneUpDBm *float64 `json:"tune_up_dbm,omitempty"`
	Signal
	// Modulation is dsss or ofdm for Wi-Fi, qpsk or qam for LTE, and also bpsk or cp-ofdm for NR.
	// It turns on the technology's own reduction steps.
	Modulation exposure.Modulation `json:"modulation,omitempty" fold:"true"`
	// Allocation is the share of resource blocks: 1rb, half or full. Modes that differ only in RB offset give the same.
	Allocation exposure.Allocation `json:"allocation,omitempty" fold:"true"`
	// RBSize and RBOffset are the resource blocks. They give the allocation, if that is left out.
	RBSize   int `json:"rb_size,omitempty"`
	RBOffset int `json:"rb_offset,omitempty"`
	// SpacingKHz is NR's subcarrier spacing, 15 or 30. The default is 30 in TDD bands.
	SpacingKHz int `json:"scs_khz,omitempty"`
	// Aggregation is downlink or uplink for a mode with carrier aggregation within the band.
	Aggregation exposure.Aggregation `json:"aggregation,omitempty" fold:"true"`
	// PowerClass is 2 for an LTE mode of high power, which is checked against class 3.
	PowerClass int `json:"power_class,omitempty"`
	// Secondary is set for a WCDMA mode such as HSPA, which the first mode may stand for.
	Secondary bool `json:"secondary,omitempty"`
}
