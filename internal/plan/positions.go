package plan

import (
	"cmp"
	"fmt"
	"slices"

	"sard/exposure"
	"sard/internal/base/geometry"
	"sard/internal/input/campaign"
	"sard/record"
)

// position is a test position.
type position struct {
	record.Placement
	required  campaign.Requirement
	exposure  campaign.Exposure
	condition exposure.Condition
	limit     exposure.Limit
	// index is the place in the order of testing. A variant, numbered from 1, shares its position's.
	index, variant int
	// headset and steps are variants: with a headset, and at each distance of the coupling test.
	headset *position
	steps   []*position
	// batteries and audio are variants with each other accessory of a push-to-talk radio.
	batteries, audio []*position
	// checks are variants with a side at contact, for a radio that shows no signal here. Their results, marked isCheck, are not judged.
	checks  map[string]*position
	isCheck bool
	// near is the position itself or, for one that lies just inside a sensor's distance, that of the same side.
	// ladder has it and those of its sensors, nearest first.
	near   *position
	ladder []*position
	// afterHotspot is the position whose results may stand for this one's, or nil.
	afterHotspot *position
	// alike are the positions of other exposure conditions that have the same set-up.
	alike []*position
}

const (
	flat, leftHead, rightHead = "flat", "left-head", "right-head"
	nearAntennaMM             = 25
)

func (p *Plan) layOutPositions() {
	var proper []*position
	for _, at := range p.campaign.TestPositions() {
		s := newPosition(p.campaign, at)
		p.positionNamed[s.Position], proper = s, append(proper, s)
	}
	for _, s := range proper {
		p.addSensorPositions(s)
		p.positions = append(p.positions, s.ladder...)
	}
	for i, s := range p.positions {
		s.index, s.alike, s.afterHotspot = i, alikeTo(s, p.positions), p.positionNamed[s.required.AfterHotspot]
		p.addVariants(s)
	}
	for _, at := range p.campaign.RequiredPositions() {
		s := newPosition(p.campaign, at)
		covered := slices.ContainsFunc(p.positions, func(listed *position) bool { return listed.covers(s) })
		if !covered && (p.concerns(s) || !p.hasRadioIn(s.exposure)) {
			p.leftOut = append(p.leftOut, s.summary())
		}
	}
}

func newPosition(c *campaign.Campaign, at campaign.Requirement) *position {
	size := c.Device.SizeMM
	s := &position{required: at, exposure: at.Exposure, condition: c.Condition(at.Exposure), Placement: record.Placement{
		Position: at.Name, Phantom: cmp.Or(at.Phantom, flat), Face: at.Face, SeparationMM: at.SeparationMM, Accessory: at.Accessory,
	}}
	s.near, s.ladder = s, []*position{s}
	s.limit, s.OutlineMM = s.condition.Limit(), s.project(size)
	if s.atEar() {
		earpieceMM := min(10, size[0]/2)
		if c.Device.EarpieceMM != nil {
			earpieceMM = *c.Device.EarpieceMM
		}
		s.CentreMM[0] = size[0]/2 - earpieceMM
	}
	return s
}

func (s *position) atEar() bool { return s.Phantom == leftHead || s.Phantom == rightHead }

// project turns a place or a size in the device into one along the phantom's surface.
func (s *position) project(inDevice [3]float64) [2]float64 {
	switch s.Face {
	case "left", "right":
		return [2]float64{inDevice[0], inDevice[2]}
	case "top", "bottom":
		return [2]float64{inDevice[1], inDevice[2]}
	}
	return [2]float64{inDevice[0], inDevice[1]}
}

// images are where a place in the device may lie under the phantom: nothing fixes which way round it was laid, but the ear.
func (s *position) images(inDevice [3]float64) [][2]float64 {
	at := s.project(inDevice)
	x, y := at[0]+s.CentreMM[0], at[1]
	if s.atEar() {
		return [][2]float64{{x, y}, {x, -y}}
	}
	return [][2]float64{{x, y}, {x, -y}, {-x, y}, {-x, -y}}
}

func (s *position) antennaBounds(a *campaign.Antenna) *geometry.Rect {
	if a == nil || a.LidHeightMM > 0 && s.Face == campaign.Base { // its place is that with the lid closed
		return nil
	}
	images, size := s.images(a.PositionMM), s.project(a.SizeMM)
	return new(geometry.Centred(images[0], size).Union(geometry.Centred(images[len(images)-1], size)))
}

// covers reports whether a listed position is at least as strict as a required one.
func (s *position) covers(needed *position) bool {
	sameSide := s.Face == needed.Face || s.Face == "" && (s.Position == needed.Position || s.Position == needed.Face)
	return sameSide && s.exposure == needed.exposure && s.Phantom == needed.Phantom && s.Accessory == needed.Accessory &&
		s.SeparationMM <= max(needed.SeparationMM, needed.required.FarthestMM)
}

// concerns reports whether any radio must be judged in a position.
func (p *Plan) concerns(s *position) bool {
	return slices.ContainsFunc(p.radios, func(r *radio) bool {
		return r.MPEDistanceMM == 0 && s.exposure.In(r.Exposures) && (r.IsNFC() || !s.required.OnlyNFC) && p.farFromAntenna(r.antenna, s) == ""
	})
}

// farFromAntenna gives the reason, if an antenna needs no test in a position. One that lies deep
// inside the device is spared none, so that it does not go untested.
func (p *Plan) farFromAntenna(a *campaign.Antenna, s *position) string {
	d := &p.campaign.Device
	if a != nil && s.Face == campaign.Lid && a.LidHeightMM == 0 && s.required.Clause != campaign.ListedClause {
		return s.required.Clause + ": the antenna is not in the lid"
	}
	if a == nil || !s.required.NearAntennaOnly || min(d.GapMM(a, "front"), d.GapMM(a, "back")) > nearAntennaMM {
		return ""
	}
	if gap := d.GapMM(a, s.Face); gap > nearAntennaMM {
		clause := "KDB 941225 D06"
		if s.exposure == campaign.Limb {
			clause = "KDB 648474 D04"
		}
		return fmt.Sprintf("%s: the antenna is %.4g > 25 mm from this side", clause, gap)
	}
	return ""
}

func (s *position) summary() Position {
	return Position{Placement: s.Placement, Exposure: s.exposure, Limit: s.limit, Clause: s.required.Clause}
}
