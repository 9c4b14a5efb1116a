package world

import (
	"encoding/json"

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
	PowerStates  []stateEntry    `json:"power_states,omitempty"`
	Groups       []groupEntry    `json:"groups,omitempty"`
	Drift        string          `json:"drift,omitempty"`
	Simultaneous []setEntry      `json:"simultaneous,omitempty"`
	Waivers      []waiverEntry   `json:"waivers,omitempty"`
}

type deviceEntry struct {
	Name           string           `json:"name"`
	Category       string           `json:"category"`
	SizeMM         [3]float64       `json:"size_mm"`
	Hotspot        bool             `json:"hotspot,omitempty"`
	Headset        bool             `json:"headset,omitempty"`
	Convertible    bool             `json:"convertible,omitempty"`
	OtherBatteries []string         `json:"other_batteries,omitempty"`
	OtherAudio     []string         `json:"other_audio_accessories,omitempty"`
	Antennas       []antennaEntry   `json:"antennas,omitempty"`
	Accessories    []accessoryEntry `json:"accessories,omitempty"`
}

type antennaEntry struct {
	Name        string     `json:"name"`
	PositionMM  [3]float64 `json:"position_mm"`
	LidHeightMM float64    `json:"lid_height_mm,omitempty"`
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

type densityEntry struct {
	WM2    float64 `json:"w_m2"`
	Source string  `json:"source"`
}

type radioEntry struct {
	signalEntry
	Technology      string         `json:"technology"`
	Band            string         `json:"band,omitempty"`
	BandMHz         [2]float64     `json:"band_mhz,omitzero"`
	Group           string         `json:"group,omitempty"`
	OwnPath         bool           `json:"own_path,omitempty"`
	BaseModulation  string         `json:"base_modulation,omitempty"`
	Powers          []powerEntry   `json:"powers,omitempty"`
	Antenna         string         `json:"antenna,omitempty"`
	Exposures       []string       `json:"exposures,omitempty"`
	IncidentDensity []densityEntry `json:"incident_density,omitempty"`
	GainDBi         float64        `json:"gain_dbi,omitempty"`
	MPEDistanceMM   float64        `json:"mpe_distance_mm,omitempty"`
	Modes           []*signalEntry `json:"modes,omitempty"`
}

// signalEntry has the keys of a mode, most of which a radio without modes has itself.
type signalEntry struct {
	Name         string         `json:"name"`
	Modulation   string         `json:"modulation,omitempty"`
	Allocation   string         `json:"allocation,omitempty"`
	Secondary    bool           `json:"secondary,omitempty"`
	TuneUpDBm    *float64       `json:"tune_up_dbm,omitempty"`
	Aggregation  string         `json:"aggregation,omitempty"`
	PowerClass   int            `json:"power_class,omitempty"`
	BandwidthMHz float64        `json:"bandwidth_mhz,omitempty"`
	TDDConfig    *int           `json:"tdd_config,omitempty"`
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

type powerEntry struct {
	Antenna   string         `json:"antenna,omitempty"`
	State     string         `json:"state,omitempty"`
	Mode      string         `json:"mode,omitempty"`
	TuneUpDBm *float64       `json:"tune_up_dbm,omitempty"`
	Channels  []channelEntry `json:"channels,omitempty"`
}

type stateEntry struct {
	Name      string             `json:"name"`
	Exposures []string           `json:"exposures,omitempty"`
	Faces     []string           `json:"faces,omitempty"`
	SensorMM  map[string]float64 `json:"sensor_mm,omitempty"`
	WhileOn   []string           `json:"while_on,omitempty"`
}

type groupEntry struct {
	Name     string   `json:"name"`
	Radios   []string `json:"radios"`
	Antennas []string `json:"antennas,omitempty"`
}

type setEntry struct {
	Aggregated bool     `json:"aggregated,omitempty"`
	Radios     []string `json:"radios"`
	Exposures  []string `json:"exposures,omitempty"`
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
