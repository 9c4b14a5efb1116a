package webconsole

import (
	"context"
	"sync"
	"time"
)

// changes wakes the requests that wait for news.
type changes struct {
	mu    sync.Mutex
	count int64
	next  chan struct{}
}

// newChanges counts from the clock, so that no revision is taken for one from before a restart.
func newChanges() *changes { return &changes{count: time.Now().UnixMicro()} }

func (c *changes) notify() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.count++
	if c.next != nil {
		close(c.next)
		c.next = nil
	}
}

func (c *changes) revision() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.count
}

// await returns when the revision is no longer the one seen, or after a heartbeat.
func (c *changes) await(ctx context.Context, seen int64) {
	c.mu.Lock()
	if c.next == nil {
		c.next = make(chan struct{})
	}
	count, next := c.count, c.next
	c.mu.Unlock()
	if count != seen {
		return
	}
	select {
	case <-next:
	case <-ctx.Done():
	case <-time.After(heartbeat):
	}
}

// waiters counts each machine's requests that wait for news.
type waiters struct {
	mu    sync.Mutex
	count map[string]int
}

// admit calls wait, unless the client has its share waiting already.
func (w *waiters) admit(client string, wait func()) {
	defer w.add(client, -1)
	if w.add(client, 1) <= maxWaiters {
		wait()
	}
}

func (w *waiters) add(client string, n int) int {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.count == nil {
		w.count = map[string]int{}
	}
	w.count[client] += n
	if w.count[client] == 0 {
		delete(w.count, client)
	}
	return w.count[client]
}
