// Package fieldbus is a Modbus client, over TCP or RTU, that mends its link and can be cancelled
// in the middle of a request.
package fieldbus

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/rs/zerolog"

	"sard/drivers/internal/wire"
)

// Function is a Modbus function code.
type Function byte

// The functions in use. Coils are never written as a block: dangerous ones lie beside routine ones.
const (
	ReadCoils      Function = 1
	ReadDiscrete   Function = 2
	ReadHolding    Function = 3
	ReadInput      Function = 4
	WriteCoil      Function = 5
	WriteRegister  Function = 6
	WriteRegisters Function = 16
)

// Request is one Modbus request. A coil's value, written or read, is 0 or 1.
type Request struct {
	Function Function
	Address  uint16
	Count    uint16   // to read
	Values   []uint16 // to write
}

func (r Request) isRead() bool { return r.Function <= ReadInput }

// Exception is a device's refusal of a request.
type Exception byte

// The exceptions that another attempt would not cure.
const (
	IllegalFunction Exception = 1
	IllegalAddress  Exception = 2
	IllegalValue    Exception = 3
)

func (e Exception) Error() string {
	names := map[Exception]string{
		IllegalFunction: "illegal function", IllegalAddress: "illegal address", IllegalValue: "illegal value",
		4: "device failure", 6: "device busy", 10: "no path through the gateway", 11: "no reply behind the gateway",
	}
	if name, ok := names[e]; ok {
		return fmt.Sprintf("Modbus exception %d, %s", byte(e), name)
	}
	return fmt.Sprintf("Modbus exception %d", byte(e))
}

// Exchange makes a request, and returns the values read.
type Exchange func(context.Context, Request) ([]uint16, error)

// client is one connection. It is closed after any error but an Exception.
type client interface {
	exchange(context.Context, Request) ([]uint16, error)
	close()
}

// Device describes a Modbus server to a Bus.
type Device struct {
	Endpoint wire.Endpoint
	UnitID   byte
	// RTU is for a serial port, or a socket with a serial device server behind it.
	RTU  bool
	Pace wire.Pace
	Log  zerolog.Logger
	// Identify checks the device on each new connection.
	Identify func(context.Context, Exchange) error
}

// Bus is the link to one device. It is safe for concurrent use.
type Bus struct {
	device     Device
	retrier    *wire.Retrier
	client     client
	identified bool // on this connection
	stranger   bool // the last identity read was wrong
	closed     bool
	lingering  atomic.Int32 // connections with a cancelled request
}

// ErrStranger is for Device.Identify to wrap when the identity is wrong.
var ErrStranger = errors.New("this is not the controller that the profile describes")

// New returns a bus that connects when it is first used.
func New(d Device) *Bus { return &Bus{device: d, retrier: wire.NewRetrier(d.Endpoint, d.Log)} }

// Do makes a request that is safe to repeat.
func (b *Bus) Do(ctx context.Context, r Request) ([]uint16, error) {
	var values []uint16
	err := b.retrier.Do(ctx, func() (err error) {
		if err = b.prepare(ctx); err == nil {
			values, err = b.exchange(ctx, r)
		}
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
			return wire.Final(ErrInterrupted)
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

// ErrInterrupted means that Once sent nothing, because the link or the identity check failed.
var ErrInterrupted = errors.New("the link failed just before the command")

// Urgent is Do without the wait for an identity check, unless the last one failed. It goes on
// trying while a cancelled request holds a connection, since the device may admit only one.
func (b *Bus) Urgent(ctx context.Context, r Request) error {
	for {
		crowded := b.lingering.Load() > 0
		if err := b.urgent(ctx, r); err == nil || !crowded || wire.IsFinal(err) || ctx.Err() != nil {
			return err
		}
	}
}

func (b *Bus) urgent(ctx context.Context, r Request) error {
	return b.retrier.Do(ctx, func() error {
		ready := b.connect
		if b.stranger {
			ready = b.prepare
		}
		if err := ready(ctx); err != nil {
			return err
		}
		_, err := b.exchange(ctx, r)
		return err
	})
}

// Identify checks the device's identity now.
func (b *Bus) Identify(ctx context.Context) error {
	return b.retrier.Do(ctx, func() error {
		b.identified = false
		return b.prepare(ctx)
	})
}

func (b *Bus) connect(ctx context.Context) (err error) {
	switch {
	case b.closed:
		return wire.Final(wire.ErrClosed)
	case b.client != nil:
	case !b.device.RTU:
		b.client, err = dialTCP(ctx, b.device, b.retrier.Timeout(), &b.lingering)
	default:
		b.client, err = dialRTU(ctx, b.device, b.retrier.Timeout())
	}
	return err
}

func (b *Bus) prepare(ctx context.Context) error {
	if err := b.connect(ctx); err != nil || b.identified {
		return err
	}
	if err := b.device.Identify(ctx, b.exchange); err != nil {
		b.stranger = b.stranger || errors.Is(err, ErrStranger)
		b.drop()
		return err
	}
	b.identified, b.stranger = true, false
	return nil
}

func (b *Bus) exchange(ctx context.Context, r Request) ([]uint16, error) {
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	values, err := b.client.exchange(ctx, r)
	if err == nil {
		return values, nil
	}
	err = fmt.Errorf("function %d at address %d: %w", r.Function, r.Address, err)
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
