package postproc_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/trial"
	"sard/postproc"
	"sard/record"
)

func TestTheHighestChannelKeepsItsAreaScan(t *testing.T) {
	// The middle channel comes first, and proves the highest only when the other two have been scanned.
	c, err := campaign.Parse("campaign", []byte(`
device: {name: Tag, category: other, size_mm: [40, 30, 8]}
rules: tec-13016
positions: [{name: back, exposure: body, separation_mm: 5}]
radios:
  - {name: R, band_mhz: [1880, 1920], tune_up_dbm: 24, channels: [
      {channel: 1, freq_mhz: 1880, conducted_dbm: 24}, {channel: 2, freq_mhz: 1900, conducted_dbm: 24}, {channel: 3, freq_mhz: 1920, conducted_dbm: 24}]}`))
	if err != nil {
		t.Fatal(err)
	}
	run := trial.Trial{Campaign: c, Dir: t.TempDir()}
	run.Scene = &hilsim.Scene{Ideal: true, Sources: []hilsim.Source{
		{Field: "single-peak", SAR1g: 0.9}, {Field: "single-peak", SAR1g: 0.1, FreqMHz: [2]float64{1890, 1910}},
	}}
	var purposes []record.Purpose
	readings, highest := 0, record.Test{Radio: "R", Position: "back", Channel: 2, FreqMHz: 1900}
	run.Observe = func(r record.Record) {
		if r.Order != nil && r.Order.Test == highest {
			purposes, readings = append(purposes, r.Order.Purpose), readings+len(r.Order.Points)
		}
	}
	outcome := mustRun(t, run)
	want := []record.Purpose{record.PurposeReference, record.PurposeArea, record.PurposeDrift, record.PurposeZoom, record.PurposeDrift}
	if !slices.Equal(slices.Compact(purposes), want) {
		t.Errorf("the scans are %v", purposes)
	}

	var again postproc.Run
	same := func(recorded json.RawMessage) (json.RawMessage, error) { return recorded, nil }
	if err := postproc.Reprocess(journal.Records(run.Dir), postproc.Revision{Campaign: same, Bench: same}, func(r *record.Record) error { return again.Apply(*r) }); err != nil {
		t.Fatal(err)
	}
	for _, results := range []postproc.Results{outcome.Results, again.Results()} {
		test := results.Tests[slices.IndexFunc(results.Tests, func(t postproc.TestResult) bool { return t.Test == highest })]
		if results.Verdict != record.OutcomePass || test.Status != record.StatusMeasured || math.Abs(test.SAR1g-1) > 0.01 || test.Points != readings {
			t.Errorf("%s after %d readings: %+v", results.Verdict, readings, test)
		}
	}
}
