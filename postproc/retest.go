package postproc

import (
	"sard/record"
)

// reopen plans anew from what was validly measured, and from nothing else: a valid result stands
// however unwelcome it is, and reductions are decided again, since they rest on results.
func (j *campaignJob) reopen() error {
	inputs := j.inputs
	// A power that no result was scaled from may be what made its tests invalid, so it is measured again.
	used := map[record.Carrier]bool{}
	for _, in := range inputs {
		if in.Result != nil && in.Result.Status.HasValues() {
			used[in.Result.Test.Carrier()] = true
		}
	}
	if err := j.startPlan(); err != nil {
		return err
	}
	for _, in := range inputs {
		switch {
		case in.Result != nil && in.Result.Status.HasValues(), in.Power != nil && used[in.signal.Carrier()],
			in.Volume != nil && in.Volume.Status.HasValues(), in.Coupling != nil && len(in.Coupling.SAR) > 0:
			j.give(in)
		}
	}
	return nil
}
