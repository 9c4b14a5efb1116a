package robot

import (
	"context"
	"errors"
	"math"
	"strings"
	"sync"
	"testing"

	"sard/internal/base/geometry"
)

type fault = func(*controller, *request) int

// once applies action to the first request that matches.
func once(action int, match func(request) bool) fault {
	return func(c *controller, q *request) int {
		if !match(*q) {
			return obey
		}
		c.fault = nil
		return action
	}
}

func always(action int, match func(request) bool) fault {
	return func(_ *controller, q *request) int {
		if match(*q) {
			return action
		}
		return obey
	}
}

func function(code byte) func(request) bool {
	return func(q request) bool { return q.function == code }
}

func isStart(q request) bool { return q.sets(100) }
func isWrite(q request) bool { return q.function > 4 }

func TestEnvelopeRefusesBeforeAnyWrite(t *testing.T) {
	r, c := newBench(t)
	for name, move := range map[string]struct {
		to    Pose
		speed float64
	}{
		"outside":  {Pose{X: 800.01, Z: 100, C: 180}, 50},
		"far away": {Pose{X: 1e30, Z: 100, C: 180}, 50},
		"obstacle": {Pose{X: 400, Z: 49.99, C: 180}, 50},
		"NaN":      {Pose{X: 400, Z: 100, A: math.NaN(), C: 180}, 50},
		"too fast": {target, 50.01},
		"no speed": {target, 0.01},
		"backward": {target, -5},
		"NaN mm/s": {target, math.NaN()},
	} {
		if _, err := r.Move(t.Context(), move.to, move.speed); !errors.Is(err, ErrEnvelope) || errors.Is(err, errFloor) != (name == "obstacle") {
			t.Errorf("%s: %v", name, err)
		}
	}
	if n := c.count(isWrite); n > 0 {
		t.Errorf("%d writes", n)
	}
}

func TestObstacleSeesThePathThatWillBeDriven(t *testing.T) {
	r, _ := newBench(t)
	var path [2]Pose
	r.guard.CheckPath = func(from, to geometry.Pose) error { path = [2]Pose{Pose(from), Pose(to)}; return nil }
	if _, err := r.Move(t.Context(), Pose{X: 100.004, Z: 60, A: 350, C: 180}, 50); err != nil {
		t.Fatal(err)
	}
	if want := [2]Pose{parked, {X: 100, Z: 60, A: -10, C: 180}}; path != want {
		t.Errorf("checked %v, want %v", path, want)
	}
}

func TestMoveSurvives(t *testing.T) {
	for name, f := range map[string]fault{
		"a lost poll":          once(silence, function(1)),
		"a dropped link":       once(hangUp, function(3)),
		"a busy controller":    once(6, function(16)),
		"an ignored target":    once(ignore, function(16)),
		"an ignored speed":     once(ignore, function(6)),
		"an ignored start":     once(ignore, isStart),
		"a lost start":         once(hangUp, isStart),
		"a lost reply to it":   once(obeyThenHangUp, isStart),
		"a drop just before":   once(hangUp, func(q request) bool { return q.function == 4 && q.address == 0 }),
		"no function 16":       always(1, function(16)),
		"a deaf function 16":   always(ignore, function(16)),
		"no reads across gaps": always(2, func(q request) bool { return q.function == 3 && q.value > 12 }),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, c := newBench(t)
			c.with(func(c *controller) { c.fault = f })
			if got, err := r.Move(t.Context(), target, 50); got != target || err != nil || c.edges(100) != 1 {
				t.Errorf("reached %v after %d starts: %v", got, c.edges(100), err)
			}
		})
	}
}

func TestADeviceThatGarblesIsNeverStarted(t *testing.T) {
	shiftFrom := func(trigger func(request) bool) fault {
		shifted := false
		return func(_ *controller, q *request) int {
			shifted = shifted || trigger(*q)
			if shifted {
				q.address++
			}
			return obey
		}
	}
	for name, f := range map[string]fault{
		"ignored writes": always(ignore, isWrite),
		"swapped writes": func(_ *controller, q *request) int {
			if q.function >= 6 && q.address < 142 {
				q.address ^= uint16(q.function>>2) & 1 // function 6
				for i := 0; i+1 < len(q.words); i += 2 {
					q.words[i], q.words[i+1] = q.words[i+1], q.words[i]
				}
			}
			return obey
		},
		"swapped reads": func(c *controller, _ *request) int {
			c.input[130], c.input[131] = 0, 40000
			return obey
		},
		"shifted throughout":      shiftFrom(func(request) bool { return true }),
		"shifted from the target": shiftFrom(function(16)),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, c := newBench(t)
			c.with(func(c *controller) { c.fault = f })
			_, err := r.Move(t.Context(), target, 50)
			if n := c.count(func(q request) bool { return q.function == 5 && q.value != 0 && q.address != 124 }); err == nil || n > 0 {
				t.Errorf("%d coils set: %v", n, err)
			}
			c.with(func(c *controller) { c.fault = nil; c.place(parked) })
			if got, err := r.Move(t.Context(), target, 50); got != target {
				t.Errorf("once mended: %v, %v", got, err)
			}
		})
	}
}

