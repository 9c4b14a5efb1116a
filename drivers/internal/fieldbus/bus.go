// Package fieldbus is a Modbus client, over TCP or RTU, that mends its link and can be cancelled
// in the middle of a request.
package fieldbus

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/internal/wire"
)

// Exchange makes a request, and returns the values read.
type Exchange func(context.Context, Request) ([]uint16, error)

// client is one connection. It is closed after any error but an Exception or errAbandoned.
type client interface {
	exchange(context.Context, Request) ([]uint16, error)
	close()
}

// Device describes a Modbus server to a Bus.
type Device struct {
	Endpoint wire.Endpoint
	UnitID   byte
	// RTU is for a serial port, or a socket with a serial device server behind it.
	RTU bool
	// Pause is how long the device needs after a reply, before it hears again.
	Pause time.Duration
	Pace  wire.Pace
	Log   zerolog.Logger
	// Identify checks the device on each new connection. It wraps wire.ErrWrongDevice if the identity is wrong.
	Identify func(context.Context, Exchange) error
}

// Bus is the link to one device. It is safe for concurrent use.
type Bus struct {
	device      Device
	retrier     *wire.Retrier
	client      client
	identified  bool // on this connection
	wrongDevice bool // the last identity read was wrong
	closed      bool
	abandoned   bool // a request was cancelled, and none has been answered since
	// twinned has the functions for one value that the device lacks, and takes by their twins.
	twinned map[Function]bool
}

// New returns a bus that connects when it is first used.
func New(d Device) *Bus {
	return &Bus{device: d, retrier: wire.NewRetrier(d.Endpoint, d.Log), twinned: map[Function]bool{}}
}

// Do makes a request that is safe to repeat.
func (b *Bus) Do(ctx context.Context, r Request) ([]uint16, error) {
	var values []uint16
	err := b.retrier.Do(ctx, func() (err error) {
		if err := b.prepare(ctx); err != nil {
			return err
		}
		values, err = b.exchange(ctx, r)
		return err
	})
	return values, err
}

// Once makes a request that must not be repeated, right after checking the device's identity,
// which shows that its addresses have not shifted. If sent is true, it may have taken effect
// whatever the error.
func (b *Bus) Once(ctx context.Context, r Request) (sent bool, err error) {
	err = b.retrier.Do(ctx, func() error {
		if b.client == nil {
			// The device may have restarted, and forgotten what this request builds on.
			return wire.Final(wire.ErrNotSent)
		}
		b.identified = false
		if err := b.prepare(ctx); err != nil {
			return err
		}
		sent = true
		_, err := b.exchange(ctx, r)
		return wire.Final(err)
	})
	return sent, err
}

// Urgent is Do without the wait for an identity check, unless the last one failed.
//
// After a cancelled request it may have to replace the connection. A device that admits one client
// refuses the new one until it notices that the old one is closed, so Urgent then redials quickly.
func (b *Bus) Urgent(ctx context.Context, r Request) error {
	const redialInterval, minRedialTime = 10 * time.Millisecond, 2 * time.Second
	return b.retrier.Do(ctx, func() error {
		redialUntil := time.Now()
		if b.abandoned {
			b.abandoned, redialUntil = false, redialUntil.Add(max(minRedialTime, b.retrier.Timeout()))
		}
		for {
			err := b.sendUnidentified(ctx, r)
			if err == nil || wire.IsFinal(err) || !time.Now().Before(redialUntil) {
				return err
			}
			if err := wire.Pace(1).Sleep(ctx, redialInterval); err != nil {
				return err
			}
		}
	})
}

func (b *Bus) sendUnidentified(ctx context.Context, r Request) error {
	ready := b.connect
	if b.wrongDevice {
		ready = b.prepare
	}
	if err := ready(ctx); err != nil {
		return err
	}
	_, err := b.exchange(ctx, r)
	return err
}

// Identify checks the device's identity now.
func (b *Bus) Identify(ctx context.Context) error {
	return b.retrier.Do(ctx, func() error {
		b.identified = false
		return b.prepare(ctx)
	})
}

func (b *Bus) connect(ctx context.Context) error {
	if b.closed {
		return wire.Final(wire.ErrClosed)
	}
	if b.client != nil {
		return nil
	}
	conn, err := wire.Dial(ctx, b.device.Endpoint)
	switch {
	case err != nil:
	case b.device.RTU:
		b.client = &rtuClient{conn: conn, device: b.device, timeout: b.retrier.Timeout()}
	default:
		b.client = &tcpClient{conn: conn, unitID: b.device.UnitID, timeout: b.retrier.Timeout()}
	}
	return err
}

func (b *Bus) prepare(ctx context.Context) error {
	if err := b.connect(ctx); err != nil || b.identified {
		return err
	}
	if err := b.device.Identify(ctx, b.exchange); err != nil {
		b.wrongDevice = b.wrongDevice || errors.Is(err, wire.ErrWrongDevice)
		if ctx.Err() == nil {
			b.drop()
		}
		return err
	}
	b.identified, b.wrongDevice = true, false
	return nil
}

// twins has, for each function that writes one value, that which writes a block.
var twins = map[Function]Function{WriteCoil: WriteCoils, WriteRegister: WriteRegisters}

// exchange tries a write that is refused by its twin. The refused one has had no effect.
func (b *Bus) exchange(ctx context.Context, r Request) ([]uint16, error) {
	twin := r
	twin.Function = twins[r.Function]
	if b.twinned[r.Function] {
		return b.request(ctx, twin)
	}
	values, err := b.request(ctx, r)
	if twin.Function == 0 || !IsRefusal(err) {
		return values, err
	}
	_, twinErr := b.request(ctx, twin)
	b.twinned[r.Function] = twinErr == nil
	if IsRefusal(twinErr) {
		return nil, err
	}
	return nil, twinErr
}

// lengthenPause is for a device on a serial line that has missed a request, as it does if that comes too soon after its reply.
func (b *Bus) lengthenPause() {
	const firstPause, maxPause = 12 * time.Millisecond, 50 * time.Millisecond
	b.device.Pause = max(b.device.Pause, min(maxPause, max(firstPause, 2*b.device.Pause)))
}

func (b *Bus) request(ctx context.Context, r Request) ([]uint16, error) {
	if err := b.device.Pace.Sleep(ctx, b.device.Pause); err != nil {
		return nil, err
	}
	values, err := b.client.exchange(ctx, r)
	if err == nil {
		b.abandoned = false
		return values, nil
	}
	if errors.Is(err, errAbandoned) {
		b.abandoned = true
		return nil, context.Cause(ctx)
	}
	err = fmt.Errorf("function %d at address %d: %w", r.Function, r.Address, err)
	switch {
	case errors.Is(err, wire.ErrTimeout) && b.device.RTU:
		b.lengthenPause()
		err = fmt.Errorf("%w; if it needs time after each reply, give pause_ms", err)
	case errors.Is(err, IllegalFunction):
		err = fmt.Errorf("%w; check the `table` of that address in the profile", err)
	}
	var exception Exception
	if !errors.As(err, &exception) {
		b.drop()
	} else if exception <= IllegalValue {
		err = wire.Final(err)
	}
	return nil, err
}

func (b *Bus) drop() {
	if b.client != nil {
		b.client.close()
	}
	b.client, b.identified = nil, false
}

// Close ends the link, once the request in hand is over.
func (b *Bus) Close() error {
	return b.retrier.Do(context.Background(), func() error {
		b.drop()
		b.closed = true
		return nil
	})
}
