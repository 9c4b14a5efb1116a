package report_test

import (
	"context"
	"encoding/json"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/internal/view/report"
	"sard/record"
)

// A run is made on the simulated bench once, and each test gets its own copy of the records.
type run func(testing.TB) []record.Record

var (
	eventful = campaignRun("testdata/eventful.yaml", "eventful", record.StrategySmart)
	mixed    = campaignRun("testdata/mixed.yaml", "mixed", record.StrategySmart)
	module   = campaignRun("testdata/module.yaml", "module", record.StrategySmart)
	screened = campaignRun("testdata/module.yaml", "module", record.StrategyScreen)
	excluded = campaignRun("../../../examples/bluetooth-tag/campaign.yaml", "module", record.StrategySmart)
	check    = simulated("module", func() (record.Job, error) {
		return record.Job{Title: "Check", Strategy: record.StrategySmart, Dipole: &record.DipoleJob{FreqMHz: 900, Phantom: "flat"}}, nil
	})
	meter = simulated("module", func() (record.Job, error) {
		return record.Job{Title: "Meter", Strategy: record.StrategyFixed, Meter: &record.MeterJob{
			Placement: record.Placement{Position: "back", Phantom: "flat", SeparationMM: 5}, Point: record.Point{0, 0, 2}, Readings: 7,
			Signal: record.Signal{Radio: "ISM", Technology: "generic", FreqMHz: 903, DutyCycle: 1},
		}}, nil
	})
)

func campaignRun(path, scene string, strategy record.Strategy) run {
	return simulated(scene, func() (record.Job, error) {
		c, err := campaign.Load(path)
		if err != nil {
			return record.Job{}, err
		}
		return station.CampaignJob(c, strategy, 0)
	})
}

func simulated(scene string, job func() (record.Job, error)) run {
	var once sync.Once
	var encoded []byte
	return func(t testing.TB) (records []record.Record) {
		t.Helper()
		once.Do(func() {
			s, err := station.Open(context.Background(), station.Options{Bench: bench.Sim, Scene: must(hilsim.LoadScene("testdata/" + scene + "-scene.yaml"))})
			if err != nil {
				t.Fatal(err)
			}
			defer s.Close()
			dir := t.TempDir()
			must(s.Run(context.Background(), station.Work{Job: must(job()), Dir: dir}))
			for r, err := range journal.Records(dir) {
				records = append(records, must(r, err))
			}
			encoded, records = must(json.Marshal(records)), nil
		})
		if err := json.Unmarshal(encoded, &records); err != nil {
			t.Fatal(err)
		}
		return records
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// stopped is the eventful run, cut off in the zoom scan of its last standalone test.
func stopped(t testing.TB) []record.Record {
	records := eventful(t)
	return records[:40+slices.IndexFunc(records, func(r record.Record) bool {
		return r.Order != nil && r.Order.Purpose == record.PurposeZoom && r.Order.Test.Channel == 2
	})]
}

// folderOf seals records into a new run's folder.
func folderOf(t testing.TB, records []record.Record) string {
	t.Helper()
	dir := t.TempDir()
	w := must(journal.Open(dir, nil))
	defer w.Close()
	for i := range records {
		if err := w.Append(&records[i]); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func exported(t testing.TB, records []record.Record) string {
	t.Helper()
	dir := folderOf(t, records)
	if _, err := report.Export(journal.Records(dir), dir); err != nil {
		t.Fatal(err)
	}
	return dir
}

func contentOf(elements ...string) string {
	return string(must(os.ReadFile(filepath.Join(elements...))))
}

func pageOf(t testing.TB, records []record.Record) string {
	t.Helper()
	var page strings.Builder
	err := report.HTML(&page, func(yield func(record.Record, error) bool) {
		for _, r := range records {
			if !yield(r, nil) {
				return
			}
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return page.String()
}

var markup = regexp.MustCompile(`(?s)<style>.*?</style>|<svg.*?</svg>|<[^>]*>`)

// words is what a reader sees of a page.
func words(page string) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(html.UnescapeString(markup.ReplaceAllString(page, " ")), "\u2060", "")), " ")
}

func firstPage(page string) string {
	first, _, _ := strings.Cut(page, "<nav")
	return words(first)
}

func plots(page string) []string { return strings.Split(page, "<article ")[1:] }

// mustSay takes regular expressions.
func mustSay(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(text) {
			t.Errorf("%q is missing from:\n%s", pattern, text)
		}
	}
}

func mustNotSay(t *testing.T, text, pattern string) {
	t.Helper()
	if found := regexp.MustCompile(".{0,40}(" + pattern + ").{0,40}").FindString(text); found != "" {
		t.Errorf("%q must not appear, and does in: %s", pattern, found)
	}
}
