package plan

import (
	"cmp"
	"fmt"
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// isTested leaves aside the positions that are for NFC alone.
func (p *Plan) isTested(e campaign.Exposure) bool {
	return slices.ContainsFunc(p.positions, func(s *position) bool { return s.exposure == e && !s.required.OnlyNFC })
}

// lacksPosition reports whether the campaign speaks of a way of using the device that its description does not have.
// Limbs are left aside, since the rules spare a small device those tests.
func (p *Plan) lacksPosition(e campaign.Exposure) bool {
	return e != campaign.Limb && p.campaign.Device.Category != campaign.Mobile && !p.isTested(e) &&
		!slices.ContainsFunc(p.campaign.RequiredPositions(), func(at campaign.Requirement) bool { return at.Exposure == e })
}

const positionRemedy = "describe that use of the device, as by hotspot: true, or correct the exposures"

// requireExposures finds the exposure conditions that the radios' own lists would leave untested.
func (p *Plan) requireExposures() {
	open := func(radios []string, e campaign.Exposure, text, remedy string) {
		p.requireOnce(p.requirement(campaign.NeedsExposure, radios, e, text, remedy))
	}
	for _, e := range campaign.Exposures() {
		if p.isTested(e) && !p.hasRadioIn(e) {
			open(nil, e, fmt.Sprintf("no radio transmits in the device's %s positions", e), "correct the radios' exposures or mpe_distance_mm")
			continue
		}
		for _, r := range p.radios {
			// A device that transmits at all can be carried and held meanwhile, and a phone uses any band in any way.
			unavoidable := e == campaign.Body && !r.IsNFC() || e == campaign.Limb || r.Technology.Traits().Cellular
			switch {
			case slices.Contains(r.Exposures, e) && p.lacksPosition(e):
				open([]string{r.Name}, e, fmt.Sprintf("%s transmits in %s use, for which the device has no position", r.Name, e), positionRemedy)
			case p.isTooNearForMPE(r, e):
				open([]string{r.Name}, e, fmt.Sprintf("the antenna of %s is nearer than 20 cm in a %s position", r.Name, e), "remove mpe_distance_mm")
			case unavoidable && p.isTested(e) && len(r.families) > 0 && !p.isDescribedIn(r, e):
				open([]string{r.Name}, e, fmt.Sprintf("%s is not tested in the device's %s positions", r.Name, e), "correct its exposures")
				if last := &p.unmet[len(p.unmet)-1]; len(p.campaign.Positions) > 0 {
					last.Waiver = cmp.Or(last.Waiver, "the campaign lists its own positions")
				}
			}
		}
	}
}

func (p *Plan) hasRadioIn(e campaign.Exposure) bool {
	return slices.ContainsFunc(p.campaign.Radios, func(r campaign.Radio) bool {
		// Only a module's hosts may keep all its radios at a distance.
		return e.In(r.Exposures) && (r.MPEDistanceMM == 0 || p.campaign.Device.Category == campaign.Module)
	})
}

// standIns are the entries that describe a radio in an exposure condition: itself, or else the others
// of its band. A radio with a lower power in one condition may be listed twice.
func (p *Plan) standIns(r *radio, e campaign.Exposure) (radios []*radio) {
	if e.In(r.Exposures) {
		return []*radio{r}
	}
	for _, o := range p.radios {
		if o.Technology == r.Technology && o.edgesMHz[0] <= r.edgesMHz[1] && o.edgesMHz[1] >= r.edgesMHz[0] && e.In(o.Exposures) {
			radios = append(radios, o)
		}
	}
	return radios
}

// isDescribedIn reports whether a radio's stand-ins cover all of its band. At the body and in the hand, they must be on its antenna.
func (p *Plan) isDescribedIn(r *radio, e campaign.Exposure) bool {
	// One entry may give the band's edges, and another its outer channels.
	const slackMHz = 10
	var bands [][2]float64
	for _, o := range p.standIns(r, e) {
		if e != campaign.Body && e != campaign.Limb || mayShareAntenna(r, o) {
			bands = append(bands, o.edgesMHz)
		}
	}
	return !slices.ContainsFunc(r.carriers, func(c *carrier) bool {
		mhz := c.signal.FreqMHz
		return !slices.ContainsFunc(bands, func(b [2]float64) bool { return mhz >= b[0]-slackMHz && mhz <= b[1]+slackMHz })
	})
}

func mayShareAntenna(a, b *radio) bool {
	return a.port == b.port || a.port == "" || b.port == "" ||
		a.antenna != nil && b.antenna != nil && a.antenna.PositionMM == b.antenna.PositionMM
}

// isTooNearForMPE reports whether the place of its antenna belies a radio's mpe_distance_mm.
func (p *Plan) isTooNearForMPE(r *radio, e campaign.Exposure) bool {
	device := &p.campaign.Device
	return r.MPEDistanceMM > 0 && r.antenna != nil && device.Category != campaign.Module && e.In(r.Exposures) &&
		slices.ContainsFunc(p.positions, func(s *position) bool {
			return s.exposure == e && s.Face != "" && s.SeparationMM+device.GapMM(r.antenna, s.Face) < exposure.MobileDistanceMM
		})
}
