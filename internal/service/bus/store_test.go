package bus

import (
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"sard/internal/service/access"
	"sard/record"
)

// JetStream shuts itself down when the disk is full.
func TestAStoreThatShutDownComesBackWithItsRecords(t *testing.T) {
	t.Parallel()
	s, conn := serve(t, &access.Policy{OperatorPassword: operatorPassword, SupervisorPassword: supervisorPassword})
	w := newJournal(t)
	publish(t, conn, w, 3)
	must(t, s.nats.ShutdownJetStream())
	eventually(t, "the last record is served again", func() bool {
		last, _ := conn.Last(t.Context(), bench, theRun, record.Any)
		return last.Seq == 4
	})
	publish(t, conn, w, 3)
	mustFollowTo(t, dial(t, Remote{URL: s.URL(), User: "supervisor", Password: supervisorPassword}), w.End())
	if streamed(t, conn) != 7 {
		t.Errorf("the stream has %d messages for 7 records", streamed(t, conn))
	}
}

func TestTheEmbeddedStreamIsBoundedInAgeAndSize(t *testing.T) {
	t.Parallel()
	s, conn := serve(t, nil)
	// A stream that is made from outside has no size, like that of an earlier release.
	must(t, dial(t, Remote{URL: s.URL()}).EnsureStream(t.Context(), "earlier", 1))
	must(t, conn.EnsureStream(t.Context(), "earlier", 1))
	for _, name := range []string{bench, "earlier"} {
		stream, err := conn.js.Stream(t.Context(), record.StreamName(name))
		must(t, err)
		if c := stream.CachedInfo().Config; c.MaxAge != 2160*time.Hour || c.MaxBytes != 4294967296 || c.Discard != jetstream.DiscardOld {
			t.Errorf("%s: %+v", name, c)
		}
	}
}
