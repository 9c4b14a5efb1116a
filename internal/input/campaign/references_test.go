package campaign

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const pointing = `device: {name: d, category: dongle, size_mm: [60, 20, 8]}
rules: rss102-6
conducted_file: conducted.csv
tune_up_file: tune-up.csv
radios:
  - {name: PCS 1900, technology: gsm, slots: 1, band_mhz: [1850, 1910], channels: [{channel: 661}]}
  - {name: Wi-Fi, technology: wifi, band_mhz: [2402, 2472], modes: [{name: 802.11b}, {name: 802.11g}]}
`

const conducted = `Band,Mode,Channel,Frequency (MHz),Power (dBm)
PCS1900,Voice,512,,29.4
,,,1880,29.5
WIFI,802.11b,1,2412,16.2
,,11,2462,16.4
`

const tuneUp = `Radio;Mode;Channel;Target (dBm);Tolerance (dB)
PCS 1900;;;29;±1
Wi-Fi;;;16 ± 1;
;802.11g;;14,5;+0,5/-2
;802.11g;11;12;1
`

// loadWith loads a campaign beside its two tables.
func loadWith(t *testing.T, campaign, conducted, tuneUp string) (*Campaign, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{"c.yaml": campaign, "conducted.csv": conducted, "tune-up.csv": tuneUp} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(filepath.Join(dir, "c.yaml"))
}

func TestPowerTablesFillTheCampaign(t *testing.T) {
	c, err := loadWith(t, pointing, conducted, tuneUp)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for i := range c.Radios {
		for _, s := range c.Settings(&c.Radios[i]) {
			for _, ch := range s.Carriers {
				power := "?"
				if ch.ConductedDBm != nil {
					power = fmt.Sprint(*ch.ConductedDBm)
				}
				got = append(got, fmt.Sprintf("%s/%d %s of %g", s.Mode.Name, ch.Channel, power, ch.TuneUpDBm))
			}
		}
	}
	// The limit of one channel of 802.11g does not cost that mode its other channels.
	const want = "/512 29.4 of 30, /661 29.5 of 30, /810 ? of 30, 802.11b/1 16.2 of 17, 802.11b/6 ? of 17, 802.11b/11 16.4 of 17, 802.11g/1 ? of 15, 802.11g/6 ? of 15, 802.11g/11 ? of 13"
	if strings.Join(got, ", ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, ", "), want)
	}
	roundTrip(t, c)
}

func TestFaultsInPowerTablesNameBothFiles(t *testing.T) {
	for _, v := range [][3]string{
		{"PCS1900", "PCS 190", `conducted.csv:2: the campaign has no radio "PCS 190"; did you mean "PCS 1900"?`},
		{"WIFI,802.11b", "WIFI,802.11n", `conducted.csv:4: Wi-Fi has no mode "802.11n"`},
		{"WIFI,802.11b", "WIFI,", `conducted.csv:4: Wi-Fi has modes; name one`},
		{"512,,29.4", "661,,29.4", "conducted.csv:3: the conducted power of 29.5 dBm is given as 29.4"},
		{"512,,29.4", "512,1880,29.4", "conducted.csv:2: 1880 MHz is channel 661 of PCS 1900, not 512"},
		{"512,,29.4", ",,29.4", "conducted.csv:2: the row has neither a channel nor a frequency"},
		{"Power (dBm)", "Power", "conducted.csv:2: column 5 (Power): no unit is given"},
		{"PCS 1900;;;29;±1\n", "", "c.yaml:6: radios[0].tune_up_dbm: missing"},
		{"29;±1", ";±1", "tune-up.csv:2: the row has no tune-up limit"},
		{"slots: 1,", "slots: 1, tune_up_dbm: 29,", "tune-up.csv:2: the tune-up limit of 30 dBm is given as 29"},
		{"file: tune-up.csv", "file: gone.csv", "c.yaml:4: tune_up_file: "},
	} {
		edit := strings.NewReplacer(v[0], v[1]).Replace
		_, err := loadWith(t, edit(pointing), edit(conducted), edit(tuneUp))
		if err == nil || !strings.Contains(err.Error(), v[2]) || strings.Contains(err.Error(), "cannot point at files") {
			t.Errorf("%s: got %v, want %s", v[1], err, v[2])
		}
	}
}

func TestALaboratorysOwnExemptionTable(t *testing.T) {
	table, err := os.ReadFile("testdata/rss102-5.csv")
	if err != nil {
		t.Fatal(err)
	}
	c, err := loadWith(t, sample+"rss102_table: {file: conducted.csv}", strings.Replace(string(table), "\n300", "\n≤300", 1), "")
	if err != nil {
		t.Fatal(err)
	}
	if got := c.Condition(Body).Table.Rows; got[0].FreqMHz != 300 || got[2].LimitsMW[0] != 17 || got[2].LimitsMW[9] != 130 {
		t.Errorf("%+v", got)
	}
	roundTrip(t, c)
}

// The file exists and would be read without fault, so the refusal shows that it was not opened.
func TestACampaignThatIsSentOpensNoFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.csv")
	if err := os.WriteFile(path, []byte("channel,power (dBm),tune-up (dBm)\n661,29.5,30\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, key := range []string{"conducted_file: %q", "tune_up_file: %q", "rss102_table: {file: %q}"} {
		_, err := Parse("sent", []byte(sample+fmt.Sprintf(key, path)))
		if err == nil || !strings.Contains(err.Error(), "sent:17: ") || !strings.Contains(err.Error(), "cannot point at files") {
			t.Errorf("%s: got %v", key, err)
		}
	}
}
