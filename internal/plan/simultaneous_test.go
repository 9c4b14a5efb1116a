package plan

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"sard/exposure"
	"sard/record"
)

const both = "simultaneous: [{radios: [r, s]}]"

func apart(mm float64) func(Task, *record.Measurement) {
	return func(task Task, m *record.Measurement) {
		if task.Test.Radio == "s" {
			m.PeakMM[0] = mm
		}
	}
}

func TestFromSumsToVolumeScans(t *testing.T) {
	text := document(fcc, "a b", plainRadio("r", 24, ""), plainRadio("s", 24, ""), both)
	b := bench{sar: byName(map[string]float64{"r": 1.2, "s": 0.4})}.run(t, text).want(t, pass)
	if len(b.Simultaneous) != 1 || b.Simultaneous[0].Position != "" {
		t.Errorf("one sum should cover the condition: %+v", b.Simultaneous)
	}
	if b = (bench{sar: byName(map[string]float64{"r/a": 1.2, "s/b": 1.2})}).run(t, text).want(t, pass); len(b.Simultaneous) != 2 || len(b.volumes) != 0 {
		t.Errorf("the sums of each position should do: %+v", b.Simultaneous)
	}
	high := byName(map[string]float64{"r/a": 1.2, "s/a": 0.6})
	if b = (bench{sar: high, alter: apart(55)}).run(t, text).want(t, pass); len(b.volumes) != 0 || b.Simultaneous[0].Pairs[0].Ratio != 0.04 {
		t.Errorf("the separation ratio should do: %+v", b.Simultaneous)
	}
	b = bench{sar: high, alter: apart(53), volumeSAR: 1.6}.run(t, text).want(t, pass)
	if len(b.volumes) != 1 || len(b.volumes[0].Parts) != 2 || b.volumes[0].Parts[1].PeakMM[0] != 53 {
		t.Fatalf("%+v", b.volumes)
	}
	before := planOf(t, text, Options{})
	for _, add := range b.added[:len(b.added)-1] {
		add(before)
	}
	(&bench{Assessment: before.Assess()}).want(t, incomplete, "need a volume scan")
	bench{sar: high, volumeSAR: 1.61}.run(t, text).want(t, fail, "by the volume scan")
	bench{sar: high, volumeSAR: math.NaN()}.run(t, text).want(t, incomplete, "volume scan is invalid")
	bench{sar: high, volumeSAR: 0.6}.run(t, text).want(t, incomplete, "a transmitter was off")
	// Along a curved surface, 55 mm is less than that in a straight line.
	head := strings.ReplaceAll(text, "exposure: body", "exposure: head, phantom: left-head")
	bench{sar: high, alter: apart(55), volumeSAR: 1.7}.run(t, head).want(t, fail)
}

func TestAnExcludedRadioIsMeasuredWhenItsEstimateWillNotDo(t *testing.T) {
	text := document(fcc, "a", plainRadio("r", 24, ""), plainRadio("s", 10, ""), both)
	b := bench{sar: byName(map[string]float64{"r": 1.2})}.run(t, text).want(t, pass)
	if term := b.Simultaneous[0].Terms[1]; term.Basis != BasisPower || math.Abs(term.SAR-0.3681) > 1e-4 || b.meter != 3 {
		t.Errorf("%+v, %d powers", term, b.meter)
	}
	b = bench{sar: byName(map[string]float64{"r": 1.3})}.run(t, text).want(t, pass)
	if term := b.Simultaneous[0].Terms[1]; term.Basis != BasisMeasured || term.SAR != 0.1 || b.meter != 6 {
		t.Errorf("%+v, %d powers", term, b.meter)
	}
	placed := strings.NewReplacer("8]}", "8], antennas: [{name: x, position_mm: [58, 0, 0]}]}", "name: s,", "name: s, antenna: x,").Replace(text)
	b = bench{sar: byName(map[string]float64{"r": 1.3})}.run(t, placed).want(t, pass)
	if pairs := b.Simultaneous[0].Pairs; len(pairs) != 1 || pairs[0].DistanceMM != 58 || b.meter != 3 {
		t.Errorf("%+v, %d powers", pairs, b.meter)
	}
}

