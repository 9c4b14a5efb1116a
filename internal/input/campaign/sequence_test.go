package campaign

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/record"
)

func loadSequence(t *testing.T, sequence, table string) (*Campaign, error) {
	dir := t.TempDir()
	for name, text := range map[string]string{"requests.csv": table, "campaign.yaml": `
device: {name: d, category: body-worn, size_mm: [80, 50, 10]}
rules: fcc-kdb447498
radios:
  - {name: a, technology: wcdma, band: "2", powers: [{antenna: top, tune_up_dbm: 20}, {antenna: bottom, tune_up_dbm: 21}]}
  - {name: b, technology: wcdma, band: "4", tune_up_dbm: 20}
  - {name: tag, technology: nfc}
time_averaging: [{name: s, ` + sequence + "}]"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(filepath.Join(dir, "campaign.yaml"))
}

func TestAHandoverHoldsUntilTheNext(t *testing.T) {
	c, err := loadSequence(t, "radio: a, antenna: top, file: requests.csv",
		"Duration (min);Power (mW);Radio;Antenna\n1;MAX;;\n0,5;100;;bottom\n1;off;b;\n1;1;;\n1;max;a;\n")
	if err != nil {
		t.Fatal(err)
	}
	choices, requests := c.TimeAveraging[0].Resolve()
	log, got := record.Log{Requests: requests}, ""
	for _, choice := range choices {
		log.Parts = append(log.Parts, record.LogPart{Signal: record.Signal{Radio: choice.Radio, Antenna: choice.Antenna}})
	}
	for i := range requests {
		got += log.Describe(i) + "; "
	}
	if want := "a (antenna top) at maximum power for 60 s; a (antenna bottom) at 20 dBm for 30 s; transmitter off for 60 s; " +
		"b at 0 dBm for 60 s; a (antenna top) at maximum power for 60 s; "; got != want {
		t.Errorf("got %s", got)
	}
}

func TestASequenceThatCannotBeMeantIsRefused(t *testing.T) {
	const long = ", requests: [{seconds: 200, power: max}]"
	for sequence, want := range map[string]string{
		"radio: a": "list them",
		"radio: a, requests: [{seconds: 100, power: max}]":                                     "must outlast the averaging time of 100 s",
		"radio: a, requests: [{seconds: 200, power: 21}]":                                      "or write max or off",
		"radio: a, requests: [{seconds: 200, power: off}]":                                     "never asked for any power",
		"radio: a, requests: [{seconds: 200, power: max}, {seconds: 9, power: max, radio: c}]": "requests[1].radio",
		"radio: tag" + long:                   "no SAR test at a set power",
		"radio: a, antenna: side" + long:      "antenna",
		"radio: a, state: ear" + long:         "none to choose from",
		"radio: a, channel: 5" + long:         "channel",
		"radio: a, position: cheek" + long:    "position",
		"radio: a, uncertainty_db: 26" + long: "uncertainty_db",
		"radio: a, file: requests.csv" + long: "either a file or the requests",
		"radio: a, file: requests.csv":        "requests.csv:3",
	} {
		if _, err := loadSequence(t, sequence, "duration_s,power_dbm\n200,max\n0,20\n"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", sequence, err, want)
		}
	}
}
