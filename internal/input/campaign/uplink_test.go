package campaign

import (
	"testing"

	"sard/internal/base/yamlfile"
	"sard/record"
)

func TestTheTesterIsToldOnlyWhatTheCampaignSays(t *testing.T) {
	const gsm, fdd, tdd = `technology: gsm, band: "900", `, `technology: lte, band: "7", `, `technology: lte, band: "41", `
	byHand := &record.Uplink{ByHand: true}
	for keys, want := range map[string]*record.Uplink{
		gsm + "slots: 4":                                               {Slots: 4},
		gsm + "duty_cycle: 0.1205":                                     {Slots: 1},
		gsm + "duty_cycle: 0.3":                                        {Slots: 2, ByHand: true},
		gsm + "modes: [{name: EDGE, slots: 2}]":                        nil,
		`technology: wcdma, band: "1"`:                                 {},
		`technology: nr, band: n78`:                                    nil,
		fdd + "bandwidth_mhz: 20":                                      {Modulation: "QPSK"},
		fdd + "duty_cycle: 0.5":                                        byHand,
		tdd + "tdd_config: 1":                                          {Modulation: "QPSK", TDDConfig: 1},
		tdd + "duty_cycle: 0.63":                                       {Modulation: "QPSK"},
		tdd + "duty_cycle: 1":                                          byHand,
		fdd + "modes: [{name: whatever it says}]":                      byHand,
		fdd + "modes: [{name: a, modulation: qpsk, allocation: full}]": {Modulation: "QPSK", Blocks: 100},
		fdd + "modes: [{name: a, modulation: qpsk, allocation: half}]": byHand,
		fdd + "modes: [{name: a, modulation: qam, rb_size: 1}]":        byHand,
		fdd + "modes: [{name: 64-QAM, modulation: qam, rb_size: 50, rb_offset: 24}]": {Modulation: "64QAM", Blocks: 50, FirstBlock: 24},
		fdd + "modes: [{name: a, modulation: qpsk, aggregation: uplink}]":            nil,
	} {
		var c Campaign
		text := "{device: {name: d, category: handset, size_mm: [140, 70, 8]}, rules: icnirp, radios: [{name: r, tune_up_dbm: 23, " + keys + "}]}"
		if err := yamlfile.Parse("c", []byte(text), &c); err != nil {
			t.Fatalf("%s: %v", keys, err)
		}
		s := c.Settings(&c.Radios[0])[0]
		if got, isForTester := s.Uplink(s.Carriers[0]); isForTester != (want != nil) || want != nil && got != *want {
			t.Errorf("%s: %+v, %v", keys, got, isForTester)
		}
	}
}
