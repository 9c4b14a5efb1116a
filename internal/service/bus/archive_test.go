package bus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"sard/internal/service/access"
	"sard/internal/service/journal"
	"sard/record"
)

// supervised is a bench whose stream has one run, of eight records, and a supervisor's connection to it.
// With no policy they share an account, as on an outside server.
func supervised(t *testing.T, policy *access.Policy) (own, supervisor *Conn, w *journal.Writer) {
	t.Helper()
	s, own := serve(t, policy)
	w = newJournal(t)
	for _, body := range []record.Body{
		{Session: &record.Session{Version: "old"}}, {State: &record.Change{To: record.StateRunning}},
		{Session: &record.Session{Version: "new"}}, {Check: &record.Check{Run: theRun}},
		{Verdict: &record.Verdict{Outcome: record.OutcomeFail}}, {State: &record.Change{To: record.StateFinished}},
	} {
		must(t, w.Append(&record.Record{Bench: bench, Run: theRun, Body: body}))
	}
	publish(t, own, w, 1)
	return own, dial(t, Remote{URL: s.URL(), User: string(access.Supervisor), Password: supervisorPassword}), w
}

// redirect has the server send the first record of a kind to a subject, with only the rights that read a stream.
func redirect(t *testing.T, conn *Conn, kind record.Kind, to string) {
	t.Helper()
	consumer, err := conn.js.CreateConsumer(t.Context(), record.StreamName(bench),
		jetstream.ConsumerConfig{FilterSubject: record.Subject(bench, theRun, kind), AckPolicy: jetstream.AckNonePolicy})
	must(t, err)
	must(t, conn.nats.PublishRequest("$JS.API.CONSUMER.MSG.NEXT."+record.StreamName(bench)+"."+consumer.CachedInfo().Name, to, []byte("1")))
	eventually(t, "the record is sent", func() bool {
		info, err := consumer.Info(t.Context())
		return err == nil && info.Delivered.Consumer == 1
	})
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain until", what)
		}
	}
}

func TestASupervisorCannotAddToTheEmbeddedServersStream(t *testing.T) {
	t.Parallel()
	own, supervisor, w := supervised(t, &access.Policy{OperatorPassword: operatorPassword, SupervisorPassword: supervisorPassword})
	subject := record.Subject(bench, theRun, record.KindStart)
	heard, err := supervisor.nats.SubscribeSync(subject)
	must(t, err)
	must(t, supervisor.nats.PublishRequest("$JS.API.INFO", subject, nil))
	_, err = heard.NextMsg(patience)
	must(t, err)
	redirect(t, supervisor, record.KindStart, subject)
	push := jetstream.ConsumerConfig{DeliverSubject: subject, AckPolicy: jetstream.AckNonePolicy}
	if _, err := supervisor.js.CreatePushConsumer(t.Context(), record.StreamName(bench), push); err == nil {
		t.Error("a consumer may push into its own stream")
	}

	// Other clients still hear records live, and can have the stream pushed to them.
	live, err := supervisor.nats.SubscribeSync(record.Subject(bench, theRun, record.KindReading))
	must(t, err)
	push.DeliverSubject = supervisor.nats.NewInbox()
	pushed, err := supervisor.nats.SubscribeSync(push.DeliverSubject)
	must(t, err)
	_, err = supervisor.js.CreatePushConsumer(t.Context(), record.StreamName(bench), push)
	must(t, err)
	publish(t, own, w, 1)
	for _, sub := range []*nats.Subscription{live, pushed} {
		_, err := sub.NextMsg(patience)
		must(t, err)
	}
	if streamed(t, own) != 9 {
		t.Errorf("the stream has %d messages for 9 records", streamed(t, own))
	}
}

func TestRepliesOntoRecordSubjectsHideAndAddNothing(t *testing.T) {
	t.Parallel()
	own, supervisor, w := supervised(t, nil)
	kinds := []record.Kind{record.KindStart, record.KindSession, record.KindCheck, record.KindVerdict, record.KindState}
	var lines [][]byte
	for entry, err := range journal.Entries(w.Dir()) {
		must(t, err)
		lines = append(lines, slices.Clone(entry.Line))
	}
	for _, run := range []string{"made-up", "z-made-up", theRun} {
		for _, kind := range kinds {
			must(t, supervisor.nats.PublishRequest("$JS.API.INFO", record.Subject(bench, run, kind), nil))
		}
	}
	eventually(t, "the replies are stored", func() bool { return streamed(t, own) == 8+15 })
	// A redirected record is stored again once the server has forgotten its ID. These stand for that: the first session comes last.
	for _, run := range []string{"z-made-up", theRun} {
		for _, kind := range kinds {
			for _, line := range [][]byte{lines[0], lines[4], lines[1]} {
				_, err := own.js.Publish(t.Context(), record.Subject(bench, run, kind), line)
				must(t, err)
			}
		}
	}

	for kind, want := range map[record.Kind]int64{
		record.KindStart: 1, record.KindSession: 4, record.KindCheck: 5, record.KindVerdict: 6, record.KindState: 7, record.Any: 8,
	} {
		if r, err := supervisor.Last(t.Context(), bench, theRun, kind); r.Seq != want {
			t.Errorf("the last %s is record %d, want %d: %v", kind, r.Seq, want, err)
		}
		if runs, err := supervisor.Runs(t.Context(), bench, kind, "", 1); !slices.Equal(runs, []string{theRun}) {
			t.Errorf("the last run with a %s is %q: %v", kind, runs, err)
		}
		if _, err := supervisor.Last(t.Context(), bench, "z-made-up", kind); !errors.Is(err, ErrNotKept) {
			t.Errorf("the %s of a run that never was: %v", kind, err)
		}
	}
	count := 0
	for _, err := range supervisor.Records(t.Context(), bench, theRun) {
		must(t, err)
		count++
	}
	if count != 8 {
		t.Errorf("the run has %d records, want 8", count)
	}
	publish(t, own, w, 2)
	mustFollowTo(t, supervisor, w.End())
}