func TestAMoveThatGoesWrongIsStopped(t *testing.T) {
	halfway := Pose{X: 550, Y: -50, Z: 130, C: 180}
	for cause, start := range map[string]func(*controller){
		"emergency stop": func(c *controller) { c.place(halfway); c.coils[22] = 1 },
		"stalled":        func(c *controller) { c.place(halfway); c.coils[112] = 1 },
		"stalled at (69": func(c *controller) { c.place(Pose{X: 699.6, Y: -99.87, Z: 60.19, C: 180}) },
		"strayed to (55": func(c *controller) { c.place(Pose{X: 550, Y: -50, Z: 129, C: 180}); c.coils[112] = 1 },
		"20.00, 180.00°": func(c *controller) { c.place(Pose{X: 550, Y: -50, Z: 130, B: 20, C: 180}); c.coils[112] = 1 },
		"does not start": func(*controller) {},
		"not referenced": func(c *controller) { c.place(target); c.coils[60] = 0 },
	} {
		t.Run(cause, func(t *testing.T) {
			t.Parallel()
			r, c := newBench(t)
			c.with(func(c *controller) { c.start = start })
			_, err := r.Move(t.Context(), target, 50)
			if !errors.Is(err, ErrFault) || !strings.Contains(err.Error(), cause) || c.edges(124) == 0 {
				t.Errorf("%d stops: %v", c.edges(124), err)
			}
		})
	}
}

// hangPoll starts a move whose first poll is never answered.
func hangPoll(ctx context.Context, t *testing.T, hang int) (*Robot, *controller, <-chan error) {
	r, c := newBench(t, func(c *Config) { c.TimeoutMS = 60_000 })
	hung, done := make(chan struct{}), make(chan error, 1)
	c.with(func(c *controller) {
		c.start = func(c *controller) {
			c.coils[112], c.fault = 1, once(hang, func(request) bool { close(hung); return true })
		}
	})
	go func() {
		_, err := r.Move(ctx, target, 50)
		done <- err
	}()
	<-hung
	return r, c, done
}

func TestStopDoesNotWaitBehindAHungPoll(t *testing.T) {
	r, c, done := hangPoll(t.Context(), t, silence)
	if _, err := r.Move(t.Context(), parked, 50); err == nil || c.edges(124) > 0 {
		t.Errorf("a second move: %v", err)
	}
	var stops sync.WaitGroup
	for range 2 {
		stops.Go(func() {
			if err := r.Stop(t.Context()); err != nil {
				t.Error(err)
			}
		})
	}
	stops.Wait()
	if err := <-done; !errors.Is(err, context.Canceled) || c.edges(124) == 0 {
		t.Errorf("%d stops: %v", c.edges(124), err)
	}
}

func TestCancellingStopsTheRobot(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, c, done := hangPoll(ctx, t, silence)
	cancel()
	if err := <-done; !errors.Is(err, context.Canceled) || c.edges(124) == 0 {
		t.Errorf("%d stops: %v", c.edges(124), err)
	}
}

// Waiting for the poll, or for an ordinary retry, would outlast the test.
func TestStopReachesAControllerThatAdmitsOneClient(t *testing.T) {
	for name, hang := range map[string]int{"one reply is lost": silence, "the connection is dead": goDeaf} {
		r, c, _ := hangPoll(t.Context(), t, hang)
		c.with(func(c *controller) { c.singleClient = true })
		if err := r.Stop(t.Context()); err != nil || c.edges(124) == 0 {
			t.Errorf("%s: %d stops: %v", name, c.edges(124), err)
		}
	}
}

func TestAnIgnoredStopIsEscalated(t *testing.T) {
	t.Parallel()
	r, c := newBench(t)
	c.with(func(c *controller) {
		c.coils[112] = 1
		c.fault = func(c *controller, q *request) int {
			if q.function == 5 && q.address == 53 && q.value == 0 {
				c.coils[112] = 0
			}
			return always(ignore, func(q request) bool { return q.sets(124) })(c, q)
		}
	})
	if err := r.Stop(t.Context()); !errors.Is(err, ErrFault) || !errors.Is(err, ErrStopIgnored) || c.edges(52) != 1 || c.edges(53) != 0 {
		t.Errorf("%d resets, %d enables: %v", c.edges(52), c.edges(53), err)
	}
}

func TestAStopThatCannotBeSentSaysSo(t *testing.T) {
	t.Parallel()
	r, c := newBench(t)
	c.with(func(c *controller) { c.fault = func(*controller, *request) int { return hangUp } })
	if _, err := r.Move(t.Context(), target, 50); errors.Is(err, ErrFault) || !errors.Is(err, ErrStopUnconfirmed) {
		t.Error(err)
	}
}

func TestEquivalentAnglesAreTheSame(t *testing.T) {
	for _, p := range []Pose{{C: -180}, {A: 360, C: 180}, {A: 180, B: 180}, {A: -180, B: -180}} {
		if turn := p.DegreesFrom(Pose{C: 180}); turn != 0 {
			t.Errorf("%v is %v° off", p, turn)
		}
	}
	if turn := (Pose{C: -179}).DegreesFrom(Pose{C: 178}); turn != 3 {
		t.Errorf("%v° across the wrap", turn)
	}
}

func BenchmarkMove(b *testing.B) {
	r, c := newBench(b)
	for i := 0; b.Loop(); i++ {
		if _, err := r.Move(b.Context(), Pose{X: float64(100 + i%2), Z: 60, C: 180}, 50); err != nil {
			b.Fatal(err)
		}
		c.with(func(c *controller) { c.obeyed = c.obeyed[:0] })
	}
}
