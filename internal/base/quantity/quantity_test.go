package quantity

import (
	"math"
	"testing"
)

func TestReads(t *testing.T) {
	for _, v := range []struct {
		parse func(string) (float64, error)
		want  float64
		texts []string
	}{
		{MHz, 2412, []string{"2412MHz", "2.412GHz", " 2.412 ghz ", "2412000kHz", "２４１２ＭＨｚ", "2.412e3\u00a0MHz"}},
		{MM, 50, []string{"50mm", "5 cm", ".05m"}},
		{MW, 8.912509381, []string{"9.5dBm", "9 ± 0.5 dbm", "9dBm +/- 0.5dB", "9dBm±0.5", "8.912509381mW", "0.008912509381W", "8 ± 0.912509381 mW"}},
		{MW, 0.1, []string{"-10dBm", "−10 dBm", "100µW", "0.01mW ± 10dB", "-11 ± 1 dBm"}},
		{DBi, 2.15, []string{"2.15dBi", "0dBd"}},
		{Duty, 0.5, []string{"0.5", "50 %", "2ms/4ms", "500us / 1ms"}},
		{WKg, 0.8, []string{"0.8W/kg", "0.8 mW/g"}},
	} {
		for _, text := range v.texts {
			if got, err := v.parse(text); err != nil || math.Abs(got-v.want) > 1e-9 {
				t.Errorf("%q: %v, %v", text, got, err)
			}
		}
	}
}

func TestRefuses(t *testing.T) {
	for _, v := range []struct {
		parse func(string) (float64, error)
		texts []string
	}{
		{MHz, []string{"", "2412", "2,412GHz", "0MHz", "-1MHz", "NaNMHz", "1e999MHz", "5mm"}},
		{MM, []string{"-1mm", "5", "5 mm 3"}},
		{MW, []string{"9.5", "-1mW", "9 ± 0.5", "9 ± 0.5 dB", "9dBm ± 1mW", "9 ± -1 dBm", "9999dBm", "9dB", "5- dBm", "0mW"}},
		{Duty, []string{"50", "0", "101%", "4ms/2ms", "2/4"}},
	} {
		for _, text := range v.texts {
			if got, err := v.parse(text); err == nil {
				t.Errorf("%q was read as %v", text, got)
			}
		}
	}
}

func TestFormat(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 8.912509: "8.913", 0.0000123456: "0.00001235", 9999.6: "10000", 383000: "383000", -1.5: "-1.5"} {
		if got := Format(x); got != want {
			t.Errorf("%v: got %s, want %s", x, got, want)
		}
	}
}
