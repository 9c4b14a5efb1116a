package exhibit

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sard/exposure"
)

func read(t *testing.T, content string) ([]Radio, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "radios.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return ReadRadios(path, Defaults{DutyCycle: 1, DistanceMM: new(5.0)})
}

func TestEveryWayToGiveThePower(t *testing.T) {
	for _, columns := range [][2]string{
		{"power (dBm)", "9.5"}, {"Max power (mW)", "8.913"}, {"Tune-up (dBm)", "9 ± 0.5"}, {"power (dBm),tolerance (dB)", "9,±0.5"},
		{"Measured power (dBm),Tune up tolerance (dBm)", "9.31,9±0.5"}, {"Power (dBm),Max. tune-up power (dBm)", "9.31,9.5"},
		{"Target (dBm),Tune-up tolerance (dB),Tune-up limit (dBm),Tune-up limit (mW)", "9,0.5,9.5,8.91"},
	} {
		radios, err := read(t, "Freq (GHz),Peak antenna gain (dBi),"+columns[0]+"\n2.412,2,"+columns[1])
		if err != nil || math.Abs(radios[0].TuneUpMW-8.913) > 0.001 || radios[0].FreqMHz != 2412 || radios[0].GainDBi != 2 || radios[0].DistanceMM != 5 {
			t.Errorf("%s: %+v, %v", columns[0], radios, err)
		}
	}
}

func TestADoubtfulRadioIsRefused(t *testing.T) {
	for content, want := range map[string]string{
		"freq (MHz),EIRP (dBm)\n900,9":                             ":2: the row has no power",
		"freq (MHz),power (dBm),tune-up (dBm)\n900,10,9.5":         ":2: the power of 10 dBm is above the tune-up limit",
		"freq (MHz),target (dBm),tune-up limit (dBm)\n900,9±1,9.5": ":2: the tune-up power with its tolerance is 10 dBm",
		"freq (MHz),power (dBm),gain (numeric)\n900,9,2":           ":1: column 3 (gain (numeric)): the unit is not known",
		"freq (MHz),power (dBm),distance (mm)\n900,9,-5":           ":2: the distance in mm is -5",
	} {
		if _, err := read(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func radio(name string, mhz, mW, mm float64) Radio {
	return Radio{Name: name, FreqMHz: mhz, TuneUpMW: mW, DutyCycle: 1, DistanceMM: mm}
}

var cfr = exposure.Condition{Rules: exposure.FCC2021}

func TestTogetherAddsEachRadiosWorstChannel(t *testing.T) {
	for _, v := range []struct {
		radios []Radio
		want   bool
	}{
		// The shares are 0.4862 at 2440 MHz, a little less at 2402, and 0.4950.
		{[]Radio{radio("a", 2402, 5, 10), radio("a", 2440, 5, 10), radio("b", 5500, 3, 10)}, true},
		{[]Radio{radio("a", 2402, 5, 10), radio("a", 2440, 5.2, 10), radio("b", 5500, 3, 10)}, false},
		{[]Radio{radio("", 2402, 5, 10), radio("", 2440, 5, 10), radio("", 5500, 3, 10)}, false},
		// Only the pooled 1 mW rule is open to these.
		{[]Radio{radio("a", 100, 0.4, 5), radio("a", 110, 0.4, 5), radio("b", 200, 0.5, 5)}, true},
		{[]Radio{radio("a", 100, 0.4, 5), radio("a", 110, 0.6, 5), radio("b", 200, 0.5, 5)}, false},
	} {
		if e := (ExclusionCase{Radios: v.radios, Conditions: []exposure.Condition{cfr}, Together: true}).Judge(); e.Excluded != v.want {
			t.Errorf("%+v: %s", v.radios, e.Together[0].Reason)
		}
	}
}

func TestLeastDistanceAndMostGainMeetTheLimit(t *testing.T) {
	for _, together := range []bool{false, true} {
		judge := func(radios ...Radio) *MPE {
			m, err := MPECase{Radios: radios, Condition: cfr, Together: together, SAR: 0.4}.Judge()
			if err != nil {
				t.Fatal(err)
			}
			return m
		}
		at := func(mm float64) []Radio { return []Radio{radio("a", 450, 5000, mm), radio("b", 2450, 2000, mm)} }
		m := judge(at(200)...)
		if m.Compliant || !judge(at(m.LeastDistanceMM)...).Compliant || judge(at(m.LeastDistanceMM-1)...).Compliant {
			t.Errorf("together %v: the least distance is not %g mm", together, m.LeastDistanceMM)
		}
		for i, r := range m.Results {
			for more, want := range map[float64]bool{0: true, 0.02: false} {
				radios := at(m.LeastDistanceMM)
				if radios[i].GainDBi = *r.AllowedGainDBi + more; judge(radios...).Compliant != want {
					t.Errorf("together %v: the most gain of %s is not %s dBi", together, r.Name, r.AllowedGain())
				}
			}
		}
	}
}

func TestThePageShowsArithmeticAndMarks(t *testing.T) {
	var page strings.Builder
	e := ExclusionCase{
		Radios:     []Radio{radio("<script>", 2412, 8.913, 5)},
		Conditions: []exposure.Condition{{Rules: exposure.FCCKDB447498}, {Rules: exposure.RSS102Issue6}},
	}.Judge()
	if err := e.WriteHTML(&page, Heading{Device: "<img src=x>"}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"9 mW / 5 mm × √2.412 GHz = 2.8 ≤ 3.0", "must be evaluated under ISED RSS-102 Issue 6.", "<b>U2</b> RSS-102 Issue 6 Table 11", "U1, U2"} {
		if !strings.Contains(page.String(), want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	for _, unwanted := range []string{"<script", "<img", "http:", "https:"} {
		if strings.Contains(page.String(), unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
}
