package wire

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"
)

const (
	// Attempts is how often an exchange is tried.
	Attempts = 4
	// maxTimeoutFactor bounds how far time-outs lengthen for a slow instrument.
	maxTimeoutFactor = 4
)

var (
	// ErrClosed is the error of a driver that is used after Close.
	ErrClosed = errors.New("the driver is closed")
	// ErrNotSent means that a command was held back, because the link or the identity check had failed.
	ErrNotSent = errors.New("the link failed just before the command")
	// ErrWrongDevice means that a controller's identity is not the expected one.
	ErrWrongDevice = errors.New("this is not the controller that the profile describes")
)

type finalError struct{ error }

func (e finalError) Unwrap() error { return e.error }

// Final marks an error that another attempt would not cure.
func Final(err error) error {
	if err == nil {
		return nil
	}
	return finalError{err}
}

// IsFinal reports whether err is marked by Final.
func IsFinal(err error) bool { return errors.As(err, new(finalError)) }

// Retrier gives one exchange at a time its turn on a link, and repeats it within bounds.
type Retrier struct {
	turn          chan struct{}
	base, timeout time.Duration
	log           zerolog.Logger
}

// NewRetrier starts with the endpoint's time-out.
func NewRetrier(e Endpoint, log zerolog.Logger) *Retrier {
	return &Retrier{
		turn: make(chan struct{}, 1), base: e.Timeout(), timeout: e.Timeout(),
		log: log.With().Str("address", e.Address).Logger(),
	}
}

// Timeout is the time that the attempt in hand allows for a reply.
func (r *Retrier) Timeout() time.Duration { return r.timeout }

// Do calls attempt until it succeeds, fails with a Final error or has been tried Attempts times.
func (r *Retrier) Do(ctx context.Context, attempt func() error) error {
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	for n := 1; ctx.Err() == nil; n++ {
		err := attempt()
		if errors.Is(err, ErrTimeout) {
			// The longer time-out is kept: an instrument that is just too slow stays so.
			r.timeout = min(2*r.timeout, maxTimeoutFactor*r.base)
		}
		switch {
		case err == nil || IsFinal(err):
			return err
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case n == Attempts:
			r.timeout = r.base
			return fmt.Errorf("%w (tried %d times)", err, n)
		}
		r.log.Warn().Err(err).Int("attempt", n).Msg("trying the instrument again")
		// Links recover in wall time, whatever the bench's pace.
		if Pace(1).Sleep(ctx, time.Duration(n-1)*r.base/4) != nil {
			break
		}
	}
	return context.Cause(ctx)
}
