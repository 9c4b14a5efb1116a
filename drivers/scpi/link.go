// Package scpi drives instruments that speak SCPI, on any link: power meters,
// signal generators and a radio tester.
//
// Each is safe for concurrent use. After an error the next call reconnects and restores the
// instrument's settings.
package scpi

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
	"sard/internal/base/problem"
)

// offTimeout bounds the attempt to switch RF off after a failure to switch it on.
const offTimeout = 15 * time.Second

// Options are what an instrument needs beyond the bench file.
type Options struct {
	// Pace is bench seconds per wall second. 0 means 1, and +Inf that nothing is waited for.
	Pace float64
	Log  zerolog.Logger
	// Transcript, unless it is nil, gets a line of JSON for all that is sent and received.
	Transcript io.Writer
}

// link is the connection to one instrument, which every driver here embeds. It checks the
// identity on each connection, and the error queue after each command.
type link struct {
	session *dialogue.Session
	pace    wire.Pace
	models  dialogue.Models
	// leftover is the oldest error that the last setup found in the queue.
	leftover atomic.Pointer[dialogue.InstrumentError]
}

// instrument is what a link needs to know of a driver.
type instrument struct {
	// key is its section in the bench file.
	role, key, model string
	config           interface{ Validate() error }
	models           dialogue.Models
	isSlow           bool
	endpoint         wire.Endpoint
	setup            func(context.Context, *dialogue.Line) error
}

const defaultBaud = 9600

func (k *link) open(ctx context.Context, i instrument, o Options) (err error) {
	if err := i.config.Validate(); err != nil {
		return fmt.Errorf("%s: %w", i.role, err)
	}
	k.pace, k.models = wire.Pace(o.Pace), i.models
	k.session, err = dialogue.Open(ctx, dialogue.SCPI(dialogue.Device{
		Role: i.role, Endpoint: i.endpoint.Transcribed(o.Transcript, i.key), Pace: k.pace, Log: o.Log, Ending: "\n", IsSlow: i.isSlow,
		Setup: func(ctx context.Context, l *dialogue.Line) error {
			entries, err := l.Errors(ctx)
			if len(entries) > 0 {
				k.leftover.Store(&entries[0])
			}
			if err != nil || i.setup == nil {
				return err
			}
			return i.setup(ctx, l)
		},
	}, i.model, i.models))
	return k.explain(err)
}

func (k *link) do(ctx context.Context, exchange func(*dialogue.Line) error) error {
	return k.explain(k.session.Do(ctx, exchange))
}

// explain adds the likely cause to a time-out: a query that fails gets no reply, but leaves an error in the queue.
func (k *link) explain(err error) error {
	if leftover := k.leftover.Swap(nil); leftover != nil && errors.Is(err, wire.ErrTimeout) {
		return fmt.Errorf("%w; its queue held %w", err, *leftover)
	}
	return err
}

// Identity is the instrument's reply to *IDN?.
func (k *link) Identity() string { return k.session.Identity() }

// Notice is a doubt about the instrument that does not stop it working, or empty.
func (k *link) Notice() string { return k.models.Notice(k.Identity()) }

// Close ends the link. It leaves the instrument as it is, RF included.
func (k *link) Close() error { return k.session.Close() }

// offOnError takes the result of switching RF on. If that failed it switches RF off, even when ctx has ended.
func offOnError(ctx context.Context, err error, off func(context.Context) error) error {
	if err == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), offTimeout)
	defer cancel()
	if offErr := off(ctx); offErr != nil {
		return fmt.Errorf("%w; RF may still be on: %w", err, offErr)
	}
	return err
}

func checkModel[T any](l *problem.List, model string, models map[string]T) {
	if _, ok := models[model]; !ok {
		l.Add("model", "unknown model %q; %s", model, problem.Suggest(model, slices.Sorted(maps.Keys(models))))
	}
}
