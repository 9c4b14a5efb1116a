package postproc

import (
	"fmt"
	"maps"
	"slices"

	"sard/internal/plan"
	"sard/record"
)

// failedVolumes are the volume scans by which a plan fails.
func failedVolumes(p *plan.Plan) (volumes []*record.Volume) {
	for _, sum := range p.Assess().Simultaneous {
		if sum.Status == plan.SumOver && sum.Volume != nil && !slices.ContainsFunc(volumes, isOf(sum.Volume.Tests)) {
			volumes = append(volumes, sum.Volume)
		}
	}
	return volumes
}

func isOf(tests []record.Test) func(*record.Volume) bool {
	return func(v *record.Volume) bool { return slices.Equal(v.Tests, tests) }
}

// keptFailure is a failed volume scan whose tests the latest amendment has kept.
type keptFailure struct {
	tests []record.Test
	aside record.Replaced
}

// listDroppedFailures sets aside those that no sum counts any longer. That is known only once the tests are settled.
func (j *campaignJob) listDroppedFailures() {
	for _, kept := range j.keptFailures {
		if !slices.ContainsFunc(failedVolumes(j.plan), isOf(kept.tests)) {
			j.revisions = slices.Clone(j.revisions)
			latest := &j.revisions[len(j.revisions)-1]
			latest.Replaced = append(slices.Clip(latest.Replaced), kept.aside)
		}
	}
	j.keptFailures = nil
}

// failedStudies are the volume scans and the logs by which the run fails.
func (j *campaignJob) failedStudies() (studies []record.Body) {
	for _, v := range failedVolumes(j.plan) {
		studies = append(studies, record.Body{Volume: v})
	}
	for _, a := range j.plan.Assess().TimeAveraging {
		if a.Log != nil && a.Log.Exceeded {
			studies = append(studies, record.Body{Averaging: a.Log})
		}
	}
	return studies
}

// hasValid reports whether the run has a valid result of the same study.
func (j *campaignJob) hasValid(study record.Body) bool {
	return slices.ContainsFunc(j.inputs, func(in planInput) bool {
		if v := in.Volume; v != nil && study.Volume != nil {
			return v.Status.HasValues() && slices.Equal(v.Tests, study.Volume.Tests)
		}
		a := in.Averaging
		return a != nil && study.Averaging != nil && (a.Status.HasValues() || a.Exceeded) &&
			a.Sequence == study.Averaging.Sequence && a.Test == study.Averaging.Test
	})
}

// carryFailure evaluates a failed study that the revised run has not asked for, as happens once another test is the highest.
func (c *copier) carryFailure(study record.Body, records map[work][]sourceRecord) error {
	job := c.run.job.(*campaignJob)
	step := job.plan.StepFor(study)
	if job.hasValid(study) || step.Volume == nil && step.Averaging == nil { // the latter if its tests are no longer valid
		return nil
	}
	records = maps.Clone(records)
	for settled := false; !settled; {
		var err error
		decision := job.answer(step)
		if settled = decision.Order == nil; settled {
			err = c.add(decision)
		} else if w := workOf(decision.Order, nil); records[w] != nil {
			err = c.copy(records[w])
			delete(records, w)
		} else {
			err = c.refuse(decision.Order)
		}
		if err != nil {
			return err
		}
	}
	if job.hasValid(study) {
		return nil
	}
	failed := record.Replaced{Study: record.StudyAveraging}
	if study.Volume != nil {
		failed = record.Replaced{Study: record.StudyVolume, Test: study.Volume.Tests[0]}
	} else {
		failed.Sequence = study.Averaging.Sequence
	}
	return fmt.Errorf("the run fails by its %s, which cannot be evaluated anew; "+
		"to set that aside, measure its test again with `sard amend --remeasure`", failed.Name())
}
