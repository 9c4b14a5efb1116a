package postproc

import (
	"cmp"
	"math"
	"slices"

	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/internal/replay"
	"sard/postproc/internal/procedure"
	"sard/record"
)

// campaignJob measures what the plan asks for, and gives it the results.
type campaignJob struct {
	run      *Run
	campaign *campaign.Campaign
	plan     *plan.Plan
	// inputs are all that the plan was given. standing is the index of each test's last result among them.
	inputs   []planInput
	standing map[record.Test]int
	// points counts each test's readings, also those of results that were replaced.
	points map[record.Test]int
	// lostAt has the record from which each test has shown a loss of power, until it has a valid result.
	lostAt map[record.Test]int64
	// heard are the tests that have shown a clear signal, in any attempt.
	heard  map[record.Test]bool
	supply supply
	// lapses name the equipment that had no valid calibration while a reading was taken.
	lapses []string
	steps  stepChecks
	// unsetUplinks are the tests whose results an earlier method took in a call that it had not set up.
	unsetUplinks map[record.Test]bool
	// revisions are the amendments so far. owed are the tests whose results they set aside, until each has a valid one.
	revisions    []record.Revision
	owed         map[record.Test]bool
	keptFailures []keptFailure
	// shared is what a merged run knows of its parts.
	shared sharedRun
	// assumeVerified plans as if every system check had allowed area estimates.
	assumeVerified bool
}

// planInput is a record that the plan must be given. A power reading comes with its signal.
type planInput struct {
	record.Body
	signal record.Signal
	seq    int64
	method int
}

func newCampaignJob(r *Run) (*campaignJob, error) {
	c, err := campaign.FromRecord(r.Job().Campaign)
	if err != nil {
		return nil, err
	}
	if err := checkPart(r.Job().Part, c); err != nil {
		return nil, err
	}
	j := &campaignJob{run: r, campaign: c, points: map[record.Test]int{}, lostAt: map[record.Test]int64{}}
	j.heard, j.supply.first = map[record.Test]bool{}, map[supplyKey]supplyMark{}
	j.unsetUplinks, j.owed = map[record.Test]bool{}, map[record.Test]bool{}
	for _, revision := range r.past.Start.Start.Revisions {
		j.addRevision(revision)
	}
	if err := j.startPlan(); err != nil {
		return nil, err
	}
	j.demandOwed()
	return j, nil
}

func (j *campaignJob) startPlan() (err error) {
	r, strategy, probe := j.run, j.run.Job().Strategy, j.run.past.Bench.Probe
	j.inputs, j.standing = nil, map[record.Test]int{}
	j.plan, err = plan.New(j.campaign, plan.Options{
		// The fixed strategy is the baseline, and zooms on every test.
		AreaEstimateVerified: func(freqMHz float64) bool {
			return strategy == record.StrategySmart && (j.assumeVerified || r.estimateVerified(freqMHz))
		},
		HasMeter:        r.hasMeter(),
		Only:            cmp.Or(r.Job().Part, &record.Part{}).Radios,
		NeedsOperator:   r.needsOperator,
		Screening:       strategy == record.StrategyScreen,
		CouplingDepthMM: math.Round(probe.TipDiameterMM/2) + probe.SensorOffsetMM,
	})
	return err
}

func (j *campaignJob) note(rec record.Record) error {
	order := &j.run.past.Order
	switch {
	case rec.Session != nil && rec.Session.RetestOf != nil:
		return j.reopen(rec)
	case rec.Session != nil:
		j.plan.Refresh(j.run.hasMeter()) // the system checks or the bench may have changed
	case rec.Prompt != nil && rec.Prompt.Action == record.ActionRepair:
		j.plan.Refresh(j.run.hasMeter()) // a dead probe or device may be mended too
	case rec.Reading != nil:
		j.noteLapses(rec)
		j.noteSignal(j.run.past.Reading.Sample)
		if j.compensates() {
			j.supply.noteReading(&j.run.past)
		}
	case rec.Verdict != nil:
		j.listDroppedFailures()
	case rec.Sweep != nil:
		j.noteLapses(rec)
		for _, reading := range j.run.past.Line.Readings {
			j.noteSignal(reading.Sample)
		}
	case rec.OrderEnd != nil:
		j.steps.note(order, rec.OrderEnd)
	case rec.Power != nil:
		j.noteLapses(rec)
		j.give(planInput{Body: rec.Body, signal: order.Signal})
	case rec.Result != nil:
		j.points[rec.Result.Test] += rec.Result.Points
		j.noteLoss(rec)
		if rec.Result.Status.HasValues() {
			delete(j.owed, rec.Result.Test)
		}
		j.noteUplink(rec.Result)
		j.shared.note(&j.run.past, rec.Result)
		j.supply.noteResult(rec.Result)
		j.give(planInput{Body: rec.Body, seq: rec.Seq, method: rec.Method})
		if a := j.run.past.Attempt; isBound(rec.Result) && a != nil && a.Test == rec.Result.Test && a.Carried != nil && a.Carried.Vouched {
			j.plan.Vouch(a.Test)
		}
	case rec.Volume != nil, rec.Coupling != nil, rec.Averaging != nil:
		j.give(planInput{Body: rec.Body, seq: rec.Seq})
	}
	if order.Purpose == record.PurposePower && (rec.OrderEnd != nil || rec.Session != nil) {
		if _, _, fault := j.run.advancePower(powerSubject(order.Signal)); fault != nil {
			j.plan.FailPower(order.Signal, *fault)
		}
	}
	return nil
}

