package report_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"time"

	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/internal/view/report"
	"sard/record"
)

// largeCampaign is a phone with radios × positions tests at 2.4 GHz, where the grids are fine.
func largeCampaign(radios, positions int) (record.Job, error) {
	var text strings.Builder
	text.WriteString("device: {name: Large, category: handset, size_mm: [160, 75, 8]}\nrules: fcc-kdb447498\npositions:\n")
	for i := range positions {
		fmt.Fprintf(&text, "  - {name: position %d, exposure: body, separation_mm: 5}\n", i)
	}
	text.WriteString("radios:\n")
	for i := range radios {
		fmt.Fprintf(&text, "  - {name: radio %d, band_mhz: [2449, 2451], tune_up_dbm: 20, channels: [{channel: 1, freq_mhz: 2450, conducted_dbm: 20}]}\n", i)
	}
	return station.CampaignJob(must(campaign.Parse("large", []byte(text.String()))), record.StrategyFixed, 0)
}

// largeRun repeats the records of one simulated test under the name of each test of a large campaign.
func largeRun(b *testing.B, radios, positions int) string {
	records := simulated("large", func() (record.Job, error) { return largeCampaign(1, 1) })(b)
	records[0].Start.Job = must(largeCampaign(radios, positions))
	from := slices.IndexFunc(records, func(r record.Record) bool { return r.Order != nil })
	to := 1 + slices.IndexFunc(records, func(r record.Record) bool { return r.Result != nil })
	dir := folderOf(b, records[:from])
	w := must(journal.Open(dir, func(record.Record) error { return nil }))
	defer w.Close()
	test, order := must(json.Marshal(records[from:to])), 0
	for i := range radios * positions {
		var copied []record.Record
		renamed := strings.NewReplacer("radio 0", fmt.Sprint("radio ", i/positions), "position 0", fmt.Sprint("position ", i%positions)).Replace(string(test))
		if err := json.Unmarshal([]byte(renamed), &copied); err != nil {
			b.Fatal(err)
		}
		for _, r := range copied {
			switch {
			case r.Order != nil:
				order++
				r.Order.ID = order
			case r.Reading != nil:
				r.Reading.Order = order
			case r.OrderEnd != nil:
				r.OrderEnd.Order = order
			}
			if err := w.Append(&r); err != nil {
				b.Fatal(err)
			}
		}
	}
	return dir
}

// measure reports the most that the heap held while a folder's files were made.
func measure(b *testing.B, dir string, write func()) {
	runtime.GC()
	done, peak := make(chan struct{}), make(chan uint64)
	go func() {
		var most uint64
		for heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}; ; {
			metrics.Read(heap)
			most = max(most, heap[0].Value.Uint64())
			select {
			case <-done:
				peak <- most
				return
			case <-time.After(5 * time.Millisecond):
			}
		}
	}()
	for b.Loop() {
		write()
	}
	close(done)
	b.ReportMetric(float64(<-peak)/1e6, "heap-MB")
	b.ReportMetric(float64(must(os.Stat(filepath.Join(dir, report.PageName))).Size())/1e6, "page-MB")
	b.ReportMetric(float64(len(plots(contentOf(dir, report.PageName)))), "plots")
	b.ReportMetric(float64(must(report.Write(journal.Records(dir), dir)).Records), "records")
}

func BenchmarkReport(b *testing.B) {
	small, large := largeRun(b, 1, 1), largeRun(b, 50, 10)
	b.Run("1-test", func(b *testing.B) { measure(b, small, func() { must(report.Write(journal.Records(small), small)) }) })
	b.Run("500-tests", func(b *testing.B) { measure(b, large, func() { must(report.Write(journal.Records(large), large)) }) })
	b.Run("500-tests-with-exports", func(b *testing.B) { measure(b, large, func() { must(report.Export(journal.Records(large), large)) }) })
}
