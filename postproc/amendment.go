package postproc

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"sard/internal/base/jsondiff"
	"sard/internal/input/campaign"
	"sard/internal/plan"
	"sard/record"
)

// amending sorts the inputs of the plan before an amendment into those that hold and those that are set aside.
type amending struct {
	job *campaignJob
	// revision is nil for a retest that names no amendment.
	revision *record.Revision
	was      *campaign.Campaign
	before   *plan.Plan
	rows     map[record.Test]plan.Row
	aside    map[record.Test]record.Cause
	// isChanged is set if the campaign is another.
	isChanged bool
}

// amend starts a new plan, for the campaign as a session amends it.
func (j *campaignJob) amend(session record.Record) (*amending, error) {
	j.listDroppedFailures() // an amended run's copy has no verdict
	a := session.Session.Amendment
	m := &amending{job: j, was: j.campaign, before: j.plan, rows: map[record.Test]plan.Row{}, aside: map[record.Test]record.Cause{}}
	if a == nil {
		return m, j.startPlan()
	}
	m.revision = &record.Revision{
		Number: len(j.revisions) + 1, Time: session.Time, By: a.By, Reason: a.Reason, Of: *session.Session.RetestOf, Was: a.Was,
		Others: a.Others,
	}
	for _, row := range j.plan.Assess().Tests {
		m.rows[row.Test] = row
	}
	for _, test := range a.Remeasure {
		switch row := m.rows[test]; {
		case row.ServedBy != "":
			return nil, fmt.Errorf("%s has no scan of its own; name the same test in the position %s", test.Name(), row.ServedBy)
		case !j.hasValidResult(test):
			return nil, fmt.Errorf("%s has no valid result to replace", test.Name())
		}
		m.aside[test] = record.CauseAsked
	}
	if a.Campaign != nil {
		if err := m.takeCampaign(a.Campaign); err != nil {
			return nil, err
		}
	}
	return m, j.startPlan()
}

func (j *campaignJob) hasValidResult(test record.Test) bool {
	i, known := j.standing[test]
	return known && j.inputs[i].Result.Status.HasValues()
}

func (m *amending) takeCampaign(encoded []byte) error {
	now, err := campaign.FromRecord(encoded)
	switch {
	case err != nil:
		return err
	case now.Rules != m.was.Rules:
		return errors.New("an amendment cannot change the rules; `sard reprocess --rules` does, and its run can then be amended")
	case now.Condition(campaign.Body).Population != m.was.Condition(campaign.Body).Population ||
		(now.Drift == campaign.Compensate) != (m.was.Drift == campaign.Compensate):
		return errors.New("every result depends on population and drift, so an amendment cannot change them; start a new run")
	}
	if m.job.run.Job().Part != nil {
		return errors.New("the parts of a shared campaign must all have the same; amend the merged run")
	}
	before, errBefore := m.was.PlainJSON()
	after, errAfter := now.PlainJSON()
	changes, err := jsondiff.Changes(before, after)
	m.revision.Changes, m.isChanged = shortened(changes), true
	m.job.campaign, m.job.run.task.Campaign, m.job.run.task.Title = now, encoded, now.Device.Name
	return cmp.Or(errBefore, errAfter, err)
}

// shortened keeps a revision small enough for a record. The records have both campaigns whole.
func shortened(changes []string) []string {
	const maxChanges = 100
	if len(changes) <= maxChanges {
		return changes
	}
	return append(changes[:maxChanges], fmt.Sprintf("and %d more, which the records have", len(changes)-maxChanges))
}

// setsAside is asked of each input in order, so that the new plan has the power that a result was scaled by.
func (m *amending) setsAside(in planInput) bool {
	switch {
	case m.revision == nil:
	case in.Power != nil:
		return m.isChanged && !m.job.plan.HasSignal(in.signal)
	case in.Result != nil && in.Result.Status.HasValues():
		return m.setsResultAside(in.Result)
	case in.Volume != nil && in.Volume.Status.HasValues():
		return m.replace(m.volumeAside(in.Volume, m.causeAmong(in.Volume.Tests...)))
	case in.Coupling != nil && len(in.Coupling.SAR) > 0:
		return m.replace(record.Replaced{Test: in.Coupling.Test, Study: record.StudyCoupling, Cause: m.causeAmong(in.Coupling.Test)})
	case in.Averaging != nil && (in.Averaging.Status.HasValues() || in.Averaging.Exceeded):
		a := in.Averaging
		return m.replace(record.Replaced{Test: a.Test, Study: record.StudyAveraging, Sequence: a.Sequence, Cause: m.causeOfLog(a),
			ReportedWKg: a.HighestWKg, LimitWKg: a.LimitWKg, OverLimit: a.Exceeded})
	}
	return false
}

func (m *amending) setsResultAside(result *record.Result) bool {
	test := result.Test
	if m.isChanged {
		was, _ := m.before.ConditionsOf(test)
		if now, exists := m.job.plan.ConditionsOf(test); !exists {
			m.aside[test] = record.CauseRemoved
		} else if now != was {
			m.aside[test] = record.CauseChanged
		}
	}
	row := m.rows[test]
	reported := result.Reported1g
	if row.MassG == 10 {
		reported = result.Reported10g
	}
	return m.replace(record.Replaced{Test: test, Cause: m.aside[test], ReportedWKg: reported, LimitWKg: row.Limit, OverLimit: row.OverLimit})
}

