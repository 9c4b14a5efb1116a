package bus

import (
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// A cluster that is electing its leader drops requests.
func TestAStreamIsAskedForAgainWhenNoAnswerComes(t *testing.T) {
	t.Parallel()
	plain, err := server.NewServer(&server.Options{Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true})
	must(t, err)
	plain.Start()
	defer plain.Shutdown()
	if !plain.ReadyForConnections(patience) {
		t.Fatal("the server did not start")
	}
	conn, asked := dial(t, Remote{URL: plain.ClientURL()}), false
	_, err = conn.nats.Subscribe("$JS.API.STREAM.INFO.*", func(msg *nats.Msg) {
		if asked {
			_ = msg.Respond([]byte(`{"config": {"name": "SARD_b1"}}`))
		}
		asked = true
	})
	must(t, err)
	must(t, conn.EnsureStream(t.Context(), bench, 1))
}
