package main

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"sard/internal/service/journal"
	"sard/internal/trial"
	"sard/record"
)

const (
	exampleCampaign = "../../testdata/example/campaign.yaml"
	exampleScene    = "../../testdata/example/scene.yaml"
	// The solver's values for the example's field.
	example1g, example10g = 0.5233, 0.2688
)

// fixedResults is results.json as a script reads it, written apart from the type that makes it.
type fixedResults struct {
	Format       int
	Verdict      string
	Simulated    bool
	BenchSeconds float64 `json:"bench_seconds"`
	Reasons      []string
	Hash         string
	Overrides    []string `json:"system_check_overrides"`
	Tests        []struct {
		Radio, Position, Status, Reason string
		Channel, Repeat, Points         int
		FreqMHz                         float64 `json:"freq_mhz"`
		SAR1g                           float64 `json:"sar_1g"`
		SAR10g                          float64 `json:"sar_10g"`
		Reported1g                      float64 `json:"reported_1g"`
		Reported10g                     float64 `json:"reported_10g"`
	}
}

func resultsIn(t testing.TB, dir string) (results fixedResults) {
	t.Helper()
	if err := json.Unmarshal([]byte(contentOf(t, filepath.Join(dir, "results.json"))), &results); err != nil {
		t.Fatal(err)
	}
	return results
}

// recordsIn also checks that no reading is lost or doubled.
func recordsIn(t testing.TB, dir string) (records []record.Record) {
	t.Helper()
	var ledger trial.Ledger
	for r, err := range journal.Records(dir) {
		if err == nil {
			err = ledger.Add(r)
		}
		if err != nil {
			t.Fatal(err)
		}
		records = append(records, r)
	}
	return records
}

// countIn counts the records of a kind in a folder that may be in use, or not there yet.
func countIn(dir string, kind record.Kind) int {
	data, _ := os.ReadFile(filepath.Join(dir, journal.FileName))
	return strings.Count(string(data), `"kind":"`+string(kind)+`"`)
}

// pointsIn counts the points that a run has read, at rest or in sweeps.
func pointsIn(dir string) int {
	data, _ := os.ReadFile(filepath.Join(dir, journal.FileName))
	points := countIn(dir, record.KindReading)
	for _, sweep := range sweptPoints.FindAllSubmatch(data, -1) {
		n, _ := strconv.Atoi(string(sweep[1]))
		points += n
	}
	return points
}

var sweptPoints = regexp.MustCompile(`"sweep":\{"order":\d+,"point":\d+,"points":(\d+)`)

func contentOf(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func writeFile(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// edited copies a file with pairs of replacements made, each of which must apply.
func edited(t testing.TB, path string, pairs ...string) string {
	t.Helper()
	fields, err := filepath.Abs("../../testdata/fields")
	if err != nil {
		t.Fatal(err)
	}
	text := strings.ReplaceAll(contentOf(t, path), "../fields", filepath.ToSlash(fields))
	for i := 0; i < len(pairs); i += 2 {
		if !strings.Contains(text, pairs[i]) {
			t.Fatalf("%s has no %q", path, pairs[i])
		}
		text = strings.Replace(text, pairs[i], pairs[i+1], 1)
	}
	return writeFile(t, t.TempDir(), filepath.Base(path), text)
}

func mustBeNear(t testing.TB, what string, got, want, percent float64) {
	t.Helper()
	if off := 100 * (got/want - 1); !(math.Abs(off) <= percent) {
		t.Errorf("%s is %.5g, %+.2f %% from %.5g; the limit is %g %%", what, got, off, want, percent)
	}
}

// runExample gives the arguments that run the example campaign on the built-in bench.
func runExample(scene, dir string, more ...string) []string {
	return append([]string{"run", exampleCampaign, "--bench", "sim", "--scene", scene, "--out", dir}, more...)
}
