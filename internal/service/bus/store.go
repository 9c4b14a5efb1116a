package bus

import (
	"context"
	"os"
	"path/filepath"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"sard/internal/base/safefile"
)

const (
	// storeLimit stands for no limit. The server would else set one from the room on the disk when it starts, and keep it.
	storeLimit       = 1 << 50
	storeCheckPeriod = 500 * time.Millisecond
	// minRoomBytes must fit on the disk before the store is opened again, since opening it writes too.
	minRoomBytes = 1 << 20
)

// keepStore opens the store again after a failed write, once the disk has room. JetStream never does that itself: it shuts down,
// or refuses every later message. Clients stay connected, so commands work throughout.
func (s *Server) keepStore(ctx context.Context, config server.JetStreamConfig, log *serverLog) {
	ticker := time.NewTicker(storeCheckPeriod)
	defer ticker.Stop()
	for failed := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		hasError := log.hasError.Swap(false)
		failed = failed || !s.nats.JetStreamEnabled() || hasError && s.nats.Healthz(nil).Error != ""
		if !failed {
			continue
		}
		err := checkRoom(config.StoreDir)
		if err == nil {
			err = s.reopenStore(config)
		}
		failed = err != nil
		if failed {
			s.log.Debug().Err(err).Msg("the NATS store cannot be opened again yet")
		}
	}
}

func (s *Server) reopenStore(config server.JetStreamConfig) error {
	if err := s.nats.ShutdownJetStream(); err != nil {
		return err
	}
	s.storeReopenings.Add(1)
	// Enabling replaces a queue that the clients' requests have used with no lock. Listing the clients takes each one's lock in between.
	if _, err := s.nats.Connz(nil); err != nil {
		return err
	}
	if err := s.nats.EnableJetStream(&config); err != nil {
		return err
	}
	if err := s.openStreams(); err != nil {
		return err
	}
	s.log.Info().Msg("the NATS store is open again after a failed write")
	return nil
}

// openStreams turns JetStream on in the benches' account. The server does that itself only if there is no other.
func (s *Server) openStreams() error {
	if benches := s.nats.GlobalAccount(); !benches.JetStreamEnabled() {
		return benches.EnableJetStream(nil, nil)
	}
	return nil
}

func checkRoom(dir string) error {
	path := filepath.Join(dir, "room-check")
	if err := safefile.WriteBytes(path, make([]byte, minRoomBytes)); err != nil {
		return err
	}
	return os.Remove(path)
}
