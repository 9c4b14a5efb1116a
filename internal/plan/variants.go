package plan

import (
	"fmt"

	"sard/exposure"
	"sard/internal/input/campaign"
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
	for _, battery := range device.OtherBatteries {
		s.batteries = append(s.batteries, with(battery))
	}
	for _, audio := range device.OtherAudio {
		if s.exposure == campaign.Body {
			s.audio = append(s.audio, with(audio))
		}
	}
}
