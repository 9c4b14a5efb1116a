package plan

import (
	"slices"
	"strings"

	"sard/exposure"
	"sard/internal/input/campaign"
)

// layOutCombinations lists the sets that need a sum: those declared, and those that follow from them and from the device.
func (p *Plan) layOutCombinations() {
	for _, declared := range p.campaign.Simultaneous {
		p.combinations = append(p.combinations, together{set: declared})
		if p.isBrief(declared) {
			continue
		}
		open := func(e campaign.Exposure, text, remedy string) {
			text = strings.Join(declared.Radios, " + ") + ": " + text
			p.unmet = append(p.unmet, p.requirement(campaign.NeedsSum, declared.Radios, e, text, remedy))
		}
		unmet, summed := len(p.unmet), len(p.mpeRatios(declared.Radios)) > 1
		for _, e := range campaign.Exposures() {
			named := slices.Contains(declared.Exposures, e)
			switch {
			case named && p.lacksPosition(e):
				open(e, "they transmit together in "+string(e)+" use, for which the device has no position", positionRemedy)
			case !e.In(declared.Exposures) || !p.isTested(e):
			case p.addStandIns(declared, e):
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
}

// isBrief reports whether an overlap is too short to need a sum.
func (p *Plan) isBrief(set campaign.Combination) bool {
	const briefS = 30
	return set.OverlapS > 0 && set.OverlapS <= briefS && p.rules.CitesKDB
}

// addStandIns adds a set anew wherever another entry describes one of its radios. It reports whether there is anything to sum.
func (p *Plan) addStandIns(declared campaign.Combination, e campaign.Exposure) (summed bool) {
	const maxSets = 64
	sets := [][]string{nil}
	for _, name := range declared.Radios {
		var longer [][]string
		for _, standIn := range p.standIns(p.radioNamed[name], e) {
			for _, set := range sets {
				longer = append(longer, distinct(set, []string{standIn}))
			}
		}
		if len(longer) > maxSets {
			return false
		}
		if longer != nil {
			sets = longer
		}
	}
	for _, set := range sets {
		summed = summed || len(set) > 1
		if len(set) > 1 && slices.ContainsFunc(set, func(name string) bool { return !slices.Contains(declared.Radios, name) }) {
			implied := declared
			implied.Radios, implied.Exposures = set, []campaign.Exposure{e}
			p.combinations = append(p.combinations, together{set: implied, implied: true})
		}
	}
	return summed
}

// addHotspots pairs each cellular radio with each Wi-Fi radio, unless the campaign pairs it: a hotspot is both at once.
func (p *Plan) addHotspots() {
	serves := func(r *radio) bool { return campaign.Hotspot.In(r.Exposures) && len(r.families) > 0 }
	isRouter := func(name string) bool {
		return p.radioNamed[name].Technology == exposure.WiFi && serves(p.radioNamed[name])
	}
	for _, cell := range p.radios {
		if !p.isTested(campaign.Hotspot) || !cell.Technology.Traits().Cellular || !serves(cell) ||
			slices.ContainsFunc(p.combinations, func(t together) bool {
				return campaign.Hotspot.In(t.set.Exposures) && slices.Contains(t.set.Radios, cell.Name) && slices.ContainsFunc(t.set.Radios, isRouter)
			}) {
			continue
		}
		paired := len(p.combinations)
		for _, router := range p.radios {
			if isRouter(router.Name) {
				set := campaign.Combination{Radios: []string{cell.Name, router.Name}, Exposures: []campaign.Exposure{campaign.Hotspot}}
				p.combinations = append(p.combinations, together{set: set, implied: true})
			}
		}
		text := "no Wi-Fi radio is added to " + cell.Name + " in hotspot use"
		switch {
		case len(p.combinations) > paired:
		case slices.ContainsFunc(p.radios, func(r *radio) bool { return r.Technology == exposure.WiFi }):
			const remedy = "correct the Wi-Fi radios' exposures"
			p.unmet = append(p.unmet, p.requirement(campaign.NeedsSum, []string{cell.Name}, campaign.Hotspot, text, remedy))
		default:
			p.notices = append(p.notices, text+", since the campaign has none")
		}
	}
}
