package main

import "testing"

func TestNFCIsMeasuredInItsOwnLiquid(t *testing.T) {
	t.Parallel()
	benchFile := edited(t, "../../configs/benches/sim.yaml")
	scene := writeFile(t, t.TempDir(), "scene.yaml", "ideal: true\nsources: [{field: sharp, watts: 0.1}]")
	mustSay(t, mustSard(t, 0, "check", "--bench", benchFile, "--scene", scene, "--freq", "13.56MHz", "--out", t.TempDir()), "against 0.55")

	dir := t.TempDir()
	campaign := writeFile(t, t.TempDir(), "campaign.yaml", `
device: {name: d, category: other, size_mm: [40, 30, 8]}
rules: fcc-kdb447498
positions: [{name: back, exposure: limb, phantom: flat, separation_mm: 0}]
radios: [{name: NFC, technology: nfc}]`)
	mustSay(t, mustSard(t, 0, "run", campaign, "--bench", benchFile, "--scene", scene, "--out", dir), "NFC is judged on limb SAR")
	// The field's own 10 g SAR is 1.3851 W/kg for 1 W.
	mustBeNear(t, "10 g", resultsIn(t, dir).Tests[0].Reported10g, 0.13851, 1)
	mustSay(t, contentOf(t, dir+"/report.html"), "simulated liquid for NFC")
	mustSard(t, 0, "verify", dir)
}
