package wire

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"go.bug.st/serial"
)

const (
	// serialPoll is how often a serial reader looks up to see whether it should close.
	serialPoll = 20 * time.Millisecond
	closeWait  = time.Second
)

// stream is a Conn over a socket or a serial port.
type stream struct {
	port    io.ReadWriteCloser
	chunks  chan []byte
	readErr error // set before chunks is closed
	// writeTurn is held during a write, and for good once the stream is closed.
	writeTurn chan struct{}
	closing   chan struct{}
	closed    chan struct{}
}

func newStream(port io.ReadWriteCloser) *stream {
	c := &stream{
		port: port, chunks: make(chan []byte, 64),
		writeTurn: make(chan struct{}, 1), closing: make(chan struct{}), closed: make(chan struct{}),
	}
	go c.pump()
	return c
}

func openStream(ctx context.Context, e Endpoint, r resource) (*stream, error) {
	if r.kind == serialPort {
		port, err := openSerial(r.path, e)
		if err != nil {
			return nil, fmt.Errorf("cannot open the port (%w); check that the adapter is plugged in, "+
				"that you may use it and that no other program does", err)
		}
		return newStream(port), nil
	}
	socket, err := dialTCP(ctx, e, net.JoinHostPort(r.host, r.port))
	if err != nil {
		return nil, err
	}
	return newStream(socket), nil
}

func dialTCP(ctx context.Context, e Endpoint, hostPort string) (net.Conn, error) {
	dialer := net.Dialer{Timeout: max(e.Timeout(), time.Second)}
	socket, err := dialer.DialContext(ctx, "tcp", hostPort)
	if err != nil {
		return nil, fmt.Errorf("cannot connect (%w); check the address, the cable, and that no other client holds the instrument", err)
	}
	return socket, nil
}

// lost explains the failure of a link that was open.
func lost(err error) error {
	return fmt.Errorf("the link was lost (%w); check the cable and the power, and that no other client holds the instrument", err)
}

func openSerial(path string, e Endpoint) (serial.Port, error) {
	port, err := serial.Open(path, e.mode())
	if err != nil {
		return nil, err
	}
	if err := errors.Join(port.SetReadTimeout(serialPoll), port.ResetInputBuffer()); err != nil {
		_ = port.Close()
		return nil, err
	}
	return port, nil
}

// pump is the only reader, and the one that closes a serial port: on Windows a close from
// another goroutine races with the read.
func (c *stream) pump() {
	defer close(c.closed)
	defer c.closePort()
	defer close(c.chunks)
	buf := make([]byte, 1024)
	for c.readErr == nil {
		var n int
		n, c.readErr = c.port.Read(buf) // a serial time-out is no bytes and no error
		if n > 0 {
			select {
			case c.chunks <- bytes.Clone(buf[:n]):
			case <-c.closing:
			}
		}
		select {
		case <-c.closing:
			c.readErr = net.ErrClosed
		default:
		}
	}
}

// closePort bars further writes first. The serial library does not check that a port is open,
// so it would write to whatever file or socket has taken over the port's descriptor.
func (c *stream) closePort() {
	select {
	case c.writeTurn <- struct{}{}:
	case <-time.After(closeWait / 2): // a write is stuck in the adapter
	}
	_ = c.port.Close()
}

func (c *stream) Write(ctx context.Context, data []byte, deadline time.Time) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	// A serial write has no time-out, and closing the port does not end it.
	done := make(chan error, 1)
	go func() {
		select {
		case c.writeTurn <- struct{}{}:
			_, err := c.port.Write(data)
			<-c.writeTurn
			done <- err
		case <-c.closed:
			done <- c.readErr
		}
	}()
	timer := time.NewTimer(time.Until(deadline))
	defer timer.Stop()
	select {
	case err := <-done:
		if err != nil {
			return lost(err)
		}
		return nil
	case <-timer.C:
		return fmt.Errorf("%w: the instrument takes no data", ErrTimeout)
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (c *stream) Read(ctx context.Context, deadline time.Time) ([]byte, error) {
	wait := time.Until(deadline)
	if wait <= 0 { // even if there is data: an instrument may babble for ever
		return nil, ErrTimeout
	}
	timer := time.NewTimer(wait)
	defer timer.Stop()
	select {
	case chunk, ok := <-c.chunks:
		if !ok {
			return nil, lost(c.readErr)
		}
		return chunk, nil
	case <-timer.C:
		return nil, ErrTimeout
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (c *stream) Waiting() []byte {
	var data []byte
	for range len(c.chunks) {
		data = append(data, <-c.chunks...)
	}
	return data
}

// Close frees the port, so that it can be opened again. It does not wait for a stuck adapter.
func (c *stream) Close() {
	close(c.closing)
	if socket, ok := c.port.(net.Conn); ok {
		_ = socket.Close()
	}
	select {
	case <-c.closed:
	case <-time.After(closeWait):
	}
}