func (m *amending) volumeAside(v *record.Volume, cause record.Cause) record.Replaced {
	row, sar := m.rows[v.Tests[0]], v.Measurement.SAR1g
	if row.MassG == 10 {
		sar = v.Measurement.SAR10g
	}
	return record.Replaced{Test: row.Test, Study: record.StudyVolume, Cause: cause,
		ReportedWKg: sar, LimitWKg: row.Limit, OverLimit: sar > row.Limit}
}

func (m *amending) causeAmong(tests ...record.Test) (cause record.Cause) {
	for _, test := range tests {
		cause = cmp.Or(cause, m.aside[test])
	}
	return cause
}

func (m *amending) causeOfLog(a *record.Averaging) record.Cause {
	isIt := func(s campaign.Sequence) bool { return s.Name == a.Sequence }
	was, now := m.was.TimeAveraging, m.job.campaign.TimeAveraging
	switch i, k := slices.IndexFunc(was, isIt), slices.IndexFunc(now, isIt); {
	case k < 0:
		return record.CauseRemoved
	case i < 0 || !reflect.DeepEqual(was[i], now[k]):
		return record.CauseChanged
	}
	cause := m.aside[a.Test]
	for _, part := range a.Parts {
		cause = cmp.Or(cause, m.aside[part.Test])
	}
	return cause
}

// replace lists a result if it has a cause, and reports whether it has. A later result of the same work takes its place in the list.
func (m *amending) replace(r record.Replaced) bool {
	if r.Cause == "" {
		return false
	}
	if r.Study != record.StudyVolume {
		m.revision.Replaced = slices.DeleteFunc(m.revision.Replaced, func(o record.Replaced) bool {
			return o.Test == r.Test && o.Study == r.Study && o.Sequence == r.Sequence
		})
	}
	m.revision.Replaced = append(m.revision.Replaced, r)
	return true
}

func (m *amending) finish() {
	if m.revision == nil {
		return
	}
	for _, v := range failedVolumes(m.before) {
		if m.causeAmong(v.Tests...) == "" {
			m.job.keptFailures = append(m.job.keptFailures, keptFailure{v.Tests, m.volumeAside(v, record.CauseRemoved)})
		}
	}
	m.job.addRevision(*m.revision)
	// The earlier readings of such a test are no measure of a loss of power: the device may have slipped.
	maps.DeleteFunc(m.job.run.baselines.strongest, func(key baselineKey, _ baseline) bool { return m.aside[key.test] != "" })
}

func (j *campaignJob) addRevision(revision record.Revision) {
	j.revisions = append(slices.Clip(j.revisions), revision)
	for _, r := range revision.Replaced {
		if r.Study == "" {
			j.owed[r.Test] = true
		}
	}
}

// demandOwed lets no reduction take the place of a result that was set aside.
func (j *campaignJob) demandOwed() {
	for _, revision := range j.revisions {
		for _, r := range revision.Replaced {
			if j.owed[r.Test] {
				j.plan.Demand(r.Test)
			}
		}
	}
}

// Amended returns the run that this finished one becomes with the session of an amendment. It changes nothing.
func (r *Run) Amended(session record.Record) (*Run, error) {
	job, isCampaign := r.job.(*campaignJob)
	switch {
	case !isCampaign:
		return nil, errors.New("only the run of a campaign can be amended")
	case r.past.Verdict == nil:
		return nil, errors.New("it is not finished; resume it first")
	}
	next, nextJob := *r, *job
	next.past, next.job, next.clock = r.past.Reopened(), &nextJob, new(*r.clock)
	next.baselines.strongest = maps.Clone(r.baselines.strongest)
	nextJob.shared.partOf = maps.Clone(job.shared.partOf)
	nextJob.run, nextJob.owed, nextJob.points = &next, maps.Clone(job.owed), maps.Clone(job.points)
	session.Seq, session.BenchSeconds = r.past.Last.Seq+1, r.past.Last.BenchSeconds
	return &next, next.apply(session)
}

// Conclude returns the decisions up to the verdict, and takes them in, if nothing is left to measure.
// It returns nil if a bench is needed, and the run is then of no further use.
func (r *Run) Conclude() ([]record.Body, error) {
	var decisions []record.Body
	for r.past.Verdict == nil {
		decision, err := r.Decide()
		// Today's bench file may well cover a test that the recorded one does not.
		if err != nil || decision.Verdict == nil && (decision.Result == nil || decision.Result.Status == record.StatusInvalid) {
			return nil, err
		}
		last := r.past.Last
		rec := record.Record{Seq: last.Seq + 1, Time: last.Time, BenchSeconds: last.BenchSeconds, Method: record.Method, Body: decision}
		if err := r.Apply(rec); err != nil {
			return nil, err
		}
		decisions = append(decisions, decision)
	}
	return decisions, nil
}
