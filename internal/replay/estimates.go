package replay

import "sard/record"

// estimates holds the attempts that ended in an estimate, for as long as the device lies as it did.
// If the rules then want a zoom of one, its area scan need not be taken again.
type estimates struct {
	placement record.Placement
	attempts  map[record.Test]*Attempt
}

// keep takes the attempt behind a result, if it could go on.
func (e *estimates) keep(result *record.Result, a *Attempt) {
	if a == nil || result.Status != record.StatusEstimated || a.Interrupted || e.attempts == nil {
		return
	}
	a.Readings = 0 // the result has counted them
	e.attempts[result.Test] = a
}

// take returns the attempt that an order reopens, or nil, and forgets all if the order moves the device.
func (e *estimates) take(o *record.Order) *Attempt {
	a := e.attempts[o.Test]
	delete(e.attempts, o.Test)
	if o.Placement == nil {
		*e = estimates{}
	} else if e.attempts == nil || e.placement != *o.Placement {
		*e = estimates{*o.Placement, map[record.Test]*Attempt{}}
	}
	if !o.Reopens {
		return nil
	}
	return a
}

// Reopenable returns the attempt behind a test's estimate if a zoom could still be added to it, and else nil.
func (r *Run) Reopenable(test record.Test) *Attempt { return r.estimates.attempts[test] }
