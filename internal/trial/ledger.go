package trial

import (
	"fmt"
	"slices"

	"sard/record"
)

// Ledger proves from a run's records, without the post-processor, that each point ordered was read
// once: none is doubled, and none is lost unless its attempt was given up. Its zero value is ready.
type Ledger struct {
	order *record.Order
	read  int
	// owed are the points of an interrupted order, which a later one must read.
	owed   []record.Point
	debtor *record.Order
}

// Add takes the run's next record.
func (l *Ledger) Add(r record.Record) error {
	switch {
	case r.Order != nil:
		return l.open(r.Order)
	case r.Reading != nil:
		if l.order == nil || r.Reading.Order != l.order.ID || r.Reading.Point != l.read || l.read == len(l.order.Points) {
			return fmt.Errorf("record %d: point %d of order %d is out of turn", r.Seq, r.Reading.Point, r.Reading.Order)
		}
		l.read++
	case r.Sweep != nil:
		if l.order == nil || r.Sweep.Order != l.order.ID || r.Sweep.Point != l.read || l.read+r.Sweep.Points > len(l.order.Points) {
			return fmt.Errorf("record %d: the line from point %d of order %d is out of turn", r.Seq, r.Sweep.Point, r.Sweep.Order)
		}
		l.read += r.Sweep.Points
	case r.OrderEnd != nil:
		if l.order == nil || r.OrderEnd.Fault == nil && l.read < len(l.order.Points) {
			return fmt.Errorf("record %d: order %d ended short of its points", r.Seq, r.OrderEnd.Order)
		}
		l.order = nil
	case r.Result != nil:
		l.carryOver()
		if len(l.owed) > 0 && r.Result.Status != record.StatusInvalid {
			return fmt.Errorf("record %d: a result lacks %d points of order %d", r.Seq, len(l.owed), l.debtor.ID)
		}
		l.owed = nil
	}
	return nil
}

func (l *Ledger) carryOver() {
	if o := l.order; o != nil && o.Purpose != record.PurposeRecheck {
		l.owed, l.debtor = o.Points[l.read:], o
	}
	l.order = nil
}

func (l *Ledger) open(o *record.Order) error {
	l.carryOver()
	l.order, l.read = o, 0
	if len(l.owed) == 0 || o.Purpose == record.PurposeRecheck {
		return nil
	}
	owed := l.owed
	l.owed = nil
	if o.Test == l.debtor.Test && o.Attempt == l.debtor.Attempt && !slices.Equal(o.Points, owed) {
		return fmt.Errorf("order %d does not read the %d points that order %d left", o.ID, len(owed), l.debtor.ID)
	}
	return nil
}
