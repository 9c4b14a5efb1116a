package worker

import (
	"strings"
	"testing"

	"sard/record"
)

// counted is a run that numbers its decisions, and cannot take in a power reading.
type counted struct{ decisions int }

func (*counted) Apply(r record.Record) error {
	if r.Power != nil {
		panic("index out of range")
	}
	return nil
}

func (c *counted) Decide() (record.Body, error) {
	c.decisions++
	return record.Body{Order: &record.Order{ID: c.decisions}}, nil
}

// A decision that takes longer than a request may wait would otherwise never arrive.
func TestAQuestionThatIsAskedAgainIsNotDecidedAgain(t *testing.T) {
	f := newFollower(&counted{}, func() {})
	for i, hash := range []string{"a", "b"} {
		q := record.Question{Seq: int64(i + 1), Hash: hash}
		if err := f.apply(record.Record{Seq: q.Seq, Hash: hash}); err != nil {
			t.Fatal(err)
		}
		for range 2 {
			if decision, err := f.answer(q); err != nil || decision.Order.ID != i+1 {
				t.Errorf("after record %d: %+v, %v", q.Seq, decision.Order, err)
			}
		}
	}
}

// The process may have a robot in motion, which only it can stop.
func TestAPanicOverARecordFailsOnlyItsRun(t *testing.T) {
	f := newFollower(&counted{}, func() {})
	_ = f.apply(record.Record{Seq: 1, Body: record.Body{Power: &record.Power{}}})
	if _, err := f.answer(record.Question{Seq: 1}); err == nil || !strings.Contains(err.Error(), "index out of range") {
		t.Errorf("got %v", err)
	}
}
