package plan

import (
	"cmp"
	"fmt"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
	"sard/record"
)

// name gives a new position its name, or a free one like it.
func (p *Plan) name(s *position, name string) {
	for p.positionNamed[name] != nil {
		name += "'"
	}
	s.Position, p.positionNamed[name] = name, s
}

func (p *Plan) addVariants(s *position) {
	variants := 0
	variant := func(suffix string) *position {
		variants++
		v := &position{Placement: s.Placement, exposure: s.exposure, condition: s.condition, limit: s.limit, index: s.index, variant: variants}
		p.name(v, s.Position+suffix)
		return v
	}
	with := func(accessory string) *position {
		v := variant(" with " + accessory)
		v.Accessory = accessory
		if s.Accessory != "" {
			v.Accessory = s.Accessory + " and " + accessory
		}
		return v
	}
	device := &p.campaign.Device
	if device.Headset && s.exposure == campaign.Body {
		s.headset = with("headset")
	}
	for mm := 0.0; p.couplingEnabled() && mm <= maxCouplingMM; mm += exposure.CouplingStepMM {
		step := variant(fmt.Sprintf(" at %g mm", mm))
		step.SeparationMM, s.steps = mm, append(s.steps, step)
	}
	s.checks = map[string]*position{}
	for _, r := range p.radios {
		if face := p.nearestSide(r); s.checks[face] == nil {
			v := variant(" (signal check, " + face + ")")
			v.Placement = record.Placement{Position: v.Position, Phantom: flat, Face: face}
			v.OutlineMM, v.isCheck, s.checks[face] = v.project(device.SizeMM), true, v
		}
	}
	for _, battery := range device.OtherBatteries {
		s.batteries = append(s.batteries, with(battery))
	}
	for _, audio := range device.OtherAudio {
		if s.exposure == campaign.Body {
			s.audio = append(s.audio, with(audio))
		}
	}
}

// nearestSide is the one that brings a radio's antenna nearest to the phantom.
func (p *Plan) nearestSide(r *radio) string {
	device := &p.campaign.Device
	if r.antenna != nil && r.antenna.LidHeightMM > 0 {
		return campaign.Lid
	}
	return slices.MinFunc([]string{"back", "front", "left", "right", "top", "bottom"}, func(a, b string) int {
		return cmp.Compare(device.GapMM(r.antenna, a), device.GapMM(r.antenna, b))
	})
}
