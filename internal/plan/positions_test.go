package plan

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func derived(rules, device string, lines ...string) string {
	return "device: {name: d, " + device + "}\nrules: " + rules + "\nradios:\n" + strings.Join(lines, "\n")
}

func TestDerivedPositions(t *testing.T) {
	const accessories = `accessories: [{name: far, separation_mm: 9}, {name: near, separation_mm: 4}, {name: twin, separation_mm: 4},
  {name: clip, separation_mm: 12, metal: spring}, {name: swivel, separation_mm: 20, metal: spring}, {name: stud, separation_mm: 15, metal: stud}]`
	for _, v := range [][3]string{ // each exposure and distance, with its number of positions
		{tec, "category: handset, size_mm: [119.9, 90, 8]", "head 0×4 body 5×2"},
		{tec, "category: handset, size_mm: [120, 90, 8]", "head 0×4 body 5×2 limb 0×6"},
		{fcc, "category: handset, size_mm: [128, 96, 8], body_separation_mm: 15, hotspot: true", "head 0×4 body 15×2 hotspot 10×6"},
		{fcc, "category: handset, size_mm: [129, 96, 8]", "head 0×4 body 5×2 limb 0×6"},
		{fcc, "category: handset, size_mm: [89, 50, 8], hotspot: true, body_separation_mm: 10", "head 0×4 body 10×2 hotspot 5×6"},
		{"rss102-6", "category: handset, size_mm: [100, 50, 8]", "head 0×4 body 5×2 limb 0×6"},
		{tec, "category: tablet, size_mm: [100, 60, 8], body_separation_mm: 25", "body 25×6 limb 0×6"},
		{fcc, "category: tablet, size_mm: [240, 160, 8]", "body 0×5"},
		{tec, "category: dongle, size_mm: [60, 20, 8]", "body 5×5"},
		{tec, "category: body-worn, size_mm: [40, 40, 8]", "body 5×2 limb 0×2"},
		{tec + "\npopulation: occupational", "category: head-worn, size_mm: [40, 40, 8]", "head 0×1 body 0×2"},
		{tec, "category: other, size_mm: [40, 40, 8]", "body 5×6 limb 0×6"},
		{fcc, "category: watch, size_mm: [40, 40, 8]", "face 10×1 limb 0×1"},
		{fcc, "category: ptt-radio, size_mm: [130, 56, 34], " + accessories, "face 25×1 body 4×1 body 12×1 body 15×1"},
	} {
		var runs []string
		positions := planOf(t, derived(v[0], v[1], plainRadio("r", 24, "")), Options{}).Assess().Positions
		for i, n := 0, 1; i < len(positions); i, n = i+1, n+1 {
			if p := positions[i]; i+1 == len(positions) || positions[i+1].Exposure != p.Exposure || positions[i+1].SeparationMM != p.SeparationMM {
				runs, n = append(runs, fmt.Sprintf("%s %g×%d", p.Exposure, p.SeparationMM, n)), 0
			}
		}
		if got := strings.Join(runs, " "); got != v[2] {
			t.Errorf("%s, %s: %s", v[0], v[1], got)
		}
	}
}

func TestHeadPlacement(t *testing.T) {
	p := planOf(t, derived(fcc, "category: handset, size_mm: [120, 60, 8], earpiece_mm: 6", plainRadio("r", 24, "")), Options{}).Assess().Positions[3]
	if p.Position != "right tilt" || p.Phantom != "right-head" || p.Face != "tilt" || p.CentreMM != [2]float64{54, 0} {
		t.Errorf("%+v", p)
	}
}

func TestListedPositionsStandForRequiredOnes(t *testing.T) {
	for _, v := range []struct {
		rules, category string
		mm              float64
		covered         bool
	}{
		{tec, "handset", 5, true}, {tec, "handset", 6, false}, {tec, "tablet", 25, true}, {tec, "tablet", 26, false},
		{fcc, "handset", 15, true}, {fcc, "tablet", 1, false}, {fcc, "body-worn", 6, false}, {tec + "\npopulation: occupational", "tablet", 1, false},
	} {
		a := planOf(t, derived(v.rules, "size_mm: [120, 60, 8], category: "+v.category, plainRadio("r", 24, ""),
			fmt.Sprintf("positions: [{name: back, exposure: body, separation_mm: %g}]", v.mm)), Options{}).Assess()
		if slices.ContainsFunc(a.LeftOut, func(p Position) bool { return p.Position == "back" }) == v.covered || len(a.LeftOut) == 0 {
			t.Errorf("%+v leaves out %+v", v, a.LeftOut)
		}
	}
}

func TestHotspotSidesAndPhabletLimbs(t *testing.T) {
	text := derived(fcc, "category: handset, size_mm: [160, 76, 8], hotspot: true, antennas: [{name: x, position_mm: [55, -12.9, 0]}]",
		"  - {name: r, antenna: x, band_mhz: [900, 900], tune_up_dbm: 24, exposures: [hotspot, limb]}",
		"waivers: [{requirement: exposure, reason: only these are of interest}]")
	bench{sar: byName(map[string]float64{"hotspot back": 0.77}), shortfallDB: 2}.run(t, text).want(t, pass).
		scanned(t, "hotspot back 1, hotspot front 1, hotspot bottom edge 1, limb back 1")
}

func TestHeadset(t *testing.T) {
	text := strings.Replace(document(fcc, "a b", "  - {name: r, band_mhz: [900, 900], tune_up_dbm: 24}"), "8]", "8], headset: true", 1)
	bench{sar: byName(map[string]float64{"b": 0.75}), shortfallDB: 2}.run(t, text).want(t, pass).scanned(t, "a 1, b 1")
	bench{sar: byName(map[string]float64{"b": 0.77}), shortfallDB: 2}.run(t, text).want(t, pass).scanned(t, "a 1, b 1, b with headset 1")
	bench{sar: byName(map[string]float64{"b": 0.77, "b with headset": 1.1}), shortfallDB: 2}.run(t, text).want(t, fail, "with headset")
}

func TestPushToTalkExclusionWithoutAnAccessory(t *testing.T) {
	// 100 mW at 50 % and 450 MHz gives 3.4 at 10 mm, and 1.3 at 25 mm.
	text := derived(fcc, "category: ptt-radio, size_mm: [130, 56, 34]", "  - {name: r, band_mhz: [450, 450], tune_up_dbm: 20, max_duty_cycle: 0.05}",
		"positions: [{name: face, exposure: face, separation_mm: 25}, {name: body, exposure: body, separation_mm: 25}]")
	bench{sar: level(0.1)}.run(t, text).want(t, pass).scanned(t, "body 1")
}
