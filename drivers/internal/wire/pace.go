package wire

import (
	"context"
	"time"
)

// Pace is bench seconds per wall second. Zero means 1, and +Inf that nothing is waited for.
type Pace float64

// Wall converts bench time to wall time.
func (p Pace) Wall(d time.Duration) time.Duration {
	if p > 0 {
		return time.Duration(float64(d) / float64(p))
	}
	return d
}

// Sleep lets bench time pass.
func (p Pace) Sleep(ctx context.Context, d time.Duration) error {
	if wall := p.Wall(d); wall > 0 {
		timer := time.NewTimer(wall)
		defer timer.Stop()
		select {
		case <-timer.C:
		case <-ctx.Done():
		}
	}
	return context.Cause(ctx)
}

// Patience is a limit on polling. A fast clock shrinks bench time to nothing, and a busy
// computer can skip it, so the limit also takes some wall time and some polls to run out.
type Patience struct {
	until time.Time
	polls int
}

// Patience starts a limit of d in bench time.
func (p Pace) Patience(d time.Duration) Patience {
	const minWall = 250 * time.Millisecond
	return Patience{until: time.Now().Add(max(p.Wall(d), min(d, minWall)))}
}

// Spent counts a poll and reports whether the limit has run out.
func (p *Patience) Spent() bool {
	const minPolls = 10
	p.polls++
	return p.polls >= minPolls && time.Now().After(p.until)
}

// Poll asks done at intervals until it says yes or fails, or the limit runs out.
func (p Pace) Poll(ctx context.Context, interval, limit time.Duration, done func() (bool, error)) (bool, error) {
	patience := p.Patience(limit)
	for {
		if ok, err := done(); ok || err != nil || patience.Spent() {
			return ok && err == nil, err
		}
		if err := p.Sleep(ctx, interval); err != nil {
			return false, err
		}
	}
}

// Milliseconds converts a figure from a bench file.
func Milliseconds(ms float64) time.Duration { return time.Duration(ms * float64(time.Millisecond)) }
