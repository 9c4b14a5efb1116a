package campaign

import (
	"fmt"
	"strings"
	"testing"
)

func parseRadio(rules, radio string, lines ...string) (*Campaign, error) {
	return Parse("c.yaml", fmt.Appendf(nil, "device: {name: d, category: handset, size_mm: [130, 66, 8]}\nrules: %s\nradios:\n  - {name: r, %s}\n%s",
		rules, radio, strings.Join(lines, "\n")))
}

// The channels are the usual ones of filed reports. Where a band has more than three, they are spread evenly on its raster.
func TestABandsNameGivesItsChannelsAndBandwidth(t *testing.T) {
	for radio, want := range map[string]string{
		"fcc-2021 gsm 850":      "[128 190 251] 0",
		"fcc-2021 gsm PCS1900":  "[512 661 810] 0",
		"icnirp gsm 900":        "[975 38 124] 0",
		"fcc-2021 wcdma II":     "[9262 9400 9538] 0",
		"fcc-2021 wcdma 4":      "[1312 1413 1513] 0",
		"fcc-2021 wcdma 5":      "[4132 4183 4233] 0",
		"fcc-2021 lte 7":        "[20850 21100 21350] 20",
		"fcc-2021 lte B12":      "[23095] 10",
		"fcc-2021 lte 13":       "[23230] 10",
		"fcc-2021 lte 26":       "[26865] 15",
		"fcc-2021 lte 41":       "[39750 40185 40620 41055 41490] 20",
		"icnirp lte 41":         "[39750 40620 41490] 20",
		"fcc-2021 lte 42":       "[42190 42590 42990] 20",
		"fcc-2021 lte 66":       "[132072 132322 132572] 20",
		"fcc-2021 lte 71":       "[133297] 20",
		"rss102-6 lte 12":       "[23060 23095 23130] 10",
		"fcc-2021 nr n5":        "[167300] 20",
		"fcc-2021 nr n7":        "[507000] 50",
		"fcc-2021 nr 41":        "[518598] 100",
		"fcc-2021 nr n66":       "[349000] 40",
		"fcc-2021 nr n77":       "[633334 656000] 100",
		"fcc-2021 nr n78":       "[633334 650000] 100",
		"icnirp nr n78":         "[623334 630000 636668 643334 650000] 100",
		"fcc-2021 wifi 2.4":     "[1 6 11] 0",
		"icnirp wifi 2.4GHz":    "[1 7 13] 0",
		"fcc-2021 wifi 5.2":     "[36 40 48] 0",
		"fcc-2021 wifi 5.3":     "[52 60 64] 0",
		"fcc-2021 wifi 5.6":     "[100 108 120 132 144] 0",
		"icnirp wifi 5.6":       "[100 120 140] 0",
		"rss102-6 wifi 5.6":     "[100 108 116 132 136 144] 0",
		"fcc-2021 wifi 5.8":     "[149 157 165] 0",
		"fcc-2021 bluetooth ''": "[0 39 78] 0",
		"fcc-2021 bluetooth le": "[0 20 39] 0",
	} {
		words := strings.Fields(radio)
		c, err := parseRadio(words[0], "tune_up_dbm: 20, technology: "+words[1]+", band: "+words[2])
		if err != nil {
			t.Errorf("%s: %v", radio, err)
			continue
		}
		s := c.Settings(&c.Radios[0])[0]
		var channels []int
		for _, ch := range s.Carriers {
			channels = append(channels, ch.Channel)
		}
		if got := fmt.Sprint(channels, s.BandwidthMHz); got != want {
			t.Errorf("%s: got %s, want %s", radio, got, want)
		}
	}
}
