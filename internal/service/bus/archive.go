package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/nats-io/nats.go/jetstream"

	"sard/record"
)

// ErrNotKept is returned for what a bench's stream does not hold, or no longer does.
var ErrNotKept = errors.New("the bench's stream does not hold it")

// Runs lists, in order of name, the runs that have a record of this kind in a bench's stream.
func (c *Conn) Runs(ctx context.Context, bench string, kind record.Kind) ([]string, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	stream, err := c.js.Stream(ctx, record.StreamName(bench))
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		return nil, nil
	}
	var info *jetstream.StreamInfo
	if err == nil {
		info, err = stream.Info(ctx, jetstream.WithSubjectFilter(record.Subject(bench, record.Any, kind)))
	}
	if err != nil {
		return nil, fmt.Errorf("listing the runs of bench %s: %w", bench, err)
	}
	var runs []string
	for subject := range info.State.Subjects {
		if tokens := strings.Split(subject, "."); record.IsName(tokens[len(tokens)-2]) {
			runs = append(runs, tokens[len(tokens)-2])
		}
	}
	slices.Sort(runs)
	return runs, nil
}

// Last returns a run's last record of a kind, or of record.Any.
// It does not check the hash, which would need all the earlier records.
func (c *Conn) Last(ctx context.Context, bench, run string, kind record.Kind) (record.Record, error) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	stream, err := c.js.Stream(ctx, record.StreamName(bench))
	var msg *jetstream.RawStreamMsg
	if err == nil {
		msg, err = stream.GetLastMsgForSubject(ctx, record.Subject(bench, run, kind))
	}
	var r record.Record
	if err == nil {
		err = json.Unmarshal(msg.Data, &r)
	}
	if errors.Is(err, jetstream.ErrStreamNotFound) || errors.Is(err, jetstream.ErrMsgNotFound) ||
		err == nil && (r.Which() == "" || kind != record.Any && r.Which() != kind) {
		err = ErrNotKept
	}
	if err != nil {
		return record.Record{}, fmt.Errorf("run %s: %w", run, err)
	}
	return r, nil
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
