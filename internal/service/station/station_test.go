package station

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	hilsim "sard/hil-sim"
	"sard/internal/input/bench"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/internal/service/instruments"
	"sard/internal/service/journal"
	"sard/internal/trial/operator"
	"sard/record"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// unmarked opens a station that takes the simulator for a real bench, with an operator at it.
func unmarked(t *testing.T, observe func(record.Record)) *Station {
	sim := must(instruments.Simulate(t.Context(), &hilsim.Scene{Sources: []hilsim.Source{{Field: "hotspot", SAR1g: 0.5}}}, hilsim.Options{}))
	t.Cleanup(sim.Close)
	var text strings.Builder
	path := filepath.Join(t.TempDir(), "bench.yaml")
	must(0, sim.WriteFile(&text))
	content := regexp.MustCompile(`(?m)^simulator:.*\n(  .*\n)+`).ReplaceAllString(text.String(), "")
	content = strings.Replace(content, "\nprobe:\n", "\nprobe:\n  calibrated: 2020-01-01\n  expires: 2100-01-01\n", 1)
	must(0, os.WriteFile(path, []byte(content), 0o600))
	s := must(Open(t.Context(), Options{Bench: path, Observe: observe}))
	hands := must(hilsim.Dial(t.Context(), sim.Addresses().Control))
	t.Cleanup(func() {
		s.Close()
		_ = hands.Close()
	})
	s.pace = math.Inf(1)
	s.background(func(ctx context.Context) { operator.Attend(ctx, s.Conn, s.Name, hands, s.options.Log) })
	return s
}

func TestACampaignThatOutlastsItsSystemCheckStopsUntilTheNext(t *testing.T) {
	var later time.Duration
	s := unmarked(t, func(r record.Record) {
		if r.Result != nil && r.Result.Test.Position == "one" {
			later = 25 * time.Hour
		}
	})
	s.now = func() time.Time { return time.Now().Add(later) }
	check := func() {
		later = 0
		results := must(s.Run(t.Context(), Work{Job: must(CheckJob(must(s.File()), 1950, "")), Dir: t.TempDir()}))
		if results.Verdict != record.OutcomePass {
			t.Fatal(results.Reasons)
		}
	}
	work := Work{Dir: t.TempDir(), Job: must(CampaignJob(must(campaign.Parse("campaign", []byte(`
device: {name: Tag, category: other, size_mm: [40, 30, 8]}
rules: fcc-kdb447498
positions: [{name: one, exposure: body, separation_mm: 5}, {name: two, exposure: body, separation_mm: 5}]
radios: [{name: R, technology: generic, antenna: a, band_mhz: [1899, 1901], tune_up_dbm: 24,
  channels: [{channel: 1, freq_mhz: 1900}]}]`))), "", 0))}

	check()
	results, err := s.Run(t.Context(), work)
	if err == nil || !strings.Contains(err.Error(), "no system check is current") || results.Finished || len(results.Tests) != 1 {
		t.Fatalf("a day later: %v, with the tests %+v", err, results.Tests)
	}
	check()
	results = must(s.Run(t.Context(), work))
	if results.Verdict != record.OutcomePass || len(results.Tests) != 2 || len(results.Checks) != 2 {
		t.Errorf("after a new check: %s %q, with %d tests and %d checks",
			results.Verdict, results.Reasons, len(results.Tests), len(results.Checks))
	}
}

