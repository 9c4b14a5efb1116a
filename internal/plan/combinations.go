package plan

import (
	"fmt"
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/base/problem"
	"sard/internal/input/campaign"
)

// layOutCombinations lists the sets that need a sum: those declared, and those that follow from them and from the device.
func (p *Plan) layOutCombinations() {
	for _, declared := range p.campaign.Simultaneous {
		slots := p.slotsOf(declared)
		p.combinations = append(p.combinations, together{set: declared, slots: slots})
		if p.isBrief(declared) {
			continue
		}
		open := func(e campaign.Exposure, text, remedy string) {
			text = strings.Join(declared.Radios, " + ") + ": " + text
			p.unmet = append(p.unmet, p.requirement(campaign.NeedsSum, radiosIn(slots), e, text, remedy))
		}
		unmet, summed := len(p.unmet), len(p.mpeRatios(slots)) > 1
		for _, e := range campaign.Exposures() {
			named := slices.Contains(declared.Exposures, e)
			switch {
			case named && p.lacksPosition(e):
				open(e, "they transmit together in "+string(e)+" use, for which the device has no position", positionRemedy)
			case !e.In(declared.Exposures) || !p.isTested(e):
			case p.addStandIns(declared, slots, e):
				summed = true
			case named:
				open(e, "there is no sum in "+string(e)+" use, where fewer than two of them transmit", "correct the exposures")
			}
		}
		leftOut := slices.ContainsFunc(p.leftOut, func(s Position) bool { return slices.Contains(declared.Exposures, s.Exposure) })
		if !summed && !leftOut && len(p.unmet) == unmet {
			open("", "no position has them transmit together", "correct the exposures of the radios or of the combination")
		}
	}
	p.addHotspots()
	p.requireTriggerSums()
	p.addWithoutTriggers()
	summed := map[string]bool{}
	for _, t := range p.combinations {
		for _, name := range radiosIn(t.slots) {
			summed[name] = true
		}
	}
	p.requireNFCSums()
	p.findUnsummed(summed)
}

// findUnsummed names the radios that are in no set. A group whose name is nearly that of a summed one is taken for a slip.
func (p *Plan) findUnsummed(summed map[string]bool) {
	var names []string
	for _, t := range p.combinations {
		names = append(names, t.set.Radios...)
	}
	for _, g := range p.campaign.Groups {
		names = append(names, g.Radios...)
	}
	var alone []string
	for _, r := range p.campaign.Radios {
		switch meant, isNear := problem.Nearest(r.Group, names); {
		case len(summed) == 0 || summed[r.Name] || r.IsNFC():
		case r.Group != "" && isNear && meant != r.Group:
			text := fmt.Sprintf("%s is in the group %q, which has no sum", r.Name, r.Group)
			p.requireOnce(p.requirement(campaign.NeedsSum, []string{r.Name}, "", text,
				fmt.Sprintf("write %q if that is meant, or add the group to simultaneous", meant)))
		default:
			alone = append(alone, r.Name)
		}
	}
	if alone != nil {
		p.notices = append(p.notices, "no simultaneous transmission is declared for "+strings.Join(alone, ", "))
	}
}

// isBrief reports whether an overlap is too short to need a sum.
func (p *Plan) isBrief(set campaign.Combination) bool {
	const briefS = 30
	return set.OverlapS > 0 && set.OverlapS <= briefS && p.rules.CitesKDB
}

// addStandIns adds a set anew wherever another entry describes one of its radios. It reports whether there is anything to sum.
func (p *Plan) addStandIns(declared campaign.Combination, slots []slot, e campaign.Exposure) (summed bool) {
	var replaced []slot
	differs := false
	for _, s := range slots {
		var radios []*radio
		for _, r := range s.radios {
			for _, o := range p.standIns(r, e) {
				if !slices.Contains(radios, o) {
					radios = append(radios, o)
				}
				differs = differs || !slices.Contains(s.radios, o)
			}
		}
		if slices.Equal(radios, s.radios) {
			replaced = append(replaced, s)
		} else {
			replaced = append(replaced, slotOf(radios))
		}
	}
	if replaced = withoutDoubles(replaced); differs && len(replaced) > 1 {
		declared.Exposures = []campaign.Exposure{e}
		p.addImplied(declared, replaced)
	}
	return len(replaced) > 1
}

func (p *Plan) addImplied(set campaign.Combination, slots []slot) {
	if !slices.ContainsFunc(p.combinations, func(t together) bool {
		return sameSlots(t.slots, slots) && slices.Equal(t.set.Exposures, set.Exposures)
	}) {
		set.Radios = namesOf(slots)
		p.combinations = append(p.combinations, together{set: set, slots: slots, implied: true})
	}
}

func radiosIn(slots []slot) (names []string) {
	for _, s := range slots {
		for _, r := range s.radios {
			names = append(names, r.Name)
		}
	}
	return distinct(names)
}

// addHotspots pairs each cellular radio with the Wi-Fi radios, unless the campaign pairs it: a hotspot is both at once.
func (p *Plan) addHotspots() {
	serving := slot{radios: p.radios}.only(func(r *radio) bool { return campaign.Hotspot.In(r.Exposures) && isPortable(r) })
	routers := serving.only(func(r *radio) bool { return r.Technology == exposure.WiFi }).radios
	paired := map[*radio]bool{}
	for _, t := range p.combinations {
		for i, s := range t.slots {
			hasRouter := func(o slot) bool { return o.has(func(r *radio) bool { return slices.Contains(routers, r) }) }
			if campaign.Hotspot.In(t.set.Exposures) && slices.ContainsFunc(othersOf(t.slots, i), hasRouter) {
				for _, r := range s.radios {
					paired[r] = true
				}
			}
		}
	}
	cells := serving.only(func(r *radio) bool { return r.Technology.Traits().Cellular && !paired[r] }).radios
	if !p.isTested(campaign.Hotspot) || len(cells) == 0 {
		return
	}
	if len(routers) > 0 {
		p.addImplied(campaign.Combination{Exposures: []campaign.Exposure{campaign.Hotspot}}, []slot{slotOf(cells), slotOf(routers)})
		return
	}
	hasWiFi := slices.ContainsFunc(p.radios, func(r *radio) bool { return r.Technology == exposure.WiFi })
	for _, name := range radiosIn([]slot{{radios: cells}}) {
		if text := "no Wi-Fi radio is added to " + name + " in hotspot use"; hasWiFi {
			const remedy = "correct the Wi-Fi radios' exposures"
			p.unmet = append(p.unmet, p.requirement(campaign.NeedsSum, []string{name}, campaign.Hotspot, text, remedy))
		} else {
			p.notices = append(p.notices, text+", since the campaign has none")
		}
	}
}
