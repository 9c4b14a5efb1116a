// Package probe reads the three diode voltages of an E-field probe, from a voltmeter
// with a scanner card, or from a readout that answers in plain lines.
package probe

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

// ErrOverflow means that a voltage is beyond the readout's top range.
var ErrOverflow = errors.New("overflow on the top range; check the probe's cable, or lower the power")

const (
	zeroIntegration = time.Second
	maxIntegration  = time.Minute
	// overflowTries readings in a row must overflow, since a single one may be a glitch.
	overflowTries = 3
)

// Options are what a readout needs beyond the bench file.
type Options struct {
	// Pace is bench seconds per wall second. 0 means 1, and +Inf that nothing is waited for.
	Pace float64
	Log  zerolog.Logger
	// Transcript, unless it is nil, gets a line of JSON for all that is sent and received.
	Transcript io.Writer
}

// Reading is one reading of the three axes.
type Reading struct {
	// Volts are raw: no zero is subtracted.
	Volts [3]float64
	// Integration is the time that each axis was integrated for.
	Integration time.Duration
}

// model is one kind of readout.
type model interface {
	describe(dialogue.Device) dialogue.Device
	// split divides an integration time into samples that the readout can take.
	split(integration time.Duration) (samples int, each time.Duration)
	// sample fails with dialogue.ErrSentinel if the top range overflows. The link is then still in step.
	sample(ctx context.Context, l *dialogue.Line, each time.Duration) ([3]float64, error)
}

// staggered is a model that reads one axis after another.
type staggered interface {
	// quickSample is sample with the least time between the axes. middles are those of their integrations, from the call.
	quickSample(ctx context.Context, l *dialogue.Line, each time.Duration) (volts [3]float64, middles [3]time.Duration, err error)
}

// Readout is an open readout. It is safe for concurrent use, and after an error the next call
// reconnects and restores the settings.
type Readout struct {
	model   model
	models  dialogue.Models
	session *dialogue.Session
}

// Open connects to the readout, checks its identity and sets it up.
func Open(ctx context.Context, c Config, o Options) (*Readout, error) {
	if err := c.Validate(); err != nil {
		return nil, fmt.Errorf("probe readout: %w", err)
	}
	c = c.withDefaults()
	pace := wire.Pace(o.Pace)
	var m model = lineReadout{*c.Line}
	meter, isVoltmeter := voltmeters[c.Model]
	if isVoltmeter {
		m = &voltmeter{config: c, commands: meter.commands(c, pace)}
	}
	session, err := dialogue.Open(ctx, m.describe(dialogue.Device{
		Role: "probe readout", Endpoint: c.At(c.Address, cmp.Or(meter.baud, 9600)).Transcribed(o.Transcript, "readout"), Pace: pace, Log: o.Log,
	}))
	if err != nil {
		return nil, err
	}
	return &Readout{model: m, models: meter.Models, session: session}, nil
}

// Identity is what the readout calls itself.
func (r *Readout) Identity() string { return cmp.Or(r.session.Identity(), "unidentified line readout") }

// Notice is a doubt about the readout that does not stop it working, or empty.
func (r *Readout) Notice() string { return r.models.Notice(r.session.Identity()) }

// Read integrates each axis for about the time given. Beyond what the readout can do at once,
// it averages several samples.
func (r *Readout) Read(ctx context.Context, integration time.Duration) (Reading, error) {
	if integration <= 0 || integration > maxIntegration {
		err := fmt.Errorf("the integration time must be above 0 and at most %v, not %v", maxIntegration, integration)
		return Reading{}, r.session.Wrap(err)
	}
	samples, each := r.model.split(integration)
	reading := Reading{Integration: time.Duration(samples) * each}
	for range samples {
		var volts [3]float64
		err := r.try(ctx, func(l *dialogue.Line) (err error) {
			volts, err = r.model.sample(ctx, l, each)
			return err
		})
		if err != nil {
			return Reading{}, err
		}
		for axis, v := range volts {
			reading.Volts[axis] += v / float64(samples)
		}
	}
	return reading, nil
}

// ReadMoving takes one sample for a probe that moves. middles say how long after the call each axis was halfway through
// its integration, but for a delay that is common to all. A voltmeter's autozero may be off for it, so its offset can drift.
func (r *Readout) ReadMoving(ctx context.Context, integration time.Duration) (reading Reading, middles [3]time.Duration, err error) {
	if integration <= 0 || integration > maxIntegration {
		return reading, middles, r.session.Wrap(fmt.Errorf("%v is no integration time", integration))
	}
	_, reading.Integration = r.model.split(integration)
	err = r.try(ctx, func(l *dialogue.Line) (err error) {
		if s, scans := r.model.(staggered); scans {
			reading.Volts, middles, err = s.quickSample(ctx, l, reading.Integration)
			return err
		}
		middle := reading.Integration / 2
		middles = [3]time.Duration{middle, middle, middle}
		reading.Volts, err = r.model.sample(ctx, l, reading.Integration)
		return err
	})
	return reading, middles, err
}

func (r *Readout) try(ctx context.Context, sample func(*dialogue.Line) error) error {
	return r.session.Do(ctx, func(l *dialogue.Line) error {
		for range overflowTries {
			if err := sample(l); !errors.Is(err, dialogue.ErrSentinel) {
				return err
			}
		}
		return wire.Final(ErrOverflow)
	})
}

// Zero is a long reading, to be taken with no field. The caller subtracts it from later ones.
func (r *Readout) Zero(ctx context.Context) (Reading, error) { return r.Read(ctx, zeroIntegration) }

// Close ends the link.
func (r *Readout) Close() error { return r.session.Close() }

// samplesFor is the fewest samples, of at most longest each, that cover integration.
func samplesFor(integration, longest time.Duration) int {
	const rounding = 1e-6
	return max(1, int(math.Ceil(float64(integration)/float64(longest)-rounding)))
}
