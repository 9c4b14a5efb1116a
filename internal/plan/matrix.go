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
const maxTests = 250_000

func (p *Plan) layOutRadios() {
	for i := range p.campaign.Radios {
		described := &p.campaign.Radios[i]
		settings := p.campaign.Settings(described)
		for _, port := range described.Antennas() {
			r := p.newRadio(described, port, slices.DeleteFunc(slices.Clone(settings), func(s campaign.Setting) bool { return s.Antenna != port }))
			p.radios, p.radiosNamed[r.Name] = append(p.radios, r), append(p.radiosNamed[r.Name], r)
		}
		for _, r := range p.radiosNamed[described.Name] {
			r.siblings = p.radiosNamed[r.Name]
		}
	}
	p.implantMW = p.aggregateMW()
}

// radioOf returns the radio on the transmitter's antenna, or nil.
func (p *Plan) radioOf(t record.Transmitter) *radio {
	for _, r := range p.radiosNamed[t.Radio] {
		if t.Antenna == r.port || t.Antenna == "" && !r.NamesAntennas() {
			return r
		}
	}
	return nil
}

func (p *Plan) layOutTests() error {
	tests := 0
	for _, r := range p.radios {
		if p.mpeDistanceMM(r) > 0 {
			continue
		}
		p.waiveChannels(r)
		p.groupModes(r)
		positions := p.positionsByState(r)
		for _, c := range r.carriers {
			if c.origin != campaign.Added {
				tests += len(positions[c.signal.State])
			}
		}
		if tests > maxTests {
			return fmt.Errorf("the campaign has more than %d tests; split it", maxTests)
		}
		for _, f := range r.families {
			for _, place := range positions[f.state] {
				f.seriesAt[place] = p.newSeries(f, place)
				f.series = append(f.series, f.seriesAt[place])
			}
		}
	}
	return nil
}

func (p *Plan) newRadio(described *campaign.Radio, port string, settings []campaign.Setting) *radio {
	r := &radio{
		Radio: described, port: port, antenna: p.campaign.Device.Antenna(port), settings: settings,
		edgesMHz: p.campaign.BandOf(described).EdgesMHz(),
	}
	namesAntennas := r.NamesAntennas()
	for i := range r.settings {
		s := &r.settings[i]
		for _, ch := range s.Carriers {
			signal := record.Signal{
				Radio: r.Name, Port: port, State: s.State, Mode: s.Mode.Name, Technology: string(s.Technology), Channel: ch.Channel,
				FreqMHz: ch.FreqMHz, BandwidthMHz: s.BandwidthMHz, TuneUpDBm: ch.TuneUpDBm, DutyCycle: s.Duty.Test, FrameMS: s.FrameMS,
				Keyer: r.Keyer, Unnumbered: r.Keyer != "" && !ch.IsNumbered,
			}
			if namesAntennas {
				signal.Antenna, signal.Port = port, ""
			}
			if uplink, isForTester := s.Uplink(ch); isForTester {
				signal.Band, signal.Uplink = ch.TesterBand, uplink
			}
			c := &carrier{setting: s, signal: signal, origin: ch.Origin, part: ch.Part, bandMHz: ch.BandMHz, middleOnly: ch.MiddleOnly, tdd: ch.TDD}
			c.setPower(ch.TuneUpDBm, PowerUnknown)
			switch {
			case r.IsNFC():
				c.setPower(ch.TuneUpDBm, PowerNone)
			case ch.ConductedDBm != nil:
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

// adopt adds the channel of a recorded test that an earlier method chose, and today's does not.
func (p *Plan) adopt(t record.Test) {
	r := p.radioOf(t.Transmitter())
	if r == nil || !(t.FreqMHz >= r.edgesMHz[0] && t.FreqMHz <= r.edgesMHz[1]) ||
		slices.ContainsFunc(r.carriers, func(c *carrier) bool { return c.signal.Carrier() == t.Carrier() }) {
		return
	}
	var home *family
	var nearest *carrier
	for _, f := range r.families {
		for _, c := range f.carriers {
			if c.signal.Transmitter() == t.Transmitter() &&
				(nearest == nil || math.Abs(c.signal.FreqMHz-t.FreqMHz) < math.Abs(nearest.signal.FreqMHz-t.FreqMHz)) {
				home, nearest = f, c
			}
		}
	}
	if nearest == nil {
		return
	}
	c := new(*nearest)
	if c.origin == campaign.Listed {
		c.origin = campaign.Added
	}
	c.signal.Channel, c.signal.FreqMHz = t.Channel, t.FreqMHz
	c.setPower(c.signal.TuneUpDBm, PowerUnknown)
	r.carriers, home.carriers = append(r.carriers, c), append(home.carriers, c)
	for _, s := range home.series {
		p.addRow(s, c)
	}
	r.touch()
}

func (r *radio) averageMW() float64 { return highestMW(r.carriers, (*carrier).averageMW) }

func highestMW(carriers []*carrier, power func(*carrier) float64) (highest float64) {
	for _, c := range carriers {
		highest = max(highest, power(c))
	}
	return highest
}
