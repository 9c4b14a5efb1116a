package main

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"testing"

	"sard/postproc"
)

func allResultsIn(t *testing.T, dir string) (results postproc.Results) {
	t.Helper()
	if err := json.Unmarshal([]byte(contentOf(t, filepath.Join(dir, "results.json"))), &results); err != nil {
		t.Fatal(err)
	}
	return results
}

const statesCampaign = `
device:
  name: Example phone with power states
  category: handset
  size_mm: [130, 66, 8]
  antennas:
    - {name: bottom, position_mm: [58, 0, 0]}
    - {name: top, position_mm: [-58, 0, 0]}
    - {name: wifi, position_mm: [-50, 25, 0]}
rules: fcc-kdb447498
power_states:
  - {name: ear, exposures: [head]}
  - {name: free, exposures: [body]}
  - {name: grip, exposures: [body], sensor_mm: {back: 15}}
radios:
  - name: WCDMA 2
    technology: wcdma
    band: "2"
    group: cellular
    powers:
      - {antenna: bottom, tune_up_dbm: 24}
      - {antenna: bottom, state: grip, tune_up_dbm: 20}
      - {antenna: top, tune_up_dbm: 21}
      - {antenna: top, state: ear, tune_up_dbm: 18}
  - {name: Wi-Fi, technology: wifi, band: "2.4", antenna: wifi, tune_up_dbm: 17}
simultaneous:
  - {radios: [cellular, Wi-Fi]}
`

const statesScene = `
ideal: true
sources:
  - {field: hotspot, sar_1g: 0.1}
  - {radio: WCDMA 2, antenna: bottom, state: grip, position: back, field: hotspot, sar_1g: 0.5}
  - {radio: WCDMA 2, antenna: bottom, state: free, position: back, field: hotspot, sar_1g: 1.9}
  - {radio: WCDMA 2, antenna: bottom, state: free, position: back at 14 mm, field: hotspot, sar_1g: 0.3}
  - {radio: WCDMA 2, antenna: top, position: back, field: hotspot, sar_1g: 0.35}
  - {radio: Wi-Fi, position: back, field: hotspot, sar_1g: 0.4}
`

// The simulated sample is 0.5 dB under each tune-up limit, so reported SAR is 1.122 times the sum of a test's sources.
func TestSourcesFollowTheAntennaAndThePowerState(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	mustSard(t, 0, "run", writeFile(t, dir, "campaign.yaml", statesCampaign), "--bench", "sim",
		"--scene", writeFile(t, dir, "scene.yaml", statesScene), "--out", dir)
	results := allResultsIn(t, dir)
	highest := map[[4]string]float64{}
	for _, test := range results.Tests {
		key := [4]string{test.Radio, test.Antenna, test.State, test.Position}
		highest[key] = max(highest[key], test.Reported1g)
	}
	for key, want := range map[[4]string]float64{
		{"WCDMA 2", "bottom", "grip", "back"}:          0.673,
		{"WCDMA 2", "bottom", "free", "back at 14 mm"}: 0.449,
		{"Wi-Fi", "wifi", "", "back"}:                  0.561,
	} {
		mustBeNear(t, key[0]+" at "+key[3], highest[key], want, 1)
	}
	if _, tested := highest[[4]string{"WCDMA 2", "bottom", "free", "back"}]; tested {
		t.Error("full power was tested where the sensor lowers it")
	}
	var sums []float64
	for _, sum := range results.Assessment.Simultaneous {
		sums = append(sums, sum.SAR)
	}
	mustBeNear(t, "the highest sum", slices.Max(sums), 1.234, 1)
}
