package guard

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"sard/drivers/internal/wire"
)

const (
	pollInterval = 10 * time.Millisecond
	// arrivalPoll is shorter, since every point loses half of it at the end of its move.
	arrivalPoll = 3 * time.Millisecond
	// startLag is how long a controller may take to act on a start.
	startLag = 100 * time.Millisecond
	// responseLag is how long a command may take to show in the state: a PLC's scan to read it,
	// another to report it, and one to spare.
	responseLag = 150 * time.Millisecond
	// maxTries is how often a command that the controller ignored is given.
	maxTries = 3
)

var errNoStart = fmt.Errorf("%w: the robot does not start; check its mode and speed override", ErrFault)

// Move takes the probe along a straight line, and returns the pose read back at its end.
// Unless the move was refused, any error or cancellation also stops the robot.
func (g *Guard) Move(ctx context.Context, target Pose, speedMMS float64) (Pose, error) {
	return g.Sweep(ctx, target, speedMMS, nil)
}

// Sweep is Move, and calls watch with each pose that it has found in order on the way. An error from watch stops the robot.
func (g *Guard) Sweep(ctx context.Context, target Pose, speedMMS float64, watch func(Pose) error) (Pose, error) {
	return motion(ctx, g, func(ctx context.Context) (pose Pose, err error) {
		g.watch = watch
		// The target is absolute and each try is checked afresh, so a lost start can be repeated.
		for range maxTries {
			pose, err = g.tryMove(ctx, target, speedMMS)
			if !errors.Is(err, errNoStart) && !errors.Is(err, wire.ErrNotSent) {
				break
			}
			g.Log.Warn().Err(err).Msg("the move did not start")
		}
		return pose, err
	})
}

func (g *Guard) tryMove(ctx context.Context, target Pose, speedMMS float64) (Pose, error) {
	s, from, err := g.observeAtRest(ctx)
	if err != nil {
		return Pose{}, err
	}
	m, err := g.checkEnvelope(from, target, speedMMS)
	if err == nil {
		err = g.checkTouch(s, from, from, target)
	}
	if err != nil {
		return Pose{}, err
	}
	s, pose, err := g.start(ctx, from, m)
	if err != nil {
		return Pose{}, err
	}
	if err := g.controller.Started(ctx); err != nil {
		return Pose{}, err
	}
	pose, err = g.awaitArrival(ctx, from, m, s, pose)
	if err != nil {
		return Pose{}, err
	}
	if err := g.controller.Release(ctx, Start); err != nil {
		return Pose{}, err
	}
	return g.settle(ctx, pose, m.Target)
}

// observeAtRest allows for a moving bit that still shows the last move.
func (g *Guard) observeAtRest(ctx context.Context) (s State, pose Pose, err error) {
	atRest, err := g.Pace.Poll(ctx, pollInterval, responseLag, func() (done bool, err error) {
		s, pose, err = g.observe(ctx)
		return !s.Moving, err
	})
	if err == nil && !atRest {
		err = fmt.Errorf("%w: the robot is already moving; is another program or the pendant in control?", ErrFault)
	}
	return s, pose, err
}

// start returns the first observation that shows the move under way, or over.
func (g *Guard) start(ctx context.Context, from Pose, m Move) (s State, pose Pose, err error) {
	certain, err := g.controller.Start(ctx, m)
	if err != nil {
		return s, pose, err
	}
	// A tiny move may never show, so it counts as started once it has had the time to.
	tinyStarted := time.Now().Add(g.Pace.Wall(responseLag))
	if from == m.Target {
		tinyStarted = time.Now().Add(g.Pace.Wall(startLag))
	}
	hasStarted := func() (started bool, err error) {
		overdue := m.Tiny && !time.Now().Before(tinyStarted)
		s, pose, err = g.observeMove(ctx, from, m)
		return overdue || s.Moving || !g.isAt(pose, from) || !m.Tiny && g.isAt(pose, m.Target), err
	}
	if !certain {
		started, err := g.Pace.Poll(ctx, pollInterval, responseLag, hasStarted)
		if started || err != nil {
			return s, pose, err
		}
		if _, err := g.controller.Start(ctx, m); err != nil {
			return s, pose, err
		}
	}
	interval := pollInterval
	if m.Tiny {
		interval = arrivalPoll
	}
	started, err := g.Pace.Poll(ctx, interval, max(g.stallTime(m), 2*responseLag), hasStarted)
	if err == nil && !started {
		err = errNoStart
	}
	return s, pose, err
}

