package postproc_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/internal/trial"
	"sard/postproc"
	"sard/record"
)

var everyCut = flag.Bool("every-cut", false, "cut the studies short at every order, and not at a few")

func smallDevice(t *testing.T, category, keys string, sources ...hilsim.Source) trial.Trial {
	t.Helper()
	c, err := campaign.Parse("campaign", fmt.Appendf(nil, `device: {name: d, category: %s, size_mm: [30, 20, 8]}
positions: [{name: back, exposure: body, separation_mm: 5}]
%s`, category, keys))
	if err != nil {
		t.Fatal(err)
	}
	return trial.Trial{Campaign: c, Dir: t.TempDir(), Options: station.Options{Scene: &hilsim.Scene{Ideal: true, Sources: sources}}}
}

// withCoupling has this share of its SAR left at 10 mm.
func withCoupling(t *testing.T, at10MM float64) trial.Trial {
	return smallDevice(t, "module", `rules: fcc-kdb447498
radios: [{name: r, band_mhz: [900, 900], tune_up_dbm: 20, channels: [{freq_mhz: 900}]}]`, hilsim.Source{
		Field: "hotspot", SAR1g: 0.2, Position: "back",
		Falloff: []hilsim.Falloff{{SeparationMM: 0, Factor: 1.2}, {SeparationMM: 5, Factor: 1}, {SeparationMM: 10, Factor: at10MM}},
	})
}

func withVolume(t *testing.T) trial.Trial {
	return smallDevice(t, "other", `rules: fcc-kdb447498
simultaneous: [{radios: [r, s]}]
radios:
  - {name: r, band_mhz: [900, 900], tune_up_dbm: 25, channels: [{freq_mhz: 900, conducted_dbm: 23.5}]}
  - {name: s, band_mhz: [1900, 1900], tune_up_dbm: 25, channels: [{freq_mhz: 1900, conducted_dbm: 23.5}]}`,
		hilsim.Source{Radio: "r", Field: "hotspot", SAR1g: 0.6}, hilsim.Source{Radio: "s", Field: "hotspot", SAR1g: 0.6})
}

func withEstimates(t *testing.T) trial.Trial {
	return smallDevice(t, "other", `rules: tec-13016
radios:
  - {name: r, band_mhz: [1880, 1920], tune_up_dbm: 24, channels: [
      {channel: 1, freq_mhz: 1880, conducted_dbm: 24}, {channel: 2, freq_mhz: 1900, conducted_dbm: 24}, {channel: 3, freq_mhz: 1920, conducted_dbm: 24}]}`,
		hilsim.Source{Field: "single-peak", SAR1g: 0.9}, hilsim.Source{Field: "single-peak", SAR1g: 0.1, FreqMHz: [2]float64{1890, 1910}})
}

func reprocessed(t *testing.T, dir string) postproc.Results {
	t.Helper()
	var run postproc.Run
	same := func(recorded json.RawMessage) (json.RawMessage, error) { return recorded, nil }
	if err := postproc.Reprocess(journal.Records(dir), postproc.Revision{Campaign: same, Bench: same}, func(r *record.Record) error { return run.Apply(*r) }); err != nil {
		t.Fatal(err)
	}
	return run.Results()
}

// mustAgree checks a finished run, and its evaluation anew, against the results wanted.
func mustAgree(t *testing.T, dir string, want postproc.Results) {
	t.Helper()
	audit, err := postproc.Verify(journal.Records(dir))
	if err != nil || len(audit.Differences) > 0 {
		t.Fatalf("verifying: %v %q", err, audit.Differences)
	}
	for name, got := range map[string]postproc.Results{"as run": audit.Results, "reprocessed": reprocessed(t, dir)} {
		if got.Verdict != want.Verdict || len(got.Tests) != len(want.Tests) {
			t.Fatalf("%s: %s %q with %d tests, want %s with %d", name, got.Verdict, got.Reasons, len(got.Tests), want.Verdict, len(want.Tests))
		}
		for _, test := range got.Tests {
			i := slices.IndexFunc(want.Tests, func(w postproc.TestResult) bool { return w.Test == test.Test })
			if i < 0 || test.Status != want.Tests[i].Status || math.Abs(test.Reported1g-want.Tests[i].Reported1g) > 0.01 {
				t.Errorf("%s: %+v", name, test)
			}
		}
	}
}

func TestAStudyThatIsCutShortIsResumed(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		run   trial.Trial
		cutIn func(*record.Order) bool
	}{
		"volume":            {withVolume(t), func(o *record.Order) bool { return o.Study != "" && o.Test.Radio == "s" }},
		"coupling":          {withCoupling(t, 0.5), func(o *record.Order) bool { return o.Study != "" && o.Placement.SeparationMM == 5 }},
		"reopened estimate": {withEstimates(t), func(o *record.Order) bool { return o.Reopens }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var cuts []int64
			whole := c.run
			whole.Observe = func(r record.Record) {
				if o := r.Order; o != nil && o.Signal.Technology != record.TechnologyDipole && (*everyCut || c.cutIn(o)) {
					cuts = append(cuts, r.Seq+int64(min(len(o.Points), 1+len(o.Points)/2)))
				}
			}
			want := mustRun(t, whole).Results
			data, err := os.ReadFile(filepath.Join(whole.Dir, journal.FileName))
			if err != nil || len(cuts) == 0 || want.Verdict == record.OutcomeIncomplete {
				t.Fatal(err, cuts, want.Reasons)
			}
			for _, cut := range cuts {
				kept := strings.Join(strings.SplitAfter(string(data), "\n")[:cut], "")
				if err := os.WriteFile(filepath.Join(whole.Dir, journal.FileName), []byte(kept), 0o600); err != nil {
					t.Fatal(err)
				}
				removeResults(t, whole.Dir)
				mustRun(t, c.run)
				mustAgree(t, whole.Dir, want)
			}
		})
	}
}

