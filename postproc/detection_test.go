package postproc_test

import (
	"cmp"
	"slices"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/internal/service/journal"
	"sard/internal/service/station"
	"sard/internal/trial"
	"sard/postproc"
	"sard/record"
)

// withSilentFront has a signal at the back, which is tested first, and none at the front.
func withSilentFront(t *testing.T) trial.Trial {
	run := oneTest(t, "fcc-kdb447498")
	run.Campaign.Positions = append(run.Campaign.Positions, campaign.Position{Name: "front", Exposure: campaign.Body, SeparationMM: 5})
	run.Scene.Ideal, run.Scene.Sources[0].Position = false, "back"
	return run
}

// inCall has the radio tester hold the signal.
func inCall(run trial.Trial) trial.Trial {
	radio := &run.Campaign.Radios[0]
	radio.Technology, radio.BandMHz = "wcdma", [2]float64{1850, 1910}
	radio.Channels[0].Channel, radio.Channels[0].FreqMHz = new(9400), 1880
	return run
}

// runOnBattery runs a trial in which the device is down by lossDB, which is asked at each order.
func runOnBattery(t *testing.T, run trial.Trial, lossDB func(*record.Order) float64) trial.Outcome {
	t.Helper()
	var hands *hilsim.Control
	run.Observe = func(r record.Record) {
		if r.Order != nil {
			if err := hands.Battery(t.Context(), lossDB(r.Order)); err != nil {
				t.Error(err)
			}
		}
	}
	s, err := station.Open(t.Context(), run.Options)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if hands, err = hilsim.Dial(t.Context(), s.Sim.Addresses().Control); err != nil {
		t.Fatal(err)
	}
	defer hands.Close()
	job, _ := station.CampaignJob(run.Campaign, run.Strategy, 0)
	results, err := s.Run(t.Context(), station.Work{Job: job, Dir: run.Dir})
	if err != nil {
		t.Fatal(err)
	}
	return trial.Outcome{Results: *results}
}

func recordsOf(t *testing.T, dir string) (records []record.Record) {
	t.Helper()
	for r, err := range journal.Records(dir) {
		if err != nil {
			t.Fatal(err)
		}
		records = append(records, r)
	}
	return records
}

// startsOf lists why each test in a run was begun, with its position.
func startsOf(t *testing.T, dir string) (starts []string) {
	for _, r := range recordsOf(t, dir) {
		if o := r.Order; o != nil && o.Left != nil && o.Placement != nil {
			if o.Code == record.CodeKeyAnew || o.Code == record.CodeWitness {
				starts = append(starts, o.Code)
			} else {
				starts = append(starts, o.Test.Position)
			}
		}
	}
	return starts
}

func frontOf(results postproc.Results) postproc.TestResult {
	return results.Tests[slices.IndexFunc(results.Tests, func(r postproc.TestResult) bool { return r.Position == "front" && r.Points > 0 })]
}

func TestABoundStandsBetweenTwoSignals(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		run  trial.Trial
		want []string
	}{
		{withSilentFront(t), []string{"back", "front", "key-anew", "witness"}},
		{inCall(withSilentFront(t)), []string{"back", "front", "witness"}},
	} {
		o := mustRun(t, c.run)
		front, got := frontOf(o.Results), startsOf(t, c.run.Dir)
		if !slices.Equal(got, c.want) || !front.BelowDetection || front.SAR1g > 0.03 || o.Verdict != record.OutcomePass {
			t.Fatalf("%s %q after %q: %+v", o.Verdict, o.Reasons, got, front)
		}
		mustAgree(t, c.run.Dir, o.Results)
	}
}

func TestARadioThatShowsNoSignalAnywhereIsInvalid(t *testing.T) {
	t.Parallel()
	run := oneTest(t, "fcc-kdb447498")
	run.Scene.Sources = nil
	if o := mustRun(t, run); o.Verdict != record.OutcomeIncomplete || o.Tests[0].Code != "no-signal" || o.Tests[0].SAR1g != 0 {
		t.Errorf("%s: %+v", o.Verdict, o.Tests)
	}
}

// In a call, a device that gives no field is as a probe that is dead.
func TestABoundFallsIfTheDeviceOrTheProbeHasDied(t *testing.T) {
	t.Parallel()
	for name, run := range map[string]trial.Trial{"device": withSilentFront(t), "probe": inCall(withSilentFront(t))} {
		run.Scene.Sources[0].Position = ""
		lossDB := 0.0
		o := runOnBattery(t, run, func(o *record.Order) float64 {
			if o.Test.Position == "front" {
				lossDB = 60
			}
			return lossDB
		})
		audit, err := postproc.Verify(journal.Records(run.Dir))
		if err != nil || len(audit.Differences) > 0 {
			t.Errorf("%s: %v %q", name, err, audit.Differences)
		}
		for _, results := range []postproc.Results{o.Results, reprocessed(t, run.Dir)} {
			if front := frontOf(results); results.Verdict != record.OutcomeIncomplete || front.Status != record.StatusInvalid || front.SAR1g != 0 {
				t.Errorf("%s: %s, with %+v", name, results.Verdict, front)
			}
		}
		if o = mustRun(t, retestOf(t, run)); o.Verdict != record.OutcomePass || frontOf(o.Results).SAR1g < 0.98*trueSAR1g {
			t.Errorf("%s, retested: %s %q, with %+v", name, o.Verdict, o.Reasons, frontOf(o.Results))
		}
	}
}

func TestATestThatHasShownASignalGetsNoBound(t *testing.T) {
	t.Parallel()
	run := inCall(withSilentFront(t))
	run.Scene.Sources[0].Position = ""
	o := runOnBattery(t, run, func(o *record.Order) float64 {
		if o.Test.Position == "front" && (o.Attempt > 1 || o.Purpose == record.PurposeZoom) {
			return 60
		}
		return 0
	})
	if front := frontOf(o.Results); front.Status != record.StatusInvalid {
		t.Errorf("%+v", front)
	}
}

// The probe is dead for the front's scan. It is mended while the run is stopped: in that scan, or just after it.
func TestABoundFromBeforeAnInterruptionIsTakenAgain(t *testing.T) {
	t.Parallel()
	for _, cut := range []record.Kind{record.KindSweep, record.KindResult} {
		run := inCall(withSilentFront(t))
		mustRun(t, run)
		var last int64
		var order *record.Order
		for _, r := range recordsOf(t, run.Dir) {
			order = cmp.Or(r.Order, order)
			atFront := order != nil && order.Test.Position == "front"
			if r.Kind == cut && atFront && (cut == record.KindResult || order.Purpose == record.PurposeArea) {
				last = r.Seq
			}
		}
		keepRecords(t, run, int(last))
		if front := frontOf(reprocessed(t, run.Dir)); front.Status != record.StatusInvalid {
			t.Errorf("reprocessed before its witness, the front is %+v", front)
		}
		run.Scene.Sources = append(run.Scene.Sources, hilsim.Source{
			Position: "front", Field: "hotspot", SAR1g: 0.3, OffsetMM: [2]float64{-20, 0}, Hotspot: hilsim.Hotspot{WidthMM: [2]float64{8, 8}},
		})
		if front := frontOf(mustRun(t, run).Results); front.BelowDetection || front.SAR1g < 0.29 {
			t.Errorf("cut at a %s: %+v", cut, front)
		}
	}
}
