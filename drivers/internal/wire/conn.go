package wire

import (
	"bytes"
	"context"
	"errors"
	"time"
)

// ErrTimeout means that the instrument did not answer in time.
var ErrTimeout = errors.New("no reply in time")

// Conn is an open link, for one goroutine at a time. Close it after any error.
type Conn interface {
	// Write sends data, or gives up at the deadline.
	Write(ctx context.Context, data []byte, deadline time.Time) error
	// Read returns the next bytes to arrive, or ErrTimeout.
	Read(ctx context.Context, deadline time.Time) ([]byte, error)
	// Waiting returns what has already arrived.
	Waiting() []byte
	Close()
}

// Dial opens the endpoint.
func Dial(ctx context.Context, e Endpoint) (Conn, error) {
	conn, err := dial(ctx, e)
	if e.Transcript != nil {
		return e.Transcript.follow(conn, err)
	}
	return conn, err
}

func dial(ctx context.Context, e Endpoint) (Conn, error) {
	r, err := parseResource(e.Address)
	if err != nil {
		return nil, Final(err)
	}
	var link messageLink
	switch r.kind {
	case vxi11:
		link, err = dialVXI11(ctx, e, r)
	case gpib:
		link, err = dialPrologix(ctx, e, r)
	case usbtmc:
		link, err = openUSBTMC(r)
	default:
		opened, err := openStream(ctx, e, r)
		if err != nil {
			return nil, err
		}
		return opened, nil
	}
	if err != nil {
		return nil, err
	}
	return messages{link}, nil
}

// messageLink carries whole messages, and an instrument on it talks only when it is read. Opening it clears the instrument.
type messageLink interface {
	write(ctx context.Context, message []byte, deadline time.Time) error
	read(ctx context.Context, deadline time.Time) ([]byte, error)
	Close()
}

// maxMessage bounds a reply that never ends.
const maxMessage = 64 << 10

var errEndless = errors.New("the reply never ends; check the address")

// messages makes a messageLink look like a line of text.
type messages struct{ messageLink }

// Write ends a message as IEEE 488.2 does. It drops Ctrl-C, which is a serial line's way to clear an instrument.
func (m messages) Write(ctx context.Context, data []byte, deadline time.Time) error {
	text := bytes.Trim(data, "\x03\r\n")
	if len(text) == 0 {
		return nil
	}
	return m.write(ctx, append(bytes.Clone(text), '\n'), deadline)
}

func (m messages) Read(ctx context.Context, deadline time.Time) ([]byte, error) {
	if !time.Now().Before(deadline) {
		return nil, ErrTimeout
	}
	reply, err := m.read(ctx, deadline)
	if err != nil {
		return nil, err
	}
	return append(bytes.TrimRight(reply, "\r\n"), '\n'), nil
}

func (messages) Waiting() []byte { return nil }