func TestARealBenchNeedsACheckOfItsOwnSetUpAndNoneThatFailed(t *testing.T) {
	s := unmarked(t, nil)
	file := must(s.File())
	check := must(s.Run(t.Context(), Work{Job: must(CheckJob(file, 1950, "")), Dir: t.TempDir()})).Checks[0]
	run := func(override string) error {
		results, err := s.Run(t.Context(), Work{Dir: t.TempDir(), CheckOverride: override, Job: must(CampaignJob(must(campaign.Parse("campaign", []byte(`
device: {name: Tag, category: body-worn, size_mm: [40, 30, 8]}
rules: fcc-kdb447498
radios: [{name: R, band_mhz: [1900, 1900], tune_up_dbm: 24}]`))), "", 0))})
		if results != nil {
			t.Errorf("it was measured: %s", results.Verdict)
		}
		return err
	}
	for want, change := range map[string]func(*record.Check){
		"the probe's calibration has changed": func(c *record.Check) { c.Setup.Calibration = "another" },
		"the readout is not the one":          func(c *record.Check) { c.Setup.Readout = "another" },
		"cannot be overridden":                func(c *record.Check) { c.Passed = false },
	} {
		edited, override := check, ""
		change(&edited)
		if !edited.Passed {
			override = "the dipole is away"
		}
		must(0, os.Remove(file.ChecksPath()))
		must(0, bench.AddCheck(file.ChecksPath(), edited))
		if err := run(override); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// cutAfter ends a run's records after the first of a kind, as a crash would.
func cutAfter(dir string, kind record.Kind) {
	path := filepath.Join(dir, journal.FileName)
	lines := strings.SplitAfter(string(must(os.ReadFile(path))), "\n")
	last := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, `"kind":"`+string(kind)+`"`) })
	must(0, errors.Join(os.RemoveAll(dir), os.Mkdir(dir, 0o700))) // a crash comes before the results
	must(0, os.WriteFile(path, []byte(strings.Join(lines[:last+1], "")), 0o600))
}

func TestASystemCheckIsAsOldAsItsReadings(t *testing.T) {
	t.Parallel()
	s := unmarked(t, nil)
	work := Work{Job: must(CheckJob(must(s.File()), 1900, "")), Dir: t.TempDir()}
	must(s.Run(t.Context(), work))
	// The same check as if it had been killed a week ago, with all read and nothing settled.
	source := work.Dir
	work.Dir = t.TempDir()
	old := must(journal.Open(work.Dir, nil))
	for r, err := range journal.Records(source) {
		must(0, err)
		if r.Check != nil {
			break
		}
		r.Run, r.Time = "old", r.Time.AddDate(0, 0, -7)
		must(0, old.Append(&r))
	}
	must(0, old.Close())
	if check := must(s.Run(t.Context(), work)).Checks[0]; time.Since(check.Time) < 6*24*time.Hour {
		t.Errorf("readings of last week make a check of %s", check.Time)
	}
}

func TestAVerdictThatACrashKeptFromTheStreamIsPublished(t *testing.T) {
	t.Parallel()
	first := unmarked(t, nil)
	work := Work{Job: must(CheckJob(must(first.File()), 1900, "")), Dir: t.TempDir(), Run: "r1"}
	must(first.Run(t.Context(), work))
	first.Close()
	cutAfter(work.Dir, record.KindVerdict)
	second := must(Open(t.Context(), Options{Bench: first.options.Bench}))
	defer second.Close()
	must(second.Run(t.Context(), work))
	last, err := second.Conn.Last(t.Context(), second.Name, work.Run, record.Any)
	if err != nil || last.State == nil || last.State.To != record.StateFinished {
		t.Errorf("the stream ends with %+v: %v", last, err)
	}
}

func TestAJobTooLargeToRecordIsRefusedAtOnce(t *testing.T) {
	file := must(bench.Load(bench.Sim))
	job := must(CheckJob(file, 1900, ""))
	job.Title = strings.Repeat("x", record.MaxBytes)
	if _, _, err := Prepare(file, job); !errors.As(err, &InputError{}) {
		t.Errorf("got %v", err)
	}
}

func TestASceneThatMisspellsANameIsWarnedOf(t *testing.T) {
	var row plan.Row
	row.Test = record.Test{Radio: "R", Position: "back"}
	scene := &hilsim.Scene{Sources: []hilsim.Source{{Radio: "R", Position: "BACK"}, {Radio: "other", Position: "*"}}}
	if got := strangersInScene(scene, []plan.Row{row}, nil); len(got) != 2 || !strings.Contains(got[0], `did you mean "back"?`) {
		t.Errorf("%q", got)
	}
	row.State = "grip"
	scene.Sources = []hilsim.Source{{Radio: "R", Antenna: "top", State: "grip"}, {Antenna: "tip"}, {Radio: "R", State: "ear", Mode: "QPSK"}}
	if got := strangersInScene(scene, []plan.Row{row}, map[string]string{"R": "top"}); len(got) != 3 {
		t.Errorf("%q", got)
	}
}