func (j *campaignJob) compensates() bool { return j.campaign.Drift == campaign.Compensate }

func (j *campaignJob) give(in planInput) {
	j.inputs = append(j.inputs, in)
	switch {
	case in.Power != nil:
		j.plan.AddPower(in.signal, in.Power.AverageDBm-10*math.Log10(in.signal.DutyCycle))
	case in.Result != nil:
		j.plan.AddResult(*in.Result)
		j.standing[in.Result.Test] = len(j.inputs) - 1
	case in.Volume != nil:
		j.plan.AddVolume(*in.Volume)
	case in.Coupling != nil:
		j.plan.AddCoupling(*in.Coupling)
	case in.Averaging != nil:
		j.plan.AddAveraging(*in.Averaging)
	}
}

// results yields the settled tests in the order taken, without those that were replaced.
func (j *campaignJob) results(yield func(*record.Result) bool) {
	for i, in := range j.inputs {
		if in.Result != nil && j.standing[in.Result.Test] == i && !yield(in.Result) {
			return
		}
	}
}

func (j *campaignJob) decide() record.Body {
	decision := j.answer(j.plan.Next())
	if o := decision.Order; o != nil {
		if a := j.run.past.Open(o.Test); a == nil || a.Attempt != o.Attempt {
			o.Left = new(j.outlook())
			o.Left.UnattendedSeconds = j.unattendedSeconds(o)
		}
	}
	return decision
}

func (j *campaignJob) recompute(decision record.Body) record.Body {
	return j.answer(j.plan.StepFor(decision))
}

func (j *campaignJob) answer(step plan.Step) record.Body {
	switch {
	case step.Power != nil:
		order, _, _ := j.run.advancePower(powerSubject(*step.Power)) // note has told the plan of any fault
		return record.Body{Order: order}
	case step.Task != nil:
		return j.test(*step.Task)
	case step.Volume != nil:
		return j.volume(*step.Volume)
	case step.Coupling != nil:
		return j.coupling(*step.Coupling)
	case step.Averaging != nil:
		return j.averaging(*step.Averaging)
	case step.Verdict != nil:
		verdict := j.qualify(*step.Verdict)
		verdict.Highest = j.plan.Assess().NearestToLimit()
		return record.Body{Verdict: &verdict}
	}
	return record.Body{Result: step.Result}
}

func subjectOf(task plan.Task, study record.Study) subject {
	return subject{test: task.Test, study: study, placement: &task.Placement, signal: task.Signal, code: task.Code, reason: task.Reason}
}

func powerSubject(signal record.Signal) subject {
	return subject{test: signal.TestAt(""), signal: signal, code: "power-unknown",
		reason: "the campaign does not give this channel's conducted power"}
}

// forTask adds what the plan knows of a test to its spec.
func (j *campaignJob) forTask(spec procedure.Spec, task plan.Task) procedure.Spec {
	liquid := 1.0
	if fill, err := j.run.past.Bench.LiquidAt(task.Signal.FreqMHz); err == nil {
		liquid, _ = liquidFactors(fill, j.liquidOnlyRaises())
	}
	spec.AntennaMM, spec.CompensateDrift, spec.MaySweep = task.AntennaMM, j.compensates(), j.maySweep(task.Signal.FreqMHz)
	spec.ReportScale, spec.SkipZoomBelow1g = task.ReportScale*liquid*j.dutyAdjustment(task.Test), task.SkipZoomBelow1g/liquid
	spec.SkipZoomWithin1g = [2]float64{task.SkipZoomWithin1g[0] / liquid, task.SkipZoomWithin1g[1] / liquid}
	return spec
}

func (j *campaignJob) test(task plan.Task) record.Body {
	p := j.run.advance(subjectOf(task, ""), func(spec procedure.Spec, done []procedure.Scan) procedure.Step {
		a, _ := j.run.attemptAt(subjectOf(task, ""))
		spec = j.forTask(spec, task)
		spec.MayBound = j.mayBound(a)
		spec.MaySweep = spec.MaySweep && !a.StaysAtRest
		step := procedure.Review(spec, done, j.run.soften)
		if m := step.Measurement; m != nil {
			m.Findings = append(m.Findings, j.run.softened(procedure.CheckGrid(spec, done, *m))...)
			m.InCall = m.BelowDetection && wasInCall(a)
			if j.compensates() && !m.BelowDetection && !voided(m.Findings) {
				j.supply.compensate(m, a)
			}
		}
		return step
	})
	if o := p.order; o != nil {
		a := j.run.past.Open(o.Test)
		o.Rekeys = j.compensates() && (a == nil || a.Attempt != o.Attempt || len(replay.Scans(a.Scans).Samples()) == 0)
		return record.Body{Order: o}
	}
	var unconfirmed []string
	if p.converter != nil && !voided(p.measurement.Findings) {
		correctForLiquid(&p.measurement, p.converter.Fill, j.liquidOnlyRaises())
		unconfirmed = unconfirmedOf(p.converter, j.campaign.Rules)
	}
	result := j.plan.Settle(task, p.measurement)
	duty := j.dutyAdjustment(task.Test)
	result.DutyScale, result.Reported1g, result.Reported10g = duty*result.DutyScale, duty*result.Reported1g, duty*result.Reported10g
	result.Points, result.Unconfirmed = p.points, slices.Concat(result.Unconfirmed, unconfirmed)
	return record.Body{Result: &result}
}