func TestOverlapInquiriesAndMixedSums(t *testing.T) {
	with := func(s string, dBm float64, keys string) string {
		text := document(fcc, "a", plainRadio("r", 24, ""), plainRadio("s", dBm, s), "simultaneous: [{radios: [r, s], "+keys+"}]")
		return strings.Replace(text, "handset, size_mm: [120", "tablet, size_mm: [320", 1)
	}
	bench{sar: level(1)}.run(t, with("", 24, "overlap_s: 30")).want(t, pass)
	bench{sar: level(1), volumeSAR: 2}.run(t, with("", 24, "overlap_s: 31")).want(t, fail)
	bench{sar: level(0.1)}.run(t, with("", 24, "coherent: true")).want(t, incomplete, "KDB inquiry")
	bench{sar: level(0.1)}.run(t, with("", 23, "mimo: true")).want(t, pass)
	bench{sar: level(0.1)}.run(t, with("", 22.9, "mimo: true")).want(t, incomplete, "MIMO")
	bench{sar: level(0.1)}.run(t, with("", 24, "exposures: [head]")).want(t, incomplete, "for which the device has no position")
	// 34 dBm at 20 cm is 0.4997 of the limit.
	bench{sar: level(0.8)}.run(t, with("mpe_distance_mm: 200,", 34, "")).want(t, pass)
	bench{sar: level(0.81)}.run(t, with("mpe_distance_mm: 200,", 34, "")).want(t, incomplete, "7.2")
	// So a volume scan may find 0.8 W/kg at the most.
	three := strings.Replace(with("mpe_distance_mm: 200,", 34, ""), "simultaneous: [{radios: [r, s]", plainRadio("u", 24, "")+"\nsimultaneous: [{radios: [r, s, u]", 1)
	bench{sar: level(0.6), volumeSAR: 0.8}.run(t, three).want(t, pass)
	bench{sar: level(0.6), volumeSAR: 0.81}.run(t, three).want(t, incomplete, "case by case")
}

func TestCouplingTest(t *testing.T) {
	text := strings.Replace(document(fcc, "a", plainRadio("r", 24, "")), "handset", "module", 1)
	steady := func(sars ...float64) func(float64, int) []float64 {
		return func(mm float64, _ int) []float64 {
			sar := sars[min(int(mm/5), len(sars)-1)]
			return []float64{sar, sar, sar}
		}
	}
	for _, v := range []struct {
		b           bench
		class       exposure.HostClass
		scanned     string
		separations []float64
	}{
		{bench{sar: level(0.41)}, exposure.MultiplePlatforms, "a 2", nil},
		{bench{sar: level(0.4), point: steady(1, 0.8, 0.4)}, exposure.AnyHost, "a 2", []float64{0, 5, 10}},
		{bench{sar: byName(map[string]float64{"a at 10 mm": 0.45}), point: steady(1, 1, 1.3, 0.4)}, exposure.AnyHost, "a 2, a at 10 mm 2", []float64{0, 5, 10, 15}},
		{bench{sar: byName(map[string]float64{"a at 0 mm": 0.46}), point: steady(1, 0.4)}, exposure.MultiplePlatforms, "a 2, a at 0 mm 2", []float64{0, 5}},
		{bench{sar: level(0.3), point: func(mm float64, visit int) []float64 {
			if mm == 5 && visit == 0 {
				return []float64{0.7, 0.81, 0.7}
			}
			return steady(1, 0.8, 0.4)(mm, visit)
		}}, exposure.AnyHost, "a 2", []float64{0, 5, 5, 5, 10}},
	} {
		if b := v.b.run(t, text).want(t, pass).scanned(t, v.scanned); b.Module.Class != v.class || !reflect.DeepEqual(b.separations, v.separations) {
			t.Errorf("%+v at %v", b.Module, b.separations)
		}
	}
	bench{sar: level(0.3), point: steady(1)}.run(t, text).want(t, incomplete, "had not halved")
	bench{sar: level(0.3), point: steady(0)}.run(t, text).want(t, incomplete, "no valid readings")
	bench{sar: level(0.3), point: func(float64, int) []float64 { return nil }}.run(t, text).want(t, incomplete, "no valid readings")
}

