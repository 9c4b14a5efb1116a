package guard

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"sard/drivers/internal/wire"
)

const (
	slowPoll      = 100 * time.Millisecond
	responseLimit = 5 * time.Second
	homeLimit     = 10 * time.Minute
)

// Enable clears errors and switches the motors on, unless all is well already.
func (g *Guard) Enable(ctx context.Context) error {
	if !g.busy.CompareAndSwap(false, true) {
		return g.Wrap(errBusy)
	}
	defer g.busy.Store(false)
	_, err := call(ctx, g, func(ctx context.Context) (s State, err error) {
		for range maxTries {
			s, err = g.tryEnable(ctx)
			if err == nil && s.checkPower() == nil || err != nil && !errors.Is(err, wire.ErrNotSent) {
				return s, err
			}
		}
		if err != nil {
			return s, err
		}
		if notes := g.controller.Explain(ctx); len(notes) > 0 {
			return s, fmt.Errorf("%w (%s)", s.checkPower(), strings.Join(notes, ", "))
		}
		return s, s.checkPower()
	})
	return err
}

func (g *Guard) tryEnable(ctx context.Context) (State, error) {
	s, err := g.controller.State(ctx)
	if err != nil || s.checkPower() == nil {
		return s, err
	}
	if err := g.controller.Give(ctx, Reset); err != nil {
		return s, err
	}
	// Enabling might switch enabled motors off, and the reset may have changed their state.
	if err := g.Pace.Sleep(ctx, responseLag); err != nil {
		return s, err
	}
	s, err = g.controller.State(ctx)
	if err == nil && !s.Enabled {
		err = g.controller.Give(ctx, Enable)
	}
	if err != nil {
		return s, err
	}
	_, err = g.Pace.Poll(ctx, slowPoll, responseLimit, func() (done bool, err error) {
		s, err = g.controller.State(ctx)
		return s.checkPower() == nil, err
	})
	if err != nil {
		return s, err
	}
	return s, g.controller.Release(ctx, Reset)
}

// Home references the axes, unless they are referenced already.
func (g *Guard) Home(ctx context.Context) error {
	_, err := motion(ctx, g, func(ctx context.Context) (bool, error) {
		s, err := g.controller.State(ctx)
		switch {
		case err != nil || s.Homed:
			return s.Homed, err
		case s.checkPower() != nil:
			return false, s.checkPower()
		case !g.CanHome:
			return false, fmt.Errorf("%w: the axes are not referenced; do that at the controller", ErrFault)
		}
		if err := g.startHoming(ctx); err != nil {
			return false, err
		}
		if err := g.awaitHomed(ctx); err != nil {
			return false, err
		}
		return true, g.controller.Release(ctx, Home)
	})
	return err
}

// startHoming repeats a command that has no visible effect. Not every controller reads as
// moving while it homes, so the lack of one is no error.
func (g *Guard) startHoming(ctx context.Context) error {
	for range maxTries {
		if err := g.controller.Give(ctx, Home); err != nil && !errors.Is(err, wire.ErrNotSent) {
			return err
		}
		begun, err := g.Pace.Poll(ctx, slowPoll, responseLimit, func() (bool, error) {
			s, err := g.controller.State(ctx)
			return s.Moving || s.Homed || s.checkPower() != nil, err
		})
		if begun || err != nil {
			return err
		}
	}
	return nil
}

func (g *Guard) awaitHomed(ctx context.Context) error {
	homed, err := g.Pace.Poll(ctx, slowPoll, homeLimit, func() (bool, error) {
		s, err := g.controller.State(ctx)
		if err != nil || (s.Homed && !s.Moving) {
			return true, err
		}
		return false, s.checkPower()
	})
	if err == nil && !homed {
		return fmt.Errorf("%w: the axes were not referenced within %v", ErrFault, homeLimit)
	}
	return err
}

// Supervise runs a motion that the controller steers itself, from rest. Stop interrupts it, and a failure stops the robot.
func (g *Guard) Supervise(ctx context.Context, run func(context.Context) error) error {
	_, err := motion(ctx, g, func(ctx context.Context) (Pose, error) {
		_, pose, err := g.observeAtRest(ctx)
		if err != nil {
			return pose, err
		}
		return pose, run(ctx)
	})
	return err
}