func TestARedirectedVerdictIsNoDecision(t *testing.T) {
	t.Parallel()
	own, supervisor, _ := supervised(t, nil)
	asked, redirected := make(chan string, 2), make(chan struct{})
	// The post-processor is slow, and a daemon on an outside server has an inbox that anyone can hear.
	_, err := own.nats.Subscribe(record.DecideSubject(""), func(msg *nats.Msg) {
		asked <- msg.Reply
		<-redirected
		data, _ := json.Marshal(record.Decision{Body: record.Body{Order: &record.Order{ID: 7}}})
		_ = msg.Respond(data)
	})
	must(t, err)
	daemon, err := connect("", own.log, nats.InProcessServer(own.embedded.nats))
	must(t, errors.Join(err, own.nats.Flush()))
	defer daemon.Close()
	decided := make(chan record.Decision)
	go func() {
		d, _ := daemon.Ask(t.Context(), "", record.Question{}, patience)
		decided <- d
	}()
	inbox := <-asked
	redirect(t, supervisor, record.KindVerdict, inbox[:strings.LastIndex(inbox, ".")]+".guess")
	close(redirected)
	if d := <-decided; d.Body.Order == nil {
		t.Errorf("the decision is a %q, want the post-processor's order", d.Body.Which())
	}
	if inbox := own.nats.NewInbox(); strings.HasPrefix(inbox, nats.InboxPrefix) {
		t.Errorf("a supervisor can hear the daemon's inbox %s", inbox)
	}
}

func TestARedirectedRecordIsNoSnapshot(t *testing.T) {
	t.Parallel()
	_, supervisor, _ := supervised(t, &access.Policy{OperatorPassword: operatorPassword, SupervisorPassword: supervisorPassword})
	turns := 0
	for snapshot, err := range supervisor.Watch(t.Context(), bench) {
		if err == nil {
			t.Fatalf("no bench answers, yet there is the snapshot %+v", snapshot)
		}
		turns++
		if turns == 2 {
			break
		}
		redirect(t, supervisor, record.KindCheck, record.SnapshotSubject(bench))
		_, err = supervisor.js.CreatePushConsumer(t.Context(), record.StreamName(bench),
			jetstream.ConsumerConfig{DeliverSubject: record.SnapshotSubject(bench), AckPolicy: jetstream.AckNonePolicy})
		must(t, err)
	}
}

func TestAFollowerWhoseConsumerIsChangedMissesNothing(t *testing.T) {
	t.Parallel()
	own, supervisor, w := supervised(t, nil)
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	reached := errors.New("reached")
	err := own.Follow(ctx, bench, theRun, func(r record.Record) error {
		switch r.Seq {
		case 8:
			stream, err := own.js.Stream(ctx, record.StreamName(bench))
			must(t, err)
			config := (<-stream.ListConsumers(ctx).Info()).Config
			config.FilterSubject, config.FilterSubjects = record.Subject(bench, "other", record.Any), nil
			_, err = supervisor.js.UpdateConsumer(ctx, record.StreamName(bench), config)
			must(t, err)
			publish(t, own, w, 1)
		case 9:
			return reached
		}
		return nil
	})
	if !errors.Is(err, reached) {
		t.Error(err)
	}
}

func TestRunsAreListedAPageAtATime(t *testing.T) {
	t.Parallel()
	_, conn := serve(t, nil)
	for _, run := range []string{"c", "a", "d", "b"} {
		line := fmt.Sprintf(`{"bench":%q,"run":%q,"seq":1,"start":{}}`, bench, run)
		_, err := conn.js.Publish(t.Context(), record.Subject(bench, run, record.KindStart), []byte(line))
		must(t, err)
	}
	if runs, err := conn.Runs(t.Context(), bench, record.KindStart, "d", 2); !slices.Equal(runs, []string{"b", "c"}) {
		t.Errorf("got %q, %v", runs, err)
	}
}
