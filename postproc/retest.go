package postproc

import (
	"slices"

	"sard/record"
)

// reopen plans anew from what was validly measured, and from nothing else: a valid result stands
// however unwelcome it is, and reductions are decided again, since they rest on results.
func (j *campaignJob) reopen() error {
	told := j.told
	scanned := func(n news) bool {
		return n.Result != nil && (n.Result.Status == record.StatusMeasured || n.Result.Status == record.StatusEstimated)
	}
	// A power that no result was scaled from may be what made its tests invalid, so it is measured again.
	used := func(s record.Signal) bool {
		return slices.ContainsFunc(told, func(n news) bool {
			return scanned(n) && n.Result.Test.Radio == s.Radio && n.Result.Test.Mode == s.Mode && n.Result.Test.FreqMHz == s.FreqMHz
		})
	}
	clear(j.run.attempts)
	for _, n := range told {
		if n.Result != nil && !scanned(n) {
			j.spent[n.Result.Test] += n.Result.Points
		}
	}
	if err := j.startPlan(); err != nil {
		return err
	}
	for _, n := range told {
		if scanned(n) || n.Power != nil && used(n.signal) ||
			n.Volume != nil && n.Volume.Status != record.StatusInvalid || n.Coupling != nil && len(n.Coupling.SAR) > 0 {
			j.tell(n)
		}
	}
	return nil
}
