package robot

import (
	"context"
	"errors"
	"fmt"
	"time"

	"sard/drivers/internal/regmap"
	"sard/drivers/internal/wire"
)

// Stop halts the robot and waits until it is at rest. It interrupts every other call, and has a
// deadline of its own, so it works even if ctx is already cancelled. If the robot goes on moving,
// Stop resets it and switches the motors off, and returns ErrFault.
func (r *Robot) Stop(ctx context.Context) error {
	r.stopping.Lock()
	defer r.stopping.Unlock()
	r.interrupt()
	r.gate.Lock()
	defer r.gate.Unlock()
	r.calm, r.interrupt = context.WithCancel(context.Background())

	const patience = 10 * time.Second
	limit := patience + 4*r.pace.Wall(r.brakingTime()) + wire.Attempts*r.config.endpoint().Timeout()
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), limit)
	defer cancel()
	return r.blame(r.halt(ctx))
}

// brakingTime allows for a controller that reads as moving until it has settled.
func (r *Robot) brakingTime() time.Duration {
	return wire.Milliseconds(500 + 1000*r.config.SpeedMMS/r.config.AccelerationMMS2)
}

func (r *Robot) halt(ctx context.Context) error {
	const unconfirmed = "the stop is not confirmed, so press the emergency stop if the robot moves"
	var stopErr error
	for range 2 { // the first may be ignored, or overtaken by a start that was still on its way
		if stopErr = r.sendStop(ctx); stopErr != nil {
			break
		}
		if atRest, err := r.awaitRest(ctx); atRest {
			return r.release(ctx, &r.profile.Commands.Stop)
		} else if err != nil {
			return fmt.Errorf("%s: %w", unconfirmed, err)
		}
	}
	if stopErr != nil && !wire.IsFinal(stopErr) { // the link is down, so nothing else would arrive
		return fmt.Errorf("%s: %w", unconfirmed, stopErr)
	}
	commands := r.profile.Commands
	err := errors.Join(r.give(ctx, commands.Reset), r.give(ctx, commands.Disable))
	if atRest, restErr := r.awaitRest(ctx); !atRest {
		return errors.Join(fmt.Errorf("%w: %s", ErrFault, unconfirmed), stopErr, err, restErr)
	}
	return fmt.Errorf("%w: the robot did not obey the stop, and halted only when it was reset and disabled", ErrFault)
}

// sendStop also withdraws level commands, which would set the robot off again.
func (r *Robot) sendStop(ctx context.Context) error {
	commands := r.profile.Commands
	if commands.Stop.Mode != regmap.Write {
		if err := r.bus.Urgent(ctx, commands.Stop.Idle()); err != nil {
			return err
		}
	}
	if err := r.bus.Urgent(ctx, commands.Stop.Active()); err != nil {
		return err
	}
	return errors.Join(r.release(ctx, &commands.Start), r.release(ctx, commands.Home))
}

// awaitRest wants two reads at rest, startLag apart: the first may precede a start just given.
func (r *Robot) awaitRest(ctx context.Context) (bool, error) {
	return r.pace.Poll(ctx, pollInterval, r.brakingTime(), func() (bool, error) {
		if s, err := r.readState(ctx); err != nil || s.moving {
			return false, err
		}
		if err := r.pace.Sleep(ctx, startLag); err != nil {
			return false, err
		}
		if err := r.bus.Identify(ctx); err != nil { // else it was some other bit that read 0
			return false, err
		}
		s, err := r.readState(ctx)
		return !s.moving, err
	})
}
