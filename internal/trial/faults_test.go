package trial_test

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	hilsim "sard/hil-sim"
	"sard/internal/service/journal"
	"sard/internal/trial"
	"sard/postproc"
	"sard/record"
)

var campaigns = flag.Int("campaigns", 12, "how many campaigns with random faults to run")

// noiseFraction bounds the error of a fault-free result on the default bench, with room to spare.
const noiseFraction = 0.025

// faultyTrial is a device that is just over the limit for odd seeds, where any loss of signal
// that goes unnoticed makes a false pass, and well under it for even ones.
func faultyTrial(t *testing.T, seed int64) (_ trial.Trial, truth map[string]float64) {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	truth = map[string]float64{"GSM": 0.6, "Keyed": 0.4}
	if seed%2 == 1 {
		// Both radios are 0.5 dB under their tune-up limit, so this is reported as 1.68 W/kg.
		truth[[]string{"GSM", "Keyed"}[random.IntN(2)]] = 1.5
	}
	offset := func() [2]float64 { return [2]float64{20*random.Float64() - 10, 10*random.Float64() - 5} }
	run := trial.Trial{Campaign: twoRadios(t), Dir: t.TempDir(), Strategy: record.StrategySmart}
	if random.IntN(4) == 0 {
		run.Strategy = record.StrategyFixed
	}
	const benchSeconds = 220
	run.Scene = &hilsim.Scene{Seed: seed, Faults: hilsim.RandomFaults(seed, 1+random.IntN(6), benchSeconds), Sources: []hilsim.Source{
		{Radio: "GSM", Field: "hotspot", SAR1g: truth["GSM"], DutyCycle: 0.125, OffsetMM: offset()},
		{Radio: "Keyed", Field: "hotspot", SAR1g: truth["Keyed"], OffsetMM: offset()},
	}}
	return run, truth
}

func TestRandomFaults(t *testing.T) {
	var mu sync.Mutex
	tally, worst := map[string]int{}, 0.0
	t.Cleanup(func() {
		for _, name := range slices.Sorted(maps.Keys(tally)) {
			t.Logf("%7d %s", tally[name], name)
		}
		t.Logf("worst error of a valid result: %.2f %%", 100*worst)
	})
	for seed := range int64(*campaigns) {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
			defer cancel()
			run, truth := faultyTrial(t, seed)
			outcome, err := run.Run(ctx)
			counts, off := map[string]int{"campaigns": 1}, 0.0
			switch {
			case ctx.Err() != nil:
				t.Error("the run hung")
			case err != nil:
				// An instrument that fails before the first record is named, and nothing has moved.
				mustNameAnInstrument(t, err.Error())
				counts["refused at the start"]++
			default:
				off = judgeOutcome(t, outcome, truth, seed%2 == 1)
				auditRecords(t, run.Dir, counts)
				counts["faults that struck"] = outcome.Strikes
				counts["verdict "+string(outcome.Verdict)]++
			}
			if t.Failed() || outcome.Verdict == record.OutcomeIncomplete {
				t.Logf("%s %q; faults: %+v", outcome.Verdict, outcome.Reasons, run.Scene.Faults)
			}
			mu.Lock()
			defer mu.Unlock()
			worst = max(worst, off)
			for name, n := range counts {
				tally[name] += n
			}
		})
	}
}

func mustNameAnInstrument(t *testing.T, cause string) {
	names := []string{"robot", "readout", "meter", "generator", "tester"}
	if !slices.ContainsFunc(names, func(name string) bool { return strings.Contains(cause, name) }) {
		t.Errorf("no instrument is named in: %s", cause)
	}
}

// judgeOutcome returns the worst relative error of a valid result.
func judgeOutcome(t *testing.T, o trial.Outcome, truth map[string]float64, overLimit bool) (worst float64) {
	if len(o.Contacts) > 0 {
		t.Errorf("the probe touched a phantom: %+v", o.Contacts)
	}
	switch {
	case o.Verdict == record.OutcomePass && overLimit:
		t.Error("a false pass")
	case o.Verdict == record.OutcomeFail && !overLimit:
		t.Error("a false fail")
	case o.Verdict == record.OutcomeIncomplete && len(o.Reasons) == 0:
		t.Error("incomplete, with no cause")
	case o.Stopped != nil:
		mustNameAnInstrument(t, o.Stopped.Error())
	}
	for _, test := range o.Tests {
		if test.Status == record.StatusInvalid && test.Reason == "" {
			t.Errorf("%+v is invalid, with no cause", test.Test)
		}
		if test.Status != record.StatusMeasured {
			continue
		}
		off := max(math.Abs(test.SAR1g/truth[test.Radio]-1), math.Abs(test.Reported1g/truth[test.Radio]/math.Pow(10, 0.05)-1))
		worst = max(worst, off)
		if off > noiseFraction {
			t.Errorf("%+v: %.4g W/kg, reported as %.4g; the scene has %g", test.Test, test.SAR1g, test.Reported1g, truth[test.Radio])
		}
	}
	return worst
}

// auditRecords checks that the records give the recorded decisions, and that no reading is lost or doubled.
func auditRecords(t *testing.T, dir string, counts map[string]int) {
	t.Helper()
	audit, err := postproc.Verify(journal.Records(dir))
	if err != nil || len(audit.Differences) > 0 {
		t.Errorf("verifying: %v %q", err, audit.Differences)
	}
	var ledger trial.Ledger
	for r, err := range journal.Records(dir) {
		if err == nil {
			err = ledger.Add(r)
		}
		switch {
		case err != nil:
			t.Fatal(err)
		case r.Reading != nil:
			counts["readings"]++
		case r.State != nil && r.State.To == record.StateHeld:
			counts["holds"]++
		case r.Order != nil && r.Order.Attempt > 1 && r.Order.Left != nil:
			counts["new attempts"]++
		}
	}
}
