package trial_test

import (
	"testing"

	"sard/internal/input/campaign"
)

// twoRadios uses every instrument: the tester calls one radio, and the operator keys the other,
// whose power the meter reads.
func twoRadios(t testing.TB) *campaign.Campaign {
	return parse(t, `
device: {name: Tag, category: other, size_mm: [50, 30, 8]}
rules: fcc-kdb447498
positions: [{name: back, exposure: body, phantom: flat, separation_mm: 5}]
radios:
  - {name: GSM, technology: gsm, antenna: main, band_mhz: [1850, 1910], tune_up_dbm: 30, duty_cycle: 0.125, channels: [
      {channel: 512, conducted_dbm: 29.5}, {channel: 661, conducted_dbm: 29.5}, {channel: 810, conducted_dbm: 29.5}]}
  - {name: Keyed, technology: generic, antenna: main, band_mhz: [914, 916], tune_up_dbm: 24, channels: [{channel: 1, freq_mhz: 915}]}
`)
}

func parse(t testing.TB, text string) *campaign.Campaign {
	t.Helper()
	c, err := campaign.Parse("campaign.yaml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return c
}
