package wire

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"

	"go.bug.st/serial"
)

// ErrTimeout means that the instrument did not answer in time.
var ErrTimeout = errors.New("no reply in time")

const (
	// serialPoll is how often a serial reader looks up to see whether it should close.
	serialPoll = 20 * time.Millisecond
	closeWait  = time.Second
)

// Conn is an open link, for one goroutine at a time. Close it after any error.
type Conn struct {
	stream  io.ReadWriteCloser
	chunks  chan []byte
	readErr error // set before chunks is closed
	// writeTurn is held during a write, and for good once the stream is closed.
	writeTurn chan struct{}
	closing   chan struct{}
	closed    chan struct{}
}

// Dial opens the endpoint.
func Dial(ctx context.Context, e Endpoint) (*Conn, error) {
	stream, err := openStream(ctx, e)
	if err != nil {
		return nil, err
	}
	return newConn(stream), nil
}

func newConn(stream io.ReadWriteCloser) *Conn {
	c := &Conn{
		stream: stream, chunks: make(chan []byte, 64),
		writeTurn: make(chan struct{}, 1), closing: make(chan struct{}), closed: make(chan struct{}),
	}
	go c.pump()
	return c
}

func openStream(ctx context.Context, e Endpoint) (io.ReadWriteCloser, error) {
	if !e.IsTCP() {
		port, err := openSerial(e)
		if err != nil {
			return nil, fmt.Errorf("cannot open the port (%w); check that the adapter is plugged in, "+
				"that you may use it and that no other program does", err)
		}
		return port, nil
	}
	dialer := net.Dialer{Timeout: max(e.Timeout(), time.Second)}
	socket, err := dialer.DialContext(ctx, "tcp", strings.TrimPrefix(e.Address, tcpScheme))
	if err != nil {
		return nil, fmt.Errorf("cannot connect (%w); check the address, the cable, and that no other client holds the instrument", err)
	}
	return socket, nil
}

// lost explains the failure of a link that was open.
func lost(err error) error {
	return fmt.Errorf("the link was lost (%w); check the cable and the power, and that no other client holds the instrument", err)
}

func openSerial(e Endpoint) (serial.Port, error) {
	port, err := serial.Open(e.Address, e.mode())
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
func (c *Conn) pump() {
	defer close(c.closed)
	defer c.closeStream()
	defer close(c.chunks)
	buf := make([]byte, 1024)
	for c.readErr == nil {
		var n int
		n, c.readErr = c.stream.Read(buf) // a serial time-out is no bytes and no error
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

// closeStream bars further writes first. The serial library does not check that a port is open,
// so it would write to whatever file or socket has taken over the port's descriptor.
func (c *Conn) closeStream() {
	select {
	case c.writeTurn <- struct{}{}:
	case <-time.After(closeWait / 2): // a write is stuck in the adapter
	}
	_ = c.stream.Close()
}

// Write sends data, or gives up at the deadline.
func (c *Conn) Write(ctx context.Context, data []byte, deadline time.Time) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	// A serial write has no time-out, and closing the port does not end it.
	done := make(chan error, 1)
	go func() {
		select {
		case c.writeTurn <- struct{}{}:
			_, err := c.stream.Write(data)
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

// Read returns the next bytes to arrive, or ErrTimeout.
func (c *Conn) Read(ctx context.Context, deadline time.Time) ([]byte, error) {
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

// Waiting returns what has already arrived.
func (c *Conn) Waiting() []byte {
	var data []byte
	for range len(c.chunks) {
		data = append(data, <-c.chunks...)
	}
	return data
}

// Close frees the port, so that it can be opened again. It does not wait for a stuck adapter.
func (c *Conn) Close() {
	close(c.closing)
	if socket, ok := c.stream.(net.Conn); ok {
		_ = socket.Close()
	}
	select {
	case <-c.closed:
	case <-time.After(closeWait):
	}
}
