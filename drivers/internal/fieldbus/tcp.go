package fieldbus

import (
	"context"
	"errors"
	"io"
	"log"
	"sync/atomic"
	"time"

	"github.com/simonvetter/modbus"

	"sard/drivers/internal/wire"
)

// tcpClient is the only user of the Modbus library. That takes no context and holds one lock
// over requests and Close, so a call that is cancelled is left to time out on its own connection.
type tcpClient struct {
	library   *modbus.ModbusClient
	requests  chan Request
	replies   chan tcpReply
	abandoned bool
	// lingering counts abandoned connections that are still open.
	lingering *atomic.Int32
}

type tcpReply struct {
	values []uint16
	err    error
}

var exceptions = map[error]Exception{
	modbus.ErrIllegalFunction: IllegalFunction, modbus.ErrIllegalDataAddress: IllegalAddress,
	modbus.ErrIllegalDataValue: IllegalValue, modbus.ErrServerDeviceFailure: 4, modbus.ErrServerDeviceBusy: 6,
	modbus.ErrGWPathUnavailable: 10, modbus.ErrGWTargetFailedToRespond: 11,
}

func dialTCP(ctx context.Context, d Device, timeout time.Duration, lingering *atomic.Int32) (client, error) {
	library, err := modbus.NewClient(&modbus.ClientConfiguration{
		URL: d.Endpoint.Address, Timeout: timeout, Logger: log.New(io.Discard, "", 0),
	})
	if err != nil {
		return nil, err
	}
	if err := library.SetUnitId(d.UnitID); err != nil {
		return nil, err
	}
	opened := make(chan error, 1)
	go func() { opened <- library.Open() }()
	select {
	case err := <-opened:
		if err != nil {
			return nil, wire.Unreachable(err)
		}
		c := &tcpClient{library: library, requests: make(chan Request), replies: make(chan tcpReply, 1), lingering: lingering}
		go c.work()
		return c, nil
	case <-ctx.Done():
		go func() {
			if err := <-opened; err == nil {
				_ = library.Close()
			}
		}()
		return nil, context.Cause(ctx)
	}
}

func (c *tcpClient) work() {
	for r := range c.requests {
		values, err := c.call(r)
		c.replies <- tcpReply{values, err}
	}
}

func (c *tcpClient) exchange(ctx context.Context, r Request) ([]uint16, error) {
	c.requests <- r
	select {
	case got := <-c.replies:
		return got.values, translate(got.err)
	case <-ctx.Done():
	}
	// A healthy connection is worth a moment: the device may admit no second one.
	const grace = 20 * time.Millisecond
	select {
	case got := <-c.replies:
		return got.values, translate(got.err)
	case <-time.After(grace):
		c.abandoned = true
		return nil, context.Cause(ctx)
	}
}

func (c *tcpClient) call(r Request) ([]uint16, error) {
	switch r.Function {
	case ReadCoils:
		return words(c.library.ReadCoils(r.Address, r.Count))
	case ReadDiscrete:
		return words(c.library.ReadDiscreteInputs(r.Address, r.Count))
	case ReadHolding:
		return c.library.ReadRegisters(r.Address, r.Count, modbus.HOLDING_REGISTER)
	case ReadInput:
		return c.library.ReadRegisters(r.Address, r.Count, modbus.INPUT_REGISTER)
	case WriteCoil:
		return nil, c.library.WriteCoil(r.Address, r.Values[0] != 0)
	case WriteRegister:
		return nil, c.library.WriteRegister(r.Address, r.Values[0])
	default:
		return nil, c.library.WriteRegisters(r.Address, r.Values)
	}
}

func words(bits []bool, err error) ([]uint16, error) {
	values := make([]uint16, len(bits))
	for i, on := range bits {
		if on {
			values[i] = 1
		}
	}
	return values, err
}

func translate(err error) error {
	if err == nil {
		return nil
	}
	for known, exception := range exceptions {
		if errors.Is(err, known) {
			return exception
		}
	}
	switch {
	case errors.Is(err, modbus.ErrRequestTimedOut):
		return wire.ErrTimeout
	case errors.As(err, new(modbus.Error)):
		return err
	}
	return wire.Lost(err)
}

func (c *tcpClient) close() {
	close(c.requests)
	if c.abandoned {
		c.lingering.Add(1)
		go func() {
			defer c.lingering.Add(-1)
			_ = c.library.Close()
		}()
		return
	}
	_ = c.library.Close()
}
