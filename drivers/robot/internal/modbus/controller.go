// Package modbus is the guard's controller for a robot or PLC that speaks Modbus TCP or RTU, and
// whose register map is a profile.
package modbus

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sard/drivers/internal/fieldbus"
	"sard/drivers/internal/regmap"
	"sard/drivers/internal/wire"
	"sard/drivers/robot/internal/guard"
	"sard/internal/base/geometry"
)

// Settings describe a controller. The robot's keys in the bench file explain them.
type Settings struct {
	// Device needs no Identify.
	fieldbus.Device
	Profile *regmap.Profile
	// Touch is the surface sensor, if there is one. StopOnTouch makes it part of the state.
	Touch                          *regmap.Bit
	StopOnTouch                    bool
	DownDeg                        [3]float64
	ToleranceDeg, AccelerationMMS2 float64
}

// Controller implements guard.Controller.
type Controller struct {
	Settings
	bus      *fieldbus.Bus
	identity string // fixed once Identify has first succeeded

	constants, actual, status, setpoints *regmap.Gatherer

	singleWrites bool
	held         regmap.Image // the setpoints last read back

	// written is the last write to each command's coil or register.
	written map[regmap.Place]write
	// startPending is set while a start or a homing may be waiting for the controller's next scan.
	startPending bool
	// scans is set once the controller has missed a start, which shows that it samples its commands.
	scans bool
}

// New returns a controller that connects when it is first used.
func New(s Settings) *Controller {
	c := &Controller{Settings: s, singleWrites: s.Profile.SingleWrites, written: map[regmap.Place]write{}}
	s.Identify = c.checkIdentity
	c.bus = fieldbus.New(s.Device)
	c.planReads()
	return c
}

// Close ends the link.
func (c *Controller) Close() error { return c.bus.Close() }

func (c *Controller) planReads() {
	p := c.Profile
	c.constants = p.Gatherer(spansOf(p.Identity)...)
	c.actual = p.Gatherer(spansOf(p.Actual.List())...)
	c.setpoints = p.Gatherer(spansOf(c.setpointRegisters())...)
	if c.RTU { // on a serial line the gap up to the speed costs more than a second request
		c.setpoints.KeepExact()
	}
	bits := []*regmap.Bit{&p.Status.Moving, p.Status.Enabled, p.Status.Homed}
	if c.StopOnTouch {
		bits = append(bits, c.Touch)
	}
	bits = slices.DeleteFunc(bits, func(bit *regmap.Bit) bool { return bit == nil })
	c.status = p.Gatherer(append(spansOf(bits), spansOf(p.Faults)...)...)
}

func spansOf[T interface{ Span() regmap.Span }](items []T) (spans []regmap.Span) {
	for _, item := range items {
		spans = append(spans, item.Span())
	}
	return spans
}

// Identity is the profile's name and the controller's constants.
func (c *Controller) Identity() string { return c.identity }

// Identify reads the constants, which show that the addresses have not shifted.
func (c *Controller) Identify(ctx context.Context) error { return c.bus.Identify(ctx) }

func (c *Controller) checkIdentity(ctx context.Context, exchange fieldbus.Exchange) error {
	const remedy = "check the address, unit_id and profile, and that the controller counts addresses from 0"
	image, err := c.constants.Read(ctx, exchange)
	if errors.Is(err, fieldbus.IllegalAddress) {
		return fmt.Errorf("%w: %w; %s", wire.ErrWrongDevice, err, remedy)
	}
	if err != nil {
		return err
	}
	parts := []string{c.Profile.Name}
	for _, constant := range c.Profile.Identity {
		value := c.decode(image, constant.Register)
		if len(constant.OneOf) > 0 && !slices.Contains(constant.OneOf, value) {
			return fmt.Errorf("%w: %s reads %.10g, not one of %v; %s", wire.ErrWrongDevice, constant.Name, value, constant.OneOf, remedy)
		}
		parts = append(parts, fmt.Sprintf("%s %.10g", constant.Name, value))
	}
	if c.identity == "" {
		c.identity = strings.Join(parts, ", ")
	}
	return nil
}

func (c *Controller) decode(image regmap.Image, register regmap.Register) float64 {
	return register.Decode(image.Words(register.Span()), c.Profile.WordOrder)
}

// State reads the status and fault bits.
func (c *Controller) State(ctx context.Context) (guard.State, error) {
	image, err := c.status.Read(ctx, c.bus.Do)
	if err != nil {
		return guard.State{}, err
	}
	bits := c.Profile.Status
	s := guard.State{
		Moving:  bits.Moving.In(image),
		Enabled: bits.Enabled == nil || bits.Enabled.In(image),
		Homed:   bits.Homed == nil || bits.Homed.In(image),
		Touched: c.StopOnTouch && c.Touch != nil && c.Touch.In(image),
	}
	for _, fault := range c.Profile.Faults {
		if fault.In(image) && (s.Enabled || !fault.WhenIdle) {
			s.Faults = append(s.Faults, fault.Name)
		}
	}
	return s, nil
}

// Pose reads the actual pose. A gantry's probe points down.
func (c *Controller) Pose(ctx context.Context) (guard.Pose, error) {
	image, err := c.actual.Read(ctx, c.bus.Do)
	if err != nil {
		return guard.Pose{}, err
	}
	return c.poseIn(image, c.Profile.Actual), nil
}

func (c *Controller) poseIn(image regmap.Image, axes regmap.Axes) guard.Pose {
	var values [6]float64
	copy(values[3:], c.DownDeg[:])
	for i, register := range axes.List() {
		values[i] = c.decode(image, register)
	}
	return geometry.NewPose([3]float64(values[:3]), [3]float64(values[3:]))
}

// Touched reads the surface sensor.
func (c *Controller) Touched(ctx context.Context) (bool, error) {
	if c.Touch == nil {
		return false, errors.New("no surface sensor is described; add the key touch to the robot in the bench file")
	}
	image, err := c.read(ctx, c.Touch.Span())
	return err == nil && c.Touch.In(image), err
}

// Explain returns the error code and the message, leaving out any that cannot be read.
func (c *Controller) Explain(ctx context.Context) (notes []string) {
	if code := c.Profile.ErrorCode; code != nil {
		if image, err := c.read(ctx, code.Span()); err == nil {
			if n := int(c.decode(image, code.Register)); n != 0 {
				notes = append(notes, fmt.Sprintf("error code %d (%s)", n, cmp.Or(code.Names[n], "unknown")))
			}
		}
	}
	if message := c.Profile.Message; message != nil {
		if image, err := c.read(ctx, message.Span()); err == nil && message.In(image) != "" {
			notes = append(notes, fmt.Sprintf("the controller says %q", message.In(image)))
		}
	}
	return notes
}

func (c *Controller) read(ctx context.Context, span regmap.Span) (regmap.Image, error) {
	return c.Profile.Gatherer(span).Read(ctx, c.bus.Do)
}
