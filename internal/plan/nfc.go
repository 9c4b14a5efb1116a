package plan

import (
	"slices"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// NFC has no power to exclude it by or to scale to. Its field may lie in the noise even at contact, so another radio's
// signal must show that the probe works.

var nfcExclusion = &exposure.Exclusion{Reason: "NFC has no conducted power to exclude it by"}

// requireNFCSums finds an NFC radio that is in no set, where other radios have limb tests.
func (p *Plan) requireNFCSums(summed map[string]bool) {
	isOther := func(r *radio) bool { return !r.IsNFC() && isPortable(r) }
	if !p.isTested(campaign.Limb) || !slices.ContainsFunc(p.radios, isOther) {
		return
	}
	for _, r := range p.radios {
		if r.IsNFC() && !summed[r.Name] {
			p.requireOnce(p.requirement(campaign.NeedsSum, []string{r.Name}, campaign.Limb,
				r.Name+" is on beside the other radios, and has no sum with them", "add it to the sets in simultaneous"))
		}
	}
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
