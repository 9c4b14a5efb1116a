package plan

import (
	"fmt"
	"slices"
	"strings"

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

func (p *Plan) requireOnce(r Requirement) { p.unmet = appendOnce(p.unmet, r) }

// appendOnce adds a requirement, which may follow from each of a radio's antennas.
func appendOnce(list []Requirement, r Requirement) []Requirement {
	if slices.ContainsFunc(list, func(o Requirement) bool { return o.Text == r.Text }) {
		return list
	}
	return append(list, r)
}

// judgeRequirements returns those that are open or waived.
func (p *Plan) judgeRequirements(j *judgement) []Requirement {
	all := slices.Clone(p.unmet)
	for _, r := range p.radios {
		for _, lacking := range p.unlistedModes(r) {
			all = appendOnce(all, lacking)
		}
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

// waiveChannels drops the channels that sard has added to a radio, if the campaign waives them.
func (p *Plan) waiveChannels(r *radio) {
	var numbers []string
	isAdded := func(c *carrier) bool { return c.origin == campaign.Added }
	for _, c := range r.carriers {
		if isAdded(c) {
			numbers = append(numbers, fmt.Sprintf("%g", c.signal.FreqMHz))
		}
	}
	clause := "KDB 447498 4.1"
	if p.rules.IECChannels {
		clause = "IEC 62209"
	}
	needed := p.requirement(campaign.NeedsChannels, []string{r.Name}, "",
		fmt.Sprintf("%s also asks for %s at %s MHz", clause, r.name(), strings.Join(distinct(numbers), ", ")), "")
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

func (r *row) callsFor(m unlistedMode) bool {
	if r.carrier.part != m.part || r.series.family.radio.cover != nil {
		return false
	}
	if m.Above1g == 0 {
		return r.state != excluded && r.state != unneeded
	}
	return r.isJudged() && r.reported() > r.position.condition.Level(m.Above1g)
}
