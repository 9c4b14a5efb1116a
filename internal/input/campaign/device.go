package campaign

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/problem"
)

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
	// Category is handset, tablet, laptop, dongle, body-worn, head-worn, other, watch, ptt-radio, module, implant or mobile.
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
	HeldToEar bool `json:"held_to_ear,omitempty"`
	// Convertible is set for a laptop that folds into a tablet.
	Convertible bool        `json:"convertible,omitempty"`
	Antennas    []Antenna   `json:"antennas,omitzero"`
	Accessories []Accessory `json:"accessories,omitzero"`
	// OtherBatteries and OtherAudio name those of an occupational push-to-talk radio, besides the default ones.
	OtherBatteries []string `json:"other_batteries,omitzero"`
	OtherAudio     []string `json:"other_audio_accessories,omitzero"`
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
	Laptop   Category = "laptop"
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
	// LidHeightMM is set for an antenna in a laptop's lid: how far its lowest point is above the underside, with the lid at 90 degrees.
	LidHeightMM float64 `json:"lid_height_mm,omitempty"`
}

// Accessory is a clip, holster or case that the device is worn in.
type Accessory struct {
	Name string `json:"name" required:"true"`
	// SeparationMM is the distance that it keeps between the device and the body.
	SeparationMM float64 `json:"separation_mm" required:"true"`
	// Metal names its metal part, if it has one. Accessories that share a part give the same name.
	Metal string `json:"metal,omitempty"`
}

// Antenna returns the antenna of that name, or nil if its place is not given.
func (d *Device) Antenna(name string) *Antenna {
	if i := slices.IndexFunc(d.Antennas, func(a Antenna) bool { return a.Name == name }); i >= 0 {
		return &d.Antennas[i]
	}
	return nil
}

// The faces of an open laptop.
const (
	Base = "base"
	Lid  = "lid"
)

// sides gives the axis of each side of the device, and its direction from the centre.
var sides = map[string]struct {
	axis int
	sign float64
}{"top": {0, -1}, "bottom": {0, 1}, "left": {1, -1}, "right": {1, 1}, "back": {2, -1}, "front": {2, 1}}

// GapMM is the distance from an antenna to a side of the device. It is 0 where either is not known.
func (d *Device) GapMM(a *Antenna, face string) float64 {
	side, known := sides[face]
	switch {
	case a != nil && face == Base:
		return cmp.Or(a.LidHeightMM, d.GapMM(a, "back"))
	case a == nil || !known:
		return 0
	}
	return max(0, d.SizeMM[side.axis]/2-side.sign*a.PositionMM[side.axis]-a.SizeMM[side.axis]/2)
}

func (d *Device) validate() error {
	var l problem.List
	name(&l, "name", d.Name)
	optionalName(&l, "applicant", d.Applicant)
	optionalName(&l, "manufacturer", d.Manufacturer)
	optionalName(&l, "model", d.Model)
	optionalName(&l, "serial", d.Serial)
	each(&l, "approvals", d.Approvals, maxParts, nil, func(text *string, l *problem.List) { name(l, "", *text) })
	oneOf(&l, "category", d.Category, Handset, Tablet, Laptop, Dongle, BodyWorn, HeadWorn, Other, Watch, PTTRadio, Module, Implant, Mobile)
	for i, mm := range d.SizeMM {
		inRange(&l, problem.Index("size_mm", i), mm, 0.5, maxSizeMM, "in mm")
	}
	if d.BodySeparationMM != nil {
		inRange(&l, "body_separation_mm", *d.BodySeparationMM, 0, 25, "in mm")
	}
	if d.EarpieceMM != nil {
		inRange(&l, "earpiece_mm", *d.EarpieceMM, 0, d.SizeMM[0], "in mm from the top edge")
	}
	if d.DisplayDiagonalMM != 0 {
		inRange(&l, "display_diagonal_mm", d.DisplayDiagonalMM, 15, maxSizeMM, "in mm, not inches")
	}
	if (d.Hotspot || d.Headset) && d.Category != Handset {
		l.Add("category", "hotspot and headset are for a handset; remove them, or list the positions")
	}
	l.Require(!d.Convertible || d.Category == Laptop, "convertible", "it is for a laptop; remove the key")
	each(&l, "other_batteries", d.OtherBatteries, maxParts, func(s *string) string { return *s }, func(*string, *problem.List) {})
	each(&l, "other_audio_accessories", d.OtherAudio, maxParts, func(s *string) string { return *s }, func(*string, *problem.List) {})
	each(&l, "antennas", d.Antennas, maxParts, func(a *Antenna) string { return a.Name }, func(a *Antenna, l *problem.List) {
		if a.LidHeightMM != 0 {
			l.Require(d.Category == Laptop, "lid_height_mm", "it is for a laptop; remove the key")
			inRange(l, "lid_height_mm", a.LidHeightMM, 1, d.SizeMM[1]+d.SizeMM[2], "in mm above the underside")
		}
		for i := range a.PositionMM {
			inRange(l, problem.Index("size_mm", i), a.SizeMM[i], 0, maxSizeMM, "in mm")
			if half := d.SizeMM[i] / 2; !(math.Abs(a.PositionMM[i]) <= half) {
				l.Add(problem.Index("position_mm", i), "%g mm is outside the device; measure from its centre, within ±%g", a.PositionMM[i], half)
			}
		}
	})
	each(&l, "accessories", d.Accessories, maxParts, func(a *Accessory) string { return a.Name }, func(a *Accessory, l *problem.List) {
		inRange(l, "separation_mm", a.SeparationMM, 0, exposure.MobileDistanceMM, "in mm")
		optionalName(l, "metal", a.Metal)
		if slices.Contains([]string{"false", "no", "none", "true", "yes"}, strings.ToLower(a.Metal)) {
			l.Add("metal", "name the metal part, such as \"steel spring\", or leave the key out if there is none")
		}
	})
	return l.Err()
}
