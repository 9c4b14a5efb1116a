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
	// ConductedFile is a table of conducted powers (CSV, TSV or xlsx), relative to the campaign file.
	ConductedFile string `json:"conducted_file,omitempty"`
	// TuneUpFile is a table of tune-up limits. It may be the same file.
	TuneUpFile string `json:"tune_up_file,omitempty"`
	// Simultaneous lists the sets of radios that transmit at the same time.
	Simultaneous []Combination `json:"simultaneous,omitzero"`
	// Waivers leave out requirements, each with a reason. The scope of the verdict is then partial.
	Waivers []Waiver `json:"waivers,omitzero"`
	// AreaEstimate lets tests leave out the zoom scan where the rules allow it.
	// It is on by default under tec-13016, and off under the FCC's rules.
	AreaEstimate *bool `json:"area_estimate,omitempty"`
	// CouplingTest asks for the test of KDB 447498 5.2.4. It is on by default for a module under the FCC's rules.
	CouplingTest *bool `json:"coupling_test,omitempty"`
	// BodyMassKG is the mass that bounds whole-body SAR; 70 by default.
	BodyMassKG float64 `json:"body_mass_kg,omitempty"`
	// KDBInquiry is the tracking number of the FCC's answer, where the rules demand an inquiry.
	KDBInquiry string `json:"kdb_inquiry,omitempty"`
	// RSS102Table takes the place of the built-in exemption table.
	RSS102Table *Table `json:"rss102_table,omitempty"`

	// recorded is set for the campaign of a stored run, which must open even if today it would be refused.
	recorded bool
}

// Device is the equipment under test.
type Device struct {
	Name string `json:"name" required:"true"`
	// Applicant, Manufacturer, Model and the sample's Serial head the report.
	Applicant    string `json:"applicant,omitempty"`
	Manufacturer string `json:"manufacturer,omitempty"`
	Model        string `json:"model,omitempty"`
	Serial       string `json:"serial,omitempty"`
	// Approvals are identifiers such as "FCC ID 2ABCD-X1".
	Approvals []string `json:"approvals,omitzero"`
	// Category is handset, tablet, dongle, body-worn, head-worn, other, watch, ptt-radio, module, implant or mobile.
	Category Category `json:"category" required:"true" fold:"true"`
	// SizeMM is the length (x, towards the bottom), width (y, towards the right edge) and
	// thickness (z, towards the front). The origin is the centre.
	SizeMM [3]float64 `json:"size_mm" required:"true"`
	// BodySeparationMM is the distance of the body tests, where the category's default is not wanted.
	BodySeparationMM *float64 `json:"body_separation_mm,omitempty"`
	// DisplayDiagonalMM above 150 makes a handset a phablet.
	DisplayDiagonalMM float64 `json:"display_diagonal_mm,omitempty"`
	// EarpieceMM is the distance from the top edge to the earpiece; 10 by default.
	EarpieceMM *float64 `json:"earpiece_mm,omitempty"`
	// Hotspot is set for a handset that works as a wireless router.
	Hotspot bool `json:"hotspot,omitempty"`
	// Headset is set for a handset that takes a wired headset.
	Headset bool `json:"headset,omitempty"`
	// HeldToEar is set for a push-to-talk radio that can also be used as a telephone.
	HeldToEar   bool        `json:"held_to_ear,omitempty"`
	Antennas    []Antenna   `json:"antennas,omitzero"`
	Accessories []Accessory `json:"accessories,omitzero"`
}

// Category is a kind of device.
type Category string

// The categories. The first six are tables i to vi of TEC 13016 4.2.1.
const (
	Handset  Category = "handset"
	Tablet   Category = "tablet"
	Dongle   Category = "dongle"
	BodyWorn Category = "body-worn"
	HeadWorn Category = "head-worn"
	Other    Category = "other"
	Watch    Category = "watch"
	PTTRadio Category = "ptt-radio"
	Module   Category = "module"
	Implant  Category = "implant"
	Mobile   Category = "mobile" // used at 20 cm or more
)

// Antenna is where a radiator lies in the device.
type Antenna struct {
	Name string `json:"name" required:"true"`
	// PositionMM is its centre, from the device's centre.
	PositionMM [3]float64 `json:"position_mm" required:"true"`
	// SizeMM is its extent in x, y and z.
	SizeMM [3]float64 `json:"size_mm,omitzero"`
}

// Accessory is a clip, holster or case that the device is worn in.
type Accessory struct {
	Name string `json:"name" required:"true"`
	// SeparationMM is the distance that it keeps between the device and the body.
	SeparationMM float64 `json:"separation_mm" required:"true"`
	// Metal names its metal part, if it has one. Accessories that share a part give the same name.
	Metal string `json:"metal,omitempty"`
}

// Position is a way of putting the device against a phantom.
type Position struct {
	Name string `json:"name" required:"true"`
	// Exposure is head, face, body, hotspot or limb.
	Exposure Exposure `json:"exposure" required:"true"`
	// Phantom is flat (the default), left-head, right-head, or another phantom of the bench file.
	Phantom      string  `json:"phantom,omitempty"`
	SeparationMM float64 `json:"separation_mm" required:"true"`
	// Face is the side turned to the phantom: front, back, left, right, top or bottom, or cheek or
	// tilt at the head. Without it the scan covers the whole length and width.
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
	Radios []string `json:"radios" required:"true"`
	// Exposures are the conditions in which they do; all by default.
	Exposures []Exposure `json:"exposures,omitzero"`
	// OverlapS is the longest that they overlap, where it is bounded.
	OverlapS float64 `json:"overlap_s,omitempty"`
	// MIMO is set when the radios are the chains of one transmitter.
	MIMO bool `json:"mimo,omitempty"`
	// Coherent is set for a phased array or beam-forming.
	Coherent bool `json:"coherent,omitempty"`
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

// Antenna returns the antenna of that name, or nil if its place is not given.
func (d *Device) Antenna(name string) *Antenna {
	if i := slices.IndexFunc(d.Antennas, func(a Antenna) bool { return a.Name == name }); i >= 0 {
		return &d.Antennas[i]
	}
	return nil
}

// sides gives the axis of each side of the device, and its direction from the centre.
var sides = map[string]struct {
	axis int
	sign float64
}{"top": {0, -1}, "bottom": {0, 1}, "left": {1, -1}, "right": {1, 1}, "back": {2, -1}, "front": {2, 1}}

// GapMM is the distance from an antenna to a side of the device. It is 0 where either is not known.
func (d *Device) GapMM(a *Antenna, face string) float64 {
	side, known := sides[face]
	if a == nil || !known {
		return 0
	}
	return max(0, d.SizeMM[side.axis]/2-side.sign*a.PositionMM[side.axis]-a.SizeMM[side.axis]/2)
}
