package bus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"sard/record"
)

const (
	// streamAge bounds the stream; the runs' folders keep everything.
	streamAge = 90 * 24 * time.Hour
	// watcherBatch bounds what is in flight to one follower, so a slow one costs the server little.
	watcherBatch = 256
	// temporarilyUnavailable is the error of a JetStream cluster with no leader.
	temporarilyUnavailable jetstream.ErrorCode = 10008
)

// EnsureStream creates a bench's stream. One that exists is left as its administrator set it. While there is no answer, as
// when a cluster elects its leader, it tries again until ctx ends.
func (c *Conn) EnsureStream(ctx context.Context, bench string, replicas int) error {
	for {
		err := c.findOrCreateStream(ctx, bench, replicas)
		if err == nil {
			return nil
		}
		var refusal *jetstream.APIError
		retry := errors.Is(err, context.DeadlineExceeded) || errors.As(err, &refusal) && refusal.ErrorCode == temporarilyUnavailable
		if retry {
			retry = pause(ctx) == nil
		}
		if errors.Is(ctx.Err(), context.Canceled) {
			return ctx.Err()
		}
		if !retry {
			return fmt.Errorf("NATS stream %s: %w; the server needs JetStream (nats-server -js)", record.StreamName(bench), err)
		}
	}
}

func (c *Conn) findOrCreateStream(ctx context.Context, bench string, replicas int) error {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	_, err := c.js.Stream(ctx, record.StreamName(bench))
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		_, err = c.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: record.StreamName(bench), Subjects: []string{record.Subject(bench, record.Any, record.Any)},
			Storage: jetstream.FileStorage, Replicas: replicas, MaxAge: streamAge, DenyDelete: true, DenyPurge: true,
		})
	}
	return err
}

// Follow calls each for every record of a run, from the first, once and in order. It continues through outages until ctx
// ends or each returns an error. It ignores messages that do not fit the chain.
func (c *Conn) Follow(ctx context.Context, bench, run string, each func(record.Record) error) error {
	if !record.IsName(bench) || !record.IsName(run) {
		return fmt.Errorf("%q and %q are not the names of a bench and a run", bench, run)
	}
	var chain record.Chain
	var failed error
	for failed == nil {
		err := c.consume(ctx, bench, run, func(data []byte) bool {
			// A message is tried on a copy of the chain, since another run's first record also fits an empty chain.
			tried := chain
			if r, err := tried.Follow(data); err == nil && r.Bench == bench && r.Run == run {
				chain, failed = tried, each(r)
			}
			return failed == nil
		})
		if failed == nil {
			c.log.Debug().Err(err).Str("run", run).Msg("following the stream again")
			failed = pause(ctx)
		}
	}
	return failed
}

// consume reads a run from its start until take returns false or something goes wrong. It gives
// up on a reconnection too, since a restarted server may have other messages at the same positions.
func (c *Conn) consume(ctx context.Context, bench, run string, take func([]byte) bool) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	changes := c.nats.StatusChanged(nats.RECONNECTING, nats.CLOSED)
	defer c.nats.RemoveStatusListener(changes)
	go func() {
		select {
		case <-changes:
			cancel()
		case <-ctx.Done():
		}
	}()
	setUp, cancelSetUp := context.WithTimeout(ctx, requestTimeout)
	defer cancelSetUp()
	consumer, err := c.js.OrderedConsumer(setUp, record.StreamName(bench), jetstream.OrderedConsumerConfig{
		FilterSubjects: []string{record.Subject(bench, run, record.Any)}, InactiveThreshold: 30 * time.Second, MaxResetAttempts: 1,
	})
	if err != nil {
		return err
	}
	messages, err := consumer.Messages(jetstream.PullMaxMessages(watcherBatch), jetstream.PullHeartbeat(time.Second))
	if err != nil {
		return err
	}
	defer messages.Stop()
	for {
		msg, err := messages.Next(jetstream.NextContext(ctx))
		if err != nil {
			return err
		}
		if !take(msg.Data()) {
			return nil
		}
	}
}
