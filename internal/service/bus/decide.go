package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"

	"sard/record"
)

// Ask gets a decision, from the post-processor named worker if it answers, or else from any.
func (c *Conn) Ask(ctx context.Context, worker string, q record.Question, timeout time.Duration) (record.Decision, error) {
	for deadline := time.Now().Add(timeout); ; {
		var d record.Decision
		err := c.request(ctx, record.DecideSubject(worker), q, &d)
		switch {
		case ctx.Err() != nil:
			return d, context.Cause(ctx)
		case err == nil && d.Error == "" && d.Body.Which().IsDecision():
			return d, nil
		case time.Now().After(deadline) && err == nil:
			return d, fmt.Errorf("post-processor %s cannot decide: %s", d.Worker, d.Error)
		case time.Now().After(deadline):
			return d, fmt.Errorf("no post-processor answers (%w); start `sard postproc`", err)
		}
		// A worker that answered with an error may only be catching up, so the same one is asked again.
		worker = d.Worker
		if !record.IsName(worker) {
			worker = ""
		}
		if err := pause(ctx); err != nil {
			return d, err
		}
	}
}

// Answer serves questions until stop is called: those for the post-processor named worker, and its share of those for any.
// Each question runs in its own goroutine.
func (c *Conn) Answer(worker string, decide func(record.Question) (record.Body, error)) (stop func(), err error) {
	handle := func(msg *nats.Msg) {
		var q record.Question
		if err := json.Unmarshal(msg.Data, &q); err != nil || !mayReplyTo(msg.Reply) {
			return
		}
		go func() {
			body, err := decide(q)
			var data []byte
			if err == nil {
				data, err = json.Marshal(record.Decision{Worker: worker, Body: body, Method: record.Method})
			}
			if err != nil {
				data, _ = json.Marshal(record.Decision{Worker: worker, Error: err.Error()}) // two strings always encode
			}
			_ = msg.Respond(data) // the sequencer asks again
		}()
	}
	own, err := c.nats.Subscribe(record.DecideSubject(worker), handle)
	if err != nil {
		return nil, err
	}
	shared, err := c.nats.QueueSubscribe(record.DecideSubject(""), "postproc", handle)
	if err != nil {
		return nil, errors.Join(err, own.Unsubscribe())
	}
	return func() { _, _ = own.Unsubscribe(), shared.Unsubscribe() }, c.nats.Flush()
}
