package postproc_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/internal/trial"
	"sard/postproc"
	"sard/record"
)

// offCentre has its source so far from the middle that the first reference is in the noise.
func offCentre(t *testing.T) trial.Trial {
	run := oneTest(t, "fcc-kdb447498")
	run.Campaign.Device.SizeMM[0] = 130
	run.Scene.Sources[0].OffsetMM[0], run.Scene.Sources[0].Hotspot.WidthMM = -55, [2]float64{11, 9}
	return run
}

func retestOf(t *testing.T, run trial.Trial) trial.Trial {
	t.Helper()
	work, err := station.Retest(t.Context(), run.Dir, t.TempDir(), "again", "")
	if err != nil {
		t.Fatal(err)
	}
	run.Dir = work.Dir
	return run
}

func editBench(t *testing.T, run trial.Trial, from, to string) {
	t.Helper()
	data, err := os.ReadFile(run.Bench)
	if err != nil || !bytes.Contains(data, []byte(from)) || os.WriteFile(run.Bench, bytes.ReplaceAll(data, []byte(from), []byte(to)), 0o600) != nil {
		t.Fatal("cannot edit", from, err)
	}
}

func TestALossOfPowerIsCaughtWhereverTheSourceLies(t *testing.T) {
	t.Parallel()
	if got := mustRun(t, offCentre(t)).Tests[0].SAR1g; math.Abs(got/trueSAR1g-1) > 0.01 {
		t.Errorf("a steady source gives %g W/kg", got)
	}
	// The step is over before the probe gets to the source, and a new attempt finds the full power.
	stepping := offCentre(t)
	stepping.Scene.Faults = []hilsim.Fault{{Kind: "transmitter-sag", DropDB: 1.5}}
	if got := mustRun(t, stepping).Tests[0].SAR1g; math.Abs(got/trueSAR1g-1) > 0.01 {
		t.Errorf("a source that steps gives %g W/kg", got)
	}
	drooping := offCentre(t)
	drooping.Scene.Bench.DriftPercent = new(-10.0)
	mustBeInvalid(t, mustRun(t, drooping), "drift")
}

func TestALostPowerIsRememberedInARetestAndWhenThatIsReprocessed(t *testing.T) {
	t.Parallel()
	for name, run := range map[string]trial.Trial{"in the middle": oneTest(t, "fcc-kdb447498"), "off centre": offCentre(t)} {
		run.Scene.Bench.DriftPercent = new(-30.0)
		mustBeInvalid(t, mustRun(t, run), "drift")
		run.Scene.Bench.DriftPercent, run.Scene.Sources[0].SAR1g = nil, 0.88*trueSAR1g
		// This edit raises every reading by about as much as the device has lost.
		editBench(t, run, "norm: [0.55, 0.41, 0.32]", "norm: [0.49, 0.36, 0.28]")
		tired := retestOf(t, run)
		mustBeInvalid(t, mustRun(t, tired), "power-lost-since")
		if verdict := reprocessed(t, tired.Dir).Verdict; verdict != record.OutcomeIncomplete {
			t.Errorf("%s: reprocessed, it is a %s", name, verdict)
		}
	}
}

func TestALostPowerIsRememberedOverAnEditOfTheBenchFile(t *testing.T) {
	t.Parallel()
	run := interrupted(t)
	run.Scene.Sources[0].SAR1g = 0.4
	editBench(t, run, "temperature_c: 22", "temperature_c: 23")
	mustBeInvalid(t, mustRun(t, run), "power-lost-since")
}

func TestWhatWasMeasuredOnATiredDeviceIsMeasuredAgain(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498")
	run.Campaign.Positions = append(run.Campaign.Positions, campaign.Position{Name: "front", Exposure: campaign.Body, SeparationMM: 5})
	mustRun(t, run)
	keepRecords(t, run, 30)
	run.Scene.Sources[0].SAR1g = 0.3
	if o := mustRun(t, run); o.Tests[0].Status != record.StatusInvalid || o.Tests[1].Status != record.StatusMeasured {
		t.Fatalf("%+v", o.Tests)
	}
	if tests := reprocessed(t, run.Dir).Tests; !tests[1].Missing {
		t.Errorf("reprocessed, the weak result stands: %+v", tests[1])
	}
	run.Scene.Sources[0].SAR1g = trueSAR1g
	o := mustRun(t, retestOf(t, run))
	if o.Verdict != record.OutcomePass || slices.ContainsFunc(o.Tests, func(r postproc.TestResult) bool { return r.SAR1g < 0.99*trueSAR1g }) {
		t.Errorf("%s: %+v", o.Verdict, o.Tests)
	}
}

