package webconsole

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"sard/internal/service/station"
	"sard/internal/view/console"
)

func TestARequestWaitsForNewsOrAHeartbeat(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := newChanges()
		waited := func(seen int64) time.Duration {
			began := time.Now()
			c.await(t.Context(), seen)
			return time.Since(began)
		}
		seen := c.revision()
		time.AfterFunc(heartbeat*3/2, c.notify)
		got := []time.Duration{waited(seen), waited(seen), waited(seen)}
		if want := []time.Duration{heartbeat, heartbeat / 2, 0}; !slices.Equal(got, want) {
			t.Errorf("with no news, with news, and behind the news it waited %v, want %v", got, want)
		}
	})
}

func TestManyTabsLeaveAConnectionForStop(t *testing.T) {
	const browserConnections = 6
	synctest.Test(t, func(t *testing.T) {
		var w waiters
		var requests sync.WaitGroup
		held, release := make(chan string, 100), make(chan struct{})
		for _, machine := range append(slices.Repeat([]string{"bench"}, 20), "office") {
			requests.Go(func() {
				w.admit(machine, func() {
					held <- machine
					<-release
				})
			})
			synctest.Wait()
		}
		count := map[string]int{}
		for range len(held) {
			count[<-held]++
		}
		if count["bench"] == 0 || count["bench"] > browserConnections/2 || count["office"] != 1 {
			t.Errorf("the requests that wait, by machine: %v", count)
		}
		close(release)
		requests.Wait()
		if len(w.count) > 0 {
			t.Errorf("afterwards it remembers %v", w.count)
		}
	})
}

func TestPagesCannotFollowRunsWithoutBound(t *testing.T) {
	d, _ := startDaemon(t, t.TempDir(), station.Options{})
	fs := open(t, homeOf(d)).followers
	for i := range 3 * maxFollowed {
		fs.frame(runID{"sim", fmt.Sprint("run-", i)}, console.Request{})
	}
	fs.mu.Lock()
	if len(fs.open) > maxFollowed {
		t.Errorf("%d runs are followed", len(fs.open))
	}
	for _, f := range fs.open {
		f.wanted = time.Now().Add(-spareAfter)
	}
	fs.mu.Unlock()
	if f := fs.frame(runID{"sim", "another"}, console.Request{}); f.Trouble != "" {
		t.Errorf("runs that no page shows keep another out: %s", f.Trouble)
	}
}
