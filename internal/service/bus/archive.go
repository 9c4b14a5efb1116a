package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"sard/record"
)

// Whoever may read a stream can have the server reply onto any subject, with an answer of its own or with a stored record.
// So neither a subject nor the order of messages shows anything here. What a record says of itself does: no reply can change it.

// ErrNotKept is returned for what a bench's stream does not hold, or no longer does.
var ErrNotKept = errors.New("the bench's stream does not hold it")

// Runs lists, in order of name, the last runs that have a record of this kind in a bench's stream: at most limit of them,
// and only those whose names sort ahead of before, if that is given.
func (c *Conn) Runs(ctx context.Context, bench string, kind record.Kind, before string, limit int) ([]string, error) {
	subjects, err := c.countBySubject(ctx, bench, record.Subject(bench, record.Any, kind))
	if err != nil && !errors.Is(err, ErrNotKept) {
		return nil, fmt.Errorf("listing the runs of bench %s: %w", bench, err)
	}
	names := map[string]bool{}
	for subject := range subjects {
		tokens := strings.Split(subject, ".")
		if name := tokens[len(tokens)-2]; record.IsName(name) && (before == "" || name < before) {
			names[name] = true
		}
	}
	var runs []string
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(names))) {
		if len(runs) == limit {
			break
		}
		_, err := c.Last(ctx, bench, name, kind)
		if err == nil {
			runs = append(runs, name)
		} else if !errors.Is(err, ErrNotKept) {
			return nil, err
		}
	}
	slices.Reverse(runs)
	return runs, nil
}

// Last returns a run's record of a kind, or of record.Any, that has the highest number.
// It does not check the hash, which would need all the earlier records.
func (c *Conn) Last(ctx context.Context, bench, run string, kind record.Kind) (record.Record, error) {
	kinds := []record.Kind{kind}
	if kind == record.Any {
		// Each search starts where the one before found its record, which skips nearly all the readings.
		kinds = []record.Kind{record.KindState, record.KindResult, record.KindOrder, record.Any}
	}
	var last record.Record
	var lastAt uint64
	for _, kind := range kinds {
		for at := lastAt; ; {
			msg, err := c.storedMessage(ctx, bench, messageQuery{Seq: at + 1, NextFor: record.Subject(bench, run, kind)})
			if errors.Is(err, ErrNotKept) {
				break
			}
			if err != nil {
				return record.Record{}, fmt.Errorf("run %s: %w", run, err)
			}
			at = msg.Seq
			if r, ok := recordOf(msg.Data, bench, run, kind); ok && r.Seq > last.Seq {
				last, lastAt = r, at
			}
			if last.Seq > 0 && (kind == record.KindStart || kind == record.KindVerdict) { // a run has only one
				return last, nil
			}
		}
	}
	if last.Seq == 0 {
		return last, fmt.Errorf("run %s: %w", run, ErrNotKept)
	}
	return last, nil
}

// recordOf decodes a message, and reports whether it is a record of this run and kind.
func recordOf(data []byte, bench, run string, kind record.Kind) (r record.Record, ok bool) {
	err := json.Unmarshal(data, &r)
	return r, err == nil && r.Bench == bench && r.Run == run && r.Which() != "" && (kind == record.Any || r.Which() == kind)
}

// Records yields what a stream holds of a run when it is called, checking the chain. Give ctx a
// deadline: like Follow, it waits for a record that is missing.
func (c *Conn) Records(ctx context.Context, bench, run string) iter.Seq2[record.Record, error] {
	done := errors.New("no more is wanted")
	return func(yield func(record.Record, error) bool) {
		_, err := c.Last(ctx, bench, run, record.KindStart)
		var last record.Record
		if err == nil {
			last, err = c.Last(ctx, bench, run, record.Any)
		}
		if err == nil {
			err = c.Follow(ctx, bench, run, func(r record.Record) error {
				more := yield(r, nil)
				if !more || r.Seq >= last.Seq {
					return done
				}
				return nil
			})
		}
		if !errors.Is(err, done) {
			yield(record.Record{}, err)
		}
	}
}
