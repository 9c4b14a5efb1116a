package plan

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"sard/internal/input/campaign"
	"sard/record"
)

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
	Errorf(format string, args ...any)
}

// bench answers a plan's steps with made-up measurements, and keeps what happened.
type bench struct {
	opts Options
	// sar is the measured 1 g SAR of a test; 10 g is half of it.
	sar func(record.Test) float64
	// alter may change a measurement before it is settled.
	alter func(Task, *record.Measurement)
	// volumeSAR and point answer volume scans and coupling readings.
	volumeSAR float64
	point     func(separationMM float64, visit int) []float64
	// shortfallDB is how far under tune-up the meter reads.
	shortfallDB float64
	// overshootPercent is what each log over time shows.
	overshootPercent float64

	plan                *Plan
	added               []func(*Plan)
	scans               []Task
	volumes             []VolumeTask
	logs                []AveragingTask
	zooms, moves, meter int
	separations         []float64
	Assessment
}

func level(sar float64) func(record.Test) float64 { return func(record.Test) float64 { return sar } }

// byName looks a test's SAR up by "radio/position", then position, then radio; 0.1 if none is there.
func byName(sars map[string]float64) func(record.Test) float64 {
	return func(t record.Test) float64 {
		for _, key := range []string{t.Radio + "/" + t.Position, t.Position, t.Radio} {
			if sar, ok := sars[key]; ok {
				return sar
			}
		}
		return 0.1
	}
}

func planOf(t failer, text string, opts Options) *Plan {
	t.Helper()
	c, err := campaign.Parse("campaign.yaml", []byte(text))
	if err != nil {
		t.Fatalf("%v", err)
	}
	p, err := New(c, opts)
	if err != nil {
		t.Fatalf("%v", err)
	}
	return p
}

// run goes to the verdict, and checks that a plan that is only fed the records comes to the same.
func (b bench) run(t failer, text string) *bench {
	t.Helper()
	b.plan = planOf(t, text, b.opts)
	for step := b.plan.Next(); step.Verdict == nil; step = b.plan.Next() {
		if !reflect.DeepEqual(step, b.plan.Next()) || len(b.added) > 5000 {
			t.Fatalf("after %d steps the plan wavers or goes round: %+v", len(b.added), step)
		}
		add := b.answer(step)
		add(b.plan)
		b.added = append(b.added, add)
	}
	b.Assessment = b.plan.Assess()
	replay := planOf(t, text, b.opts)
	for _, add := range b.added {
		add(replay)
	}
	if !reflect.DeepEqual(replay.Assess(), b.Assessment) || replay.Next().Verdict == nil {
		t.Errorf("a replay comes to another end")
	}
	if _, err := json.Marshal(b.Assessment); err != nil {
		t.Errorf("%v", err)
	}
	return &b
}

func (b *bench) answer(step Step) func(*Plan) {
	switch {
	case step.Power != nil:
		b.meter++
		return func(p *Plan) { p.AddPower(*step.Power, step.Power.TuneUpDBm-b.shortfallDB) }
	case step.Result != nil:
		return func(p *Plan) { p.AddResult(*step.Result) }
	case step.Coupling != nil:
		mm := step.Coupling.Placement.SeparationMM
		sars := b.point(mm, len(slices.DeleteFunc(slices.Clone(b.separations), func(x float64) bool { return x != mm })))
		b.separations = append(b.separations, mm)
		return func(p *Plan) { p.AddCoupling(record.Coupling{Test: step.Coupling.Test, SeparationMM: mm, SAR: sars}) }
	case step.Averaging != nil:
		b.logs = append(b.logs, *step.Averaging)
		log := record.Averaging{Sequence: step.Averaging.Sequence, Status: record.StatusMeasured, OvershootPercent: b.overshootPercent}
		for _, part := range step.Averaging.Parts {
			log.Parts = append(log.Parts, part.LogPart)
		}
		return func(p *Plan) { p.AddAveraging(log) }
	case step.Volume != nil:
		b.volumes = append(b.volumes, *step.Volume)
		v := b.plan.SettleVolume(*step.Volume, record.Measurement{SAR1g: b.volumeSAR, SAR10g: b.volumeSAR / 2})
		return func(p *Plan) { p.AddVolume(v) }
	}
	task := *step.Task
	if len(b.scans) == 0 || b.scans[len(b.scans)-1].Placement != task.Placement {
		b.moves++
	}
	b.scans = append(b.scans, task)
	sar := b.sar(task.Test)
	m := record.Measurement{SAR1g: sar, SAR10g: sar / 2, Estimate1g: sar}
	m.Estimated = sar <= task.SkipZoomBelow1g || sar >= task.SkipZoomWithin1g[0] && sar <= task.SkipZoomWithin1g[1]
	if b.alter != nil {
		b.alter(task, &m)
	}
	if !m.Estimated {
		b.zooms++
	}
	result := b.plan.Settle(task, m)
	return func(p *Plan) { p.AddResult(result) }
}

