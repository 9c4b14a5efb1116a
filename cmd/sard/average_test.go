package main

import (
	"encoding/json"
	"path/filepath"
	"testing"
)

func zoomFile(name string) string {
	return filepath.Join("..", "..", "testdata", "fields", "zoom", name+".csv")
}

func TestAveragePrintsTheFixedKeys(t *testing.T) {
	stdout, _, status := sard(t, "average", zoomFile("dipole-2450"), "--json")
	var got struct {
		SAR1g    float64  `json:"sar_1g"`
		SAR10g   float64  `json:"sar_10g"`
		Warnings []string `json:"warnings"`
	}
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != 0 || got.Warnings == nil || len(got.Warnings) > 0 {
		t.Fatalf("exit status %d, %v:\n%s", status, err, stdout)
	}
	mustBeNear(t, "1 g", got.SAR1g, 54.4927, 1)
	mustBeNear(t, "10 g", got.SAR10g, 25.1679, 1)
}

func TestAverageGivesTheAbsorbedPowerDensity(t *testing.T) {
	got := jsonOf[struct {
		SAR8g float64 `json:"sar_8g"`
		APD   float64 `json:"apd_4cm2"`
	}](t, 0, "average", filepath.Join("..", "..", "testdata", "fields", "high", "zoom", "dipole-6500.csv"))
	// The solver's own mean over the cube is 62.605 W/kg.
	mustBeNear(t, "8 g", got.SAR8g, 62.605, 0.5)
	mustBeNear(t, "the density", got.APD, 1252.1, 0.5)
}

func TestAverageSaysWhatIsWrongWithAScan(t *testing.T) {
	mustSay(t, mustSard(t, 0, "average", zoomFile("handset-835")), "1 g: 5.5", "the 10 g cube", "touches the edge")
	flat := writeFile(t, t.TempDir(), "area.csv", "x_mm,y_mm,z_mm,sar_w_kg\n0,0,4,1\n0,8,4,1\n")
	mustSay(t, mustSard(t, exitBadInput, "average", flat), "area.csv", "three or more depths")
}
