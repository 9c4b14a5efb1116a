package main

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestMPE(t *testing.T) {
	type answer struct {
		Ratio   float64
		LeastMM float64 `json:"least_distance_mm"`
	}
	// Health Canada's worked example.
	canada := jsonOf[answer](t, exitOverLimit, strings.Fields("mpe --rules rss102-6 --freq 1.2GHz --power 50W --distance 1m")...)
	mustBeNear(t, "the least distance", canada.LeastMM, 1090, 0.5)

	// Each is 0.3979 of the limit at 20 cm.
	radios := writeFile(t, t.TempDir(), "r.csv", "radio,freq (MHz),power (W)\na,1900,2\nb,2450,2\n")
	mustBeNear(t, "the highest ratio", jsonOf[answer](t, 0, "mpe", radios).Ratio, 0.3979, 0.02)
	mustBeNear(t, "the sum", jsonOf[answer](t, 0, "mpe", "--together", radios).Ratio, 0.7958, 0.02)
	exhibit := filepath.Join(t.TempDir(), "mpe.html")
	const sum = "SAR 0.4 / 1.6 W/kg"
	mustSay(t, mustSard(t, exitOverLimit, "mpe", "--together", "--sar", "0.4W/kg", "--exhibit", exhibit, radios), "Over the limit", sum, "20.7 cm")
	mustSay(t, contentOf(t, exhibit), sum, "EIRP 2000 mW / (4π × (20 cm)²) = 0.3979 ≤ 1 mW/cm²")

	for _, flags := range []string{"--distance 19cm", "--rules tec-13016"} {
		mustSay(t, mustSard(t, exitBadInput, strings.Fields("mpe --freq 900MHz --power 1W "+flags)...), "does not apply")
	}
}
