package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
	"sard/record"
)

// maxTests is the size limit of the test matrix, without the channels that sard adds to a list.
const maxTests = 20_000

func (p *Plan) layOutTests() error {
	for i := range p.campaign.Radios {
		r := p.newRadio(&p.campaign.Radios[i])
		p.radios, p.radioNamed[r.Name] = append(p.radios, r), r
	}
	p.implantMW = p.aggregateMW()
	tests := 0
	for _, r := range p.radios {
		if p.mpeDistanceMM(r) > 0 {
			continue
		}
		p.waiveChannels(r)
		r.groupModes()
		positions := slices.DeleteFunc(slices.Clone(p.positions), func(s *position) bool { return !s.exposure.In(r.Exposures) })
		for _, c := range r.carriers {
			if c.origin != campaign.Added {
				tests += len(positions)
			}
		}
		if tests > maxTests {
			return fmt.Errorf("the campaign has more than %d tests; split it", maxTests)
		}
		for _, f := range r.families {
			for _, place := range positions {
				f.series = append(f.series, p.newSeries(f, place))
			}
		}
	}
	p.pairTwinBands()
	return nil
}

func (p *Plan) newRadio(described *campaign.Radio) *radio {
	r := &radio{Radio: described, antenna: p.campaign.Device.Antenna(described.Antenna), settings: p.campaign.Settings(described)}
	for i := range r.settings {
		s := &r.settings[i]
		for _, ch := range s.Carriers {
			c := &carrier{setting: s, origin: ch.Origin, part: ch.Part, signal: record.Signal{
				Radio: r.Name, Mode: s.Mode.Name, Technology: string(s.Technology), Channel: ch.Channel, FreqMHz: ch.FreqMHz,
				BandwidthMHz: s.BandwidthMHz, TuneUpDBm: ch.TuneUpDBm, DutyCycle: s.Duty.Test, FrameMS: s.FrameMS,
			}}
			// A tester sets the channel but not the mode, so with several the operator keys the device.
			if len(r.settings) == 1 {
				c.signal.Band = ch.TesterBand
			}
			c.setPower(ch.TuneUpDBm, PowerUnknown)
			if ch.ConductedDBm != nil {
				c.setPower(*ch.ConductedDBm, PowerDeclared)
			}
			r.carriers = append(r.carriers, c)
		}
	}
	return r
}

// mpeDistanceMM is 0 for a radio that is judged on SAR.
func (p *Plan) mpeDistanceMM(r *radio) float64 {
	if p.campaign.Device.Category == campaign.Mobile {
		return cmp.Or(r.MPEDistanceMM, exposure.MobileDistanceMM)
	}
	return r.MPEDistanceMM
}

func (p *Plan) newSeries(f *family, place *position) *series {
	s := &series{family: f, position: place, far: p.farFromAntenna(f.radio.antenna, place)}
	for _, c := range f.carriers {
		p.addRow(s, c)
	}
	return s
}

func (p *Plan) addRow(s *series, c *carrier) {
	place := s.position
	r := &row{series: s, position: place, carrier: c, source: p.source(s.family.radio, c, place), test: c.signal.TestAt(place.Position)}
	r.exclusion = p.exclude(r)
	p.rows[r.test], s.rows = r, append(s.rows, r)
}

// adopt adds the channel of a recorded test where sard chooses the channels, and an earlier method chose others.
func (p *Plan) adopt(t record.Test) {
	r := p.radioNamed[t.Radio]
	if r == nil || !(t.FreqMHz >= r.BandMHz[0] && t.FreqMHz <= r.BandMHz[1]) ||
		slices.ContainsFunc(r.carriers, func(c *carrier) bool { return c.signal.Carrier() == t.Carrier() }) {
		return
	}
	var home *family
	var nearest *carrier
	for _, f := range r.families {
		for _, c := range f.carriers {
			if c.origin == campaign.Spread && c.signal.Transmitter() == t.Transmitter() &&
				(nearest == nil || math.Abs(c.signal.FreqMHz-t.FreqMHz) < math.Abs(nearest.signal.FreqMHz-t.FreqMHz)) {
				home, nearest = f, c
			}
		}
	}
	if nearest == nil {
		return
	}
	c := new(*nearest)
	c.signal.Channel, c.signal.FreqMHz = t.Channel, t.FreqMHz
	c.setPower(c.signal.TuneUpDBm, PowerUnknown)
	r.carriers, home.carriers = append(r.carriers, c), append(home.carriers, c)
	for _, s := range home.series {
		p.addRow(s, c)
	}
	r.touch()
}

func (p *Plan) source(r *radio, c *carrier, place *position) exposure.Source {
	device := &p.campaign.Device
	s := exposure.Source{FreqMHz: c.signal.FreqMHz, PowerMW: c.averageMW(), GainDBi: r.GainDBi, DistanceMM: place.SeparationMM}
	switch {
	case device.Category == campaign.Implant:
		s.Implant, s.PowerMW = true, p.implantMW
	case device.Category == campaign.PTTRadio && place.exposure == campaign.Body && place.Accessory == "":
		s.DistanceMM = min(s.DistanceMM, 10) // KDB 447498 6.1
	case device.Category == campaign.Tablet && r.antenna != nil && place.required.IsEdge():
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

func (r *radio) averageMW() float64 { return highestMW(r.carriers, (*carrier).averageMW) }

func highestMW(carriers []*carrier, power func(*carrier) float64) (highest float64) {
	for _, c := range carriers {
		highest = max(highest, power(c))
	}
	return highest
}

// exclusionCase is all that an exclusion depends on. Many tests share one.
type exclusionCase struct {
	source           exposure.Source
	limb, pushToTalk bool
}

func (p *Plan) exclude(r *row) exposure.Exclusion {
	key := exclusionCase{r.source, r.position.condition.Limb, r.carrier.setting.Duty.PushToTalk}
	e, known := p.exclusions[key]
	if known {
		return e
	}
	e = r.position.condition.Exclude(r.source)
	mhz, isPTTRadio := r.test.FreqMHz, key.pushToTalk && p.campaign.Device.Category == campaign.PTTRadio
	if e.Excluded && isPTTRadio && p.rules.FCC && p.rules.Exclusion == exposure.ByKDBFormula && (mhz < 100 || mhz > 1000) {
		e = exposure.Exclusion{Inquiry: mhz < 100,
			Reason: "KDB 447498 6.1 does not apply: it excludes push-to-talk radios from 100 MHz to 1 GHz only"}
	}
	p.exclusions[key] = e
	return e
}
