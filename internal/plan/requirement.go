package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// Requirement is something that the rules ask of the device, and that no test of the matrix can close.
type Requirement struct {
	Kind     campaign.RequirementKind `json:"requirement"`
	Radios   []string                 `json:"radios,omitempty"`
	Exposure campaign.Exposure        `json:"exposure,omitempty"`
	Text     string                   `json:"text"`
	Remedy   string                   `json:"remedy,omitempty"`
	// Waiver is the campaign's reason for leaving it out. Without one, the requirement is open.
	Waiver string `json:"waiver,omitempty"`
}

// requirement is one that the campaign falls short of.
func (p *Plan) requirement(kind campaign.RequirementKind, radios []string, e campaign.Exposure, text, remedy string) Requirement {
	return Requirement{kind, radios, e, text, remedy, p.campaign.WaiverOf(kind, radios, e)}
}

// judgeRequirements returns those that are open or waived.
func (p *Plan) judgeRequirements(j *judgement) []Requirement {
	all := slices.Clone(p.unmet)
	for _, r := range p.radios {
		all = append(all, p.unlistedModes(r)...)
	}
	for _, r := range all {
		if r.Waiver == "" {
			j.incomplete(CodeRequirementOpen, "%s; %s, or waive the requirement %q", r.Text, r.Remedy, r.Kind)
		} else {
			j.leaveOut("waived: %s; the reason given: %s", r.Text, r.Waiver)
		}
	}
	if len(p.leftOut) > 0 {
		var names []string
		for _, s := range p.leftOut {
			names = append(names, fmt.Sprintf("%s (%g mm)", s.Position, s.SeparationMM))
		}
		j.leaveOut("the verdict covers the listed positions only; the rules also require: %s", strings.Join(names, ", "))
	}
	// Only a recorded campaign can have these: any other is refused.
	for _, fault := range p.implausible {
		j.incomplete(CodeRequirementOpen, "the campaign cannot be meant: %s", fault)
	}
	return all
}

func (p *Plan) isTested(e campaign.Exposure) bool {
	return slices.ContainsFunc(p.positions, func(s *position) bool { return s.exposure == e })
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
		p.unmet = append(p.unmet, p.requirement(campaign.NeedsExposure, radios, e, text, remedy))
	}
	for _, e := range campaign.Exposures() {
		if p.isTested(e) && !p.hasRadioIn(e) {
			open(nil, e, fmt.Sprintf("no radio transmits in the device's %s positions", e), "correct the radios' exposures or mpe_distance_mm")
			continue
		}
		for _, r := range p.radios {
			// A device that transmits at all can be carried and held meanwhile, and a phone uses any band in any way.
			unavoidable := e == campaign.Body || e == campaign.Limb || r.Technology.Traits().Cellular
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
// of its band. A radio with a lower power in one condition is listed twice.
func (p *Plan) standIns(r *radio, e campaign.Exposure) (names []string) {
	if e.In(r.Exposures) {
		return []string{r.Name}
	}
	for _, o := range p.radios {
		if o.Technology == r.Technology && o.BandMHz[0] <= r.BandMHz[1] && o.BandMHz[1] >= r.BandMHz[0] && e.In(o.Exposures) {
			names = append(names, o.Name)
		}
	}
	return names
}

// isDescribedIn reports whether a radio's stand-ins cover all of its band. At the body and in the hand, they must be on its antenna.
func (p *Plan) isDescribedIn(r *radio, e campaign.Exposure) bool {
	// One entry may give the band's edges, and another its outer channels.
	const slackMHz = 10
	var bands [][2]float64
	for _, name := range p.standIns(r, e) {
		o := p.radioNamed[name]
		if e != campaign.Body && e != campaign.Limb || mayShareAntenna(r, o) {
			bands = append(bands, o.BandMHz)
		}
	}
	return !slices.ContainsFunc(r.carriers, func(c *carrier) bool {
		return !slices.ContainsFunc(bands, func(b [2]float64) bool { return c.signal.FreqMHz >= b[0]-slackMHz && c.signal.FreqMHz <= b[1]+slackMHz })
	})
}

func mayShareAntenna(a, b *radio) bool {
	return a.Antenna == b.Antenna || a.Antenna == "" || b.Antenna == "" || a.antenna != nil && b.antenna != nil && a.antenna.PositionMM == b.antenna.PositionMM
}

// isTooNearForMPE reports whether the place of its antenna belies a radio's mpe_distance_mm.
func (p *Plan) isTooNearForMPE(r *radio, e campaign.Exposure) bool {
	device := &p.campaign.Device
	return r.MPEDistanceMM > 0 && r.antenna != nil && device.Category != campaign.Module && e.In(r.Exposures) &&
		slices.ContainsFunc(p.positions, func(s *position) bool {
			return s.exposure == e && s.Face != "" && s.SeparationMM+device.GapMM(r.antenna, s.Face) < exposure.MobileDistanceMM
		})
}

// waiveChannels drops the channels that sard has added to a radio, if the campaign waives them.
func (p *Plan) waiveChannels(r *radio) {
	var numbers []string
	isAdded := func(c *carrier) bool { return c.origin == campaign.Added }
	for _, c := range r.carriers {
		if isAdded(c) {
			numbers = append(numbers, fmt.Sprintf("%g", c.signal.FreqMHz))
		}
	}
	needed := p.requirement(campaign.NeedsChannels, []string{r.Name}, "",
		fmt.Sprintf("KDB 447498 4.1 also asks for %s at %s MHz", r.Name, strings.Join(distinct(numbers), ", ")), "")
	switch {
	case numbers == nil:
	case needed.Waiver == "":
		p.notices = append(p.notices, needed.Text+", which sard has added")
	default:
		r.carriers, p.unmet = slices.DeleteFunc(r.carriers, isAdded), append(p.unmet, needed)
	}
}

// unlistedModes are those that the technology's procedure calls for, given the results so far.
func (p *Plan) unlistedModes(r *radio) (unmet []Requirement) {
	for _, m := range r.unlisted {
		if r.has(func(o *row) bool { return o.callsFor(m) }) {
			text := fmt.Sprintf("%s asks for %s in %s", m.Clause, r.Name, m.Name)
			unmet = append(unmet, p.requirement(campaign.NeedsModes, []string{r.Name}, "", text, "add that mode"))
		}
	}
	return unmet
}

func (r *row) callsFor(m exposure.UnlistedMode) bool {
	if r.carrier.part != m.Part {
		return false
	}
	if m.Above1g == 0 {
		return r.state != excluded && r.state != unneeded
	}
	return r.valid() && r.reported() > r.position.condition.Level(m.Above1g)
}