// awaitArrival watches a move until it ends at the target. s and pose are the latest observation.
func (g *Guard) awaitArrival(ctx context.Context, from Pose, m Move, s State, pose Pose) (_ Pose, err error) {
	remaining := func(p Pose) float64 {
		return distanceMM(p, m.Target)/g.ToleranceMM + p.DegreesFrom(m.Target)/g.ToleranceDeg
	}
	patience, nearest := g.Pace.Patience(g.stallTime(m)), remaining(from)
	for s.Moving || !g.isAt(pose, m.Target) {
		if left := remaining(pose); left < nearest-1 {
			patience, nearest = g.Pace.Patience(g.stallTime(m)), left
		} else if patience.Spent() {
			return Pose{}, fmt.Errorf("%w: the robot stalled at %v on its way to %v; check that nothing blocks it", ErrFault, pose, m.Target)
		}
		interval := pollInterval
		if g.isAt(pose, m.Target) {
			interval = arrivalPoll
		}
		if err := g.Pace.Sleep(ctx, interval); err != nil {
			return Pose{}, err
		}
		s, pose, err = g.observeMove(ctx, from, m)
		if err != nil {
			return Pose{}, err
		}
	}
	return pose, nil
}

// stallTime is how long a move may make no progress.
func (g *Guard) stallTime(m Move) time.Duration {
	return wire.Milliseconds(g.StallMS + 1000*(g.ToleranceMM/m.SpeedMMS+m.SpeedMMS/g.AccelerationMMS2))
}

// observeMove also fails if the probe has touched the shell, or left its line.
func (g *Guard) observeMove(ctx context.Context, from Pose, m Move) (State, Pose, error) {
	s, pose, err := g.observe(ctx)
	if err != nil {
		return s, pose, err
	}
	err = cmp.Or(g.checkTouch(s, pose, from, m.Target), g.checkCourse(pose, from, m.Target))
	if err == nil && g.watch != nil {
		err = g.watch(pose)
	}
	return s, pose, err
}

func (g *Guard) isAt(p, target Pose) bool {
	return distanceMM(p, target) <= g.ToleranceMM && p.DegreesFrom(target) <= g.ToleranceDeg
}

func (g *Guard) checkTouch(s State, at, from, to Pose) error {
	if straightUp := to.Z > from.Z && math.Hypot(to.X-from.X, to.Y-from.Y) <= g.ToleranceMM; !s.Touched || straightUp {
		return nil
	}
	return fmt.Errorf("%w at %v, so the shell is not where it was taught, or the robot not where it believes; "+
		"inspect the probe, home the robot, and teach the phantom again", ErrTouched, at)
}

// checkCourse is looser on angles, which controllers interpolate in ways of their own.
func (g *Guard) checkCourse(p, from, to Pose) error {
	if offLineMM(p, from, to) > g.StrayMM || p.DegreesFrom(to) > 2*(from.DegreesFrom(to)+g.ToleranceDeg) {
		return fmt.Errorf("%w: the robot strayed to %v from the line between %v and %v; check the profile and the controller's frame",
			ErrFault, p, from, to)
	}
	return nil
}

func (g *Guard) settle(ctx context.Context, arrived, target Pose) (Pose, error) {
	if g.SettleMS == 0 {
		return arrived, nil
	}
	if err := g.Pace.Sleep(ctx, wire.Milliseconds(g.SettleMS)); err != nil {
		return Pose{}, err
	}
	s, pose, err := g.observe(ctx)
	if err == nil && (s.Moving || !g.isAt(pose, target)) {
		return Pose{}, fmt.Errorf("%w: the robot did not stay at %v, and is at %v", ErrFault, target, pose)
	}
	return pose, err
}