func TestLesserPeaksCountInTheSeparationRatio(t *testing.T) {
	text := document(fcc, "a", plainRadio("r", 24, ""), plainRadio("s", 24, ""), both)
	for lesser, volumes := range map[float64]int{0.9: 0, 0.91: 1} {
		b := bench{sar: byName(map[string]float64{"r": 1.1, "s": 0.7}), volumeSAR: 1.5, alter: func(task Task, m *record.Measurement) {
			if apart(80)(task, m); task.Test.Radio == "r" {
				m.Zooms = []record.Zoom{{SAR1g: 1.1}, {SAR1g: lesser, PeakMM: record.Point{75, 0, 0}}}
			}
		}}.run(t, text).want(t, pass)
		if len(b.volumes) != volumes || volumes > 0 && b.volumes[0].Parts[0].OtherPeaksMM[0][0] != 75 {
			t.Errorf("a lesser peak of %v: %+v", lesser, b.volumes)
		}
	}
}

func TestVolumeScansGoRoundThePositionsOnce(t *testing.T) {
	text := document(fcc, "a b", plainRadio("r", 24, ""), plainRadio("s", 24, ""), plainRadio("u", 24, ""), "simultaneous: [{radios: [r, s]}, {radios: [r, u]}]")
	var order string
	for _, v := range (bench{sar: level(0.7), shortfallDB: 1, volumeSAR: 1.5}).run(t, text).want(t, pass).volumes {
		order += v.Placement.Position
	}
	if order != "bbaa" {
		t.Errorf("scanned in %s", order)
	}
}

func TestASumOfEstimatesThatNeedsATestCountsAsWorkLeft(t *testing.T) {
	var radios []string
	for _, name := range strings.Fields("r s u v w") {
		radios = append(radios, plainRadio(name, 10, ""))
	}
	p := planOf(t, document(fcc, "a", append(radios, "simultaneous: [{radios: [r, s, u, v, w]}]")...), Options{})
	if least, _ := p.Outlook(oneSecond); least.Tests != 1 || len(p.Assess().Obstacles) > 0 {
		t.Errorf("%+v, %q", least, p.Assess().Obstacles)
	}
}

// The middle channel's 0.49 W/kg at 22 dBm stands for 0.777 at the others' 24 dBm.
func TestASumCountsAReducedChannelAtItsOwnTuneUpLimit(t *testing.T) {
	text := document(fcc, "a", `  - {name: r, band_mhz: [1850, 1910], channels: [{freq_mhz: 1852, tune_up_dbm: 24, conducted_dbm: 22.3},
      {freq_mhz: 1880, tune_up_dbm: 22, conducted_dbm: 22}, {freq_mhz: 1908, tune_up_dbm: 24, conducted_dbm: 22.3}]}`,
		"  - {name: s, band_mhz: [900, 900], tune_up_dbm: 24}", both)
	b := bench{sar: byName(map[string]float64{"r": 0.49, "s": 0.8})}.run(t, text).want(t, pass)
	if term := b.Simultaneous[0].Terms[0]; math.Abs(term.SAR-0.7766) > 1e-4 || term.Basis != BasisBound {
		t.Errorf("%+v", term)
	}
	bench{sar: byName(map[string]float64{"r": 0.49, "s": 1.05}), volumeSAR: 1.77}.run(t, text).want(t, fail)
}

func TestASumCountsAReducedModeAtItsOwnTuneUpLimit(t *testing.T) {
	const lte = `  - {name: r, technology: lte, band_mhz: [777, 787], bandwidth_mhz: 10, tune_up_dbm: 23, modes: [
      {name: one, modulation: qpsk, allocation: 1rb}, {name: half, modulation: qpsk, allocation: half},
      {name: qam, modulation: qam, allocation: 1rb, tune_up_dbm: 24, channels: [{channel: 23230, conducted_dbm: 23}]}]}`
	b := bench{sar: level(0.5)}.run(t, document(fcc, "a", lte, plainRadio("s", 24, ""), both)).want(t, pass)
	if term := b.Simultaneous[0].Terms[0]; math.Abs(term.SAR-0.6295) > 1e-4 {
		t.Errorf("1 dB above 0.5 W/kg is 0.6295: %+v", term)
	}
}

