package campaign

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

const sample = `device:
  name: "Phone <1> & \"co\": #1"
  category: handset
  size_mm: [120, 60, 8]
rules: rss102-6
positions:
  - {name: back, exposure: body, phantom: flat, separation_mm: 5}
radios:
  - name: PCS 1900
    technology: gsm
    band_mhz: [1850, 1910]
    tune_up_dbm: 30
    duty_cycle: 0.125
    channels:
      - {channel: 512, freq_mhz: 1850.2, conducted_dbm: 29.4}
      - {channel: 661, freq_mhz: 1880.0}
`

func roundTrip(t *testing.T, c *Campaign) {
	t.Helper()
	data, err := json.Marshal(c)
	if err != nil {
		t.Fatal(err)
	}
	if again, err := Parse("json", data); err != nil || !reflect.DeepEqual(c, again) {
		t.Errorf("%s came back as %+v, %v", data, again, err)
	}
}

func TestExamplesSurviveJSON(t *testing.T) {
	paths, err := filepath.Glob("../../../examples/*/campaign.yaml")
	if err != nil || len(paths) < 5 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		c, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		roundTrip(t, c)
	}
}

func TestFaultsNameTheLineAndRemedy(t *testing.T) {
	for _, v := range [][3]string{
		{"handset", "handst", `:3: device.category: "handst" is not known; did you mean "handset"?`},
		{"[120, 60, 8]", "[0.12, 60, 8]", ":4: device.size_mm[0]: 0.12 is out of range"},
		{"rss102-6", "rss102", ":5: rules"},
		{"separation_mm: 5", "separation_mm: -1", ":7: positions[0].separation_mm"},
		{", separation_mm: 5", "", ":7: positions[0].separation_mm: missing"},
		{"radios:", "  - {name: back, exposure: limb, separation_mm: 0}\nradios:", `:8: positions[1].name: "back" is used twice`},
		{"[1850, 1910]", "[1910, 1850]", ":11: radios[0].band_mhz: give the lower edge first"},
		{"tune_up_dbm: 30", "tune_up_dbm: .nan", ":12: radios[0].tune_up_dbm"},
		{"tune_up_dbm: 30", "tune_up_dbm: 1000", ":12: radios[0].tune_up_dbm: 1000 is out of range"},
		{"0.125", "12.5", ":13: radios[0].duty_cycle: 12.5 is out of range"},
		{"0.125", "0", ":13: radios[0].duty_cycle"},
		{"0.125", "0.125\n    slots: 2", ":14: radios[0].slots: duty_cycle gives the duty cycle already"},
		{"duty_cycle: 0.125", "on_time_ms: 2", ":13: radios[0].on_time_ms"},
		{"1880.0", "1950", ":16: radios[0].channels[1].freq_mhz: 1950 MHz is outside the band"},
		{"661, freq_mhz: 1880.0", "512", ":16: radios[0].channels[1]: 1850.2 MHz is listed twice"},
		{"661, freq_mhz: 1880.0", "5", "no channel 5"},
		{"PCS 1900", `"a\nb"`, ":9: radios[0].name"},
		{"    channels:", "    modes: [{name: a}]\n    channels:", "each mode has its own conducted power"},
		{"radios:", "simultaneous: [{radios: [PCS 1900, PCS1900]}]\nradios:", `did you mean "PCS 1900"?`},
		{"device:", "format: 2\ndevice:", ":1: format: this sard reads format 1"},
		{"8]\n", "8]\n  body_separation_mm: 11\n", ":5: device.body_separation_mm: rss102-6 allows the category handset at most 10 mm"},
		{"    channels:", "    exposures: [head]\n    channels:", ":14: radios[0].exposures: the campaign has no position"},
		{"technology: gsm", "technology: wifi\n    peak_order: [back]", ":11: radios[0].peak_order[0]: \"back\" is not a head or hotspot"},
		{"    channels:", "    sporadic: true\n    max_duty_cycle: 0.01\n    channels:", ":14: radios[0].sporadic: only fcc-kdb447498"},
		{"    tune_up_dbm: 30\n", "", ":9: radios[0].tune_up_dbm: missing"},
		{"radios:", "area_estimate: true\nradios:", ":8: area_estimate"},
		{"radios:", "rss102_table: {distances_mm: [5], rows: [{freq_mhz: 900, limits_mw: [1, 2]}]}\nradios:", "has 2 limits"},
	} {
		if _, err := Parse("c.yaml", []byte(strings.Replace(sample, v[0], v[1], 1))); err == nil || !strings.Contains(err.Error(), v[2]) {
			t.Errorf("%s: got %v, want %s", v[1], err, v[2])
		}
	}
}

