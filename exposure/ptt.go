package exposure

import "slices"

// These are the steps of KDB 643646 for occupational push-to-talk radios. Their levels are of SAR at 50 % duty.

const pttClause, pttFact = "KDB 643646", "the steps of KDB 643646 for channels, batteries and audio accessories"

var generic = Traits{
	Name:     Generic,
	channels: map[Procedure]channelRule{PushToTalk: {pttClause + ": the channel with the highest power comes first", pttChannels}},
	steps: map[Step]stepRule{
		OtherBattery:    pttStep("battery", "another battery", 4),
		BatteryAdjacent: pttStep("battery", "adjacent channels with another battery", 7),
		OtherAudio:      pttStep("audio-accessory", "another audio accessory", 4),
		AudioAdjacent:   pttStep("audio-accessory", "adjacent channels with another audio accessory", 6),
		AudioAll:        pttStep("audio-accessory", "all channels with another audio accessory", 7),
	},
}

func pttStep(code, name string, level1g float64) stepRule {
	return stepRule{code, func(c Condition, earlier Trial, _ float64) Decision {
		return c.after(pttClause+", "+name, earlier, level1g, pttFact)
	}}
}

// Adjacent reports whether no other of the frequencies lies between two.
func Adjacent(aMHz, bMHz float64, freqsMHz []float64) bool {
	return aMHz != bMHz && !slices.ContainsFunc(freqsMHz, func(f float64) bool { return f > min(aMHz, bMHz) && f < max(aMHz, bMHz) })
}

// pttChannels goes from the strongest channel to the strongest that is left, and settles the neighbours of each.
func pttChannels(c Condition, _ float64, trials []Trial) []Decision {
	var freqsMHz []float64
	left := make([]int, len(trials))
	for i, t := range trials {
		freqsMHz, left[i] = append(freqsMHz, t.FreqMHz), i
	}
	decisions := make([]Decision, len(trials))
	for len(left) > 0 {
		lead := trials[left[0]]
		left = left[1:]
		rest := c.after(pttClause, lead, 3.5, pttFact)
		for _, i := range left {
			decisions[i] = rest
		}
		highest := lead.SAR
		left = slices.DeleteFunc(left, func(i int) bool {
			isNeighbour := rest.Need == Required && Adjacent(lead.FreqMHz, trials[i].FreqMHz, freqsMHz)
			if isNeighbour {
				decisions[i], highest = c.after(pttClause+", an adjacent channel", lead, 4, pttFact), max(highest, trials[i].SAR)
			}
			return isNeighbour
		})
		if rest.Need != Required || !atMost(highest, c.Level(6)) {
			break
		}
	}
	return decisions
}
