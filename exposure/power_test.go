package exposure

import (
	"slices"
	"testing"
)

func TestLimits(t *testing.T) {
	for c, want := range map[Condition][3]float64{
		kdb: {1.6, 1, 0.08}, kdbLimb: {4, 10, 0.08}, icnirp: {2, 10, 0.08}, rss6: {1.6, 1, 0.08},
		{Rules: TEC13016, Population: Occupational}: {8, 1, 0.4}, {Rules: TEC13016, Population: Occupational, Limb: true}: {20, 10, 0.4},
		{Rules: ICNIRP, Population: Occupational}: {10, 10, 0.4},
	} {
		_, wholeBody, _ := c.WholeBody(1, 70)
		if got := [3]float64{c.Limit().SAR, float64(c.Limit().MassG), wholeBody}; got != want {
			t.Errorf("%+v: %v", c, got)
		}
	}
	for mW, want := range map[float64]bool{5600: true, 5601: false} {
		if _, _, r := tec.WholeBody(mW, 70); r.Holds != want {
			t.Error(r.Reason)
		}
	}
}

// From the head SAR table of a filed GSM report.
func TestReportedSAR(t *testing.T) {
	for _, v := range [][4]float64{
		{28.03, 28.5, 0.348, 0.388}, {28.03, 28.5, 0.246, 0.274}, {28.03, 28.5, 0.307, 0.342}, {28.03, 28.5, 0.211, 0.235},
		{25.87, 26, 0.191, 0.197}, {25.87, 26, 0.126, 0.130}, {25.87, 26, 0.174, 0.179}, {25.87, 26, 0.100, 0.103},
		{27.85, 28.5, 1, 1.161}, {27.76, 28.5, 1, 1.186}, {25.8, 26, 1, 1.047}, {25.7, 26, 1, 1.072},
	} {
		scale, _ := TuneUp(v[0], v[1])
		near(t, "reported SAR", v[2]*scale, v[3], 0.0005)
	}
	for dBm, want := range map[float64]bool{21.69: false, 21.7: true, 23.7: true, 23.71: false} {
		if scale, r := TuneUp(dBm, 23.7); r.Holds != want || scale < 1 {
			t.Errorf("%v dBm: %v, %+v", dBm, scale, r)
		}
	}
}

func TestDuty(t *testing.T) {
	for d, want := range map[Duty][2]float64{ // in use, and scale
		{Test: 0.125, Technology: GSM}:                            {0.125, 1},
		{Test: 0.125, Most: 0.5, Technology: GSM}:                 {0.5, 4},
		{Test: 2 / 4.1, Technology: WiFi}:                         {1, 2.05},
		{Test: 1, PushToTalk: true}:                               {1, 1},
		{Test: 0.25, PushToTalk: true}:                            {0.5, 2},
		{Test: 1, Most: 0.1, PushToTalk: true}:                    {0.5, 0.5},
		{Test: 1, Most: 0.75, PushToTalk: true}:                   {0.75, 0.75},
		{Test: 0.5, Most: 0.25, PushToTalk: true, Inherent: true}: {0.25, 1},
		{Test: 0.5, Technology: Bluetooth}:                        {5.0 / 6, 5.0 / 3},
		{Test: 0.02, Technology: Bluetooth}:                       {0.02, 1},
		{Test: 1, Technology: Bluetooth}:                          {1, 1},
		{Test: 0.5, Most: 1, PushToTalk: true}:                    {1, 2},
		{Test: 0.25, PushToTalk: true, Inherent: true}:            {0.25, 1},
		{Test: 1, Most: 0.01}:                                     {1, 1},
		{Test: 1, Most: 0.01, Sporadic: true}:                     {0.01, 1},
	} {
		scale, _ := d.Scale()
		near(t, "in use", d.InUse(), want[0], 1e-12)
		near(t, "scale", scale, want[1], 1e-12)
	}
	tuneUpScale, _ := TuneUp(17.5, 18)
	dutyScale, _ := Duty{Test: 0.975, Technology: WiFi}.Scale()
	near(t, "reported Wi-Fi SAR", 0.5*tuneUpScale*dutyScale, 0.5754, 5e-5)
	duty, _ := TDDDuty(0)
	near(t, "TDD configuration 0", 1/duty, 1.58, 0.005)
}

