package console

import (
	"fmt"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"sard/internal/service/station"
	"sard/postproc"
	"sard/record"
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
		fs.frame(runID{"sim", fmt.Sprint("run-", i)}, wish{})
	}
	fs.mu.Lock()
	if len(fs.open) > maxFollowed {
		t.Errorf("%d runs are followed", len(fs.open))
	}
	for _, f := range fs.open {
		f.wanted = time.Now().Add(-spareAfter)
	}
	fs.mu.Unlock()
	if f := fs.frame(runID{"sim", "another"}, wish{}); f.Trouble != "" {
		t.Errorf("runs that no page shows keep another out: %s", f.Trouble)
	}
}

// script feeds scans the records of a run.
type script struct {
	scans
	seq int64
}

func (s *script) add(body record.Body) {
	s.seq++
	s.note(record.Record{Seq: s.seq, Kind: body.Which(), Hash: fmt.Sprint(s.seq), Body: body}, true)
}

// order gives an order of some points, and takes the readings.
func (s *script) order(o record.Order, points int, readings ...float64) {
	o.Placement, o.Points = &record.Placement{}, make([]record.Point, points)
	s.add(record.Body{Order: &o})
	for _, sar := range readings {
		s.addSample(&o, postproc.Sample{SAR: sar})
		s.add(record.Body{Reading: &record.Reading{}})
	}
}

func (s *script) wholeTest(channel, points int) {
	test := record.Test{Channel: channel}
	s.order(record.Order{Test: test, Purpose: record.PurposeArea}, points, make([]float64, points)...)
	s.add(record.Body{Result: &record.Result{Test: test, Measurement: &record.Measurement{}}})
}

func TestAScanGoesOnAfterAPauseAndStartsAfreshOnANewAttempt(t *testing.T) {
	var s script
	s.order(record.Order{ID: 1, Attempt: 1, Purpose: record.PurposeArea}, 4, 1, 2)
	before := s.find(0).snapshot()
	s.order(record.Order{ID: 2, Attempt: 1, Purpose: record.PurposeRecheck}, 1, 9)
	s.order(record.Order{ID: 3, Attempt: 1, Purpose: record.PurposeArea, Continues: 1}, 2, 3, 4)
	if passes := s.find(0).Passes; len(passes) != 1 || !slices.Equal(passes[0].SAR, []float32{1, 2, 3, 4}) {
		t.Errorf("after the pause the passes are %+v", passes)
	}
	if n := len(before.Passes[0].SAR); n != 2 {
		t.Errorf("a snapshot of two readings has grown to %d", n)
	}
	s.order(record.Order{ID: 4, Attempt: 2, Purpose: record.PurposeArea}, 4, 5)
	if now := s.find(0); len(s.index()) != 1 || now.Attempt != 2 || !slices.Equal(now.Passes[0].SAR, []float32{5}) {
		t.Errorf("the second attempt is %+v, among %v", now, s.index())
	}
}

func TestAFinishedScanStaysInViewForAMoment(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var s script
		s.wholeTest(1, 3)
		s.order(record.Order{Test: record.Test{Channel: 2}, Purpose: record.PurposeArea}, 3, 1)
		first := s.find(0)
		time.Sleep(linger)
		if then := s.find(0); first.Test.Channel != 1 || first.Measurement == nil || then.Test.Channel != 2 {
			t.Errorf("the present scan is %+v, and then %+v", first, then)
		}
	})
}

func TestTheOldestScansMakeRoom(t *testing.T) {
	var s script
	const tests = 5
	for channel := range tests {
		s.order(record.Order{Test: record.Test{Channel: channel}, Purpose: record.PurposeVolume}, maxPoints/3)
	}
	if kept := s.index(); len(kept) != 3 || kept[0].Test.Channel != 2 || s.find(1) != nil {
		t.Errorf("of %d scans, each a third of the room, it kept %v", tests, kept)
	}
}

func BenchmarkScansOf500Tests(b *testing.B) {
	var before, after runtime.MemStats
	for b.Loop() {
		runtime.GC()
		runtime.ReadMemStats(&before)
		var s script
		for channel := range 500 {
			s.wholeTest(channel, 1000)
		}
		runtime.GC()
		runtime.ReadMemStats(&after)
		runtime.KeepAlive(s)
	}
	b.ReportMetric((float64(after.HeapAlloc)-float64(before.HeapAlloc))/1e6, "MB-kept")
}
