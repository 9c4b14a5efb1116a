package postproc_test

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	hilsim "sard/hil-sim"
	"sard/internal/plan"
	"sard/internal/trial"
	"sard/postproc"
	"sard/record"
)

// The radios have 30 s for a window, and so short logs; or 100 s, and a tester that can call them.
const (
	keyedRadios = `
  - {name: a, band_mhz: [6500, 6500], tune_up_dbm: 20, channels: [{freq_mhz: 6500, conducted_dbm: 19.5}], incident_density: [{w_m2: 1, source: s}]}`
	calledRadios = `
  - {name: a, technology: lte, band: "13", tune_up_dbm: 20}
  - {name: b, technology: wcdma, band: "5", tune_up_dbm: 20}`
)

// averaging has a device whose radio a reports 1.122 times sar1g.
func averaging(t *testing.T, radios, sequence string, sar1g float64, algorithm hilsim.TimeAveraging) trial.Trial {
	run := smallDevice(t, "other", fmt.Sprintf("rules: fcc-kdb447498\nradios:%s\ntime_averaging: [{name: s, radio: a, %s}]", radios, sequence),
		hilsim.Source{Field: "hotspot", SAR1g: sar1g, Radio: "a"}, hilsim.Source{Field: "hotspot", SAR1g: 0.8 * sar1g, Radio: "b", OffsetMM: [2]float64{9, 0}})
	run.Scene.Ideal, run.Scene.TimeAveraging = false, algorithm
	return run
}

func TestTimeAveragingHoldsADeviceToItsSteadySAR(t *testing.T) {
	t.Parallel()
	const (
		steady   = "requests: [{seconds: 35, power: max}]"
		handover = "requests: [{seconds: 40, power: 23dBm}, {seconds: 65, power: max, radio: b}]"
	)
	// A device's mean follows from its scene: it uses up its budget, which is the steady SAR and the overshoot.
	for name, c := range map[string]struct {
		radios, sequence string
		sar1g            float64
		algorithm        hilsim.TimeAveraging
		want             record.Outcome
		code             string
		overshootPercent float64
	}{
		"sound":                     {keyedRadios, steady, 0.5, hilsim.TimeAveraging{}, record.OutcomePass, "", 0},
		"5 % too high":              {keyedRadios, steady, 0.5, hilsim.TimeAveraging{OvershootPercent: 5}, record.OutcomeFail, "overshoot", 5},
		"within its uncertainty":    {keyedRadios, steady + ", uncertainty_db: 1", 0.5, hilsim.TimeAveraging{OvershootPercent: 5}, record.OutcomePass, "", 5},
		"within that, over a limit": {keyedRadios, steady + ", uncertainty_db: 1", 1.3, hilsim.TimeAveraging{OvershootPercent: 15}, record.OutcomeFail, "over-limit", 15},
		"sound across a handover":   {calledRadios, handover, 0.5, hilsim.TimeAveraging{}, record.OutcomePass, "", math.NaN()},
		"forgetful at a handover":   {calledRadios, handover, 0.5, hilsim.TimeAveraging{Forgets: true}, record.OutcomeFail, "overshoot", math.NaN()},
		"handed over by hand":       {calledRadios, handover + ", by_operator: true", 0.5, hilsim.TimeAveraging{Forgets: true}, record.OutcomeFail, "overshoot", math.NaN()},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			run := averaging(t, c.radios, c.sequence, c.sar1g, c.algorithm)
			o := mustRun(t, run)
			log := o.Assessment.TimeAveraging[0].Log
			if o.Verdict != c.want || log == nil || log.Code != c.code || log.LongestStepS > 0.5 {
				t.Fatalf("%s %q, with %+v", o.Verdict, o.Reasons, log)
			}
			if log.ByOperator != (c.radios == keyedRadios || strings.Contains(c.sequence, "by_operator")) {
				t.Errorf("by the operator: %v", log.ByOperator)
			}
			wantWKg := 1.122 * c.sar1g * (1 + c.overshootPercent/100)
			if math.Abs(log.OvershootPercent-c.overshootPercent) > 1 || math.Abs(log.HighestWKg/wantWKg-1) > 0.02 {
				t.Errorf("%.4g W/kg, %+.1f %%; want %.4g", log.HighestWKg, log.OvershootPercent, wantWKg)
			}
			if c.radios == calledRadios {
				mustAgree(t, run.Dir, o.Results)
			}
		})
	}
}

