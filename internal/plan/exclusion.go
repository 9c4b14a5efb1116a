package plan

import (
	"sard/exposure"
	"sard/internal/input/campaign"
)

func (p *Plan) source(r *radio, c *carrier, place *position) exposure.Source {
	device := &p.campaign.Device
	s := exposure.Source{FreqMHz: c.signal.FreqMHz, PowerMW: c.averageMW(), GainDBi: r.GainDBi, DistanceMM: place.SeparationMM}
	switch {
	case device.Category == campaign.Implant:
		s.Implant, s.PowerMW = true, p.implantMW
	case device.Category == campaign.PTTRadio && place.exposure == campaign.Body && place.Accessory == "":
		s.DistanceMM = min(s.DistanceMM, 10) // KDB 447498 6.1
	case (device.Category == campaign.Tablet || device.Category == campaign.Laptop) &&
		(place.required.IsEdge() || place.Face == campaign.Base):
		// Only in a large device is the distance taken from the antenna (KDB 447498 4.1 5).
		s.DistanceMM = min(s.DistanceMM+device.GapMM(r.antenna, place.Face), exposure.MobileDistanceMM-1)
	}
	return s
}

// aggregateMW is the aggregate power of KDB 447498 4.2.4, which has no averaging over time.
func (p *Plan) aggregateMW() (total float64) {
	for _, r := range p.radios {
		if p.rules.Exclusion == exposure.ByKDBFormula {
			total += highestMW(r.carriers, (*carrier).burstMW)
		} else {
			total += r.averageMW()
		}
	}
	return total
}

// exclusionCase is all that an exclusion depends on. Many tests share one.
type exclusionCase struct {
	source           exposure.Source
	limb, pushToTalk bool
}

func (p *Plan) exclude(r *row) *exposure.Exclusion {
	if r.series.family.radio.IsNFC() {
		return nfcExclusion
	}
	key := exclusionCase{r.source, r.position.condition.Limb, r.carrier.setting.Duty.PushToTalk}
	e, known := p.exclusions[key]
	if known {
		return e
	}
	e = new(r.position.condition.Exclude(r.source))
	mhz, isPTTRadio := r.test.FreqMHz, key.pushToTalk && p.campaign.Device.Category == campaign.PTTRadio
	if e.Excluded && isPTTRadio && p.rules.FCC && p.rules.Exclusion == exposure.ByKDBFormula && (mhz < 100 || mhz > 1000) {
		e = &exposure.Exclusion{Inquiry: mhz < 100,
			Reason: "KDB 447498 6.1 does not apply: it excludes push-to-talk radios from 100 MHz to 1 GHz only"}
	}
	p.exclusions[key] = e
	return e
}

func groundOf(e exposure.Exclusion, power PowerSource) exposure.Decision {
	if power != PowerMeasured {
		e.Reason += "; the power is only declared"
	}
	d := exposure.Decision{Code: codeExcluded, Reason: e.Reason, Unconfirmed: e.Unconfirmed, Value: e.ComparedMW, Level: e.ThresholdMW}
	if e.Value != nil {
		d.Value, d.Level = *e.Value, e.MaxValue
	}
	return d
}
