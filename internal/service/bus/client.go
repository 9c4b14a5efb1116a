package bus

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/micro"

	"sard/record"
)

const (
	commandTTL = time.Minute
	// slowTries give the bench time to check a large campaign, or to replay a long run.
	slowTries = 10
	// folderTries give it time to copy a whole phone's records, and to write its report.
	folderTries = 200
	// pollPeriod is how soon a watcher notices a lost snapshot or a bench that has gone.
	pollPeriod = time.Second
)

// ErrNoBench is returned when no sard answers for a bench.
var ErrNoBench = errors.New("no sard answers for it; check its name, and that `sard serve` is running")

// Status asks a bench for its snapshot.
func (c *Conn) Status(ctx context.Context, bench string) (record.Snapshot, error) {
	var s record.Snapshot
	err := c.requestBench(ctx, bench, record.StatusSubject(bench), struct{}{}, &s)
	return s, err
}

func (c *Conn) requestBench(ctx context.Context, bench, subject string, question, answer any) error {
	if !record.IsName(bench) {
		return fmt.Errorf("%q is not the name of a bench", bench)
	}
	err := c.request(ctx, subject, question, answer)
	switch {
	case errors.Is(err, nats.ErrMaxPayload):
		return fmt.Errorf("the message is over NATS's limit of %d KiB; split the campaign", c.nats.MaxPayload()>>10)
	case errors.Is(err, nats.ErrNoResponders), errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("bench %s: %w", bench, ErrNoBench)
	case err != nil:
		return fmt.Errorf("bench %s: %w", bench, err)
	}
	return nil
}

// Command sends a command, with a new ID and an expiry, and returns the run that it acted on.
func (c *Conn) Command(ctx context.Context, bench string, verb record.Verb, cmd record.Command) (run string, err error) {
	cmd.ID, cmd.Expires = rand.Text(), time.Now().Add(commandTTL)
	var reply record.Reply
	// Every try has the same ID, so a command whose reply was lost or late is answered again but not executed again.
	tries := 2
	switch verb {
	case record.VerbSubmit, record.VerbResume:
		tries = slowTries
	case record.VerbAmend, record.VerbNote, record.VerbSign:
		tries, cmd.Expires = folderTries, cmd.Expires.Add(folderTries*requestTimeout)
	}
	for range tries {
		err = c.requestBench(ctx, bench, record.CommandSubject(bench, verb), cmd, &reply)
		if !errors.Is(err, ErrNoBench) {
			break
		}
	}
	if err == nil && reply.Error != "" {
		err = errors.New(reply.Error)
	}
	return reply.Run, err
}

// Watch yields a bench's snapshot now and as it changes, until ctx ends. A slow reader gets only
// the latest. While the bench does not answer it yields an error about once a second.
func (c *Conn) Watch(ctx context.Context, bench string) iter.Seq2[record.Snapshot, error] {
	return func(yield func(record.Snapshot, error) bool) {
		pushed := make(chan []byte, 1)
		sub, err := c.nats.Subscribe(record.SnapshotSubject(bench), func(msg *nats.Msg) {
			if msg.Subject != record.SnapshotSubject(bench) { // a record, from a consumer that was pointed here
				return
			}
			select {
			case <-pushed:
			default:
			}
			pushed <- msg.Data
		})
		if err != nil {
			yield(record.Snapshot{}, fmt.Errorf("watching bench %q: %w", bench, err))
			return
		}
		defer sub.Unsubscribe() //nolint:errcheck // it fails only on a closed connection
		poll := time.NewTimer(0)
		defer poll.Stop()
		for revision := int64(-1); ; {
			var s record.Snapshot
			select {
			case <-ctx.Done():
				return
			case data := <-pushed:
				err = json.Unmarshal(data, &s)
				if err != nil || s.Bench != bench || s.Revision < revision {
					continue
				}
			case <-poll.C:
				s, err = c.Status(ctx, bench)
				poll.Reset(pollPeriod)
			}
			if ctx.Err() != nil {
				return
			}
			if err == nil && s.Revision == revision {
				continue
			}
			if !yield(s, err) {
				return
			}
			revision = s.Revision
		}
	}
}

// Benches lists the benches that answer on this NATS system.
func (c *Conn) Benches(ctx context.Context) ([]string, error) {
	inbox := c.nats.NewInbox()
	sub, err := c.nats.SubscribeSync(inbox)
	if err != nil {
		return nil, err
	}
	defer sub.Unsubscribe() //nolint:errcheck // it fails only on a closed connection
	subject, err := micro.ControlSubject(micro.PingVerb, serviceName, "")
	if err == nil {
		err = c.nats.PublishRequest(subject, inbox, nil)
	}
	if err != nil {
		return nil, err
	}
	var benches []string
	// Nobody knows how many will answer, so the list ends at the first silence.
	for silence := time.Second; ; silence = 250 * time.Millisecond {
		wait, cancel := context.WithTimeout(ctx, silence)
		msg, err := sub.NextMsgWithContext(wait)
		cancel()
		if err != nil {
			slices.Sort(benches)
			return slices.Compact(benches), ctx.Err()
		}
		var ping micro.Ping
		if err := json.Unmarshal(msg.Data, &ping); err == nil && record.IsName(ping.Metadata["bench"]) {
			benches = append(benches, ping.Metadata["bench"])
		}
	}
}
