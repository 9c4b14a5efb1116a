package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/nats-io/nats.go/micro"

	"sard/internal/base/problem"
	"sard/record"
)

const (
	serviceName = "sard"
	// maxExpiry bounds how long a command's ID must be remembered.
	maxExpiry     = time.Hour
	maxFieldBytes = 200
	maxRemembered = 100_000
)

// Verbs are the commands that a bench takes.
var Verbs = []record.Verb{
	record.VerbSubmit, record.VerbConfirm, record.VerbPause, record.VerbResume, record.VerbAbort,
	record.VerbAmend, record.VerbNote, record.VerbSign, record.VerbMove, record.VerbLiquid,
}

// Controller is a bench, as its service sees it.
type Controller interface {
	Snapshot() record.Snapshot
	Execute(record.Verb, record.Command) (run string, err error)
}

// Service offers a bench on NATS, as a micro service.
type Service struct {
	conn       *Conn
	bench      string
	controller Controller
	micro      micro.Service
}

type executed struct {
	reply   record.Reply
	expires time.Time
}

// StartService starts the service of a bench, unless another process has one of that name.
func (c *Conn) StartService(ctx context.Context, bench string, controller Controller) (*Service, error) {
	// If a client subscribes to a wildcard, a request to nobody times out instead of failing at once. So the wait is short.
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	if _, err := c.Status(ctx, bench); err == nil {
		return nil, fmt.Errorf("another sard already serves a bench named %q on this NATS system; "+
			"stop it, or give this one another --name", bench)
	}
	s := &Service{conn: c, bench: bench, controller: controller}
	var err error
	s.micro, err = micro.AddService(c.nats, micro.Config{
		Name: serviceName, Version: fmt.Sprintf("%d.0.0", record.Format), Description: "SAR bench " + bench,
		Metadata: map[string]string{"bench": bench},
	})
	if err != nil {
		return nil, err
	}
	err = s.endpoint("status", record.StatusSubject(bench), func(r micro.Request) { _ = r.RespondJSON(controller.Snapshot()) })
	for _, verb := range Verbs {
		// Each verb has its own goroutine and its own map of replies, so an abort never waits behind a submission.
		done := map[string]executed{}
		err = errors.Join(err, s.endpoint(string(verb), record.CommandSubject(bench, verb), func(r micro.Request) {
			_ = r.RespondJSON(s.execute(verb, r.Data(), done)) // the client sends it again, and gets the same reply
		}))
	}
	if err = errors.Join(err, c.nats.Flush()); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Service) endpoint(name, subject string, handle func(micro.Request)) error {
	return s.micro.AddEndpoint(name, micro.HandlerFunc(func(r micro.Request) {
		// A JetStream consumer can be pointed at this subject. Its messages keep their own subject, and are ignored.
		if r.Subject() == subject && mayReplyTo(r.Reply()) {
			handle(r)
		}
	}), micro.WithEndpointSubject(subject))
}

func (s *Service) execute(verb record.Verb, data []byte, done map[string]executed) record.Reply {
	var cmd record.Command
	if err := json.Unmarshal(data, &cmd); err != nil {
		return record.Reply{Error: fmt.Sprintf("the command is not the JSON of docs/nats.md: %v", err)}
	}
	now := time.Now()
	maps.DeleteFunc(done, func(_ string, e executed) bool { return now.After(e.expires) })
	if earlier, ok := done[cmd.ID]; ok {
		return earlier.reply
	}
	switch {
	case cmd.ID == "" || max(len(cmd.ID), len(cmd.By), len(cmd.Run), len(cmd.Prompt)) > maxFieldBytes:
		return record.Reply{Error: fmt.Sprintf("a command needs an id, and its id, by, run and prompt have at most %d bytes", maxFieldBytes)}
	case now.After(cmd.Expires):
		return record.Reply{Error: "the command has expired; check that both machines have the right time, and send it again"}
	case cmd.Expires.Sub(now) > maxExpiry:
		return record.Reply{Error: "a command must expire within an hour"}
	}
	var reply record.Reply
	err := problem.Recover(func() (err error) {
		reply.Run, err = s.controller.Execute(verb, cmd)
		return err
	})
	if err != nil {
		reply.Error = err.Error()
	}
	if len(done) < maxRemembered {
		done[cmd.ID] = executed{reply, cmd.Expires}
	}
	return reply
}

// PublishSnapshot publishes the bench's snapshot. A lost one does no harm: the next one, or a status request, replaces it.
func (s *Service) PublishSnapshot() {
	if data, err := json.Marshal(s.controller.Snapshot()); err == nil {
		_ = s.conn.nats.Publish(record.SnapshotSubject(s.bench), data)
	}
}

// Close withdraws the service.
func (s *Service) Close() { _ = s.micro.Stop() }
