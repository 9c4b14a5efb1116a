package postproc

import (
	"cmp"
	"math"
	"sync"

	"sard/internal/base/geometry"
	"sard/internal/input/lab"
	"sard/internal/plan"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// What setting up takes: a call or a key for each test, and for each placement the probe's zero
// and its way up and down.
const (
	signalSeconds    = 1
	placementSeconds = 14
)

// clock predicts bench time, for plans and for the time left alike.
type clock struct {
	motion procedure.Motion
	// typical remembers the seconds of each kind of test.
	typical map[procedure.Spec]float64
	// paces compare each radio's zoomed tests so far with typical ones. A sharp or a double peak
	// takes longer, and an antenna tends to show the same in every position.
	paces map[string]pace
	// timed is the first order of the test under way, and beganS the bench second of its first reading.
	timed  *record.Order
	beganS float64
}

type pace struct {
	takenS, typicalS float64
	// pending are the tests that typicalS still lacks. A replay asks for no time left, and so needs no forecast.
	pending []procedure.Spec
}

func newClock(bench *lab.Recorded) *clock {
	return &clock{typical: map[procedure.Spec]float64{}, paces: map[string]pace{}, motion: procedure.Motion{
		SpeedMMS: cmp.Or(bench.Robot.SpeedMMS, 50), AccelerationMMS2: cmp.Or(bench.Robot.AccelerationMMS2, 200),
		SettleS: (bench.Robot.SettleMS + cmp.Or(bench.PointOverheadMS, 345)) / 1000,
	}}
}

// test returns the seconds of a typical test with this spec.
func (c *clock) test(spec procedure.Spec) float64 {
	// Tests that differ only in these have the same grids, near enough.
	spec.FreqMHz, spec.ReportScale, spec.SkipZoomWithin1g = 500*math.Ceil(spec.FreqMHz/500), 1, [2]float64{}
	spec.AntennaMM = nil
	spec.Permittivity, spec.ConductivitySM = 10*math.Round(spec.Permittivity/10), math.Ceil(spec.ConductivitySM)
	if spec.SkipZoomBelow1g > 0 {
		spec.SkipZoomBelow1g = math.Inf(1)
	}
	const briefFrameMS = 10
	if spec.FrameMS <= briefFrameMS {
		spec.FrameMS = 0
	}
	kind := spec
	if spec.Surface != nil { // either side of a head takes as long
		kind.Surface, kind.Reach = nil, geometry.Rect{}
	}
	if _, known := c.typical[kind]; !known {
		c.typical[kind] = forecast(spec)
	}
	return c.typical[kind]
}

// flatForecasts outlast a run: each takes as long as evaluating a test, and the console plans a campaign anew at every change.
var flatForecasts = struct {
	sync.Mutex
	seconds map[procedure.Spec]float64
}{seconds: map[procedure.Spec]float64{}}

func forecast(spec procedure.Spec) float64 {
	const maxKept = 1000
	if spec.Surface != nil {
		return procedure.Forecast(spec)
	}
	flatForecasts.Lock()
	defer flatForecasts.Unlock()
	if _, known := flatForecasts.seconds[spec]; !known {
		if len(flatForecasts.seconds) == maxKept {
			clear(flatForecasts.seconds)
		}
		flatForecasts.seconds[spec] = procedure.Forecast(spec)
	}
	return flatForecasts.seconds[spec]
}

// testOf is test, at the pace that a radio has shown.
func (c *clock) testOf(radio string, spec procedure.Spec) float64 {
	p := c.paces[radio]
	for _, taken := range p.pending {
		p.typicalS += c.test(taken)
	}
	p.pending = nil
	c.paces[radio] = p
	if p.typicalS > 0 && spec.SkipZoomBelow1g == 0 {
		return c.test(spec) * p.takenS / p.typicalS
	}
	return c.test(spec)
}

// keepTime learns from each test that is measured in one go.
func (r *Run) keepTime(rec record.Record) {
	switch c := r.clock; {
	case rec.Order != nil && rec.Order.Left != nil && rec.Order.Purpose == record.PurposeReference && rec.Order.Study == "":
		c.timed, c.beganS = rec.Order, 0
	case c.timed == nil:
	case rec.Reading != nil && c.beganS == 0:
		c.beganS = rec.BenchSeconds
	case rec.State != nil, rec.Order != nil && rec.Order.Attempt > 1:
		c.timed = nil
	case rec.Result != nil:
		o := c.timed
		c.timed = nil
		if converter, unfit := r.past.Bench.Converter(o.Placement.Phantom, o.Signal); unfit == nil && rec.Result.Status == record.StatusMeasured {
			p := c.paces[o.Test.Radio]
			p.takenS += rec.BenchSeconds - c.beganS
			p.pending = append(p.pending, r.spec(subject{placement: o.Placement, signal: o.Signal}, converter))
			c.paces[o.Test.Radio] = p
		}
	}
}

func (j *campaignJob) outlook() record.Outlook {
	least, most := j.plan.Outlook(j.seconds)
	total := func(w plan.Work) float64 {
		return math.Round(w.Seconds + placementSeconds*float64(len(w.Placements)) + j.plan.AveragingSeconds())
	}
	return record.Outlook{LeastTests: least.Tests, MostTests: most.Tests, LeastSeconds: total(least), MostSeconds: total(most)}
}

// seconds predicts the bench time of a task. One that the bench cannot measure takes none.
func (j *campaignJob) seconds(task plan.Task) float64 {
	c, unfit := j.run.past.Bench.Converter(task.Placement.Phantom, task.Signal)
	if unfit != nil {
		return 0
	}
	return signalSeconds + j.run.clock.testOf(task.Test.Radio, j.forTask(j.run.spec(subjectOf(task, ""), c), task))
}
