package postproc_test

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/trial"
	"sard/postproc"
	"sard/record"
)

const trueSAR1g = 0.5

// oneTest is a campaign of one small scan at 1900 MHz, on an ideal bench.
func oneTest(t testing.TB, rules string, benchEdits ...string) trial.Trial {
	t.Helper()
	c, err := campaign.Parse("campaign", []byte(`
device: {name: Tag, category: other, size_mm: [40, 30, 8]}
rules: `+rules+`
positions: [{name: back, exposure: body, phantom: flat, separation_mm: 5}]
radios: [{name: R, technology: generic, antenna: a, band_mhz: [1899, 1901], tune_up_dbm: 24, channels: [{channel: 1, freq_mhz: 1900, conducted_dbm: 24}]}]`))
	data, errBench := os.ReadFile("../configs/benches/sim.yaml")
	if err != nil || errBench != nil {
		t.Fatal(err, errBench)
	}
	text := string(data)
	for pair := range slices.Chunk(benchEdits, 2) {
		if !strings.Contains(text, pair[0]) {
			t.Fatalf("the bench file has no %q", pair[0])
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	run := trial.Trial{Campaign: c, Dir: t.TempDir()}
	run.Bench, run.Scene = filepath.Join(t.TempDir(), "bench.yaml"), &hilsim.Scene{Ideal: true, Sources: []hilsim.Source{{Field: "hotspot", SAR1g: trueSAR1g}}}
	if err := os.WriteFile(run.Bench, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return run
}

func mustRun(t testing.TB, run trial.Trial) trial.Outcome {
	t.Helper()
	outcome, err := run.Run(t.Context())
	if err != nil || outcome.Stopped != nil || len(outcome.Tests) == 0 {
		t.Fatal(err, outcome.Stopped, outcome.Reasons)
	}
	return outcome
}

func mustBeInvalid(t *testing.T, o trial.Outcome, code string) {
	t.Helper()
	test := o.Tests[0]
	named := slices.ContainsFunc(test.Findings, func(f record.Finding) bool { return f.Code == code && strings.Contains(test.Reason, f.Text) })
	if !named || test.Status != record.StatusInvalid || test.SAR1g != 0 || o.Verdict != record.OutcomeIncomplete {
		t.Errorf("want invalid for %s; the verdict is %s, and the test %+v", code, o.Verdict, test)
	}
}

func TestAnUnfitBenchScansNothing(t *testing.T) {
	t.Parallel()
	for code, edits := range map[string][]string{
		"calibration-expired": {"serial: SIM-0001", "serial: SIM-0001\n  calibrated: 2019-01-01\n  expires: 2020-01-01"},
		"calibration-range":   {"interpolate: true", "interpolate: false", "{freq_mhz: 1900, factors", "{freq_mhz: 2001, factors"},
		"liquid-off-target":   {"conductivity_s_m: 1.40", "conductivity_s_m: 1.25"},
		"liquid-depth":        {"depth_mm: 150", "depth_mm: 140"},
		"liquid-temperature":  {"temperature_c: 22", "temperature_c: 26"},
	} {
		outcome := mustRun(t, oneTest(t, "fcc-kdb447498", edits...))
		mustBeInvalid(t, outcome, code)
		if outcome.Tests[0].Points > 0 {
			t.Errorf("%s: the robot scanned for nothing", code)
		}
	}
}

func TestABadScanIsTriedThreeTimes(t *testing.T) {
	t.Parallel()
	for code, spoil := range map[string]func(*hilsim.Scene){
		"zero": func(s *hilsim.Scene) { s.Bench.OffsetUV = new(900.0) },
		"overload": func(s *hilsim.Scene) {
			s.Faults = []hilsim.Fault{{Kind: "overflow", Device: "readout", AtSeconds: 30, Times: 1e6}}
		},
	} {
		t.Run(code, func(t *testing.T) {
			run := oneTest(t, "fcc-kdb447498")
			spoil(run.Scene)
			attempts := 0
			run.Observe = func(r record.Record) {
				if r.Order != nil {
					attempts = r.Order.Attempt
				}
			}
			mustBeInvalid(t, mustRun(t, run), code)
			if attempts != 3 {
				t.Errorf("%d attempts", attempts)
			}
		})
	}
}

// The liquid is 8 % under its target in conductivity, so the SAR in it is 8 % lower for the same field.
// At 1.9 GHz the published coefficient for 1 g is 0.594.
func TestALiquidOffTargetIsCorrected(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		rules, conductivity string
		factor              float64
	}{
		"upward":                 {"fcc-kdb447498", "1.288", 0.92 / (1 - 0.594*0.08)},
		"downward":               {"tec-13016", "1.512", 1.08 / (1 + 0.594*0.08)},
		"not downward in Canada": {"rss102-6", "1.512", 1.08},
		"not downward in the EU": {"icnirp", "1.512", 1.08},
		"not downward under FCC": {"fcc-kdb447498", "1.512", 1.08},
		"not within 5 %":         {"fcc-kdb447498", "1.344", 0.96},
	} {
		test := mustRun(t, oneTest(t, c.rules, "conductivity_s_m: 1.40", "conductivity_s_m: "+c.conductivity)).Tests[0]
		if got := test.SAR1g / trueSAR1g; math.Abs(got/c.factor-1) > 0.005 {
			t.Errorf("%s: %.4f of the true SAR, want %.4f", name, got, c.factor)
		}
	}
}

func TestHighSARNeedsAnUncertaintyBudgetWithin30Percent(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498", "percent: 6.65", "percent: 15")
	run.Scene.Sources[0].SAR1g = 1.55
	if o := mustRun(t, run); o.Verdict != record.OutcomeIncomplete || !strings.Contains(o.Reasons[0], "expanded uncertainty") {
		t.Errorf("%s: %q", o.Verdict, o.Reasons)
	}
}

func TestExpiredEquipmentWithholdsAPass(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498", "\nuncertainty:", "\nequipment: [{name: power sensor, expires: 2020-01-01}]\nuncertainty:")
	if o := mustRun(t, run); o.Verdict != record.OutcomeIncomplete || !strings.Contains(o.Reasons[0], "power sensor expired") {
		t.Errorf("%s: %q", o.Verdict, o.Reasons)
	}
	run = oneTest(t, "fcc-kdb447498", "\nuncertainty:", "\nequipment: [{name: power sensor, calibrated: 2090-01-01}]\nuncertainty:")
	if o := mustRun(t, run); o.Verdict != record.OutcomeIncomplete || !strings.Contains(o.Reasons[0], "after the measurement") {
		t.Errorf("%s: %q", o.Verdict, o.Reasons)
	}
}

// interrupted stops a run in its area scan.
func interrupted(t *testing.T) trial.Trial {
	run := oneTest(t, "fcc-kdb447498")
	mustRun(t, run)
	keepRecords(t, run, 30)
	return run
}

func keepRecords(t *testing.T, run trial.Trial, count int) {
	removeResults(t, run.Dir)
	path := filepath.Join(run.Dir, journal.FileName)
	data, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, []byte(strings.Join(strings.SplitAfter(string(data), "\n")[:count], "")), 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestADeviceThatChangedDuringAnInterruption(t *testing.T) {
	t.Parallel()
	stronger := interrupted(t)
	stronger.Scene.Sources[0].SAR1g = 0.7
	if got := mustRun(t, stronger).Tests[0].SAR1g; math.Abs(got/0.7-1) > 0.01 {
		t.Errorf("the old and the new readings were mixed: %g W/kg", got)
	}
	weaker := interrupted(t)
	weaker.Scene.Sources[0].SAR1g = 0.4
	mustBeInvalid(t, mustRun(t, weaker), "power-lost")
}

func TestAPowerThatCannotBeMeasuredSpoilsOnlyItsOwnTests(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498")
	var err error
	if run.Campaign, err = campaign.Parse("campaign", []byte(`
device: {name: Tag, category: other, size_mm: [40, 30, 8]}
rules: fcc-kdb447498
positions: [{name: back, exposure: body, separation_mm: 5}]
radios:
  - {name: Called, technology: gsm, antenna: a, band_mhz: [1879, 1881], tune_up_dbm: 30, duty_cycle: 0.125, channels: [{channel: 661}]}
  - {name: Keyed, technology: generic, antenna: a, band_mhz: [1899, 1901], tune_up_dbm: 24, channels: [{channel: 1, freq_mhz: 1900}]}`)); err != nil {
		t.Fatal(err)
	}
	run.Scene.Faults = []hilsim.Fault{{Kind: "dropped-call", Times: 1000}}
	o := mustRun(t, run)
	if len(o.Tests) != 2 || !strings.Contains(o.Tests[0].Reason, "the conducted power is not known") ||
		o.Tests[1].Status != record.StatusMeasured || o.Verdict != record.OutcomeIncomplete {
		t.Errorf("%s: %+v", o.Verdict, o.Tests)
	}
}

func TestAnLTECallNeedsNoBandwidthButRefusesAWrongOne(t *testing.T) {
	t.Parallel()
	lte := func(keys string) trial.Trial {
		return smallDevice(t, "other", `rules: fcc-kdb447498
radios: [{name: r, technology: lte, band_mhz: [1850, 1910], tune_up_dbm: 24, channels: [{channel: 18650}, {channel: 18900}, {channel: 19150}]`+keys+`}]`,
			hilsim.Source{Field: "hotspot", SAR1g: trueSAR1g})
	}
	if o := mustRun(t, lte("")); o.Verdict != record.OutcomePass {
		t.Errorf("%s %q", o.Verdict, o.Reasons)
	}
	if _, err := lte(", bandwidth_mhz: 7").Run(t.Context()); err == nil || !strings.Contains(err.Error(), "no bandwidth of 7 MHz") {
		t.Errorf("got %v", err)
	}
}

// Reprocessing can take the tests in another order, so that the last record is not the latest.
func TestEquipmentThatExpiredBeforeAnyReadingWithholdsAPass(t *testing.T) {
	t.Parallel()
	source := oneTest(t, "fcc-kdb447498", "\nuncertainty:", "\nequipment: [{name: power sensor, expires: 2090-01-01}]\nuncertainty:")
	mustRun(t, source)
	var run postproc.Run
	for r, err := range journal.Records(source.Dir) {
		if r.Verdict != nil {
			break
		}
		if r.Reading != nil {
			r.Time = r.Time.AddDate(100, 0, 0)
		}
		if err = cmp.Or(err, run.Apply(r)); err != nil {
			t.Fatal(err)
		}
	}
	if decision, err := run.Decide(); err != nil || decision.Verdict.Outcome != record.OutcomeIncomplete {
		t.Errorf("%+v, %v", decision.Verdict, err)
	}
}

func TestAPartOfTheDeviceThatWasNotScannedIsANotice(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498", "reach_mm: {min: [-280, -180], max: [280, 180]}", "reach_mm: {min: [-30, -30], max: [30, 30]}")
	if notices := mustRun(t, run).Assessment.Notices; !strings.Contains(strings.Join(notices, "\n"), "back: the probe reaches less than 15 mm") {
		t.Errorf("%q", notices)
	}
}