func TestChannelsAreResolved(t *testing.T) {
	for radio, want := range map[string]string{
		"technology: gsm, slots: 1, band_mhz: [1850, 1910]":                                             "512 1850.2 1900, 661 1880 1900, 810 1909.8 1900, 0 notices",
		"technology: gsm, slots: 1, band_mhz: [880, 915], channels: [{channel: 0}]":                     "0 890 900, 0 notices",
		"technology: gsm, slots: 1, band_mhz: [1850, 1910], channels: [{channel: 1, freq_mhz: 1880}]":   "1 1880 , 1 notices",
		"technology: gsm, slots: 1, band_mhz: [1850, 1910], channels: [{channel: 661, freq_mhz: 1900}]": "661 1900 , 1 notices",
		"technology: lte, band_mhz: [1850, 1910], channels: [{channel: 18607}, {channel: 18650}]":       "18607 1850.7 , 18650 1855 2, 1 notices",
		"technology: lte, band_mhz: [1850, 1910], bandwidth_mhz: 1.4, channels: [{channel: 18607}]":     "18607 1850.7 2, 0 notices",
		"technology: wcdma, band_mhz: [824, 849]":                                                       "4132 826.4 5, 4233 846.6 5, 0 notices",
		"technology: lte, band_mhz: [1850, 1910], bandwidth_mhz: 20":                                    "18700 1860 2, 18900 1880 2, 19100 1900 2, 0 notices",
		"technology: lte, band_mhz: [1850, 1915], channels: [{channel: 26365}]":                         "26365 1882.5 25, 0 notices",
		"technology: wifi, band_mhz: [2402, 2472]":                                                      "1 2412 , 6 2437 , 11 2462 , 0 notices",
		"technology: wifi, band_mhz: [5170, 5250]":                                                      "36 5180 , 48 5240 , 0 notices",
		"technology: wifi, band_mhz: [2402, 2422], channels: [{channel: 6, freq_mhz: 2412}]":            "6 2412 , 1 notices",
		"technology: generic, band_mhz: [900, 900], channels: [{channel: 7, freq_mhz: 900}]":            "7 900 , 0 notices",
	} {
		head, _, _ := strings.Cut(sample, "radios:")
		c, err := Parse("c.yaml", []byte(strings.Replace(head, "rss102-6", "fcc-2021", 1)+"radios: [{name: r, tune_up_dbm: 20, "+radio+"}]"))
		if err != nil {
			t.Fatal(err)
		}
		s, got := c.Settings(&c.Radios[0])[0], ""
		for _, ch := range s.Carriers {
			if ch.Origin != Added {
				got += fmt.Sprintf("%d %g %s, ", ch.Channel, ch.FreqMHz, ch.TesterBand)
			}
		}
		if got += fmt.Sprintf("%d notices", len(s.Notices)); got != want {
			t.Errorf("%s: got %s %q", radio, got, s.Notices)
		}
	}
}

func TestChoicesAreReadInAnyCase(t *testing.T) {
	want, err := Parse("c.yaml", []byte(sample))
	if err != nil {
		t.Fatal(err)
	}
	got, err := Parse("c.yaml", []byte(strings.NewReplacer("handset", "Handset", "rss", "RSS", "gsm", "GSM", "body", "Body-worn").Replace(sample)))
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestTECAlwaysHasAMiddleChannel(t *testing.T) {
	for rules, want := range map[string]int{"fcc-2021": 2, "tec-13016": 3} {
		c, err := Parse("c.yaml", []byte("device: {name: d, category: other, size_mm: [9, 9, 9]}\nrules: "+rules+
			"\nradios: [{name: r, technology: wcdma, band_mhz: [824, 849], tune_up_dbm: 24}]"))
		if err != nil {
			t.Fatal(err)
		}
		if got := c.Settings(&c.Radios[0])[0].Carriers; len(got) != want || want == 3 && math.Abs(got[1].FreqMHz-836.5) > 0.11 {
			t.Errorf("%s: %+v", rules, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Fuzz(func(t *testing.T, data []byte) {
		if c, err := Parse("c.yaml", data); err == nil {
			roundTrip(t, c)
		}
	})
}