func TestChannelNumbers(t *testing.T) {
	for _, v := range []struct {
		technology Technology
		band       string
		channels   map[int]float64 // 0 where there is none
	}{
		{GSM, "850", map[int]float64{127: 0, 128: 824.2, 190: 836.6, 251: 848.8, 252: 0}},
		{GSM, "900", map[int]float64{975: 880.2, 0: 890, 124: 914.8}},
		{GSM, "1800", map[int]float64{512: 1710.2, 885: 1784.8}}, {GSM, "1900", map[int]float64{512: 1850.2, 661: 1880, 810: 1909.8}},
		{WCDMA, "2", map[int]float64{9538: 1907.6}}, {WCDMA, "4", map[int]float64{1413: 1732.6}},
		{WCDMA, "5", map[int]float64{4183: 836.6}}, {WCDMA, "8", map[int]float64{2788: 897.6}},
		{LTE, "1", map[int]float64{18300: 1950}}, {LTE, "2", map[int]float64{18900: 1880}}, {LTE, "4", map[int]float64{20175: 1732.5}},
		{LTE, "7", map[int]float64{21100: 2535}}, {LTE, "12", map[int]float64{23095: 707.5}}, {LTE, "13", map[int]float64{23230: 782}},
		{LTE, "14", map[int]float64{23330: 793}}, {LTE, "41", map[int]float64{40620: 2593}}, {LTE, "48", map[int]float64{56640: 3690}},
		{LTE, "66", map[int]float64{132322: 1745}}, {LTE, "71", map[int]float64{133297: 680.5}},
		{NR, "any", map[int]float64{376000: 1880, 518598: 2592.99, 633334: 3500.01, 656000: 3840}}, {NR, "n78", map[int]float64{656000: 0}},
		{WiFi, "2.4", map[int]float64{1: 2412, 6: 2437, 11: 2462, 14: 2484}}, {WiFi, "5", map[int]float64{36: 5180, 100: 5500, 165: 5825, 184: 4920}},
		{WiFi, "6", map[int]float64{1: 5955, 2: 5935, 233: 7115}}, {Bluetooth, "classic", map[int]float64{0: 2402, 39: 2441, 78: 2480}},
		{Bluetooth, "le", map[int]float64{0: 2402, 19: 2440, 39: 2480}},
		{Bluetooth, "le-index", map[int]float64{37: 2402, 0: 2404, 10: 2424, 38: 2426, 11: 2428, 36: 2478, 39: 2480}},
	} {
		bands := v.technology.Bands()
		band := bands[slices.IndexFunc(bands, func(b Band) bool { return b.Name == v.band })]
		for channel, want := range v.channels {
			got, ok := band.FreqMHz(channel)
			back, _ := band.Nearest(want+0.001, 0, 1e5)
			if ok != (want > 0) || ok && (got != want || back != channel) {
				t.Errorf("%s %s channel %d: %v MHz, and back to %d", v.technology, v.band, channel, got, back)
			}
		}
	}
}

func TestNumberOfChannels(t *testing.T) {
	for band, want := range map[[2]float64][]float64{
		{1850.2, 1909.8}: {1850.2, 1880, 1909.8},             // √3.170 × 1.798 = 3.2
		{2506, 2680}:     {2506, 2549.5, 2593, 2636.5, 2680}, // √6.710 × 1.918 = 4.97
		{779.5, 784.5}:   {782},                              // √0.639 × 1.509 = 1.2
		{900, 900}:       {900},
	} {
		if got := SpreadChannels(band[0], band[1]); !slices.Equal(got, want) {
			t.Errorf("%v: %v", band, got)
		}
	}
}
