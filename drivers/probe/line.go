package probe

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
	"unicode"

	"sard/drivers/internal/dialogue"
	"sard/drivers/internal/wire"
)

type lineReadout struct{ Line }

func (r lineReadout) describe(d dialogue.Device) dialogue.Device {
	d.Ending = endings[r.Ending]
	d.Identify.Takes = r.integration() // the readout may have to finish a reading first
	if r.IdentityRequest != noRequest {
		d.Identify.Text = r.IdentityRequest
	}
	d.IsIdentity = r.isIdentity
	if r.Unterminated {
		d.Identify.IsComplete = r.isIdentity
	}
	d.Accept = func(identity string) error {
		if !strings.Contains(identity, r.Identity) {
			return fmt.Errorf("it calls itself %.80q, not %q; check the address and line.identity", identity, r.Identity)
		}
		return nil
	}
	return d
}

// isIdentity must not take a late reading, or the tail of one, for the identity.
func (r lineReadout) isIdentity(reply string) bool {
	if r.isReading(reply) {
		return false
	}
	return (r.Identity != "" && strings.Contains(reply, r.Identity)) ||
		strings.ContainsFunc(reply, func(c rune) bool { return unicode.IsLetter(c) && c != 'e' && c != 'E' })
}

func (r lineReadout) isReading(reply string) bool {
	_, err := r.parse(reply)
	return err == nil || errors.Is(err, dialogue.ErrSentinel)
}

func (r lineReadout) integration() time.Duration { return wire.Milliseconds(r.IntegrationMS) }

func (r lineReadout) split(integration time.Duration) (int, time.Duration) {
	return samplesFor(integration, r.integration()), r.integration()
}

func (r lineReadout) sample(ctx context.Context, l *dialogue.Line, each time.Duration) ([3]float64, error) {
	query := dialogue.Query{Text: r.Request, Takes: 3 * each}
	if r.Unterminated {
		query.IsComplete = r.isReading
	}
	reply, err := l.Ask(ctx, query)
	if err != nil {
		return [3]float64{}, err
	}
	return r.parse(reply)
}

func (r lineReadout) parse(reply string) (volts [3]float64, err error) {
	body, ok := strings.CutPrefix(reply, r.Prefix)
	fields := strings.Split(body, r.Separator)
	if r.Separator == " " {
		fields = strings.Fields(body)
	}
	if !ok || len(fields) != r.Fields {
		return volts, fmt.Errorf("the reply %.80q is not a reading of %d fields; check the keys under line", reply, r.Fields)
	}
	var overflow error
	for axis, column := range r.Columns {
		value, err := dialogue.Number(fields[column-1])
		volts[axis] = value * r.ScaleV
		if errors.Is(err, dialogue.ErrSentinel) || math.Abs(volts[axis]) >= r.OverflowV {
			overflow = dialogue.ErrSentinel
		} else if err != nil {
			return volts, err
		}
	}
	return volts, overflow
}
