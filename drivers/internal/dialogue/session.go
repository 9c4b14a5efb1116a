package dialogue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/internal/wire"
)

// Device describes an instrument to a Session.
type Device struct {
	// Role names it in errors, such as "power meter".
	Role     string
	Endpoint wire.Endpoint
	Pace     wire.Pace
	Log      zerolog.Logger
	// Ending ends each request.
	Ending string
	// Abort, if any, makes the instrument drop what it is doing.
	Abort string
	// Identify asks for the identity. Its Text is empty if the instrument has no such request.
	Identify Query
	// IsIdentity tells an identity, of any instrument, from other replies.
	IsIdentity func(reply string) bool
	// Accept refuses the identity of the wrong instrument.
	Accept func(identity string) error
	// IsSlow is set if any command may block the instrument for many seconds.
	IsSlow bool
	// Setup puts the instrument into a known state, at the start and after every error.
	Setup func(context.Context, *Line) error
}

// Session is a link to one instrument, which reconnects after an error. It is safe for concurrent use.
type Session struct {
	device   Device
	retrier  *wire.Retrier
	identity string // fixed once Open returns
	line     *Line
	ready    bool
	closed   bool
}

// Open connects, checks the instrument's identity and sets it up.
func Open(ctx context.Context, d Device) (*Session, error) {
	s := &Session{device: d, retrier: wire.NewRetrier(d.Endpoint, d.Log)}
	if err := s.Do(ctx, func(*Line) error { return nil }); err != nil {
		s.disconnect()
		return nil, err
	}
	return s, nil
}

// Identity is what the instrument calls itself.
func (s *Session) Identity() string { return s.identity }

// Do runs an exchange, which must be safe to repeat. After any error but a wire.Final one it
// reconnects, gets back in step, restores the settings and tries again, within bounds.
func (s *Session) Do(ctx context.Context, exchange func(*Line) error) error {
	return s.Wrap(s.retrier.Do(ctx, func() error {
		err := s.prepare(ctx)
		if err == nil {
			err = exchange(s.line)
		}
		if err != nil {
			s.ready = false
			// After a refusal the link is still in step, and some instruments handle a reconnection badly.
			if !wire.IsFinal(err) {
				s.disconnect()
			}
		}
		return err
	}))
}

// Wrap adds the instrument's role and address to err. It returns nil for nil.
func (s *Session) Wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s at %s: %w", s.device.Role, s.device.Endpoint.Address, err)
}

func (s *Session) prepare(ctx context.Context) error {
	if s.closed {
		return wire.Final(wire.ErrClosed)
	}
	if s.line == nil {
		conn, err := wire.Dial(ctx, s.device.Endpoint)
		if err != nil {
			return err
		}
		s.line = &Line{session: s, conn: conn}
		if err := s.synchronise(ctx); err != nil {
			s.disconnect()
			return err
		}
	}
	if !s.ready && s.device.Setup != nil {
		if err := s.device.Setup(ctx, s.line); err != nil {
			return err
		}
	}
	s.ready = true
	return nil
}

// synchronise discards all that comes before the identity. Instruments answer in order, so no
// earlier reply can follow it. A new socket needs this too: a serial line may lie behind it.
func (s *Session) synchronise(ctx context.Context) error {
	d, l := s.device, s.line
	if d.Abort != "" {
		const abortTakes = 50 * time.Millisecond
		if err := errors.Join(l.write(ctx, d.Abort), d.Pace.Sleep(ctx, abortTakes)); err != nil {
			return err
		}
	}
	if d.Identify.Text == "" {
		return s.awaitSilence(ctx)
	}
	if err := s.askUntilHeard(ctx); err != nil {
		return err
	}
	deadline := l.deadline(d.Identify.Takes)
	// Part of an identity looks like a whole one. Later ones are compared with the first, so that one gets the whole time-out.
	query := d.Identify
	query.waitFully = s.identity == ""
	if !query.waitFully {
		query.IsComplete = func(reply string) bool { return reply == s.identity }
	}
	hint := "check the model, the cable and the line settings"
	for {
		reply, err := l.next(ctx, query, deadline)
		if err != nil {
			return fmt.Errorf("%s: %w; %s", d.Identify.Text, err, hint)
		}
		if IsPlain(reply) && d.IsIdentity(reply) {
			return s.checkIdentity(reply)
		}
		hint = fmt.Sprintf("it sent %.60q, which is not the identity expected", reply)
	}
}

// askUntilHeard repeats the request for the identity while nothing comes. Many boards restart when their port is opened,
// and hear nothing for seconds, so opening it again would never help.
func (s *Session) askUntilHeard(ctx context.Context) (err error) {
	const maxAsks = 3
	d, l := s.device, s.line
	for range maxAsks {
		if err := l.Send(ctx, d.Identify.Text); err != nil {
			return err
		}
		var chunk []byte
		chunk, err = l.conn.Read(ctx, l.deadline(d.Identify.Takes))
		l.pending += string(chunk)
		if !errors.Is(err, wire.ErrTimeout) || !d.Endpoint.IsSerial() {
			break
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w; check the model, the cable and the line settings, or raise timeout_ms", d.Identify.Text, err)
	}
	return nil
}

func (s *Session) checkIdentity(identity string) error {
	if err := s.device.Accept(identity); err != nil {
		return wire.Final(err)
	}
	s.identity = cmp.Or(s.identity, identity)
	if identity != s.identity {
		return fmt.Errorf("it was %q and is now %q; put the first instrument back", s.identity, identity)
	}
	return nil
}

// awaitSilence is the only way back into step with an instrument that cannot identify itself.
func (s *Session) awaitSilence(ctx context.Context) error {
	const maxChunks = 1000
	for range maxChunks {
		_, err := s.line.conn.Read(ctx, s.line.deadline(s.device.Identify.Takes))
		if errors.Is(err, wire.ErrTimeout) {
			return nil
		}
		if err != nil {
			return err
		}
	}
	return errors.New("the instrument talks unasked; set it to answer requests only")
}

func (s *Session) disconnect() {
	if s.line != nil {
		s.line.conn.Close()
	}
	s.line, s.ready = nil, false
}

// Close ends the session, after any exchange that is in progress.
func (s *Session) Close() error {
	return s.retrier.Do(context.Background(), func() error {
		s.disconnect()
		s.closed = true
		return nil
	})
}
