package hilsim

import (
	"bufio"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"strings"
	"time"
)

// controlTimeout bounds an exchange; the simulator answers at once, whatever its pace.
const controlTimeout = 30 * time.Second

// Placement is the device under a phantom.
type Placement struct {
	Position     string  `json:"position"`
	Phantom      string  `json:"phantom"`
	SeparationMM float64 `json:"separation_mm"`
	// CentreMM is where the device's centre lies, in x and y from the phantom's reference point.
	CentreMM [2]float64 `json:"centre_mm"`
	// Accessory is what is on the device. Several are joined by " and ".
	Accessory string `json:"accessory,omitempty"`
}

// Transmission is what the operator knows of a radio.
type Transmission struct {
	Radio     string  `json:"radio"`
	Antenna   string  `json:"antenna,omitempty"`
	State     string  `json:"state,omitempty"`
	Mode      string  `json:"mode,omitempty"`
	FreqMHz   float64 `json:"freq_mhz"`
	TuneUpDBm float64 `json:"tune_up_dbm"`
	DutyCycle float64 `json:"duty_cycle"`
	// ByHand is set where the operator has set the tester's uplink. Otherwise a call sends only what the tester was told.
	ByHand bool `json:"by_hand,omitempty"`
}

// Control is the operator's hands on a simulated bench, which may be in another process.
// It is safe for concurrent use, and reconnects after a failure.
type Control struct {
	address string
	closed  context.Context
	close   context.CancelFunc
	// turn holds a token while an exchange uses conn.
	turn    chan struct{}
	conn    net.Conn
	replies *bufio.Reader
}

// Dial connects to a bench's control address.
func Dial(ctx context.Context, address string) (*Control, error) {
	c := &Control{address: strings.TrimPrefix(address, "tcp://"), turn: make(chan struct{}, 1)}
	c.closed, c.close = context.WithCancel(context.Background())
	if _, err := c.Speed(ctx); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// Seconds is the bench time so far.
func (c *Control) Seconds(ctx context.Context) (float64, error) {
	return call[float64](ctx, c, "seconds")
}

// Step has the clock advance only by the requests themselves, while it is on. A client can then take turns at reading the
// probe and the pose of a robot that moves, at any speed of the simulator.
func (c *Control) Step(ctx context.Context, on bool) error { return c.tell(ctx, "step", on) }

// Speed is bench seconds per wall second; 0 is unpaced.
func (c *Control) Speed(ctx context.Context) (float64, error) { return call[float64](ctx, c, "speed") }

// Contacts counts the times that the probe met a phantom.
func (c *Control) Contacts(ctx context.Context) (int, error) { return call[int](ctx, c, "contacts") }

// Place puts the device under a phantom. It unplugs the meter's cable and ends a keyed transmission.
func (c *Control) Place(ctx context.Context, p Placement) error { return c.tell(ctx, "place", p) }

// Prepare says which radio the next call is for.
func (c *Control) Prepare(ctx context.Context, t Transmission) error {
	return c.tell(ctx, "prepare", t)
}

// Key makes the device transmit with no tester.
func (c *Control) Key(ctx context.Context, t Transmission) error { return c.tell(ctx, "key", t) }

// Unkey ends a keyed transmission.
func (c *Control) Unkey(ctx context.Context) error { return c.tell(ctx, "unkey", nil) }

// Cable joins the device's antenna port to the power meter, so that it does not radiate.
// It ends a keyed transmission.
func (c *Control) Cable(ctx context.Context) error { return c.tell(ctx, "cable", nil) }

// Dipole puts a system-check dipole under a phantom. The generator feeds it, and the meter reads that power.
func (c *Control) Dipole(ctx context.Context, phantom string, freqMHz float64) error {
	return c.tell(ctx, "dipole", dipolePlacement{phantom, freqMHz})
}

// Release frees the emergency stop, clears a stall, and plugs everything back in.
func (c *Control) Release(ctx context.Context) error { return c.tell(ctx, "release", nil) }

// Battery has the device transmit lossDB under its full power from now on, however often it is keyed. 0 is a charged battery.
func (c *Control) Battery(ctx context.Context, lossDB float64) error {
	return c.tell(ctx, "battery", battery{lossDB})
}

// Inject schedules a fault.
func (c *Control) Inject(ctx context.Context, f Fault) error { return c.tell(ctx, "inject", f) }

// Close ends the connection, and any exchange under way. The bench runs on.
func (c *Control) Close() error {
	c.close()
	c.turn <- struct{}{}
	defer func() { <-c.turn }()
	return c.hangUp()
}

func (c *Control) hangUp() (err error) {
	if c.conn != nil {
		err, c.conn = c.conn.Close(), nil
	}
	return err
}

func (c *Control) tell(ctx context.Context, command string, args any) error {
	text, err := json.Marshal(args)
	if err == nil {
		_, err = call[struct{}](ctx, c, command+" "+string(text))
	}
	return err
}

func call[T any](ctx context.Context, c *Control, line string) (result T, err error) {
	reply, err := c.exchange(ctx, line)
	switch status, text, _ := strings.Cut(strings.TrimSpace(reply), " "); {
	case err != nil:
	case status == "ok":
		err = json.Unmarshal([]byte(text), &result)
	case status == "error":
		err = errors.New(text)
	default:
		err = errors.New("this is not a simulator's control port; check the address")
	}
	if err != nil {
		err = fmt.Errorf("simulator at %s: %w", c.address, err)
	}
	return result, err
}

func (c *Control) exchange(ctx context.Context, line string) (reply string, err error) {
	ctx, cancel := context.WithTimeout(ctx, controlTimeout)
	defer cancel()
	defer context.AfterFunc(c.closed, cancel)()
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
	}
	if c.closed.Err() != nil {
		return "", net.ErrClosed
	}
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if c.conn == nil {
		c.conn, err = new(net.Dialer).DialContext(ctx, "tcp", c.address)
		if err != nil {
			return "", err
		}
		c.replies = bufio.NewReader(c.conn)
	}
	conn := c.conn
	undisturbed := context.AfterFunc(ctx, func() { _ = conn.SetDeadline(time.Now()) })
	_, err = fmt.Fprintln(conn, line)
	if err == nil {
		reply, err = c.replies.ReadString('\n')
	}
	if !undisturbed() || err != nil {
		// The reply may still come, and must not pass for the next one.
		_ = c.hangUp()
		return "", cmp.Or(ctx.Err(), err)
	}
	return reply, nil
}
