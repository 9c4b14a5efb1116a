package grbl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"sard/drivers/internal/wire"
)

// These act at once, and get no ok.
const askStatus, cancelJog, softReset = "?", "\x85", "\x18"

// do gives an exchange its turn, and repeats it. The link outlasts a time-out, since opening it again restarts most boards.
func (c *Controller) do(ctx context.Context, exchange func() error) error {
	failures := 0
	return c.retrier.Do(ctx, func() error {
		err := c.connect(ctx)
		if err == nil {
			err = exchange()
		}
		if err == nil || ctx.Err() != nil || wire.IsFinal(err) {
			return err
		}
		failures++
		if failures == wire.Attempts || !errors.Is(err, wire.ErrTimeout) {
			c.disconnect()
		}
		return err
	})
}

func (c *Controller) disconnect() {
	if c.conn != nil {
		c.conn.Close()
	}
	c.session = session{}
}

func (c *Controller) connect(ctx context.Context) (err error) {
	switch {
	case c.closed:
		return wire.Final(wire.ErrClosed)
	case c.settings != nil:
		return nil
	case c.conn == nil:
		if c.conn, err = wire.Dial(ctx, c.Endpoint); err != nil {
			return err
		}
	}
	if err := c.poll(ctx); err != nil {
		return fmt.Errorf("%w; check that it is Grbl 1.1 or grblHAL, and the baud", err)
	}
	if c.status.state == "Jog" { // a process that was killed has left it so, and it tells nothing until it is idle
		if err := c.haltJog(ctx); err != nil {
			return err
		}
	}
	settings, firmware := map[int]float64{}, ""
	for _, request := range []string{"$I", "$$"} {
		if err := c.command(ctx, request, func(r reply) {
			firmware = cmp.Or(r.text, firmware)
			if r.kind == setting {
				settings[r.number] = r.value
			}
		}); err != nil {
			return err
		}
	}
	if firmware == "" || len(settings) == 0 {
		return errors.New("it did not give its version and its settings; check that it is Grbl 1.1 or grblHAL")
	}
	if err := c.checkSettings(settings); err != nil {
		return wire.Final(err)
	}
	identity := fmt.Sprintf("Grbl %s, with %g, %g and %g steps a mm", firmware, settings[100], settings[101], settings[102])
	if c.identity == "" {
		c.identity = identity
	}
	if identity != c.identity {
		return wire.Final(fmt.Errorf("it was %s, and is now %s; put that back", c.identity, identity))
	}
	c.settings, c.fault = settings, ""
	return nil
}

// ask sends text, and passes each line that follows to isLast until that says yes.
func (c *Controller) ask(ctx context.Context, text string, isLast func(reply) bool) error {
	c.pending += string(c.conn.Waiting())
	c.takeLines(func(reply) bool { return false })
	deadline := time.Now().Add(c.retrier.Timeout())
	if err := c.conn.Write(ctx, []byte(text), deadline); err != nil || isLast == nil {
		return err
	}
	for done := false; !done; done = c.takeLines(isLast) {
		chunk, err := c.conn.Read(ctx, deadline)
		if err != nil {
			return fmt.Errorf("%q: %w", strings.TrimSpace(text), err)
		}
		c.pending += string(chunk)
	}
	return nil
}

// takeLines notes every whole line, since an alarm or a restart may come at any time.
func (c *Controller) takeLines(isLast func(reply) bool) (done bool) {
	const maxLine = 1024
	for {
		line, rest, isWhole := strings.Cut(c.pending, "\n")
		if !isWhole {
			c.pending = line[max(0, len(line)-maxLine):]
			return done
		}
		c.pending = rest
		r := parse(line)
		c.note(r)
		done = done || isLast(r)
	}
}

func (c *Controller) note(r reply) {
	switch {
	case r.kind == report:
		c.status, c.heard = r.status, time.Now()
	case r.kind == alarm, r.kind == refused && c.homing:
		c.losePosition(r.describe())
	case r.kind == greeting:
		c.losePosition("the controller has restarted")
	case r.kind == accepted && c.homing:
		c.homing, c.homed = false, true
	}
}

func (c *Controller) losePosition(fault string) {
	c.homing, c.homed, c.switchesMM, c.fault = false, false, nil, cmp.Or(c.fault, fault)
}

// command sends a line, and waits for its ok. A line feed alone ends it, since a carriage return would make it two.
func (c *Controller) command(ctx context.Context, line string, hear func(reply)) error {
	var last reply
	err := c.ask(ctx, line+"\n", func(r reply) bool {
		last = r
		if hear != nil {
			hear(r)
		}
		return r.kind == accepted || r.kind == refused
	})
	if err == nil && last.kind == refused {
		return wire.Final(fmt.Errorf("it refused %q with %s", line, last.describe()))
	}
	return err
}

// poll renews the status, no more often than the controller can bear.
func (c *Controller) poll(ctx context.Context) error {
	const interval = 100 * time.Millisecond
	if err := wire.Pace(1).Sleep(ctx, time.Until(c.polled.Add(c.Pace.Wall(interval)))); err != nil {
		return err
	}
	c.polled = time.Now()
	return c.ask(ctx, askStatus, func(r reply) bool { return r.kind == report })
}

func (c *Controller) haltJog(ctx context.Context) error {
	const limit = 10 * time.Second
	if err := c.ask(ctx, cancelJog, nil); err != nil {
		return err
	}
	isIdle, err := c.Pace.Poll(ctx, 0, limit, func() (bool, error) {
		err := c.poll(ctx)
		return !c.status.isMoving(), err
	})
	if err == nil && !isIdle {
		return wire.Final(errors.New("it does not come to rest; press the emergency stop"))
	}
	return err
}
