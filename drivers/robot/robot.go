// Package robot moves a probe with a robot or PLC that speaks Modbus TCP or RTU. The register
// map is data: see docs/robot-profiles.md. Every move passes one envelope check and is watched
// until the pose read back is at the target.
//
// A stop over Modbus is never the emergency stop.
package robot

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/rs/zerolog"

	"sard/drivers/internal/fieldbus"
	"sard/drivers/internal/regmap"
	"sard/drivers/internal/wire"
)

var (
	// ErrEnvelope means that a move was refused before anything was sent.
	ErrEnvelope = errors.New("move refused")
	// ErrFault means that the robot needs the operator: an emergency stop, a stall, a move off
	// its line or an error of the controller. Other errors are those of the link.
	ErrFault = errors.New("robot fault")
	// ErrTouched means that the surface sensor ended a move. The robot can still go straight up.
	ErrTouched = errors.New("the surface sensor has tripped")

	errBusy    = errors.New("another move is under way")
	errStopped = fmt.Errorf("the robot was told to stop: %w", context.Canceled)
)

// Obstacle knows what the probe must not touch.
type Obstacle interface {
	// Check fails unless the whole straight path is clear.
	Check(from, to Pose) error
}

// Options are what a robot needs beyond the bench file.
type Options struct {
	// Obstacle is asked about every move. Without one, every move is refused.
	Obstacle Obstacle
	// StopOnTouch has the surface sensor, if there is one, end every move but one straight up.
	StopOnTouch bool
	// Pace is bench seconds per wall second. 0 means 1, and +Inf that nothing is waited for.
	Pace float64
	Log  zerolog.Logger
}

// Robot is an open robot. It is safe for concurrent use, and after an error the next call reconnects.
type Robot struct {
	config   Config
	profile  *regmap.Profile
	obstacle Obstacle
	guard    *regmap.Bit // the surface sensor, if it ends moves
	pace     wire.Pace
	log      zerolog.Logger
	bus      *fieldbus.Bus
	identity string // fixed once Open returns

	constants, actual, status, setpoints *regmap.Gatherer

	// moving is held by the one Move, Home or Enable, which owns the two fields below.
	moving       atomic.Bool
	singleWrites bool
	held         regmap.Image // the setpoints last read back

	// Calls share the gate. Stop cancels them through calm, and then takes the gate alone.
	gate      sync.RWMutex
	stopping  sync.Mutex
	calm      context.Context
	interrupt context.CancelFunc
}

// Open connects to the robot and checks its identity. It writes nothing.
func Open(ctx context.Context, c Config, o Options) (*Robot, error) {
	if err := c.Validate(); err != nil {
		return nil, fmt.Errorf("robot: %w", err)
	}
	c.fillDefaults()
	profile, err := c.profile()
	if err != nil {
		return nil, fmt.Errorf("robot: %w", err)
	}
	r := &Robot{
		config: c, profile: profile, obstacle: o.Obstacle, pace: wire.Pace(o.Pace), log: o.Log,
		singleWrites: profile.SingleWrites,
	}
	if o.StopOnTouch {
		r.guard = c.Touch
	}
	r.calm, r.interrupt = context.WithCancel(context.Background())
	r.planReads()
	r.bus = fieldbus.New(fieldbus.Device{
		Endpoint: c.endpoint(), UnitID: c.unitID(), RTU: c.isRTU(), Pace: r.pace, Log: o.Log, Identify: r.identify,
	})
	if err := r.bus.Identify(ctx); err != nil {
		return nil, errors.Join(r.blame(err), r.bus.Close())
	}
	return r, nil
}

func (r *Robot) planReads() {
	p := r.profile
	gatherer := func(registers []regmap.Register) *regmap.Gatherer {
		spans := make([]regmap.Span, len(registers))
		for i, register := range registers {
			spans[i] = register.Span()
		}
		return p.Gatherer(spans...)
	}
	var constants []regmap.Register
	for _, constant := range p.Identity {
		constants = append(constants, constant.Register)
	}
	r.constants, r.actual, r.setpoints = gatherer(constants), gatherer(p.Actual.List()), gatherer(r.setpointRegisters())
	if r.config.isRTU() { // on a serial line the gap up to the speed costs more than a second request
		r.setpoints.KeepExact()
	}

	var bits []regmap.Span
	for _, bit := range []*regmap.Bit{&p.Status.Moving, p.Status.Enabled, p.Status.Homed, r.guard} {
		if bit != nil {
			bits = append(bits, bit.Span())
		}
	}
	for _, fault := range p.Faults {
		bits = append(bits, fault.Span())
	}
	r.status = p.Gatherer(bits...)
}

func (r *Robot) identify(ctx context.Context, exchange fieldbus.Exchange) error {
	const remedy = "check the address, unit_id and profile, and that the controller counts addresses from 0"
	image, err := r.constants.Read(ctx, exchange)
	if errors.Is(err, fieldbus.IllegalAddress) {
		return fmt.Errorf("%w: %w; %s", fieldbus.ErrStranger, err, remedy)
	}
	if err != nil {
		return err
	}
	for _, constant := range r.profile.Identity {
		if value := r.decode(image, constant.Register); len(constant.OneOf) > 0 && !slices.Contains(constant.OneOf, value) {
			return fmt.Errorf("%w: %s reads %.10g, not one of %v; %s", fieldbus.ErrStranger, constant.Name, value, constant.OneOf, remedy)
		}
	}
	if r.identity == "" {
		parts := []string{r.profile.Name}
		for _, constant := range r.profile.Identity {
			parts = append(parts, fmt.Sprintf("%s %.10g", constant.Name, r.decode(image, constant.Register)))
		}
		r.identity = strings.Join(parts, ", ")
	}
	return nil
}

func (r *Robot) decode(image regmap.Image, register regmap.Register) float64 {
	return register.Decode(image.Words(register.Span()), r.profile.WordOrder)
}

// Identity is the profile's name and the controller's constants.
func (r *Robot) Identity() string { return r.identity }

// Close ends the link. It interrupts a move in hand, which stops the robot first.
func (r *Robot) Close() error {
	var err error
	if r.moving.Load() {
		err = r.Stop(context.Background())
	}
	return errors.Join(err, r.bus.Close())
}

// call runs an operation that Stop can interrupt.
func call[T any](ctx context.Context, r *Robot, operation func(context.Context) (T, error)) (T, error) {
	r.gate.RLock()
	defer r.gate.RUnlock()
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(r.calm, func() { cancel(errStopped) })()
	result, err := operation(ctx)
	return result, r.blame(err)
}

func (r *Robot) blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("robot at %s: %w", r.config.Address, err)
}
