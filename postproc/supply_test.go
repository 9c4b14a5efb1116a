package postproc_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/input/campaign"
	"sard/internal/trial"
	"sard/record"
)

func compensated(t *testing.T, positions int) trial.Trial {
	run := oneTest(t, "fcc-kdb447498")
	run.Campaign.Drift = campaign.Compensate
	for i := range positions - 1 {
		position := campaign.Position{Name: fmt.Sprint("p", i), Exposure: campaign.Body, SeparationMM: 5}
		run.Campaign.Positions = append(run.Campaign.Positions, position)
	}
	return run
}

// The figures are those of a filed push-to-talk radio, whose scans were made at the sagged power.
func TestTheFiledRadiosDriftIsCompensated(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ measured, driftDB, conductedDBm, reported float64 }{{1.58, 0.61, 29.96, 0.918}, {1.37, 1.04, 29.87, 0.897}} {
		run := compensated(t, 1)
		radio := &run.Campaign.Radios[0]
		radio.PushToTalk, radio.MaxDutyCycle, radio.TuneUpDBm, radio.Channels[0].ConductedDBm = new(true), new(0.5), new(30.0), &c.conductedDBm
		run.Scene.Sources[0].SAR1g = c.measured * math.Pow(10, c.driftDB/10)
		run.Scene.Sources[0].Sag = hilsim.Sag{DropDB: c.driftDB, AfterSeconds: 3, OverSeconds: 2}
		test := mustRun(t, run).Tests[0]
		noted := slices.ContainsFunc(test.Findings, func(f record.Finding) bool { return f.Code == "drift-compensated" })
		if !(math.Abs(test.Reported1g/c.reported-1) < 0.005) || !noted {
			t.Errorf("want %g: %+v", c.reported, test)
		}
	}
}

func TestABatteryThatRunsDownLowersNoLaterTest(t *testing.T) {
	t.Parallel()
	run := compensated(t, 4)
	run.Scene.Sources[0].Sag = hilsim.Sag{DropDB: 0.3, OverSeconds: 20}
	lossDB := 0.0
	o := runOnBattery(t, run, func(o *record.Order) float64 {
		if o.Purpose == record.PurposeZoom {
			lossDB += 0.35
		} else if o.Attempt > 1 && o.Rekeys {
			lossDB = 0 // the operator has charged it
		}
		return lossDB
	})
	if starts := startsOf(t, run.Dir); o.Verdict != record.OutcomePass || len(starts) != 5 {
		t.Errorf("%s %q after %q; only the last test is over 1.5 dB down", o.Verdict, o.Reasons, starts)
	}
	for _, test := range o.Tests {
		if share := test.SAR1g / trueSAR1g; share < 0.99 || share > 1.04 {
			t.Errorf("%s has %.3f of the true SAR", test.Position, share)
		}
	}
	mustAgree(t, run.Dir, o.Results)
}

func TestAnInterruptedTestIsNotCompensatedButMadeAgain(t *testing.T) {
	t.Parallel()
	run := compensated(t, 1)
	mustRun(t, run)
	keepRecords(t, run, 30)
	if o := mustRun(t, run); o.Verdict != record.OutcomePass || len(startsOf(t, run.Dir)) != 2 {
		t.Errorf("%s after %q", o.Verdict, startsOf(t, run.Dir))
	}
}

func TestAVolumeScanIsCompensatedToo(t *testing.T) {
	t.Parallel()
	run := compensated(t, 1)
	second := run.Campaign.Radios[0]
	second.Name, second.Antenna = "S", "b"
	run.Campaign.Radios[0].TuneUpDBm, second.TuneUpDBm = new(25.0), new(25.0)
	run.Campaign.Radios = append(run.Campaign.Radios, second)
	run.Campaign.Simultaneous = []campaign.Combination{{Radios: []string{"R", "S"}}}
	run.Scene.Sources[0].SAR1g, run.Scene.Sources[0].Sag = 0.66, hilsim.Sag{DropDB: 1, OverSeconds: 100}
	o := mustRun(t, run)
	// Two like fields, each scaled by 1 dB to its tune-up limit.
	if share := o.Assessment.Simultaneous[0].VolumeSAR / (2 * 0.66 * 1.259); share < 1 || share > 1.2 || o.Verdict != record.OutcomeFail {
		t.Errorf("%s %q, with %.3f of the true sum", o.Verdict, o.Reasons, share)
	}
}
