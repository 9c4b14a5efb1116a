package robot

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"sard/drivers/internal/fieldbus"
	"sard/drivers/internal/regmap"
)

const (
	slowPoll      = 100 * time.Millisecond
	responseLimit = 5 * time.Second
	homeLimit     = 10 * time.Minute
)

// Enable clears errors and switches the motors on, unless all is well already.
func (r *Robot) Enable(ctx context.Context) error {
	if !r.moving.CompareAndSwap(false, true) {
		return r.blame(errBusy)
	}
	defer r.moving.Store(false)
	_, err := call(ctx, r, func(ctx context.Context) (s state, err error) {
		for range tries {
			if s, err = r.tryEnable(ctx); err == nil && s.powered() == nil {
				return s, nil
			}
			if err != nil && !errors.Is(err, fieldbus.ErrInterrupted) {
				return s, err
			}
		}
		if err != nil {
			return s, err
		}
		if notes := r.explanations(ctx); len(notes) > 0 {
			return s, fmt.Errorf("%w (%s)", s.powered(), strings.Join(notes, ", "))
		}
		return s, s.powered()
	})
	return err
}

func (r *Robot) tryEnable(ctx context.Context) (state, error) {
	commands := r.profile.Commands
	s, err := r.readState(ctx)
	if err != nil || s.powered() == nil {
		return s, err
	}
	if err := r.give(ctx, commands.Reset); err != nil {
		return s, err
	}
	// An edge might switch enabled motors off, and the reset may have changed their state.
	if s, err = r.readState(ctx); err == nil && !s.enabled {
		err = r.give(ctx, commands.Enable)
	}
	if err != nil {
		return s, err
	}
	_, err = r.pace.Poll(ctx, slowPoll, responseLimit, func() (done bool, err error) {
		s, err = r.readState(ctx)
		return s.powered() == nil, err
	})
	if err != nil {
		return s, err
	}
	return s, r.release(ctx, commands.Reset)
}

// Home references the axes, unless they are referenced already. The controller picks the path,
// which no envelope covers: the probe must be clear of the phantom.
func (r *Robot) Home(ctx context.Context) error {
	home := r.profile.Commands.Home
	_, err := motion(ctx, r, func(ctx context.Context) (bool, error) {
		s, err := r.readState(ctx)
		switch {
		case err != nil || s.homed:
			return s.homed, err
		case s.powered() != nil:
			return false, s.powered()
		case home == nil:
			return false, fmt.Errorf("%w: the axes are not referenced; do that at the controller", ErrFault)
		}
		if err := r.startHoming(ctx); err != nil {
			return false, err
		}
		if err := r.awaitHomed(ctx); err != nil {
			return false, err
		}
		return true, r.release(ctx, home)
	})
	return err
}

// startHoming repeats a command that has no visible effect. Not every controller reads as
// moving while it homes, so the lack of one is no error.
func (r *Robot) startHoming(ctx context.Context) error {
	for range tries {
		if err := r.give(ctx, r.profile.Commands.Home); err != nil && !errors.Is(err, fieldbus.ErrInterrupted) {
			return err
		}
		begun, err := r.pace.Poll(ctx, slowPoll, responseLimit, func() (bool, error) {
			s, err := r.readState(ctx)
			return s.moving || s.homed || s.powered() != nil, err
		})
		if begun || err != nil {
			return err
		}
	}
	return nil
}

func (r *Robot) awaitHomed(ctx context.Context) error {
	homed, err := r.pace.Poll(ctx, slowPoll, homeLimit, func() (bool, error) {
		s, err := r.readState(ctx)
		if err != nil || (s.homed && !s.moving) {
			return true, err
		}
		return false, s.powered()
	})
	if err == nil && !homed {
		return fmt.Errorf("%w: the axes were not referenced within %v", ErrFault, homeLimit)
	}
	return err
}

// give issues a command, if the profile has it.
func (r *Robot) give(ctx context.Context, c *regmap.Command) error {
	if c == nil {
		return nil
	}
	// Even the 0 could harm a neighbouring coil, were the addresses shifted.
	if err := r.bus.Identify(ctx); err != nil {
		return err
	}
	if err := r.prime(ctx, c); err != nil {
		return err
	}
	return r.fire(ctx, c)
}

// prime always writes the 0 of an edge: such coils read back a state, not the last write.
func (r *Robot) prime(ctx context.Context, c *regmap.Command) error {
	if c.Mode == regmap.Write {
		return nil
	}
	_, err := r.bus.Do(ctx, c.Idle())
	return err
}

// fire writes a command once. If only the reply was lost, the state will show whether it took.
func (r *Robot) fire(ctx context.Context, c *regmap.Command) error {
	sent, err := r.bus.Once(ctx, c.Active())
	if err != nil && sent && ctx.Err() == nil && !errors.As(err, new(fieldbus.Exception)) {
		r.log.Warn().Err(err).Msg("the robot did not acknowledge a command")
		return nil
	}
	return err
}

// release withdraws a level command.
func (r *Robot) release(ctx context.Context, c *regmap.Command) error {
	if c == nil || c.Mode != regmap.Level {
		return nil
	}
	return r.prime(ctx, c)
}
