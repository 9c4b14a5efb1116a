package postproc_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"sard/internal/input/bench"
	"sard/internal/service/station"
	"sard/internal/trial"
	"sard/record"
)

func TestCanadaWantsABudgetWhateverTheSAR(t *testing.T) {
	t.Parallel()
	for rules, want := range map[string]record.Outcome{"rss102-6": record.OutcomeIncomplete, "fcc-kdb447498": record.OutcomePass} {
		run := withoutBudget(t, oneTest(t, rules))
		file, err := bench.Load(run.Bench)
		if err != nil {
			t.Fatal(err)
		}
		job, _ := station.CampaignJob(run.Campaign, "", 0)
		_, preview, err := station.Prepare(file, job)
		if err != nil || (len(preview.Unfit) == 0) != (want == record.OutcomePass) {
			t.Fatalf("%s: the preview is %+v, %v", rules, preview, err)
		}
		if o := mustRun(t, run); o.Verdict != want || want != record.OutcomePass && !slices.Equal(o.Codes, []string{"uncertainty-budget"}) {
			t.Errorf("%s: %s %q", rules, o.Verdict, o.Reasons)
		}
	}
}

// One term of 18 % takes the expanded uncertainty to about 40 %, and so the factor to 1.1.
func TestAHighUncertaintyNarrowsTheLimitOfICNIRP(t *testing.T) {
	t.Parallel()
	for sar1g, want := range map[float64]record.Outcome{2.9: record.OutcomePass, 3.25: record.OutcomeIncomplete} {
		run := oneTest(t, "icnirp", "percent: 6.65", "percent: 18")
		run.Scene.Sources[0].SAR1g = sar1g
		o := mustRun(t, run)
		marked := slices.ContainsFunc(o.Unconfirmed, func(fact string) bool { return strings.Contains(fact, "0.7 + U") })
		if o.Verdict != want || !marked || o.Tests[0].Reported10g > 2 {
			t.Errorf("%g W/kg with %+v: %s %q", o.Tests[0].Reported10g, o.Uncertainty.Expanded10g, o.Verdict, o.Reasons)
		}
	}
}

func withoutBudget(t *testing.T, run trial.Trial) trial.Trial {
	t.Helper()
	data, err := os.ReadFile(run.Bench)
	head, _, found := strings.Cut(string(data), "\nuncertainty:")
	if err != nil || !found || os.WriteFile(run.Bench, []byte(head), 0o600) != nil {
		t.Fatal("cannot take the budget out", err)
	}
	return run
}
