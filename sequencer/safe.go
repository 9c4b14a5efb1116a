package sequencer

import (
	"context"
	"errors"
	"fmt"
)

// makeSafe lifts the probe and switches the RF off. The driver has already stopped any move.
func (s *Sequencer) makeSafe(ctx context.Context) error {
	s.setup.pose = nil
	var lifting error
	if s.mayMove {
		if err := regardless(ctx, s.lift); err != nil {
			s.mayMove, lifting = false, fmt.Errorf("the probe could not be lifted: %w", err)
		}
	}
	return errors.Join(lifting, regardless(ctx, s.switchOff))
}

// regardless gives a step of making safe its own deadline, whatever has become of ctx.
func regardless(ctx context.Context, step func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), safetyTimeout)
	defer cancel()
	return step(ctx)
}

func (s *Sequencer) withKeyNotice(cause string) string {
	const notice = "the device may still be transmitting: switch it off"
	switch {
	case !s.setup.keyed:
		return cause
	case cause == "":
		return notice
	}
	return cause + "; " + notice
}
