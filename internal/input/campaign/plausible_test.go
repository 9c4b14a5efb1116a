package campaign

import (
	"fmt"
	"strings"
	"testing"
)

func parseWith(rules, device, radio string) (*Campaign, error) {
	return Parse("c.yaml", fmt.Appendf(nil, "device: {name: d, %s}\nrules: %s\nradios: [{name: r, %s}]", device, rules, radio))
}

const (
	phone = "category: handset, size_mm: [150, 70, 8]"
	wlan  = "technology: wifi, band_mhz: [2402, 2472], tune_up_dbm: 17"
)

func TestInputThatCannotBeMeantIsRefusedWithTheLikelySlip(t *testing.T) {
	for _, v := range [][3]string{
		{phone, "technology: wifi, band_mhz: [2.402, 2.472], tune_up_dbm: 24", "c.yaml:3: radios[0].band_mhz: wifi has no band at 2.402 MHz; this looks like GHz, so write [2402, 2472]"},
		{phone, "technology: lte, band_mhz: [2110, 2170], tune_up_dbm: 24", "uplink band"},
		{phone, "technology: gsm, band_mhz: [824, 1910], tune_up_dbm: 30", "one uplink band"},
		{phone, "technology: bluetooth, band_mhz: [5180, 5240], tune_up_dbm: 8", "bluetooth has no band"},
		{"category: handset, size_mm: [15, 7, 0.8]", wlan, "cm or inches"},
		{"category: body-worn, size_mm: [10.2, 4, 1.7]", wlan, "cm or inches"},
		{"category: body-worn, size_mm: [40, 100, 17]", wlan, "in that order"},
		{"category: body-worn, size_mm: [12, 14, 5]", "technology: bluetooth, band_mhz: [2402, 2480], tune_up_dbm: 0.4", ""},
		{phone, "band_mhz: [902, 928], tune_up_dbm: 0.525", "if this is in W, write 27.2"},
		{phone, "band_mhz: [1.85, 1.91], tune_up_dbm: 24", "write [1850, 1910]"},
		{phone, "technology: generic, band_mhz: [6.7, 6.8], tune_up_dbm: 24", ""},
		{"category: watch, size_mm: [440, 380, 110]", wlan, "as large as 440"},
		{"category: handset, size_mm: [70, 150, 8]", wlan, "in that order"},
		{"category: tablet, size_mm: [8, 160, 240]", wlan, "in that order"},
		{phone, "technology: gsm, band_mhz: [824, 849], tune_up_dbm: 2", "if this is in W, write 33"},
		{phone, "technology: wifi, band_mhz: [2402, 2472], tune_up_dbm: 0.1", "if this is in W, write 20"},
		{phone, "technology: wifi, band_mhz: [2402, 2472], tune_up_dbm: 50", "if this is in mW, write 17"},
		{phone, "technology: lte, band_mhz: [1850, 1910], tune_up_dbm: -7", "dBW, write 23"},
		{"category: ptt-radio, size_mm: [130, 56, 34]", "band_mhz: [450, 470], tune_up_dbm: 5", "if this is in W, write 37"},
		{phone, wlan + ", mpe_distance_mm: 200", "SAR applies"},
		{"category: body-worn, size_mm: [60, 40, 8]", wlan + ", mpe_distance_mm: 200", "SAR applies"},
		{"category: tablet, size_mm: [320, 220, 15]", wlan + ", mpe_distance_mm: 200", ""},
		{"category: mobile, size_mm: [150, 70, 8]", "technology: lte, band_mhz: [1427.9, 1447.9], tune_up_dbm: 43", ""},
	} {
		if _, err := parseWith("fcc-kdb447498", v[0], v[1]); (err == nil) != (v[2] == "") || err != nil && !strings.Contains(err.Error(), v[2]) {
			t.Errorf("%s; %s: got %v, want %q", v[0], v[1], err, v[2])
		}
	}
}

func TestARecordedCampaignOpensEvenIfItCannotBeMeant(t *testing.T) {
	c, err := FromRecord([]byte(`{"device":{"name":"d","category":"handset","size_mm":[15,7,1]},"rules":"icnirp",
		"radios":[{"name":"r","band_mhz":[900,900],"tune_up_dbm":20}]}`))
	if err != nil || len(c.Implausible()) != 1 {
		t.Fatal(err)
	}
}

// A + marks a channel that sard adds to a list.
func TestTheChannelsThatTheRulesAskFor(t *testing.T) {
	const fcc = "fcc-kdb447498"
	for _, v := range [][3]string{
		{fcc, "technology: wifi, band_mhz: [2412, 2462]", "1 6 11"},
		{fcc, "technology: wifi, band_mhz: [2400, 2483.5]", "1 6 11"},
		{"icnirp", "technology: wifi, band_mhz: [2400, 2483.5]", "1 7 13"},
		{fcc, "technology: wifi, band_mhz: [2412, 2472]", "1 7 13"},
		{"icnirp", "technology: wifi, band_mhz: [2400, 2483.5], channels: [{channel: 1}, {channel: 6}, {channel: 11}]", "1 6 11"},
		{fcc, "technology: wifi, band_mhz: [5180, 5240]", "36 48"},
		{fcc, "technology: wifi, band_mhz: [5180, 5240], bandwidth_mhz: 40", "38 46"},
		{fcc, "technology: wifi, band_mhz: [5745, 5825]", "149 157 165"},
		{fcc, "technology: wcdma, band_mhz: [1852.4, 1907.6]", "9262 9400 9538"},
		{fcc, "technology: lte, band_mhz: [1860, 1900], bandwidth_mhz: 20", "18700 18900 19100"},
		{fcc, "technology: bluetooth, band: classic, band_mhz: [2402, 2480]", "0 39 78"},
		{fcc, "technology: gsm, band_mhz: [1850, 1910], channels: [{channel: 661}]", "+512 661 +810"},
		{fcc, "technology: gsm, band_mhz: [1850, 1910], channels: [{channel: 512}, {channel: 513}, {channel: 514}]", "512 513 514 +661 +810"},
		{fcc, "technology: lte, band_mhz: [1710, 1755], bandwidth_mhz: 20, channels: [{channel: 20175}]", "20175"},
	} {
		c, err := parseWith(v[0], phone, "tune_up_dbm: 20, "+v[1])
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, ch := range c.Settings(&c.Radios[0])[0].Carriers {
			got = append(got, map[Origin]string{Added: "+"}[ch.Origin]+fmt.Sprint(ch.Channel))
		}
		if strings.Join(got, " ") != v[2] {
			t.Errorf("%s, %s: got %s, want %s", v[0], v[1], got, v[2])
		}
	}
}
