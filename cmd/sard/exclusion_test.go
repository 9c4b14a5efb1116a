package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

const tagRadios = "../../examples/bluetooth-tag/radios.csv"

// jsonOf runs a command with --json, and decodes what it prints.
func jsonOf[T any](t *testing.T, want exitStatus, args ...string) (v T) {
	t.Helper()
	stdout, stderr, status := sard(t, append(args, "--json")...)
	if err := json.Unmarshal([]byte(stdout), &v); err != nil || status != want {
		t.Fatalf("sard %s: exit status %d, want %d; %v\n%s%s", strings.Join(args, " "), status, want, err, stdout, stderr)
	}
	return v
}

func TestExclusionOfOneRadio(t *testing.T) {
	type answer struct {
		Excluded    bool
		ThresholdMW float64 `json:"threshold_mw"`
		Value       json.Number
	}
	for flags, want := range map[string]answer{
		// The three filed exhibits.
		"fcc-kdb447498 --freq 2412MHz --power 9±0.5dBm --distance 5mm":                 {true, 9.66, "2.8"},
		"fcc-kdb447498 --freq 2.5GHz --power 16.4mW --duty 2ms/4.1ms --distance 0.5cm": {true, 9.49, "2.5"},
		"fcc-kdb447498 --freq 2.4GHz --power 0.002W --distance 0mm":                    {true, 9.68, "0.6"},

		"fcc-kdb447498 --freq 2402MHz --power 9.6mW --distance 5mm":                     {false, 9.68, "3.1"},
		"tec-13016 --freq 2402MHz --power 9.6mW --distance 5mm --mass 10g":              {true, 24.2, "3.1"},
		"tec-13016 --freq 2450MHz --power 196mW --distance 6cm":                         {true, 196, ""},
		"tec-13016 --freq 6.1GHz --power 0.1mW --distance 5mm":                          {false, 0, ""},
		"tec-13016 --freq 450MHz --power 1mW --distance 25mm --population occupational": {false, 0, ""},
		"fcc-2021 --freq 2450MHz --power 2mW --distance 5mm":                            {true, 2.74, ""},
		"fcc-2021 --freq 2450MHz --power 2mW --distance 5mm --gain 6dBi":                {false, 2.74, ""},
		"rss102-5 --freq 2450MHz --power 4mW --distance 3mm":                            {true, 4, ""},
		"rss102-6 --freq 2450MHz --power 4mW --distance 3mm":                            {false, 3, ""},
		"rss102-5 --freq 403MHz --power 1.1mW --distance 0mm --implant":                 {false, 1, ""},
		"icnirp --freq 2450MHz --power 21mW --distance 5mm --mass 10g":                  {false, 20, ""},
		"icnirp --freq 2450MHz --power 21mW --distance 5mm --limb":                      {true, 40, ""},

		"rss102-6 --freq 2450MHz --power 4mW --distance 3mm --rss102-table ../../internal/input/campaign/testdata/rss102-5.csv": {true, 4, ""},
	} {
		status := exitOverLimit
		if want.Excluded {
			status = 0
		}
		if got := jsonOf[answer](t, status, strings.Fields("exclusion --rules "+flags)...); got != want {
			t.Errorf("%s: got %+v, want %+v", flags, got, want)
		}
	}
}

func TestExclusionOfATable(t *testing.T) {
	exhibit := filepath.Join(t.TempDir(), "exhibit.html")
	text := mustSard(t, 0, "exclusion", "--rules", "all", "--exhibit", exhibit, "--device", "Tag T1", tagRadios)
	mustSay(t, text, "Bluetooth LE, 2480 MHz: 1.226 mW (2.512 mW at 48.8 %)", "RSS-102 Issue 6 Table 11", "Excluded: no SAR test is needed")
	mustSay(t, contentOf(t, exhibit), "Tag T1", "1.226 ≤ 2.717 mW")
	for line := range strings.Lines(text) {
		if len([]rune(line)) > 101 && !strings.HasPrefix(line, "Exhibit:") {
			t.Errorf("the line is too long: %s", line)
		}
	}
	radios := writeFile(t, t.TempDir(), "r.csv", "radio;freq (MHz);power (mW)\nBLE\x1b[2J;2440;5\nUWB;5500;3,1\n")
	mustSay(t, mustSard(t, 0, "exclusion", "--rules", "fcc-2021", "--distance", "1cm", radios), "each radio is judged alone")
	text = mustSard(t, exitOverLimit, "exclusion", "--rules", "fcc-2021,icnirp", "--distance", "9mm", "--together", radios)
	if mustSay(t, text, "At the same time", "NO", "must be evaluated under FCC 47 CFR"); strings.Contains(text, "\x1b") {
		t.Error("a name sent an escape code to the terminal")
	}
}

func TestThresholdTables(t *testing.T) {
	mustSay(t, mustSard(t, 0, "exclusion", "--rules", "tec-13016", "--thresholds", "--freq", "150MHz"), "38.7  77.5  116  155  194", "387  397  437")
	tables := jsonOf[[]struct {
		Thresholds [][]*float64 `json:"thresholds_mw"`
	}](t, 0, "exclusion", "--rules", "rss102-5,icnirp", "--thresholds", "--freq", "5900MHz", "--distance", "5mm")
	if len(tables) != 2 || tables[0].Thresholds[0][0] != nil || *tables[1].Thresholds[0][0] != 20 {
		t.Errorf("%+v", tables)
	}
}

func TestExclusionRefusesBadInput(t *testing.T) {
	const radio = " --freq 2412MHz --power 9dBm --distance 5mm"
	for flags, want := range map[string]string{
		"--freq 2412 --power 9dBm --distance 5mm":      "no unit is given; add one of MHz",
		"--freq 2412MHz --power 9,5dBm --distance 5mm": "write decimals with a point",
		"--freq 2412MHz --power 9dBm --distance -5mm":  "out of range",
		"--freq 2412MHz --power 9dBm":                  "--distance",
		"--rules fcc-2012" + radio:                     `did you mean "fcc-2021"?`,
		"--mass 5g" + radio:                            "use 1g or 10g",
		"--exhibit radios.csv" + radio:                 "ends in .html",
		"--exhibit no/such/folder.html" + radio:        "cannot be written",
		"--thresholds" + radio:                         "judges no radio",
		"--rss102-table " + tagRadios + radio:          "the header lacks a column",
		tagRadios + radio:                              "either a table or --freq",
	} {
		mustSay(t, mustSard(t, exitBadInput, strings.Fields("exclusion "+flags)...), want)
	}
}