// Silence looks like a field that has halved, which ends the coupling test.
func TestACouplingStepWithNoSignalIsNoPass(t *testing.T) {
	t.Parallel()
	if o := mustRun(t, withCoupling(t, 1e-6)); o.Verdict != record.OutcomeIncomplete || !strings.Contains(o.Reasons[0], "at 10 mm") {
		t.Errorf("%s %q", o.Verdict, o.Reasons)
	}
}

func TestFurtherCouplingReadingsAreReprocessedToo(t *testing.T) {
	t.Parallel()
	run := withCoupling(t, 0.5)
	mustRun(t, run)
	// A high reading at contact calls for more there, so the run is cut after it and resumed.
	var kept []record.Record
	for r, err := range journal.Records(run.Dir) {
		if err != nil {
			t.Fatal(err)
		}
		if r.Coupling != nil {
			break
		}
		kept = append(kept, r)
	}
	kept[len(kept)-2].Reading.Volts[0] *= 2
	kept[len(kept)-2].Reading.Volts[1] *= 2
	run.Dir = t.TempDir()
	w, err := journal.Open(run.Dir, nil)
	for i := 0; i < len(kept) && err == nil; i++ {
		err = w.Append(&kept[i])
	}
	if err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	want := mustRun(t, run).Results
	mustAgree(t, run.Dir, want)
	if got, want := reprocessed(t, run.Dir).Assessment.Module.Couplings[0].HighestSAR, want.Assessment.Module.Couplings[0].HighestSAR; !slices.Equal(got, want) {
		t.Errorf("the highest readings are %v, and were %v", got, want)
	}
}

func TestARetestKeepsItsEstimates(t *testing.T) {
	t.Parallel()
	want := mustRun(t, withEstimates(t)).Results
	run := withEstimates(t)
	sources := run.Scene.Sources
	run.Scene.Sources = slices.Clone(sources)
	run.Scene.Sources[0].FreqMHz = [2]float64{1870, 1910}
	if o := mustRun(t, run); o.Verdict != record.OutcomeIncomplete {
		t.Fatalf("with a silent channel: %s", o.Verdict)
	}
	work, err := station.Retest(t.Context(), run.Dir, t.TempDir(), "again", "")
	if err != nil {
		t.Fatal(err)
	}
	run.Dir, run.Scene.Sources = work.Dir, sources
	mustRun(t, run)
	mustAgree(t, run.Dir, want)
}

// amended runs an amendment of a finished run, with a campaign that edit has changed.
func amended(t *testing.T, run trial.Trial, edit func(*campaign.Campaign)) (trial.Trial, postproc.Results) {
	t.Helper()
	edit(run.Campaign)
	changed, err := json.Marshal(run.Campaign)
	if err != nil {
		t.Fatal(err)
	}
	work, err := station.Amend(t.Context(), run.Dir, t.TempDir(), station.NewRunName(), record.Amendment{Reason: "x", Campaign: changed}, "sim")
	if err != nil {
		t.Fatal(err)
	}
	if run.Dir = work.Dir; !work.IsDone {
		mustRun(t, run)
	}
	audit, err := postproc.Verify(journal.Records(run.Dir))
	if err != nil || len(audit.Differences) > 0 {
		t.Fatalf("verifying: %v %q", err, audit.Differences)
	}
	return run, audit.Results
}

func TestAFailedVolumeScanOutlastsAmendmentsAndReprocessing(t *testing.T) {
	t.Parallel()
	run := withVolume(t)
	mustRun(t, run)
	run.Scene.Sources = append(run.Scene.Sources[:1], hilsim.Source{Radio: "s", Field: "hotspot", SAR1g: 0.55, OffsetMM: [2]float64{9, 0}})
	run, higher := amended(t, run, func(c *campaign.Campaign) {
		s := &c.Radios[1]
		s.BandMHz[1], s.Channels = 1910, append(s.Channels, campaign.Channel{FreqMHz: 1910, ConductedDBm: new(23.0)})
	})
	if again := reprocessed(t, run.Dir); higher.Verdict != record.OutcomeFail || again.Verdict != record.OutcomeFail {
		t.Fatalf("%s, and reprocessed %s %q", higher.Verdict, again.Verdict, again.Reasons)
	}
	_, apart := amended(t, run, func(c *campaign.Campaign) { c.Simultaneous = nil })
	if aside := apart.Revisions[1].Replaced; len(aside) != 1 || aside[0].Study != record.StudyVolume || !aside[0].OverLimit {
		t.Errorf("set aside: %+v", aside)
	}
}

func TestAFailedLogOutlastsAHigherTest(t *testing.T) {
	t.Parallel()
	run := averaging(t, keyedRadios, "requests: [{seconds: 35, power: max}]", 0.5, hilsim.TimeAveraging{OvershootPercent: 20})
	mustRun(t, run)
	run.Scene.Sources[0].SAR1g = 0.6
	run, _ = amended(t, run, func(c *campaign.Campaign) {
		c.Positions = append(c.Positions, campaign.Position{Name: "front", Exposure: campaign.Body, SeparationMM: c.Positions[0].SeparationMM})
	})
	again := reprocessed(t, run.Dir)
	if log := again.Assessment.TimeAveraging[0].Log; again.Verdict != record.OutcomeFail || math.Abs(log.OvershootPercent-20) > 1.5 {
		t.Errorf("%s %q, with %+v", again.Verdict, again.Reasons, log)
	}
	if r := again.Revisions; len(r) != 2 || r[1].Was != record.OutcomeFail {
		t.Errorf("revisions: %+v", r)
	}
}
