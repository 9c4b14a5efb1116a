package postproc

import (
	"cmp"
	"math"
	"slices"

	"sard/record"
)

// noteLoss keeps track of the tests in which the device lost power and did not regain it.
func (j *campaignJob) noteLoss(rec record.Record) {
	switch result := rec.Result; {
	case result.Status.HasValues():
		delete(j.lostAt, result.Test)
	case result.Measurement != nil && slices.ContainsFunc(result.Measurement.Findings, isPowerLoss) && j.lostAt[result.Test] == 0:
		j.lostAt[result.Test] = rec.Seq
	}
}

// weakFrom is the record from which the device may have been weak, in any test.
func (j *campaignJob) weakFrom() int64 {
	from := int64(math.MaxInt64)
	for _, seq := range j.lostAt {
		from = min(from, seq)
	}
	return from
}

// reopen plans anew from what was validly measured, and from nothing else: a valid result stands
// however unwelcome it is, and reductions are decided again, since they rest on results.
// What was measured on a device that had lost power is measured again, unless it is over the limit.
// Only an amendment sets a valid result aside, and its revision then lists that.
func (j *campaignJob) reopen(session record.Record) error {
	inputs, weakFrom := j.inputs, j.weakFrom()
	// A power that nothing rests on may be what made its tests invalid, so it is measured again if it can be.
	used := map[record.Carrier]bool{}
	for _, in := range inputs {
		if in.Result != nil && (in.Result.Status.HasValues() || in.Result.Status == record.StatusExcluded) {
			used[in.Result.Test.Carrier()] = true
		}
	}
	// An upper bound stands only if it had its evidence.
	vouched := map[int64]bool{}
	for test, i := range j.standing {
		vouched[inputs[i].seq] = isBound(inputs[i].Result) && j.plan.IsVouched(test)
	}
	change, err := j.amend(session)
	if err != nil {
		return err
	}
	for _, in := range inputs {
		switch {
		case change.setsAside(in):
		case isBound(in.Result) && !vouched[in.seq]:
		case in.Result != nil && in.Result.Status.HasValues():
			j.give(in)
			j.plan.Vouch(in.Result.Test)
			if in.seq > weakFrom {
				j.plan.Doubt(in.Result.Test)
			}
		case in.Power != nil && (used[in.signal.Carrier()] || !j.run.hasMeter()),
			in.Averaging != nil && (in.Averaging.Exceeded || in.seq < weakFrom && in.Averaging.Status.HasValues()),
			in.seq < weakFrom && (in.Volume != nil && in.Volume.Status.HasValues() || in.Coupling != nil && len(in.Coupling.SAR) > 0):
			j.give(in)
		}
	}
	// Only these tests can show that the power is back.
	for test := range j.lostAt {
		j.plan.Doubt(test)
	}
	change.finish()
	j.demandOwed()
	for _, test := range cmp.Or(session.Session.Amendment, &record.Amendment{}).Needed {
		j.plan.Need(test)
	}
	return nil
}
