package validate

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/exposure"
	"sard/record"
)

// The averages of the field of writeFolder, in closed form.
func bellAverage(side float64) float64 {
	across := 14 * math.Sqrt(2*math.Pi) * math.Erf(side/(28*math.Sqrt2)) / side
	return across * across * -math.Expm1(-side/12) * 12 / side
}

// writeFolder holds a Gaussian peak and its zoom scan, with a truth that is off by a factor.
func writeFolder(t *testing.T, truthFactor float64) string {
	t.Helper()
	grid := func(halfMM, stepMM float64) string {
		var text strings.Builder
		text.WriteString("x_mm,y_mm,z_mm,sar_w_kg\n")
		for x := -halfMM; x <= halfMM; x += stepMM {
			for y := -halfMM; y <= halfMM; y += stepMM {
				for z := 0.0; z <= 35; z += 5 {
					fmt.Fprintf(&text, "%g,%g,%g,%g\n", x, y, z, math.Exp(-(x*x+y*y)/(2*14*14)-z/12))
				}
			}
		}
		return text.String()
	}
	return folderOf(t, map[string]string{
		"bell.csv": grid(90, 10), "zoom/bell.csv": grid(15, 5),
		"truth.json": fmt.Sprintf(`{"bell": {"freq_mhz": 1900, "sar_1g": %g, "sar_10g": %g}}`, truthFactor*bellAverage(10), bellAverage(10*math.Cbrt(10))),
	})
}

