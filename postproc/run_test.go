package postproc_test

import (
	"encoding/json"
	"slices"
	"testing"

	"sard/internal/service/journal"
	"sard/postproc"
	"sard/record"
)

func recordsOfARun(t testing.TB) (records []record.Record) {
	run := oneTest(t, "fcc-kdb447498")
	mustRun(t, run)
	for r, err := range journal.Records(run.Dir) {
		if err != nil {
			t.Fatal(err)
		}
		records = append(records, r)
	}
	return records
}

func apply(records []record.Record) (*postproc.Run, error) {
	run := &postproc.Run{}
	for _, r := range records {
		if err := run.Apply(r); err != nil {
			return run, err
		}
	}
	return run, nil
}

func TestRecordsOutOfTurnAreRefused(t *testing.T) {
	t.Parallel()
	records := recordsOfARun(t)
	last := func(kind record.Kind) (at int) {
		for i, r := range records {
			if r.Kind == kind {
				at = i
			}
		}
		return at
	}
	reading := last(record.KindReading) / 2
	for records[reading].Reading == nil || records[reading+1].Reading == nil {
		reading++
	}
	without := func(i int) []record.Record { return slices.Delete(slices.Clone(records), i, i+1) }
	for name, bad := range map[string][]record.Record{
		"a lost reading":    without(reading),
		"a doubled reading": slices.Insert(slices.Clone(records), reading, records[reading]),
		"no zero":           without(last(record.KindZero)),
		"no start":          without(0),
		"a lost order":      without(last(record.KindOrder)),
		"after the verdict": append(slices.Clone(records), records[last(record.KindResult)]),
	} {
		if _, err := apply(bad); err == nil {
			t.Errorf("%s went unnoticed", name)
		}
	}
}

// FuzzApply puts a changed record in the place of one of a run's. Nothing may panic.
func FuzzApply(f *testing.F) {
	records := recordsOfARun(f)
	seen := map[record.Kind]int{}
	for i, r := range records {
		seen[r.Kind]++
		if seen[r.Kind] <= 3 && r.Start == nil {
			data, _ := json.Marshal(r.Body)
			f.Add(uint16(i), data)
		}
	}
	f.Fuzz(func(_ *testing.T, at uint16, data []byte) {
		i := 1 + int(at-1)%(len(records)-1)
		changed := records[i]
		changed.Body = (record.Body{})
		if json.Unmarshal(data, &changed.Body) != nil || changed.Which() == "" {
			return
		}
		changed.Kind = changed.Which()
		run, _ := apply(slices.Concat(records[:i], []record.Record{changed}, records[i+1:min(i+4, len(records))]))
		_, _ = run.Decide()
		run.Results()
	})
}
