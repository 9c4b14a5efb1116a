package webconsole

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"sard/internal/service/bus"
	"sard/record"
)

const (
	discoveryPeriod = 3 * time.Second
	// forgetAfter is how long a bench that has gone is still shown, as lost.
	forgetAfter = 24 * time.Hour
)

// benchView is a bench as it was last heard of.
type benchView struct {
	record.Snapshot
	// Lost is when it stopped answering, if it has.
	Lost time.Time `json:"lost,omitzero"`
	// NoQueue is set for a bench that is known to take no campaigns.
	NoQueue bool `json:"no_queue,omitempty"`
}

// roster watches every bench on the NATS system.
type roster struct {
	conn    *bus.Conn
	home    Home
	changes *changes

	mu sync.Mutex
	// benches holds nil for one that is watched, and has not answered yet.
	benches map[string]*benchView
}

// keep looks for benches and watches them, until ctx ends.
func (r *roster) keep(ctx context.Context) {
	var watchers sync.WaitGroup
	defer watchers.Wait()
	meet := func(name string) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if _, known := r.benches[name]; !known {
			r.benches[name] = nil
			watchers.Go(func() { r.watch(ctx, name) })
		}
	}
	if r.home.Name != "" {
		meet(r.home.Name)
	}
	for ctx.Err() == nil {
		names, _ := r.conn.Benches(ctx) // an outage shows as each known bench is lost
		for _, name := range names {
			meet(name)
		}
		select {
		case <-ctx.Done():
		case <-time.After(discoveryPeriod):
		}
	}
}

func (r *roster) watch(ctx context.Context, name string) {
	defer r.forget(name)
	view := benchView{Snapshot: record.Snapshot{Bench: name}, NoQueue: name == r.home.Name && r.home.RunsDir == ""}
	for snapshot, err := range r.conn.Watch(ctx, name) {
		switch {
		case err == nil:
			view.Snapshot, view.Lost = snapshot, time.Time{}
			view.Bench = name
		case view.Lost.IsZero():
			view.Lost = time.Now()
		case time.Since(view.Lost) > forgetAfter:
			return
		}
		r.mu.Lock()
		r.benches[name] = new(view)
		r.mu.Unlock()
		r.changes.notify()
	}
}

func (r *roster) forget(name string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.benches, name)
}

// list has the home bench first, and then the others by name.
func (r *roster) list() []benchView {
	r.mu.Lock()
	defer r.mu.Unlock()
	list := []benchView{}
	for _, view := range r.benches {
		if view != nil {
			list = append(list, *view)
		}
	}
	rank := func(b benchView) string {
		if b.Bench == r.home.Name {
			return ""
		}
		return b.Bench
	}
	slices.SortFunc(list, func(a, b benchView) int { return cmp.Compare(rank(a), rank(b)) })
	return list
}
