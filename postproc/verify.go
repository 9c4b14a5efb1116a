package postproc

import (
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"math"
	"slices"

	"sard/internal/problem"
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
	err := run.ApplyAll(func(yield func(record.Record, error) bool) {
		for rec, err := range records {
			if err == nil {
				err = audit.check(run, rec)
			}
			if !yield(rec, err) {
				return
			}
		}
	})
	if err == nil {
		audit.Results = run.Results()
	}
	return audit, err
}

func (a *Audit) check(run *Run, rec record.Record) error {
	if a.Records++; rec.Reading != nil {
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
	if difference := Differ(recorded, recomputed); difference != "" {
		a.Differences = append(a.Differences, fmt.Sprintf("record %d (%s): %s", rec.Seq, rec.Kind, difference))
	}
	return nil
}

// Differ describes the first difference between two JSON texts, or returns "". Numbers may differ
// in their last digits, as they do between processors.
func Differ(recorded, recomputed []byte) string {
	var a, b any
	if json.Unmarshal(recorded, &a) != nil || json.Unmarshal(recomputed, &b) != nil {
		return "it is not JSON"
	}
	return differ("", a, b)
}

func differ(path string, recorded, recomputed any) string {
	switch a := recorded.(type) {
	case map[string]any:
		if b, ok := recomputed.(map[string]any); ok {
			return differInKeys(path, a, b)
		}
	case []any:
		if b, ok := recomputed.([]any); ok && len(a) == len(b) {
			for i := range a {
				if difference := differ(fmt.Sprintf("%s[%d]", path, i), a[i], b[i]); difference != "" {
					return difference
				}
			}
			return ""
		}
	case float64:
		if b, ok := recomputed.(float64); ok && math.Abs(a-b) <= 1e-6*max(1e-3, math.Abs(a)) {
			return ""
		}
	default:
		if recorded == recomputed {
			return ""
		}
	}
	return fmt.Sprintf("%s is recorded as %.120s, but comes out as %.120s", path, fmt.Sprint(recorded), fmt.Sprint(recomputed))
}

func differInKeys(path string, a, b map[string]any) string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		if difference := differ(problem.Join(path, key), a[key], b[key]); difference != "" {
			return difference
		}
	}
	return ""
}
