package bus

import (
	"context"
	"errors"
	"sync"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"sard/internal/service/access"
	"sard/internal/service/journal"
	"sard/record"
)

const (
	patience      = time.Minute
	bench, theRun = "b1", "r1"
)

func serve(t *testing.T, policy *access.Policy) (*Server, *Conn) {
	t.Helper()
	server, err := Serve(ServerOptions{Listen: "127.0.0.1:0", StoreDir: t.TempDir(), Policy: policy, Log: zerolog.Nop()})
	must(t, err)
	t.Cleanup(server.Close)
	conn, err := server.Connect("test")
	must(t, err)
	t.Cleanup(conn.Close)
	must(t, conn.EnsureStream(t.Context(), bench, 1))
	return server, conn
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func dial(t *testing.T, r Remote) *Conn {
	t.Helper()
	conn, err := Dial(r, "test", zerolog.Nop())
	must(t, err)
	t.Cleanup(conn.Close)
	return conn
}

func newJournal(t *testing.T) *journal.Writer {
	t.Helper()
	w, err := journal.Open(t.TempDir(), nil)
	must(t, err)
	t.Cleanup(func() { _ = w.Close() })
	must(t, w.Append(&record.Record{Bench: bench, Run: theRun, Body: record.Body{Start: &record.Start{}}}))
	return w
}

// publish adds readings to a journal, and returns once the stream has all of it.
func publish(t *testing.T, conn *Conn, w *journal.Writer, readings int) {
	t.Helper()
	relay := conn.StartRelay(w, bench, theRun, 1)
	defer relay.Close()
	for range readings {
		must(t, w.Append(&record.Record{Bench: bench, Run: theRun, Body: record.Body{Reading: &record.Reading{}}}))
		relay.Wake()
	}
	must(t, relay.Await(t.Context(), 0, patience))
}

// mustFollowTo fails unless a watcher gets the journal's records, each once, in order.
func mustFollowTo(t *testing.T, conn *Conn, end record.Chain) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var seen int64
	reached := errors.New("reached")
	err := conn.Follow(ctx, bench, theRun, func(r record.Record) error {
		seen++
		if r.Seq != seen {
			return errors.New("out of order")
		}
		if r.Hash == end.Hash {
			return reached
		}
		return nil
	})
	if !errors.Is(err, reached) {
		t.Fatalf("after %d of %d records: %v", seen, end.Seq, err)
	}
}

func streamed(t *testing.T, conn *Conn) uint64 {
	t.Helper()
	stream, err := conn.js.Stream(t.Context(), record.StreamName(bench))
	must(t, err)
	return stream.CachedInfo().State.Msgs
}

// commanded is a bench that only notes its commands.
type commanded struct {
	mu    sync.Mutex
	verbs []record.Verb
}

func (*commanded) Snapshot() record.Snapshot { return record.Snapshot{Bench: bench} }

func (c *commanded) Execute(verb record.Verb, _ record.Command) (string, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.verbs = append(c.verbs, verb)
	return theRun, nil
}