func TestALiquidHoldsForFourDays(t *testing.T) {
	t.Parallel()
	measured := func(daysAgo int) trial.Outcome {
		day := time.Now().UTC().AddDate(0, 0, -daysAgo).Format(time.DateOnly)
		return mustRun(t, oneTest(t, "fcc-kdb447498", "temperature_c: 22", "measured: "+day+"\n    temperature_c: 22"))
	}
	mustBeInvalid(t, measured(5), "liquid-age")
	mustBeInvalid(t, measured(-6), "liquid-age")
	if o := measured(3); o.Verdict != record.OutcomePass {
		t.Errorf("%s %q", o.Verdict, o.Reasons)
	}
}

// checked is a run with the system check that its area estimates call for.
func checked(t *testing.T) trial.Trial {
	run := oneTest(t, "tec-13016")
	run.Campaign.Positions = append(run.Campaign.Positions, campaign.Position{Name: "front", Exposure: campaign.Body, SeparationMM: 5})
	return run
}

func TestAFailedCheckSpoilsEvenASimulatedRun(t *testing.T) {
	t.Parallel()
	run := checked(t)
	run.Scene.Bench.SensitivityPercent = -12
	mustBeInvalid(t, mustRun(t, run), "system-check-failed")
}

func TestACheckIsJudgedAnewUnderACorrectedCalibration(t *testing.T) {
	t.Parallel()
	run := checked(t)
	mustRun(t, run)
	for norm, want := range map[string]record.Outcome{"0.57,0.42,0.33": record.OutcomePass, "0.55,0.41,0.38": record.OutcomeIncomplete} {
		if results := withNorm(t, run, norm); results.Verdict != want || !strings.Contains(results.Checks[0].Reason, "corrected") {
			t.Errorf("norm %s: %s %q", norm, results.Verdict, results.Reasons)
		}
	}
}

// The head phantom's reach ends 190 mm from the ear, which is 75 mm from the middle of this handset.
func TestAHandsetThatOverhangsTheHeadMustShowItsPeakWithinReach(t *testing.T) {
	t.Parallel()
	long := func(antenna string, beyond float64) trial.Outcome {
		run := oneTest(t, "fcc-kdb447498")
		var err error
		run.Campaign, err = campaign.Parse("campaign", []byte(`
device: {name: D, category: handset, size_mm: [250, 40, 30]`+antenna+`}
rules: fcc-kdb447498
positions: [{name: left cheek, exposure: head, separation_mm: 0, face: cheek, phantom: left-head}]
radios: [{name: R, antenna: a, band_mhz: [900, 900], tune_up_dbm: 24}]`))
		if err != nil {
			t.Fatal(err)
		}
		run.Scene.Sources = []hilsim.Source{
			{Field: "hotspot", SAR1g: trueSAR1g, OffsetMM: [2]float64{-20, 0}}, {Field: "hotspot", SAR1g: beyond, OffsetMM: [2]float64{120, 0}},
		}
		return mustRun(t, run)
	}
	const within, outside = ", antennas: [{name: a, position_mm: [-20, 0, 0]}]", ", antennas: [{name: a, position_mm: [65, 0, 0], size_mm: [30, 5, 1]}]"
	mustBeInvalid(t, long("", 0.001), "not-covered")
	mustBeInvalid(t, long(outside, 0.001), "not-covered")
	mustBeInvalid(t, long(within, 2), "not-covered")
	if o := long(within, 0.001); o.Verdict != record.OutcomePass {
		t.Errorf("%s %q", o.Verdict, o.Reasons)
	}
}