// decideAfter applies records up to the one that settles the sequence, each as edited, and returns the next decision.
// An edit that returns false drops its record.
func decideAfter(t *testing.T, records []record.Record, edit func(r *record.Record, order *record.Order, logS float64) bool) record.Body {
	t.Helper()
	var run postproc.Run
	var order *record.Order
	var beganS float64
	for _, original := range records[:slices.IndexFunc(records, func(r record.Record) bool { return r.Averaging != nil })] {
		var r record.Record
		data, _ := json.Marshal(original)
		if err := json.Unmarshal(data, &r); err != nil {
			t.Fatal(err)
		}
		if r.Order != nil {
			order = r.Order
		}
		if r.Cue != nil && r.Cue.Request == 0 {
			beganS = r.BenchSeconds
		}
		if order != nil && order.Study != "" && !edit(&r, order, r.BenchSeconds-beganS) {
			continue
		}
		if err := run.Apply(r); err != nil {
			t.Fatal(err)
		}
	}
	decision, _ := run.Decide()
	return decision
}

func TestALogThatShowsNothingIsTakenAgain(t *testing.T) {
	t.Parallel()
	run := averaging(t, keyedRadios, "requests: [{seconds: 45, power: max}]", 0.5, hilsim.TimeAveraging{})
	run.Scene.Ideal = true
	mustRun(t, run)
	records := recordsOf(t, run.Dir)
	steady := records[slices.IndexFunc(records, func(r record.Record) bool { return r.Order != nil && r.Order.Log != nil })-2].Reading.Volts
	// during changes the readings of one purpose, within some seconds of the log.
	type edit = func(*record.Record, *record.Order, float64) bool
	during := func(purpose record.Purpose, fromS, toS float64, change func(volts *[3]float64) bool) edit {
		return func(r *record.Record, o *record.Order, logS float64) bool {
			return r.Reading == nil || o.Purpose != purpose || logS < fromS || logS > toS || change(&r.Reading.Volts)
		}
	}
	scaled := func(by float64) func(*[3]float64) bool {
		return func(v *[3]float64) bool { *v = [3]float64{by * v[0], by * v[1], by * v[2]}; return true }
	}
	lost := func(*[3]float64) bool { return false }
	both := func(a, b edit) edit {
		return func(r *record.Record, o *record.Order, logS float64) bool { return a(r, o, logS) && b(r, o, logS) }
	}
	const log, never = record.PurposeLog, 1e9
	for name, c := range map[string]struct {
		edit edit
		code string
	}{
		"a gap":                         {during(log, 20, 20.6, lost), "gap"},
		"an early end":                  {during(log, 40, never, lost), "gap"},
		"a device that falls silent":    {during(log, 25, never, scaled(0)), "not-followed"},
		"averaging left off":            {during(log, 5, never, func(v *[3]float64) bool { *v = steady; return true }), "not-tried"},
		"averaging on in a reference":   {both(during(record.PurposeReference, 0, never, scaled(1.3)), during(record.PurposeDrift, 0, never, scaled(1.3))), "not-steady"},
		"a battery that has run down":   {during(record.PurposeDrift, 0, never, scaled(0.9)), "drift"},
		"a drift that leaves it open":   {during(record.PurposeDrift, 0, never, scaled(0.962)), "too-close"},
		"no signal at the parked probe": {during(record.PurposeReference, 0, never, scaled(0)), "no-signal"},
		"other requests": {func(r *record.Record, _ *record.Order, _ float64) bool {
			if r.Order != nil && r.Order.Log != nil {
				r.Order.Log.Requests[1].Seconds = 31
			}
			return true
		}, "other-setup"},
	} {
		if o := decideAfter(t, records, c.edit).Order; o == nil || o.Attempt != 2 || o.Code != c.code {
			t.Errorf("%s: got %+v, want a second attempt for %s", name, o, c.code)
		}
	}
	// No fault that could only hide SAR gives another try to a device that has shown too much.
	if a := decideAfter(t, records, both(during(log, 0, never, scaled(1.2)), during(log, 40, 41, lost))).Averaging; a == nil || !a.Exceeded {
		t.Errorf("too high, with a gap: got %+v", a)
	}
}

