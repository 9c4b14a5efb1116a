// Package campaign reads the campaign file: the device, its radios and the rules to judge it by.
package campaign

import (
	"bytes"
	"cmp"
	"encoding/json"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/yamlfile"
)

// Campaign describes a device and how it is to be judged.
type Campaign struct {
	// Format is the version of this file's format: 1.
	Format int    `json:"format,omitempty"`
	Device Device `json:"device" required:"true"`
	// Rules is fcc-kdb447498, fcc-2021, tec-13016, rss102-5, rss102-6 or icnirp.
	Rules exposure.Rules `json:"rules" required:"true" fold:"true"`
	// Population is general (the default) or occupational.
	Population exposure.Population `json:"population,omitempty" fold:"true"`
	// Positions, if listed, take the place of those that follow from the device.
	Positions []Position `json:"positions,omitzero"`
	Radios    []Radio    `json:"radios" required:"true"`
	// PowerStates are the states in which the device sets its radios' powers differently.
	PowerStates []PowerState `json:"power_states,omitzero"`
	// ConductedFile is a table of conducted powers (CSV, TSV or xlsx), relative to the campaign file.
	ConductedFile string `json:"conducted_file,omitempty"`
	// TuneUpFile is a table of tune-up limits. It may be the same file.
	TuneUpFile string `json:"tune_up_file,omitempty"`
	// Groups name sets of radios, besides those that the radios' own group keys make.
	Groups []Group `json:"groups,omitzero"`
	// Simultaneous lists the sets of radios that transmit at the same time.
	Simultaneous []Combination `json:"simultaneous,omitzero"`
	// TimeAveraging has the sequences for a device that averages its power over time. Its radios then give the steady powers.
	TimeAveraging []Sequence `json:"time_averaging,omitzero"`
	// Waivers leave out requirements, each with a reason. The scope of the verdict is then partial.
	Waivers []Waiver `json:"waivers,omitzero"`
	// Drift is retest (the default), or compensate, which scales SAR up by a loss of power of up to 1.5 dB.
	Drift Drift `json:"drift,omitempty" fold:"true"`
	// AreaEstimate lets tests leave out the zoom scan where the rules allow it.
	// It is on by default under tec-13016, and off under the FCC's rules.
	AreaEstimate *bool `json:"area_estimate,omitempty"`
	// CouplingTest asks for the test of KDB 447498 5.2.4. It is on by default for a module under the FCC's rules.
	CouplingTest *bool `json:"coupling_test,omitempty"`
	// BodyMassKG is the mass that bounds whole-body SAR; 70 by default.
	BodyMassKG float64 `json:"body_mass_kg,omitempty"`
	// ReportNumber heads the report. The default is the name of the first run.
	ReportNumber string `json:"report_number,omitempty"`
	// KDBInquiry is the tracking number of the FCC's answer, where the rules demand an inquiry.
	KDBInquiry string `json:"kdb_inquiry,omitempty"`
	// RSS102Table takes the place of the built-in exemption table.
	RSS102Table *Table `json:"rss102_table,omitempty"`

	// recorded is set for the campaign of a stored run, which must open even if today it would be refused.
	recorded bool
	// sentTables, unless it is nil, has the path of each table that came with the campaign. No other file is opened then.
	sentTables map[string]string
}

// Drift is what is done about a loss of power during a test.
type Drift string

// The ways to deal with drift.
const (
	Retest     Drift = "retest"
	Compensate Drift = "compensate"
)

// Position is a way of putting the device against a phantom.
type Position struct {
	Name string `json:"name" required:"true"`
	// Exposure is head, face, body, hotspot or limb.
	Exposure Exposure `json:"exposure" required:"true"`
	// Phantom is flat (the default), left-head, right-head, or another phantom of the bench file.
	Phantom      string  `json:"phantom,omitempty"`
	SeparationMM float64 `json:"separation_mm" required:"true"`
	// Face is the side turned to the phantom: front, back, left, right, top or bottom, cheek or tilt at the head,
	// or an open laptop's base or lid. Without it the scan covers the whole length and width.
	Face      string `json:"face,omitempty" fold:"true"`
	Accessory string `json:"accessory,omitempty"`
}

// IsEdge reports whether the position turns an edge of the device to the phantom.
func (p Position) IsEdge() bool {
	side, known := sides[p.Face]
	return known && side.axis != 2
}

// Exposure is an exposure condition: a way of using the device.
type Exposure string

// The exposure conditions.
const (
	Head    Exposure = "head"
	Face    Exposure = "face" // in front of the mouth
	Body    Exposure = "body"
	Hotspot Exposure = "hotspot"
	Limb    Exposure = "limb"
)

// Exposures lists the exposure conditions.
func Exposures() []Exposure { return []Exposure{Head, Face, Body, Hotspot, Limb} }

// UnmarshalText also reads the FCC's words "extremity" and "body-worn".
func (e *Exposure) UnmarshalText(text []byte) error {
	word := strings.ToLower(string(text))
	*e = cmp.Or(map[string]Exposure{"extremity": Limb, "body-worn": Body}[word], Exposure(word))
	return nil
}

// In reports whether e is among the conditions of a list, where an empty list means all.
func (e Exposure) In(list []Exposure) bool { return len(list) == 0 || slices.Contains(list, e) }

// Combination is a set of radios that transmit at the same time.
type Combination struct {
	// Radios names radios or groups. A group stands for any one of its radios.
	Radios []string `json:"radios" required:"true"`
	// Exposures are the conditions in which they do; all by default.
	Exposures []Exposure `json:"exposures,omitzero"`
	// OverlapS is the longest that they overlap, where it is bounded.
	OverlapS float64 `json:"overlap_s,omitempty"`
	// MIMO is set when the radios are the chains of one transmitter.
	MIMO bool `json:"mimo,omitempty"`
	// Coherent is set for a phased array or beam-forming.
	Coherent bool `json:"coherent,omitempty"`
	// Aggregated is set for two bands whose carriers are aggregated in the uplink.
	Aggregated bool `json:"aggregated,omitempty"`
}

// Load reads a campaign file, and any table that it points at.
func Load(path string) (*Campaign, error) {
	var c Campaign
	if err := yamlfile.Read(path, &c); err != nil {
		return nil, err
	}
	return &c, nil
}

// Parse reads a campaign, as YAML or JSON, that points at no file. name is for messages.
func Parse(name string, data []byte) (*Campaign, error) {
	var c Campaign
	if err := yamlfile.Parse(name, data, &c); err != nil {
		return nil, err
	}
	return &c, nil
}

// FromRecord reads the campaign that a run's records hold. What sard wrote there is plain JSON, which is ten times as quick to read.
func FromRecord(data []byte) (*Campaign, error) {
	c := Campaign{recorded: true}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&c) != nil || c.Validate() != nil {
		return Parse("the recorded campaign", data)
	}
	return &c, nil
}

// Condition returns the rules as they hold in an exposure condition.
func (c *Campaign) Condition(e Exposure) exposure.Condition {
	condition := exposure.Condition{Rules: c.Rules, Population: cmp.Or(c.Population, exposure.General), Limb: e == Limb}
	if c.RSS102Table != nil {
		condition.Table = &c.RSS102Table.Table
	}
	return condition
}
