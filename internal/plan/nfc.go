package plan

import (
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// NFC has no power to exclude it by or to scale to. Its field may lie in the noise even at contact, so another radio's
// signal must show that the probe works.

var nfcExclusion = &exposure.Exclusion{Reason: "NFC has no conducted power to exclude it by"}

// requireNFCSums wants NFC in a set with each radio, and each set, that transmits at the limbs.
func (p *Plan) requireNFCSums() {
	if !p.isTested(campaign.Limb) || !slices.ContainsFunc(p.radios, (*radio).IsNFC) {
		return
	}
	var wanted, sets [][]string
	for _, t := range p.combinations {
		if campaign.Limb.In(t.set.Exposures) && !p.isBrief(t.set) {
			sets = append(sets, radiosIn(t.slots))
			if !t.implied {
				wanted = append(wanted, radiosIn(t.slots))
			}
		}
	}
	for _, r := range p.radios {
		wanted = append(wanted, []string{r.Name})
	}
	for _, tag := range p.radios {
		var lacking []string
		for _, names := range wanted {
			names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isAtLimbBesideNFC(p.radiosNamed[name][0]) })
			holdsAll := func(set []string) bool {
				return slices.Contains(set, tag.Name) && !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(set, name) })
			}
			if tag.IsNFC() && len(names) > 0 && !slices.ContainsFunc(sets, holdsAll) {
				lacking = append(lacking, names...)
			}
		}
		if lacking != nil {
			p.requireOnce(p.requirement(campaign.NeedsSum, []string{tag.Name}, campaign.Limb,
				tag.Name+" is on beside the other radios, and lacks a sum with "+strings.Join(distinct(lacking), ", "),
				"add it to each of their sets in simultaneous"))
		}
	}
}

func isAtLimbBesideNFC(r *radio) bool {
	return !r.IsNFC() && isPortable(r) && campaign.Limb.In(r.Exposures)
}

func (p *Plan) judgeNFC(j *judgement) {
	for _, r := range p.radios {
		if !r.IsNFC() {
			continue
		}
		j.rests([]string{"NFC is judged on limb SAR at contact, with no scaling and no KDB inquiry"})
		switch {
		case r.heard != nil || !r.has((*row).isSilent):
		case slices.ContainsFunc(p.radios, func(o *radio) bool { return o.heard != nil }):
			j.noticeOn(r.Name, "every scan lay within the noise, so only the operator's word shows that it transmits")
		default:
			j.incomplete(CodeRequirementOpen, "%s lay within the noise, and no other test shows that the probe works", r.Name)
		}
	}
}
