package robot

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"sard/drivers/internal/fieldbus"
	"sard/drivers/internal/regmap"
	"sard/drivers/internal/wire"
)

const (
	pollInterval = 10 * time.Millisecond
	// arrivalPoll is shorter, since every point loses half of it at the end of its move.
	arrivalPoll = 3 * time.Millisecond
	// startLag is how long a controller may still read as at rest after a start.
	startLag = 100 * time.Millisecond
	// tries is how often a write that the controller ignored is made.
	tries = 3
)

var errNoStart = fmt.Errorf("%w: the robot does not start; check its mode and speed override", ErrFault)

// Move takes the probe along a straight line, and returns the pose read back at its end.
// Unless the move was refused, any error or cancellation also stops the robot.
func (r *Robot) Move(ctx context.Context, target Pose, speedMMS float64) (Pose, error) {
	return motion(ctx, r, func(ctx context.Context) (pose Pose, err error) {
		// The target is absolute and each try is checked afresh, so a lost start can be repeated.
		for range tries {
			pose, err = r.tryMove(ctx, target, speedMMS)
			if !errors.Is(err, errNoStart) && !errors.Is(err, fieldbus.ErrInterrupted) {
				break
			}
			r.log.Warn().Err(err).Msg("the move did not start")
		}
		return pose, err
	})
}

// motion runs the one operation that may move the robot, and stops the robot if it fails.
func motion[T any](ctx context.Context, r *Robot, operation func(context.Context) (T, error)) (result T, err error) {
	if !r.moving.CompareAndSwap(false, true) {
		return result, r.blame(errBusy)
	}
	defer r.moving.Store(false)
	result, err = call(ctx, r, operation)
	if err == nil || errors.Is(err, ErrEnvelope) || errors.Is(err, errStopped) {
		return result, err
	}
	if stopErr := r.Stop(ctx); stopErr != nil {
		return result, fmt.Errorf("%w; then %w", err, stopErr)
	}
	return result, err
}

func (r *Robot) tryMove(ctx context.Context, target Pose, speedMMS float64) (Pose, error) {
	s, from, err := r.observe(ctx)
	if err != nil {
		return Pose{}, err
	}
	if s.moving {
		return Pose{}, fmt.Errorf("%w: the robot is already moving; is another program or the pendant in control?", ErrFault)
	}
	o, err := r.checkEnvelope(from, target, speedMMS)
	if err == nil {
		err = r.checkTouch(s, from, from, target)
	}
	if err != nil {
		return Pose{}, err
	}
	start := &r.profile.Commands.Start
	if err := r.release(ctx, &r.profile.Commands.Stop); err != nil {
		return Pose{}, err
	}
	if err := r.prime(ctx, start); err != nil {
		return Pose{}, err
	}
	// Nothing may reconnect between the read-back and the start: see fieldbus.Bus.Once.
	if err := r.load(ctx, o); err != nil {
		return Pose{}, err
	}
	if err := r.fire(ctx, start); err != nil {
		return Pose{}, err
	}
	pose, err := r.follow(ctx, from, o)
	if err != nil {
		return Pose{}, err
	}
	if err := r.release(ctx, start); err != nil {
		return Pose{}, err
	}
	return r.settle(ctx, pose, o.target)
}

// observe reads the state before the pose, so that a pose at rest is the final one.
func (r *Robot) observe(ctx context.Context) (state, Pose, error) {
	s, err := r.readState(ctx)
	if err != nil {
		return s, Pose{}, err
	}
	if unfit := s.fit(); unfit != nil {
		// Shifted addresses look like faults, and would send the stop to the wrong coil.
		if err := r.bus.Identify(ctx); errors.Is(err, fieldbus.ErrStranger) {
			return s, Pose{}, err
		}
		return s, Pose{}, unfit
	}
	pose, err := r.readPose(ctx)
	return s, pose, err
}

// load stores the order in the controller, and makes sure that it is there.
func (r *Robot) load(ctx context.Context, o order) error {
	axes := len(r.profile.Target.List())
	blocks := slices.Clone(o.blocks[:axes])
	blocks = append(blocks, differing(o.blocks[axes:], r.held)...)
	var wrong regmap.Block
	for try := 1; try <= tries; try++ {
		// Some controllers acknowledge function 16 and obey only function 6.
		err := r.write(ctx, blocks, try == tries)
		if err != nil {
			return err
		}
		if r.held, err = r.setpoints.Read(ctx, r.bus.Do); err != nil {
			return err
		}
		left := differing(o.blocks, r.held)
		if len(left) == 0 {
			return nil
		}
		blocks, wrong = o.blocks, left[0]
	}
	return fmt.Errorf("%w: register %d was written as %04X but reads %04X, so the move was not started; "+
		"the controller ignores writes, or swaps their words", ErrFault, wrong.Address, wrong.Words, r.held.Words(spanOf(wrong)))
}

