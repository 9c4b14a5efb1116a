package bus

import (
	"context"
	"errors"
	"testing"

	"sard/record"
)

func TestARestartedRelayPublishesNothingTwice(t *testing.T) {
	_, conn := serve(t, nil)
	w := newJournal(t)
	publish(t, conn, w, 10)
	publish(t, conn, w, 5)
	mustFollowTo(t, conn, w.End())
	if streamed(t, conn) != 16 {
		t.Errorf("the stream has %d messages for 16 records", streamed(t, conn))
	}
}

func TestTheFolderRefillsAStreamThatWasLost(t *testing.T) {
	_, conn := serve(t, nil)
	w := newJournal(t)
	publish(t, conn, w, 10)
	must(t, conn.js.DeleteStream(t.Context(), record.StreamName(bench)))
	publish(t, conn, w, 5)
	mustFollowTo(t, conn, w.End())
}

func TestWatchersIgnoreWhatDoesNotFitTheChain(t *testing.T) {
	_, conn := serve(t, nil)
	w := newJournal(t)
	publish(t, conn, w, 3)
	var other record.Chain
	stranger, err := other.Seal(&record.Record{Bench: bench, Run: "other", Body: record.Body{Start: &record.Start{}}})
	must(t, err)
	for _, junk := range []string{string(stranger), `{"format":1,"seq":5,"kind":"reading","reading":{},"hash":"00"}`, "junk"} {
		_, err := conn.js.Publish(t.Context(), record.Subject(bench, theRun, record.KindReading), []byte(junk))
		must(t, err)
	}
	publish(t, conn, w, 3)
	mustFollowTo(t, conn, w.End())
}

func TestAWatcherThatHangsDoesNotHoldTheRunUp(t *testing.T) {
	server, conn := serve(t, nil)
	w, watcher := newJournal(t), dial(t, Remote{URL: server.URL()})
	publish(t, conn, w, 1)
	ctx, release := context.WithCancel(t.Context())
	hanging, ended := make(chan struct{}), make(chan error)
	go func() {
		ended <- watcher.Follow(ctx, bench, theRun, func(record.Record) error {
			close(hanging)
			<-ctx.Done()
			return ctx.Err()
		})
	}()
	<-hanging
	publish(t, conn, w, 4*watcherBatch)
	release()
	if err := <-ended; !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	mustFollowTo(t, watcher, w.End())
}