func TestRadiosThatLieTogetherCountAsOneSource(t *testing.T) {
	text := document(fcc, "a", plainRadio("r", 24, ""), plainRadio("s", 24, ""), plainRadio("u", 24, ""), "simultaneous: [{radios: [r, s, u]}]")
	for name, v := range map[string]struct {
		sars, xMM [3]float64
		scanned   int
	}{
		"a filed phone: 2.63 W/kg over 151 mm is 0.03":        {[3]float64{1.178, 1.069, 0.382}, [3]float64{0, 151, 175}, 0},
		"each pair meets it, but 2.4 W/kg over 56 mm is 0.07": {[3]float64{1, 0.7, 0.7}, [3]float64{0, 56, 58}, 3},
		"two weak ones that meet it between them":             {[3]float64{1.2, 0.3, 0.3}, [3]float64{0, 50, 62}, 3},
		"a pair over the limit, far from the third":           {[3]float64{0.5, 0.9, 0.9}, [3]float64{0, 150, 152}, 2},
		"a pair that fails the ratio, beyond 25 mm":           {[3]float64{0.6, 0.7, 0.7}, [3]float64{0, 45, 75}, 3},
	} {
		index := func(test record.Test) int { return strings.Index("rsu", test.Radio) }
		b := bench{sar: func(test record.Test) float64 { return v.sars[index(test)] }, volumeSAR: 1.5,
			alter: func(task Task, m *record.Measurement) { m.PeakMM[0] = v.xMM[index(task.Test)] }}.run(t, text).want(t, pass)
		scanned := 0
		for _, volume := range b.volumes {
			scanned += len(volume.Parts)
		}
		if scanned != v.scanned {
			t.Errorf("%s: %d radios had a volume scan, want %d", name, scanned, v.scanned)
		}
	}
}

func TestALobeWithNoZoomScanCountsInTheSeparationRatio(t *testing.T) {
	text := document(fcc, "a", plainRadio("r", 24, ""), plainRadio("s", 24, ""), both)
	bench{sar: level(1.2), volumeSAR: 1.8, alter: func(task Task, m *record.Measurement) {
		apart(100)(task, m)
		if task.Test.Radio == "r" {
			m.Lobes = []record.Lobe{{AtMM: [2]float64{98, 0}, Share: 0.5}}
		}
	}}.run(t, text).want(t, fail)
}

func TestALimbThatItsHotspotTestSparedCountsInSumsWithThat(t *testing.T) {
	text := derived(fcc, "category: handset, size_mm: [160, 76, 8], hotspot: true",
		"  - {name: r, band_mhz: [900, 900], tune_up_dbm: 24}", "  - {name: s, band_mhz: [1900, 1900], tune_up_dbm: 24}", both)
	// Each radio alone is spared its limb test, at 0.7 W/kg. Together they are over the 1.2 that spares it.
	bench{sar: byName(map[string]float64{"hotspot front": 0.7, "limb front": 4.5}), volumeSAR: 9}.run(t, text).want(t, fail, "limb front")
	if b := (bench{sar: level(0.45)}).run(t, text).want(t, pass); slices.ContainsFunc(b.scans, func(s Task) bool { return s.Placement.SeparationMM == 0 && s.Placement.Phantom == flat }) {
		t.Errorf("a limb was scanned, though the hotspot sum is only 0.9 W/kg")
	}
}

func TestNoModeIsReducedThatWouldBeOverTheLimit(t *testing.T) {
	const lte = `  - {name: r, technology: lte, band_mhz: [777, 787], bandwidth_mhz: 10, tune_up_dbm: 23, modes: [
      {name: one, modulation: qpsk, allocation: 1rb}, {name: half, modulation: qpsk, allocation: half}, {name: full, modulation: qpsk, allocation: full},
      {name: qam, modulation: qam, allocation: 1rb, tune_up_dbm: 24, channels: [{channel: 23230, conducted_dbm: 23}]}]}`
	bench{sar: level(1.4)}.run(t, document(fcc, "a", lte)).want(t, fail, "qam")
}