func spanOf(b regmap.Block) regmap.Span { return regmap.Span{Place: b.Place, Count: len(b.Words)} }

func differing(blocks []regmap.Block, held regmap.Image) []regmap.Block {
	return slices.DeleteFunc(slices.Clone(blocks), func(b regmap.Block) bool {
		return held != nil && slices.Equal(b.Words, held.Words(spanOf(b)))
	})
}

func (r *Robot) write(ctx context.Context, blocks []regmap.Block, singly bool) error {
	for _, request := range regmap.Writes(blocks, singly || r.singleWrites) {
		_, err := r.bus.Do(ctx, request)
		if errors.Is(err, fieldbus.IllegalFunction) && request.Function == fieldbus.WriteRegisters {
			r.singleWrites = true
			return r.write(ctx, blocks, true)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// follow watches a move until it ends at the target.
func (r *Robot) follow(ctx context.Context, from Pose, o order) (Pose, error) {
	c := r.config
	remaining := func(p Pose) float64 {
		return distanceMM(p, o.target)/c.ToleranceMM + p.DegreesFrom(o.target)/c.ToleranceDeg
	}
	stall := wire.Milliseconds(c.StallMS + 1000*(c.ToleranceMM/o.speedMMS+o.speedMMS/c.AccelerationMMS2))
	patience, nearest, started := r.pace.Patience(stall), remaining(from), false
	if r.isAt(from, o.target) { // so short a move would seem over before it began
		if err := r.pace.Sleep(ctx, startLag); err != nil {
			return Pose{}, err
		}
	}
	for {
		s, pose, err := r.observe(ctx)
		if err == nil {
			err = cmp.Or(r.checkTouch(s, pose, from, o.target), r.checkCourse(pose, from, o.target))
		}
		if err != nil {
			return Pose{}, err
		}
		interval := pollInterval
		if r.isAt(pose, o.target) {
			if interval = arrivalPoll; !s.moving {
				return pose, nil
			}
		}
		started = started || s.moving || !r.isAt(pose, from)
		switch left := remaining(pose); {
		case left < nearest-1:
			patience, nearest = r.pace.Patience(stall), left
		case !patience.Spent():
		case !started:
			return Pose{}, errNoStart
		default:
			return Pose{}, fmt.Errorf("%w: the robot stalled at %v on its way to %v; check that nothing blocks it", ErrFault, pose, o.target)
		}
		if err := r.pace.Sleep(ctx, interval); err != nil {
			return Pose{}, err
		}
	}
}

func (r *Robot) isAt(p, target Pose) bool {
	return distanceMM(p, target) <= r.config.ToleranceMM && p.DegreesFrom(target) <= r.config.ToleranceDeg
}

func (r *Robot) checkTouch(s state, at, from, to Pose) error {
	if straightUp := to.Z > from.Z && math.Hypot(to.X-from.X, to.Y-from.Y) <= r.config.ToleranceMM; !s.touched || straightUp {
		return nil
	}
	return fmt.Errorf("%w at %v, so the shell is not where it was taught; inspect the probe, and teach the phantom again", ErrTouched, at)
}

// checkCourse is looser on angles, which controllers interpolate in ways of their own.
func (r *Robot) checkCourse(p, from, to Pose) error {
	if offLineMM(p, from, to) > r.config.StrayMM || p.DegreesFrom(to) > 2*(from.DegreesFrom(to)+r.config.ToleranceDeg) {
		return fmt.Errorf("%w: the robot strayed to %v from the line between %v and %v; check the profile and the controller's frame",
			ErrFault, p, from, to)
	}
	return nil
}

func (r *Robot) settle(ctx context.Context, arrived, target Pose) (Pose, error) {
	if r.config.SettleMS == 0 {
		return arrived, nil
	}
	if err := r.pace.Sleep(ctx, wire.Milliseconds(r.config.SettleMS)); err != nil {
		return Pose{}, err
	}
	s, pose, err := r.observe(ctx)
	if err == nil && (s.moving || !r.isAt(pose, target)) {
		return Pose{}, fmt.Errorf("%w: the robot did not stay at %v, and is at %v", ErrFault, target, pose)
	}
	return pose, err
}
