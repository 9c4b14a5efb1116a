package guard

import (
	"context"
	"errors"
	"fmt"
	"time"

	"sard/drivers/internal/wire"
)

// Stop halts the robot and waits until it is at rest. It interrupts every other call, and has a
// deadline of its own. Its error is ErrStopIgnored or ErrStopUnconfirmed.
func (g *Guard) Stop(ctx context.Context) error {
	g.stopping.Lock()
	defer g.stopping.Unlock()
	g.cancelCalls()
	g.gate.Lock()
	defer g.gate.Unlock()
	g.calls, g.cancelCalls = context.WithCancel(context.Background())

	const margin = 10 * time.Second
	limit := margin + 4*g.Pace.Wall(g.brakingTime()) + wire.Attempts*g.LinkTimeout
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), limit)
	defer cancel()
	// Giving up on a dead link takes many seconds, and the operator should not wait for that.
	late := time.AfterFunc(2*time.Second+g.Pace.Wall(g.brakingTime()), func() {
		g.Log.Error().Str("robot", g.Address).Msg("the stop is not confirmed yet; if the robot is moving, press the emergency stop")
	})
	defer late.Stop()
	return g.Wrap(g.halt(ctx))
}

// StopIfBusy is Stop if a move is under way.
func (g *Guard) StopIfBusy(ctx context.Context) error {
	if !g.busy.Load() {
		return nil
	}
	return g.Stop(ctx)
}

// brakingTime allows for a controller that reads as moving until it has settled.
func (g *Guard) brakingTime() time.Duration {
	return wire.Milliseconds(500 + 1000*g.SpeedMMS/g.AccelerationMMS2)
}

func (g *Guard) halt(ctx context.Context) error {
	for range 2 { // the first may be ignored, or overtaken by a start that was still on its way
		err := g.controller.Give(ctx, Stop)
		if wire.IsFinal(err) { // the controller refuses the stop, but still listens
			return g.cutPower(ctx, err)
		}
		if err != nil {
			return fmt.Errorf("%w: %w", ErrStopUnconfirmed, err)
		}
		atRest, err := g.awaitStandstill(ctx)
		if err != nil {
			return fmt.Errorf("%w: %w", ErrStopUnconfirmed, err)
		}
		if !atRest {
			continue
		}
		// The stop has worked, and the next start releases it if this fails.
		if err := g.controller.Release(ctx, Stop); err != nil {
			g.Log.Warn().Err(err).Msg("the robot's stop command is still set")
		}
		return nil
	}
	return g.cutPower(ctx, errors.New("it went on moving"))
}

// cutPower is the last resort after a stop has failed for the given reason.
func (g *Guard) cutPower(ctx context.Context, reason error) error {
	reason = errors.Join(reason, g.controller.Give(ctx, Reset), g.controller.Give(ctx, Disable), g.controller.Release(ctx, Reset))
	if atRest, err := g.awaitStandstill(ctx); !atRest {
		return fmt.Errorf("%w: %w: %w", ErrStopUnconfirmed, ErrFault, errors.Join(reason, err))
	}
	return fmt.Errorf("%w (%w); it is at rest now; check how the controller takes the stop", ErrStopIgnored, reason)
}

// awaitStandstill wants two reads at rest in the same place, startLag apart. The first may precede
// a start just given, and a controller may clear its moving bit while the axes run on.
func (g *Guard) awaitStandstill(ctx context.Context) (bool, error) {
	readAtRest := func() (pose Pose, atRest bool, err error) {
		s, err := g.controller.State(ctx)
		if err != nil || s.Moving {
			return pose, false, err
		}
		pose, err = g.controller.Pose(ctx)
		return pose, err == nil, err
	}
	return g.Pace.Poll(ctx, pollInterval, g.brakingTime(), func() (bool, error) {
		first, atRest, err := readAtRest()
		if !atRest {
			return false, err
		}
		if err := g.Pace.Sleep(ctx, startLag); err != nil {
			return false, err
		}
		if err := g.controller.Identify(ctx); err != nil { // or it was some other bit that read 0
			return false, err
		}
		second, atRest, err := readAtRest()
		return atRest && (!isFinite(second) || g.isAt(first, second)), err
	})
}