// The simulated sample gives 0.5 dB less than its tune-up limit, and the meter reads the mean over time.
func TestAPulsedSignalIsScaledFromItsBurstPower(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498")
	run.Campaign.Radios[0].DutyCycle, run.Campaign.Radios[0].Channels[0].ConductedDBm = new(0.5), nil
	run.Scene.Sources[0].DutyCycle = 0.5
	if test := mustRun(t, run).Tests[0]; !(math.Abs(test.Reported1g/test.SAR1g-1.122) < 0.001) {
		t.Errorf("%+v", test)
	}
}

func TestALobeTooLowForAZoomScanIsRecorded(t *testing.T) {
	t.Parallel()
	run := offCentre(t)
	run.Scene.Sources = append(run.Scene.Sources, hilsim.Source{Field: "hotspot", SAR1g: 0.4 * trueSAR1g, OffsetMM: [2]float64{30, 5}})
	lobes := mustRun(t, run).Assessment.Tests[0].Measurement.Lobes
	if len(lobes) != 1 || math.Abs(lobes[0].Share-0.4) > 0.03 || math.Hypot(lobes[0].AtMM[0]-30, lobes[0].AtMM[1]-5) > 2 {
		t.Errorf("%+v", lobes)
	}
}

func TestALossIsSeenAtThePeakWhenANewMountingHidesItAtTheReference(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498")
	source := &run.Scene.Sources[0]
	source.OffsetMM[1], run.Scene.Bench.DriftPercent = 18, new(-15.0)
	mustBeInvalid(t, mustRun(t, run), "drift")
	source.OffsetMM[1], source.SAR1g, run.Scene.Bench.DriftPercent = 15, 0.72*trueSAR1g, nil
	mustBeInvalid(t, mustRun(t, retestOf(t, run)), "power-lost-since")
}

// The correction takes the middle channel under 0.8 W/kg, at which the others would not have been tested.
func TestAResultOverTheLimitOutlastsACorrectionThatWouldHaveSparedIt(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498")
	radio := &run.Campaign.Radios[0]
	radio.BandMHz, radio.Channels = [2]float64{1850, 1910}, nil
	run.Scene.Sources = []hilsim.Source{
		{Field: "hotspot", SAR1g: 0.73, FreqMHz: [2]float64{1840, 1890}}, {Field: "hotspot", SAR1g: 1.8, FreqMHz: [2]float64{1900, 1920}},
	}
	mustRun(t, run)
	if results := withNorm(t, run, "0.572,0.426,0.333"); results.Verdict != record.OutcomeFail {
		t.Errorf("%s: %+v", results.Verdict, results.Tests)
	}
}

func withNorm(t *testing.T, run trial.Trial, norm string) postproc.Results {
	t.Helper()
	return withBench(t, run, "0.55,0.41,0.32", norm)
}

// withBench reprocesses a run with an edit of its recorded bench file.
func withBench(t *testing.T, run trial.Trial, from, to string) postproc.Results {
	t.Helper()
	var anew postproc.Run
	revision := postproc.Revision{
		Campaign: func(recorded json.RawMessage) (json.RawMessage, error) { return recorded, nil },
		Bench: func(recorded json.RawMessage) (json.RawMessage, error) {
			return bytes.Replace(recorded, []byte(from), []byte(to), 1), nil
		},
	}
	if err := postproc.Reprocess(journal.Records(run.Dir), revision, func(r *record.Record) error { return anew.Apply(*r) }); err != nil {
		t.Fatal(err)
	}
	return anew.Results()
}

func TestAReprocessedTestTakesTheLiquidsRowOfItsOwnDay(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498")
	mustRun(t, run)
	// SAR goes as the conductivity, which is 1.40 S/m in the run.
	row := func(daysOn int, conductivitySM float64) string {
		return fmt.Sprintf(`{"freq_mhz":1900,"permittivity":40,"conductivity_s_m":%g,"temperature_c":22,"measured":%q}`,
			conductivitySM, time.Now().UTC().AddDate(0, 0, daysOn).Format(time.DateOnly))
	}
	got := withBench(t, run, `"depth_mm":150,`, `"depth_mm":150,"rows":[`+row(-1, 1.456)+","+row(2, 1.344)+"],").Tests[0].SAR1g
	if math.Abs(got/trueSAR1g-1.04) > 0.01 {
		t.Errorf("got %g W/kg, want 4 %% more than %g", got, trueSAR1g)
	}
}
