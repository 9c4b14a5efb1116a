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
	// streamAge bounds the stream, and on the embedded server so does streamBytes. The runs' folders keep everything.
	streamAge   = 90 * 24 * time.Hour
	streamBytes = 4 << 30
	// quietPeriod is how long a follower waits for a message before it asks whether it has missed one.
	quietPeriod = time.Second
	// watcherBatch bounds what is in flight to one follower, so a slow one costs the server little.
	watcherBatch = 256
	// temporarilyUnavailable is the error of a JetStream cluster with no leader.
	temporarilyUnavailable jetstream.ErrorCode = 10008
)

// EnsureStream creates a bench's stream. On an outside server, one that exists is left as its administrator set it.
// While there is no answer, as when a cluster elects its leader, it tries again until ctx ends.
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
	config := jetstream.StreamConfig{
		Name: record.StreamName(bench), Subjects: []string{record.Subject(bench, record.Any, record.Any)},
		Storage: jetstream.FileStorage, Replicas: replicas, MaxAge: streamAge, DenyDelete: true, DenyPurge: true,
	}
	// An outside server would reserve the bytes, or refuse the stream, so its administrator sets the size.
	if c.embedded != nil {
		config.MaxBytes = streamBytes
	}
	stream, err := c.js.Stream(ctx, config.Name)
	switch {
	case errors.Is(err, jetstream.ErrStreamNotFound):
		_, err = c.js.CreateStream(ctx, config)
	case err == nil && c.embedded != nil && stream.CachedInfo().Config.MaxBytes <= 0: // an earlier release made it
		config = stream.CachedInfo().Config
		config.MaxBytes = streamBytes
		_, err = c.js.UpdateStream(ctx, config)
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
		err := c.consume(ctx, bench, run, &chain, func(data []byte) bool {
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
// take moves chain on.
func (c *Conn) consume(ctx context.Context, bench, run string, chain *record.Chain, take func([]byte) bool) error {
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
	// Anyone who may read the stream can change this consumer so that it skips records, with no error.
	for newest := (streamEnd{}); ; {
		wait, cancelWait := context.WithTimeout(ctx, quietPeriod)
		msg, err := messages.Next(jetstream.NextContext(wait))
		cancelWait()
		switch {
		case err == nil:
			more := take(msg.Data())
			if !more {
				return nil
			}
		case !errors.Is(err, context.DeadlineExceeded) || ctx.Err() != nil:
			return err
		case newest.record > chain.Seq:
			return fmt.Errorf("the stream has record %d, and record %d has not come", newest.record, chain.Seq+1)
		default:
			newest = c.endOf(ctx, bench, run, newest)
		}
	}
}

// streamEnd is the position of the last message on a run's subjects, and the number of the run's last record.
type streamEnd struct {
	position uint64
	record   int64
}

// endOf returns known if the stream has nothing new, or does not answer.
func (c *Conn) endOf(ctx context.Context, bench, run string, known streamEnd) streamEnd {
	msg, err := c.storedMessage(ctx, bench, messageQuery{LastFor: record.Subject(bench, run, record.Any)})
	if err != nil || msg.Seq == known.position {
		return known
	}
	last, err := c.Last(ctx, bench, run, record.Any)
	if err != nil {
		return known
	}
	return streamEnd{msg.Seq, last.Seq}
}
