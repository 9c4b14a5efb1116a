package certificate

import (
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"sard/internal/base/yamlfile"
	"sard/internal/input/lab"
)

// The samples follow the makers' layouts. Their figures are made up.
func sample(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/" + name + ".txt")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// filledIn does what a person is asked to, and reads the result as a bench would.
func filledIn(c *Certificate) (p lab.Probe, err error) {
	text := c.YAML()
	for key, value := range map[string]string{
		"serial": "typed", "calibrated": "2026-01-01", "expires": "9999-01-01", "tip_diameter_mm": "5", "sensor_offset_mm": "2",
	} {
		text = regexp.MustCompile(key+`: # FILL.*`).ReplaceAllString(text, key+": "+value)
	}
	err = yamlfile.ReadContent("probe.yaml", []byte(text), &p)
	return p, err
}

func TestBothLayouts(t *testing.T) {
	for name, want := range map[string]string{
		"speag": `{format: 1, serial: "7001", model: EX3DV4, calibrated: 2026-03-12, expires: 9999-01-01, tip_diameter_mm: 2.5,
 sensor_offset_mm: 1, norm: [0.55, 0.41, 0.32], dcp_mv: [103.1, 101.4, 100.3], conv_f: [
 {freq_mhz: 750, factors: [8.18, 8.84, 8.36], boundary: {alpha: 0.49, depth_mm: 0.8}},
 {freq_mhz: 835, factors: [8.01, 8.65, 8.19], boundary: {alpha: 0.41, depth_mm: 0.93}},
 {freq_mhz: 1900, factors: [6.64, 7.17, 6.79], boundary: {alpha: 0.33, depth_mm: 0.85}},
 {freq_mhz: 5250, factors: [4.79, 5.18, 4.9], boundary: {alpha: 0.4, depth_mm: 1.8}}]}`,
		"mvg": `{format: 1, serial: 12/26 EPGO901, calibrated: 2026-01-01, expires: 9999-01-01, tip_diameter_mm: 5, sensor_offset_mm: 2,
 norm: [0.66, 0.68, 0.58], dcp_mv: [98, 94, 95],
 conv_f: [{freq_mhz: 900, factors: [1.89, 1.89, 1.89]}, {freq_mhz: 1800, factors: [2.02, 2.02, 2.02]}]}`,
	} {
		c, err := Parse(name, sample(t, name))
		if err != nil {
			t.Fatal(err)
		}
		var wanted lab.Probe
		if err := yamlfile.ReadContent(name, []byte(want), &wanted); err != nil {
			t.Fatal(err)
		}
		if got, err := filledIn(c); err != nil || !reflect.DeepEqual(got, wanted) || c.BodyRows != 1 || strings.Contains(c.YAML(), "CHECK") {
			t.Errorf("%v\n%s", err, c.YAML())
		}
	}
}

func TestGarbledTextIsRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"8.65", "8.6S", "c:19: a figure"},
		{"835 41.5", "B35 41.5", "c:19: a figure"},
		{"0.90 8.01 8.65 8.19 0.41", "O.9O 8.O1 8.6S B.19 O.41", "c:19: a figure"},
		{" 8.65", "", "c:19: a figure"},
		{" 8.65 8.19", "", "c:19: a figure"},
		{"0.41 0.32", "O.41 0.32", "c:7: a figure"},
		{"1900 40.0", "190 40.0", "no head liquid at 190 MHz"},
		{"in Body Tissue", "in", "paste its table's heading"},
		{"750 41.9", "835 41.9", "has 835 MHz too"},
		{"103.1", "1031", "dcp_mv"},
		{"DCP (mV)B 103.1 101.4 100.3", "", "no row of DCP"},
		{"Tip Diameter", "EX3DV4 - SN:7002", "one certificate"},
	} {
		if _, err := Parse("c", strings.Replace(sample(t, "speag"), c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s as %s: %v", c[0], c[1], err)
		}
	}
}

func TestWhatSurroundsTheRowsChangesNothing(t *testing.T) {
	want, _ := Parse("c", sample(t, "speag"))
	for _, c := range [][2]string{
		{"(mV)B", "(mV) B"},
		{"Tip Diameter", "x 10.4 74.31 32.81 3.98 0.00 4.90 0.45 0.00 1.00\nTip Diameter"},
		{"1900 40.0", "F Below 3 GHz the validity of the parameters may be relaxed, but not for a body tissue simulating liquid\n1900 40.0"},
	} {
		got, err := Parse("c", strings.Replace(sample(t, "speag"), c[0], c[1], 1))
		if err != nil || len(got.Rows) != len(want.Rows) || got.DCPMV.Values != want.DCPMV.Values {
			t.Errorf("%s: %+v, %v", c[1], got, err)
		}
	}
	got, err := Parse("c", "Norm\n0.66 0.68 0.58\nDCP\n98 94 95\nHL750 750 1.49\nBL750 750 1.6")
	if err != nil || len(got.Rows) != 1 || got.Rows[0].Factors.Values[2] != 1.49 {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestAWrongDigitIsPointedOut(t *testing.T) {
	c, err := Parse("c", strings.Replace(sample(t, "speag"), "7.17", "1.17", 1))
	if err != nil || c.Rows[2].Doubt == "" {
		t.Errorf("%+v, %v", c, err)
	}
}

func FuzzCertificate(f *testing.F) {
	f.Add(sample(f, "speag"))
	f.Add(sample(f, "mvg"))
	f.Fuzz(func(t *testing.T, text string) {
		c, err := Parse("c", text)
		if err != nil {
			return
		}
		if p, err := filledIn(c); err != nil && c.Calibrated.IsZero() || err == nil && len(p.ConvF) != len(c.Rows) {
			t.Errorf("%v\n%s", err, c.YAML())
		}
	})
}