func TestAnInterruptedLogStartsAgain(t *testing.T) {
	t.Parallel()
	run := averaging(t, keyedRadios, "requests: [{seconds: 35, power: max}]", 0.5, hilsim.TimeAveraging{})
	want := mustRun(t, run).Results
	keepRecords(t, run, 100+slices.IndexFunc(recordsOf(t, run.Dir), func(r record.Record) bool { return r.Cue != nil }))
	mustRun(t, run)
	mustAgree(t, run.Dir, want)
	var asked []record.Action
	for _, r := range recordsOf(t, run.Dir) {
		if r.Prompt != nil && (r.Prompt.Action == record.ActionSteady || r.Prompt.Action == record.ActionAverage) {
			asked = append(asked, r.Prompt.Action)
		}
	}
	if got := fmt.Sprint(asked); got != "[steady average steady average steady]" {
		t.Errorf("the operator was asked for %s", got)
	}
}

func TestADeviceThatCannotRiseIsNoPassOnTimeAveraging(t *testing.T) {
	t.Parallel()
	run := averaging(t, keyedRadios, "requests: [{seconds: 31, power: max}]", 0.5, hilsim.TimeAveraging{HeadroomDB: new(0.0)})
	if o := mustRun(t, run); o.Verdict != record.OutcomeIncomplete || !slices.Contains(o.Codes, plan.CodeAveragingOpen) {
		t.Fatalf("%s %q", o.Verdict, o.Reasons)
	}
	run = retestOf(t, run)
	run.Scene.TimeAveraging = hilsim.TimeAveraging{}
	if o := mustRun(t, run); o.Verdict != record.OutcomePass {
		t.Errorf("retested: %s %q", o.Verdict, o.Reasons)
	}
}

// TestFiguresOfTimeAveraging prints the table of docs/accuracy.md.
func TestFiguresOfTimeAveraging(t *testing.T) {
	if !*figures {
		t.Skip("run with -figures")
	}
	for _, c := range []struct{ name, radios, requests string }{
		{"782 MHz, by the tester", calledRadios, "[{seconds: 80, power: max}, {seconds: 120, power: 21dBm}]"},
		{"6500 MHz, by the operator", keyedRadios, "[{seconds: 24, power: max}, {seconds: 36, power: 21dBm}]"},
	} {
		for _, percent := range []float64{0, 5} {
			verdicts, worstWKg, worstOvershoot := map[record.Outcome]int{}, 0.0, 0.0
			for seed := range int64(20) {
				run := averaging(t, c.radios, "requests: "+c.requests, 0.5, hilsim.TimeAveraging{OvershootPercent: percent})
				run.Scene.Seed = seed
				o := mustRun(t, run)
				log := o.Assessment.TimeAveraging[0].Log
				verdicts[o.Verdict]++
				worstWKg = max(worstWKg, math.Abs(100*log.HighestWKg/(1.122*0.5*(1+percent/100))-100))
				worstOvershoot = max(worstOvershoot, math.Abs(log.OvershootPercent-percent))
			}
			t.Logf("%s, %g %%: %v; worst error %.2f %% in the mean, %.2f in the overshoot", c.name, percent, verdicts, worstWKg, worstOvershoot)
		}
	}
}
