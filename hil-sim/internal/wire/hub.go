// Package wire puts devices on TCP sockets and pseudo-terminals, and makes those links misbehave.
package wire

import (
	"context"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"sard/hil-sim/internal/world"
)

// Hub lets one request at a time into the world.
type Hub struct {
	ctx     context.Context
	log     zerolog.Logger
	world   *world.World
	workers sync.WaitGroup

	mu       sync.Mutex
	watchers []func()
	ports    []*Port
}

// NewHub returns a hub whose ports serve until ctx ends.
func NewHub(ctx context.Context, w *world.World, log zerolog.Logger) *Hub {
	return &Hub{ctx: ctx, log: log, world: w}
}

// Watch adds a function to be called around each request, for faults that need no request of their own.
func (h *Hub) Watch(watcher func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.watchers = append(h.watchers, watcher)
}

// Do runs a request, and returns when the bench time that it spent has passed.
func (h *Hub) Do(request func()) {
	clock := h.world.Clock
	h.mu.Lock()
	clock.Begin()
	h.watch()
	began := clock.Now()
	request()
	second, over := clock.Now(), clock.End()
	if second == began {
		h.watch()
	}
	h.mu.Unlock()
	if clock.Paced() {
		h.sleep(time.Until(over))
		h.mu.Lock()
		clock.Woke(second, time.Since(over))
		h.mu.Unlock()
	}
}

func (h *Hub) watch() {
	for _, watcher := range h.watchers {
		watcher()
	}
}

func (h *Hub) sleep(d time.Duration) {
	if d <= 0 {
		return
	}
	select {
	case <-time.After(d):
	case <-h.ctx.Done():
	}
}

// Replug puts every port back in order. It is called within a request.
func (h *Hub) Replug() error {
	for _, p := range h.ports {
		if err := p.replug(); err != nil {
			return err
		}
	}
	return nil
}

// Close waits for the context to end, then closes every port and waits for its clients' requests.
func (h *Hub) Close() {
	<-h.ctx.Done()
	h.mu.Lock()
	for _, p := range h.ports {
		p.close()
	}
	h.mu.Unlock()
	h.workers.Wait()
}
