package main

import "testing"

func TestASceneMayGiveAnAccessoryItsOwnField(t *testing.T) {
	t.Parallel()
	campaign := writeFile(t, t.TempDir(), "campaign.yaml", `
device: {name: d, category: handset, size_mm: [60, 40, 8], headset: true}
rules: fcc-kdb447498
positions: [{name: back, exposure: body, phantom: flat, separation_mm: 5}]
radios: [{name: r, band_mhz: [900, 900], tune_up_dbm: 23, channels: [{freq_mhz: 900, conducted_dbm: 23}]}]`)
	scene := writeFile(t, t.TempDir(), "scene.yaml", `
ideal: true
sources:
  - {position: back, field: hotspot, sar_1g: 1.3}
  - {position: back with headset, field: hotspot, sar_1g: 1.8}`)
	said := mustSard(t, exitOverLimit, "run", campaign, "--bench", "sim", "--scene", scene, "--out", t.TempDir())
	mustSay(t, said, "back with headset, channel 1: the reported 1 g SAR of 1.")
}
