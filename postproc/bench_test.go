package postproc_test

import (
	"fmt"
	"strings"
	"testing"

	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/service/station"
	"sard/postproc"
	"sard/record"
)

// startOf is the first record of a campaign with 200 tests for each radio.
func startOf(b *testing.B, radios int) record.Record {
	var text strings.Builder
	text.WriteString("device: {name: d, category: handset, size_mm: [150, 70, 8]}\nrules: fcc-kdb447498\npositions:\n")
	for i := range 20 {
		fmt.Fprintf(&text, "  - {name: p%d, exposure: body, separation_mm: 5}\n", i)
	}
	text.WriteString("radios:\n")
	for i := range radios {
		fmt.Fprintf(&text, "  - name: r%d\n    band_mhz: [1850, 1910]\n    tune_up_dbm: 23\n    modes:\n", i)
		for mode := range 10 {
			fmt.Fprintf(&text, "      - {name: m%d, channels: [{freq_mhz: 1880, conducted_dbm: 23}]}\n", mode)
		}
	}
	c, errCampaign := campaign.Parse("campaign", []byte(text.String()))
	file, errBench := bench.Load(bench.Sim)
	if errCampaign != nil || errBench != nil {
		b.Fatal(errCampaign, errBench)
	}
	job, _ := station.CampaignJob(c, "", 0)
	start, _, err := station.Prepare(file, job)
	if err != nil {
		b.Fatal(err)
	}
	return record.Record{Body: record.Body{Start: &start}}
}

// BenchmarkNextTest is the work between two tests: taking in a result, choosing the next test and forecasting the rest.
func BenchmarkNextTest(b *testing.B) {
	for _, radios := range []int{1, 60} {
		b.Run(fmt.Sprint(200*radios, " tests"), func(b *testing.B) {
			var run postproc.Run
			if err := run.Apply(startOf(b, radios)); err != nil {
				b.Fatal(err)
			}
			first, _ := run.Decide()
			result := &record.Result{Test: first.Order.Test, Status: record.StatusMeasured, Measurement: &record.Measurement{}}
			for b.Loop() {
				if err := run.Apply(record.Record{Body: record.Body{Result: result}}); err != nil {
					b.Fatal(err)
				}
				if next, _ := run.Decide(); next.Order.Left == nil {
					b.Fatal("no forecast was made")
				}
			}
		})
	}
}

// BenchmarkOpen is the work that is done once for a run: reading its campaign, planning it and summing it up.
func BenchmarkOpen(b *testing.B) {
	start := startOf(b, 60)
	for b.Loop() {
		var run postproc.Run
		if err := run.Apply(start); err != nil {
			b.Fatal(err)
		}
		run.Results()
	}
}
