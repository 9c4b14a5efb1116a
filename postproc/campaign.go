package postproc

import (
	"math"
	"slices"

	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// campaignJob measures what the plan asks for, and tells it the results.
type campaignJob struct {
	run      *Run
	campaign *campaign.Campaign
	plan     *plan.Plan
	// results are the settled tests in the order taken, without those that were replaced.
	results []record.Result
	// told is all that the plan was told, and spent the points of tests that a retest opened again.
	told  []news
	spent map[record.Test]int
	// lapses name the equipment that had no valid calibration while a reading was taken.
	lapses []string
	// assumeVerified plans as if every system check had allowed area estimates.
	assumeVerified bool
}

func newCampaignJob(r *Run) (*campaignJob, error) {
	c, err := campaign.Parse("the campaign", r.start.Start.Campaign)
	if err != nil {
		return nil, err
	}
	j := &campaignJob{run: r, campaign: c, spent: map[record.Test]int{}}
	return j, j.startPlan()
}

func (j *campaignJob) startPlan() (err error) {
	r, strategy := j.run, j.run.start.Start.Strategy
	j.results, j.told = nil, nil
	j.plan, err = plan.New(j.campaign, plan.Options{
		// The fixed strategy is the baseline, and zooms on every test.
		AreaEstimateVerified: func(freqMHz float64) bool {
			return strategy == record.StrategySmart && (j.assumeVerified || r.estimateVerified(freqMHz))
		},
		Screening:       strategy == record.StrategyScreen,
		CouplingDepthMM: math.Round(r.bench.Probe.TipDiameterMM/2) + r.bench.Probe.SensorOffsetMM,
	})
	return err
}

// news is a record that the plan must hear of; a power reading comes with its signal.
type news struct {
	record.Body
	signal record.Signal
}

func (j *campaignJob) note(rec record.Record) error {
	switch {
	case rec.Session != nil && rec.Session.RetestOf != nil:
		return j.reopen()
	case rec.Reading != nil:
		j.noteLapses(rec)
	case rec.Power != nil:
		j.noteLapses(rec)
		j.tell(news{rec.Body, j.run.lastOrder.Signal})
	case rec.OrderEnd != nil && j.run.lastOrder.Purpose == record.PurposePower:
		signal := j.run.lastOrder.Signal
		if _, _, err := j.run.pursuePower(powerSubject(signal)); err != nil {
			j.plan.FailPower(signal, err.Error())
		}
	case rec.Result != nil, rec.Volume != nil, rec.Coupling != nil:
		j.tell(news{Body: rec.Body})
	}
	return nil
}

func (j *campaignJob) tell(n news) {
	j.told = append(j.told, n)
	switch {
	case n.Power != nil:
		j.plan.AddPower(n.signal, n.Power.AverageDBm-10*math.Log10(n.signal.DutyCycle))
	case n.Result != nil:
		result := *n.Result
		j.plan.AddResult(result)
		if i := j.indexOf(result.Test); i >= 0 {
			result.Points += j.results[i].Points
			j.results = slices.Delete(j.results, i, i+1)
		} else {
			result.Points += j.spent[result.Test]
		}
		j.results = append(j.results, result)
	case n.Volume != nil:
		j.plan.AddVolume(*n.Volume)
	case n.Coupling != nil:
		j.plan.AddCoupling(*n.Coupling)
	}
}

func (j *campaignJob) indexOf(test record.Test) int {
	return slices.IndexFunc(j.results, func(r record.Result) bool { return r.Test == test })
}

func (j *campaignJob) decide() (record.Body, error) {
	var decision record.Body
	switch step := j.plan.Next(); {
	case step.Power != nil:
		var err error
		if decision.Order, _, err = j.run.pursuePower(powerSubject(*step.Power)); err != nil {
			return incomplete("%v", err), nil
		}
	case step.Task != nil:
		decision = j.test(*step.Task)
	case step.Volume != nil:
		decision = j.volume(*step.Volume)
	case step.Coupling != nil:
		decision = j.coupling(*step.Coupling)
	case step.Result != nil:
		decision.Result = step.Result
	default:
		decision.Verdict = new(j.qualify(*step.Verdict))
	}
	if o := decision.Order; o != nil && (j.run.attempts[o.Test] == nil || j.run.attempts[o.Test].number != o.Attempt) {
		o.Left = new(j.outlook())
	}
	return decision, nil
}

func subjectOf(task plan.Task, study record.Study) subject {
	return subject{test: task.Test, study: study, placement: &task.Placement, signal: task.Signal, reason: task.Reason}
}

func powerSubject(signal record.Signal) subject {
	return subject{
		test:   record.Test{Radio: signal.Radio, Mode: signal.Mode, Channel: signal.Channel, FreqMHz: signal.FreqMHz},
		signal: signal, reason: "the campaign does not give this channel's conducted power",
	}
}

// forTask adds what the plan knows of a test to its spec.
func (j *campaignJob) forTask(spec procedure.Spec, task plan.Task) procedure.Spec {
	liquid := 1.0
	if fill, err := j.run.bench.LiquidAt(task.Signal.FreqMHz); err == nil {
		liquid, _ = liquidFactors(fill, j.campaign.Rules.IsFCC())
	}
	spec.ReportScale, spec.SkipZoomBelow1g = task.ReportScale*liquid, task.SkipZoomBelow1g/liquid
	spec.SkipZoomWithin1g = [2]float64{task.SkipZoomWithin1g[0] / liquid, task.SkipZoomWithin1g[1] / liquid}
	return spec
}

func (j *campaignJob) test(task plan.Task) record.Body {
	p := j.run.pursue(subjectOf(task, ""), func(spec procedure.Spec, done []procedure.Scan) procedure.Step {
		spec = j.forTask(spec, task)
		step := procedure.Next(spec, done)
		if m := step.Measurement; m != nil {
			m.Findings = append(m.Findings, procedure.CheckGrid(spec, done, *m)...)
		}
		return step
	})
	if p.order != nil {
		return record.Body{Order: p.order}
	}
	var unconfirmed []string
	if !voided(p.measurement.Findings) {
		correctForLiquid(&p.measurement, p.converter.fill, j.campaign.Rules.IsFCC())
		unconfirmed = p.converter.unconfirmed()
	}
	result := j.plan.Settle(task, p.measurement)
	result.Points, result.Unconfirmed = p.points, slices.Concat(result.Unconfirmed, unconfirmed)
	return record.Body{Result: &result}
}

func (j *campaignJob) outlook() record.Outlook {
	least, most := j.plan.Remaining()
	return record.Outlook{
		LeastTests: len(least), MostTests: len(most), LeastSeconds: math.Round(j.seconds(least)), MostSeconds: math.Round(j.seconds(most)),
	}
}

// seconds predicts the bench time of tasks. One that the bench cannot measure takes none.
func (j *campaignJob) seconds(tasks []plan.Task) (seconds float64) {
	placements := map[record.Placement]bool{}
	for _, task := range tasks {
		if c, unfit := j.run.converter(task.Placement.Phantom, task.Signal); unfit == nil {
			seconds += signalSeconds + j.run.clock.testOf(task.Test.Radio, j.forTask(j.run.spec(subjectOf(task, ""), c), task))
			placements[task.Placement] = true
		}
	}
	return seconds + placementSeconds*float64(len(placements))
}
