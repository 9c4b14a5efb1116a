package report_test

import (
	"math"
	"path/filepath"
	"testing"

	"sard/internal/input/sarlog"
	"sard/record"
)

// The device has 0.5 W/kg at steady power, and lets its mean rise 20 % above that.
var averaged = campaignRun("testdata/averaged.yaml", "averaged", record.StrategySmart)

func TestALogOverTimeIsPlottedAndExported(t *testing.T) {
	records := averaged(t)
	page := pageOf(t, records)
	mustSay(t, firstPage(page), "does not hold its mean SAR down", `Averaged over time 0\.(59|60)`, `power density 1\.0+ W/m²`)
	mustSay(t, plots(page)[1], `Time averaging: &lt;b&gt;Full`, `class="mean"`, "too high", "the operator")
	files, _ := filepath.Glob(filepath.Join(exported(t, records), "scans", "*-log.csv"))
	if len(files) != 1 {
		t.Fatal(files)
	}
	if mean, _ := must(sarlog.Read(files[0])).Highest(30); math.Abs(mean/0.6-1) > 0.01 {
		t.Errorf("the exported log has a highest mean of %g W/kg", mean)
	}
}
