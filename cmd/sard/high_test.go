package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"testing"
)

func TestASystemCheckAbove6GHzNeedsAProbeThatGetsNearEnough(t *testing.T) {
	t.Parallel()
	check := func(want exitStatus, freq, figures string) string {
		scene := writeFile(t, t.TempDir(), "scene.yaml", "bench: {"+figures+"}")
		return mustSard(t, want, "check", "--bench", edited(t, "../../configs/benches/sim.yaml"), "--scene", scene, "--freq", freq, "--out", t.TempDir())
	}
	mustSay(t, check(0, "6105MHz", ""), "at 6500 MHz", "against 295")
	mustSay(t, check(exitIncomplete, "9GHz", ""), "no closer than 1.4 mm", "within 1.18 mm")
	mustSay(t, check(0, "9GHz", "sensor_offset_mm: 0.5"), "against 243")
}

func TestATestAbove6GHzHasItsAbsorbedPowerDensity(t *testing.T) {
	t.Parallel()
	run := func(want exitStatus, rules string) (dir, said string) {
		dir = t.TempDir()
		campaign := writeFile(t, t.TempDir(), "campaign.yaml", fmt.Sprintf(`
device: {name: d, category: other, size_mm: [40, 30, 8]}
rules: %s
positions: [{name: back, exposure: body, phantom: flat, separation_mm: 5}]
radios: [{name: r, band_mhz: [6500, 6500], tune_up_dbm: 23, channels: [{freq_mhz: 6500, conducted_dbm: 22}]}]`, rules))
		scene := writeFile(t, t.TempDir(), "scene.yaml", "ideal: true\nsources: [{field: flat-topped, watts: 0.2}]")
		return dir, mustSard(t, want, "run", campaign, "--bench", "sim", "--scene", scene, "--out", dir)
	}
	dir, said := run(0, "rss102-6")
	mustSay(t, said, "absorbed power density over 4 cm², 7.2")
	var results struct {
		Tests []struct {
			SAR8g    float64 `json:"sar_8g"`
			APD      float64 `json:"apd_4cm2"`
			Reported float64 `json:"reported_apd_4cm2"`
		}
	}
	if err := json.Unmarshal([]byte(contentOf(t, filepath.Join(dir, "results.json"))), &results); err != nil || len(results.Tests) != 1 {
		t.Fatalf("%+v, %v", results, err)
	}
	// The field's means over 20 mm in depth, in x and in y are 1.5796, 0.9273 and 0.9775.
	const want8g = 0.2 * 1.5796 * 0.9273 * 0.9775
	mustBeNear(t, "8 g", results.Tests[0].SAR8g, want8g, 1)
	mustBeNear(t, "the density", results.Tests[0].APD, 20*want8g, 1)
	mustBeNear(t, "the reported density", results.Tests[0].Reported, 20*want8g*1.2589, 1)
	mustSay(t, contentOf(t, filepath.Join(dir, "report.html")), "Absorbed power density")
	mustSard(t, 0, "verify", dir)

	_, said = run(exitIncomplete, "tec-13016")
	mustSay(t, said, "does not apply above 6 GHz")
}
