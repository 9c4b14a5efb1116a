package postproc

import "sard/record"

// standing holds the attempts that ended in an estimate, for as long as the device lies as it did.
// If the rules then want a zoom of one, its area scan need not be taken again.
type standing struct {
	placement record.Placement
	attempts  map[record.Test]*attempt
}

// keep takes the attempt behind a result, if it could go on.
func (s *standing) keep(result *record.Result, a *attempt) {
	if a == nil || result.Status != record.StatusEstimated || a.interrupted || s.attempts == nil {
		return
	}
	// The result has counted its readings.
	a.points = 0
	s.attempts[result.Test] = a
}

// take returns the attempt that an order reopens, or nil, and forgets all if the order moves the device.
func (s *standing) take(o *record.Order) *attempt {
	a := s.attempts[o.Test]
	delete(s.attempts, o.Test)
	if o.Placement == nil {
		*s = standing{}
	} else if s.attempts == nil || s.placement != *o.Placement {
		*s = standing{*o.Placement, map[record.Test]*attempt{}}
	}
	if !o.Reopens {
		return nil
	}
	return a
}

// reopens reports whether the next order for a subject goes on with an attempt that was settled.
func (r *Run) reopens(s subject) bool {
	return r.attempts[s.test] == nil && s.study == "" && r.standing.attempts[s.test] != nil
}
