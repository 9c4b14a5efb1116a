package postproc

import (
	"encoding/json"
	"fmt"
	"iter"

	"sard/internal/base/jsondiff"
	"sard/record"
)

// Audit is what Verify found.
type Audit struct {
	Records, Readings, Decisions int
	// Differences are the recorded decisions that the records before them do not give.
	Differences []string
	Results     Results
}

// Verify recomputes every decision of a run from the records before it.
func Verify(records iter.Seq2[record.Record, error]) (Audit, error) {
	var audit Audit
	run := &Run{}
	for rec, err := range records {
		if err == nil {
			err = audit.check(run, rec)
		}
		if err == nil {
			err = run.Apply(rec)
		}
		if err != nil {
			return audit, err
		}
	}
	if run.job == nil {
		return audit, errNotStarted
	}
	audit.Results = run.Results()
	return audit, nil
}

func (a *Audit) check(run *Run, rec record.Record) error {
	a.Records++
	if rec.Reading != nil {
		a.Readings++
	}
	// A reprocessed run took its orders from its source.
	if !rec.Kind.IsDecision() || run.job == nil || rec.Order != nil && run.start.Start.Source != nil {
		return nil
	}
	a.Decisions++
	decision, err := run.Decide()
	if err != nil {
		return fmt.Errorf("record %d: %w", rec.Seq, err)
	}
	recorded, err := json.Marshal(rec.Body)
	if err != nil {
		return err
	}
	recomputed, err := json.Marshal(decision)
	if err != nil {
		return err
	}
	if difference := jsondiff.First(recorded, recomputed); difference != "" {
		a.Differences = append(a.Differences, fmt.Sprintf("record %d (%s): %s", rec.Seq, rec.Kind, difference))
	}
	return nil
}