// want checks the outcome, and that its reasons hold each of some texts.
func (b *bench) want(t failer, outcome record.Outcome, texts ...string) *bench {
	t.Helper()
	reasons := strings.Join(b.Verdict.Reasons, "; ")
	if b.Verdict.Outcome != outcome || slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(reasons, text) }) {
		t.Errorf("got %s (%s), want %s %q", b.Verdict.Outcome, reasons, outcome, texts)
	}
	return b
}

// scanned checks the scans in order, each as "mode position channel", with a ' for each repeat.
func (b *bench) scanned(t failer, want string) *bench {
	t.Helper()
	var names []string
	for _, s := range b.scans {
		names = append(names, strings.TrimSpace(fmt.Sprintf("%s %s %d%s", s.Test.Mode, s.Test.Position, s.Test.Channel, strings.Repeat("'", s.Test.Repeat))))
	}
	if got := strings.Join(names, ", "); got != want {
		t.Errorf("scanned %s\nwant    %s", got, want)
	}
	return b
}

// document writes a campaign of a handset in flat body positions at 5 mm.
func document(rules, positions string, lines ...string) string {
	text := "device: {name: d, category: handset, size_mm: [120, 60, 8]}\nrules: " + rules + "\npositions:\n"
	for name := range strings.FieldsSeq(positions) {
		text += "  - {name: " + name + ", exposure: body, separation_mm: 5}\n"
	}
	return text + "radios:\n" + strings.Join(lines, "\n")
}

// plainRadio has three channels, numbered 1 to 3, whose power the meter is to measure.
func plainRadio(name string, dBm float64, keys string) string {
	return fmt.Sprintf("  - {name: %s, band_mhz: [1850, 1910], tune_up_dbm: %g, %s channels: [{freq_mhz: 1855}, {freq_mhz: 1880}, {freq_mhz: 1905}]}", name, dBm, keys)
}

func oneSecond(Task) float64 { return 1 }

// byKey looks a test's SAR up by the key with the most words, all of which are in its name. Without one it is 0.1.
func byKey(sars map[string]float64) func(record.Test) float64 {
	return func(t record.Test) float64 {
		sar, most := 0.1, 0
		for key, value := range sars {
			if words := strings.Split(key, "/"); len(words) > most && matches(t, words) {
				sar, most = value, len(words)
			}
		}
		return sar
	}
}

func matches(t record.Test, words []string) bool {
	parts := []string{t.Radio, t.Antenna, t.State, t.Mode, t.Position, fmt.Sprint(t.Channel), fmt.Sprint("repeat ", t.Repeat)}
	return !slices.ContainsFunc(words, func(word string) bool { return !slices.Contains(parts, word) })
}

// counts checks how many scans match each key, as in byKey.
func (b *bench) counts(t failer, want map[string]int) *bench {
	t.Helper()
	for key, n := range want {
		if got := slices.DeleteFunc(slices.Clone(b.scans), func(s Task) bool { return !matches(s.Test, strings.Split(key, "/")) }); len(got) != n {
			t.Errorf("%d scans of %s, want %d", len(got), key, n)
		}
	}
	return b
}

// reports checks the highest reported SAR of the tests that match each key, to the last digit that a filing prints.
func (b *bench) reports(t failer, want map[string]float64) *bench {
	t.Helper()
	for key, sar := range want {
		var got float64
		for _, r := range b.Tests {
			if matches(r.Test, strings.Split(key, "/")) {
				got = max(got, r.Reported)
			}
		}
		if math.Abs(got-sar) > 0.001 {
			t.Errorf("%s reports %.4f W/kg, want %g", key, got, sar)
		}
	}
	return b
}

// peaksAt puts the peak of each radio, or antenna, at its place.
func peaksAt(places map[string][2]float64) func(Task, *record.Measurement) {
	return func(task Task, m *record.Measurement) {
		at, known := places[task.Test.Antenna]
		if !known {
			at = places[task.Test.Radio]
		}
		m.PeakMM = record.Point{at[0], at[1]}
	}
}