func folderOf(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "zoom"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func mustRun(t testing.TB, s study) *result {
	t.Helper()
	s.rules, s.strategy, s.seed, s.channels = exposure.FCCKDB447498, record.StrategySmart, 1, 1
	r, err := s.run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAFolderIsHeldAgainstItsTruth(t *testing.T) {
	for factor, passed := range map[float64]bool{1: true, 1.015: false} {
		dir := writeFolder(t, factor)
		fields, err := readFolder(dir)
		if err != nil {
			t.Fatal(err)
		}
		r := mustRun(t, study{fields: fields, levels: []float64{0.4}, ideal: true, keepRecords: true})
		chain := byMass("chain")
		chain.addWorst("bell", r.tests, atMost(idealPercent))
		zooms, err := zoomTable(dir, fields)
		for _, table := range []Table{chain, zooms} {
			if report := newReport(1, []*result{r}, table); err != nil || report.Passed != passed || math.Abs(table.Rows[0].Values[0]-percentOff(1, factor)) > 0.3 {
				t.Errorf("with a truth of %g times: %+v, %v", factor, report, err)
			}
		}
		if math.Abs(percentOff(r.predicted, r.seconds)) > 10 || r.byPurpose[record.PurposeZoom] < r.seconds/3 {
			t.Errorf("%g s foreseen and %g s counted, of them %v", r.predicted, r.seconds, r.byPurpose)
		}
		if times, err := decisionTimes([]*result{r}); err != nil || len(times) < 4 {
			t.Errorf("%d decisions were timed: %v", len(times), err)
		}
	}
}

func TestHeadPositionsMatchTheBruteForce(t *testing.T) {
	r := mustRun(t, study{fields: analytic(1)[4:], levels: []float64{0.3, 0.6}, onHead: true, ideal: true})
	if len(r.tests) != 2 || len(r.faults) > 0 {
		t.Fatalf("%d tests, with the faults %q", len(r.tests), r.faults)
	}
	for _, test := range r.tests {
		if max(math.Abs(test.error1g()), math.Abs(test.error10g())) > 1 {
			t.Errorf("%s: off by %.2f and %.2f %%", test.phantom, test.error1g(), test.error10g())
		}
	}
}

func TestTheBruteForceFindsTheFootOfANormalAndKeepsToTheLiquid(t *testing.T) {
	b := newBowl(rightHead, [2]float64{60, 20}, func(_, _, _ float64) float64 { return 3 })
	at, normal := b.shell(70, -30)
	if x, y, depth := b.foot(r3.Add(at, r3.Scale(25, normal))); math.Abs(x-70)+math.Abs(y+30)+math.Abs(depth-25) > 0.01 {
		t.Errorf("the foot is at %g, %g, %g mm", x, y, depth)
	}
	// A cube with a flat front would reach into the shell, and lose some of a uniform field.
	if mean := b.average(60, 20, 21.5, 20); math.Abs(mean-3) > 1e-9 {
		t.Errorf("a uniform 3 W/kg averages to %g", mean)
	}
}

func TestATestWithNoValueFailsTheReport(t *testing.T) {
	r := mustRun(t, study{fields: analytic(1)[:1], levels: []float64{1e-9}, ideal: true})
	if report := newReport(1, []*result{r}); report.Passed || len(report.Faults) == 0 || !strings.Contains(report.Faults[0], "invalid") {
		t.Errorf("%+v", report)
	}
}

func missed(tables ...Table) (names []string) {
	for _, table := range tables {
		for _, row := range table.Rows {
			if row.Missed {
				names = append(names, row.Name)
			}
		}
	}
	return names
}

// madeUp is the result of a study whose tests all have a true SAR of 1, and are off by these shares.
func madeUp(s study, seconds float64, points int, offs ...float64) *result {
	r := &result{study: s, seconds: seconds}
	for _, off := range offs {
		m := record.Measurement{SAR1g: 1 + off, SAR10g: 1, Estimate1g: 1 + 2*off, Interval1g: &[2]float64{0.97 + off, 1.03 + off}, Interval10g: &[2]float64{0, 2}}
		for _, f := range s.fields {
			r.tests = append(r.tests, test{placedField{field: f}, m, points, 1, 1})
		}
	}
	return r
}

func TestEveryAccuracyTargetCanBeMissed(t *testing.T) {
	for off, want := range map[float64]int{0.009: 0, -0.011: 10, 0.021: 15} {
		var results []*result
		for _, s := range accuracyStudies(nil, 1) {
			results = append(results, madeUp(s, 1, 1, off))
		}
		if got := missed(idealTable(results), noisyTable(results), noisyErrorTable(results), curvedTable(results), estimateTable(results)); len(got) != want {
			t.Errorf("off by %g, these are missed: %q", off, got)
		}
	}
	if got := missed(curvedTable(nil), noisyTable(nil)); len(got) != 4 {
		t.Errorf("with no tests, only these are missed: %q", got)
	}
}

func TestEveryBenchTimeTargetCanBeMissed(t *testing.T) {
	for _, v := range []struct {
		smartS, off float64
		want        []string
	}{
		{55, 0.009, nil},
		{55, 0.039, []string{"smart, ideal bench", "screen"}},
		{56, 0.041, []string{"smart, FCC rules: bench time", "smart, ideal bench", "screen, ideal bench", "screen"}},
	} {
		var results []*result
		for _, a := range append(slices.Clone(timedVariants), smartIdeal, screenIdeal) {
			s := study{fields: analytic(1), strategy: a.strategy, rules: a.rules, ideal: a.ideal}
			if a.strategy == record.StrategyFixed {
				results = append(results, madeUp(s, 100, 100, 0))
			} else {
				results = append(results, madeUp(s, v.smartS, 100, 0, v.off))
			}
		}
		if got := missed(gainTable(results, 1), strategyErrorTable(results), coverageTable(results), secondsTable(results, 1)); !slices.Equal(got, v.want) {
			t.Errorf("%+v: these are missed: %q", v, got)
		}
	}
}

func TestABadFolderIsExplained(t *testing.T) {
	const good = `{"a": {"freq_mhz": 900, "sar_1g": 2, "sar_10g": 1}}`
	for want, files := range map[string]map[string]string{
		"give a folder with a truth.json": {},
		`write {"NAME"`:                   {"truth.json": "[1"},
		"lists 0 fields":                  {"truth.json": "{}"},
		"needs a freq_mhz":                {"truth.json": strings.Replace(good, "900", "9", 1)},
		"has no a.csv.gz or a.csv":        {"truth.json": good},
		"expected the header":             {"truth.json": good, "a.csv": "1,2\n"},
		filepath.Join("zoom", "a.csv"):    {"truth.json": good, "a.csv": "", "zoom/a.csv": "x\n"},
	} {
		if _, err := Accuracy(t.Context(), Options{Folder: folderOf(t, files), Seeds: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that says %q", err, want)
		}
	}
}

// BenchmarkHundredTests takes a campaign of 100 tests through the whole chain.
func BenchmarkHundredTests(b *testing.B) {
	fields, err := readFolder(filepath.Join("..", "..", "testdata", "fields"))
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		if r := mustRun(b, hundredTests(fields)); len(r.tests) != 100 {
			b.Fatalf("%d tests, with the faults %q", len(r.tests), r.faults)
		}
	}
}
