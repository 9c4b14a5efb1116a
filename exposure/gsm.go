package exposure

import (
	"cmp"
	"math"
	"slices"
)

var gsm = Traits{
	Name: GSM, UsualWidthMHz: 0.4, HasTester: true, Slots: 8, FrameMS: 120.0 / 26,
	Cellular: true, PowersDBm: [2]float64{10, 40}, otherBandsMHz: [][2]float64{{450, 486}, {873, 880}},
	bands: []Band{
		{"850", 824, 849, false, []run{{128, 251, 824_200, 200}}},
		{"900", 880, 915, false, []run{{0, 124, 890_000, 200}, {975, 1023, 880_200, 200}}},
		{"1800", 1710, 1785, false, []run{{512, 885, 1_710_200, 200}}},
		{"1900", 1850, 1910, false, []run{{512, 810, 1_850_200, 200}}},
	},
	aliases: map[string]string{"pcs": "1900", "pcs1900": "1900", "dcs": "1800", "dcs1800": "1800"},
	arrange: arrangeGSM,
	dutyDoubt: func(_, _ float64, given, _ bool) string {
		if given {
			return ""
		}
		return "no duty cycle is given, so one slot of eight is taken; give slots, and a mode for each number of them in use"
	},
}

// arrangeGSM tests the number of slots with the highest power averaged over a frame; on a tie, that with more slots.
func arrangeGSM(modes []*Mode) {
	slices.SortStableFunc(modes, func(a, b *Mode) int {
		const tieDB = 0.05 // limits 3 dB apart on twice the slots are meant to be equal
		if excess := b.SpecifiedDBm - a.SpecifiedDBm; math.Abs(excess) > tieDB {
			return cmp.Compare(excess, 0)
		}
		return cmp.Compare(b.Duty, a.Duty)
	})
	for _, m := range modes[1:] {
		m.gateOn(WCDMASecondary, modes[:1], nil)
	}
}
