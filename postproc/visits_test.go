package postproc_test

import (
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/service/journal"
	"sard/record"
)

func TestTheOperatorsTestsComeFirstAndTheNextVisitIsForeseen(t *testing.T) {
	t.Parallel()
	run := smallDevice(t, "other", `rules: fcc-kdb447498
radios:
  - {name: a, band_mhz: [900, 900], tune_up_dbm: 20, channels: [{freq_mhz: 900, conducted_dbm: 20}], keyer: sim-test-mode}
  - {name: b, band_mhz: [1900, 1900], tune_up_dbm: 20, channels: [{freq_mhz: 1900, conducted_dbm: 20}], keyer: sim-test-mode}
  - {name: by hand, band_mhz: [1750, 1750], tune_up_dbm: 20, channels: [{freq_mhz: 1750, conducted_dbm: 20}]}`,
		hilsim.Source{Field: "hotspot", SAR1g: 0.5})
	o := mustRun(t, run)
	if o.Tests[0].Radio != "by hand" {
		t.Fatalf("%s comes first", o.Tests[0].Radio)
	}
	for r, err := range journal.Records(run.Dir) {
		if err != nil {
			t.Fatal(err)
		}
		if r.Kind == record.KindOrder && r.Order.Left != nil && r.Order.Test.Radio == "a" {
			if foreseen, taken := r.Order.Left.UnattendedSeconds, o.BenchSeconds-r.BenchSeconds; foreseen < 0.85*taken || foreseen > 1.1*taken {
				t.Errorf("%.0f s foreseen, %.0f s taken", foreseen, taken)
			}
			return
		}
	}
	t.Error("no order has an outlook")
}
