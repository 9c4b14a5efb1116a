// Package grbl is the guard's controller for a gantry that runs Grbl 1.1 or grblHAL. Every move is a jog,
// since only that can be stopped without losing the position.
package grbl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"sard/drivers/internal/wire"
	"sard/drivers/robot/internal/guard"
	"sard/internal/base/geometry"
)

// Settings describe a gantry. The robot's keys in the bench file explain them.
type Settings struct {
	Endpoint                   wire.Endpoint
	OriginMM, DownDeg          [3]float64
	ProbePin, StopOnTouch      bool
	ToleranceMM, ToleranceDeg  float64
	SpeedMMS, AccelerationMMS2 float64
	Pace                       wire.Pace
	Log                        zerolog.Logger
}

// Controller implements guard.Controller. The retrier's turn guards all that follows it.
type Controller struct {
	Settings
	retrier  *wire.Retrier
	identity string // fixed once Identify has first succeeded
	closed   bool
	session
}

// session is what is known through one connection. The controller cannot say whether it has homed, so a new one begins without.
type session struct {
	conn    wire.Conn
	pending string
	// settings is nil until they have been checked.
	settings map[int]float64
	status   status
	// polled is when a status was last asked for, and heard when one last came.
	polled, heard time.Time
	// isFresh is set while the status that State has read can serve Pose too.
	isFresh       bool
	homing, homed bool
	// idleReports counts those in a row that deny the homing.
	idleReports int
	fault       string
	// homeMM is the machine position after homing, and switchesMM where the switches tripped then.
	homeMM     [3]float64
	switchesMM *[3]float64
}

// New returns a controller that connects when it is first used.
func New(s Settings) *Controller {
	if s.Endpoint.Transcript != nil {
		s.Endpoint.Transcript.KeepsLine = isPublic
	}
	return &Controller{Settings: s, retrier: wire.NewRetrier(s.Endpoint, s.Log)}
}

func (c *Controller) checkSettings(settings map[int]float64) error {
	var changes []string
	require := func(ok bool, format string, args ...any) {
		if !ok {
			changes = append(changes, fmt.Sprintf(format, args...))
		}
	}
	isOn := func(number, bit int) bool { return int(settings[number])>>bit&1 == 1 }
	require(settings[1] == 255, "$1=255, so that the motors hold the probe")
	require(isOn(10, 0), "$10=1, for machine positions")
	require(settings[13] == 0, "$13=0, for millimetres")
	require(!isOn(20, 0) && !isOn(21, 0), "$20=0 and $21=0, so that the switches can show lost steps; sard watches them in every move")
	require(isOn(22, 0), "$22=1, for homing")
	require(!isOn(23, 2), "$23 so that Z homes upward")
	for i, axis := range "XYZ" {
		require(settings[100+i]*c.ToleranceMM >= 1, "finer steps in %c than $%d=%g, or a wider tolerance_mm", axis, 100+i, settings[100+i])
		require(settings[120+i] >= c.AccelerationMMS2, "$%d=%g, or else acceleration_mm_s2: %g in the bench file",
			120+i, c.AccelerationMMS2, settings[120+i])
	}
	if changes != nil {
		return fmt.Errorf("with a G-code sender, set %s", strings.Join(changes, "; "))
	}
	return nil
}

// Identity is the firmware's version and the scale of the axes.
func (c *Controller) Identity() string { return c.identity }

// Identify connects, which checks the firmware and its settings.
func (c *Controller) Identify(ctx context.Context) error {
	return c.do(ctx, func() error { return nil })
}

// Close ends the link.
func (c *Controller) Close() error {
	return c.retrier.Do(context.Background(), func() error {
		c.disconnect()
		c.closed = true
		return nil
	})
}

// State reads a status report.
func (c *Controller) State(ctx context.Context) (s guard.State, err error) {
	err = c.do(ctx, func() error {
		switch err := c.poll(ctx); {
		case err == nil:
			c.judgeStatus()
		case !c.homing || !errors.Is(err, wire.ErrTimeout): // Grbl answers nothing while it homes
			return err
		}
		c.isFresh = true
		s = guard.State{
			Moving: c.homing || c.status.isMoving(), Enabled: true, Homed: c.homed,
			Touched: c.StopOnTouch && c.ProbePin && strings.Contains(c.status.pins, "P"),
		}
		if c.fault != "" {
			s.Faults = []string{c.fault}
		}
		return nil
	})
	return s, err
}

func (c *Controller) judgeStatus() {
	const maxIdleReports = 10
	state := c.status.state
	c.idleReports++
	if !c.homing || c.status.isMoving() {
		c.idleReports = 0
	}
	switch {
	case c.idleReports > maxIdleReports:
		c.losePosition("it did not confirm its homing")
	case c.homing, state == "Alarm" && !c.homed: // it starts locked
	case state != "Idle" && state != "Jog":
		c.losePosition("it is in the state " + state)
	case c.switchesMM != nil && strings.ContainsAny(c.status.pins, "XYZ"):
		c.losePosition("a limit switch has tripped (" + c.status.pins + "), so steps were lost or the workspace reaches too far")
	}
}

// Pose is where the steps that were counted put the probe.
func (c *Controller) Pose(ctx context.Context) (pose guard.Pose, err error) {
	const freshFor = 20 * time.Millisecond
	err = c.do(ctx, func() error {
		if !c.isFresh || time.Since(c.heard) > freshFor {
			if err := c.poll(ctx); err != nil {
				return err
			}
		}
		c.isFresh = false
		if !c.status.hasPosition {
			return wire.Final(errors.New("its reports have no machine position; set $10=1"))
		}
		pose = c.poseAt(c.status.machineMM)
		return nil
	})
	return pose, err
}

func (c *Controller) poseAt(machineMM [3]float64) guard.Pose {
	for i := range machineMM {
		machineMM[i] = math.Round(1000*(machineMM[i]+c.OriginMM[i])) / 1000
	}
	return geometry.NewPose(machineMM, c.DownDeg)
}

func (c *Controller) machineMM(p guard.Pose) (mm [3]float64) {
	for i, tipMM := range p.TipMM() {
		mm[i] = math.Round(1000*(tipMM-c.OriginMM[i])) / 1000
	}
	return mm
}

// Touched reads the probe input.
func (c *Controller) Touched(ctx context.Context) (touched bool, err error) {
	if !c.ProbePin {
		return false, errors.New("no surface sensor is described; add probe_pin: true to the robot in the bench file")
	}
	err = c.do(ctx, func() error {
		err := c.poll(ctx)
		touched = strings.Contains(c.status.pins, "P")
		return err
	})
	return touched, err
}

// Explain adds nothing: a fault has the controller's words.
func (*Controller) Explain(context.Context) []string { return nil }

// Round fits a move to the digits of a command.
func (c *Controller) Round(m guard.Move) (guard.Move, error) {
	if m.Target.DegreesFrom(geometry.NewPose([3]float64{}, c.DownDeg)) > c.ToleranceDeg {
		return m, errors.New("this robot cannot tilt the probe")
	}
	m.Target = c.poseAt(c.machineMM(m.Target))
	return m, nil
}

// Start begins a jog. Its target is absolute, so it is safe to send twice.
func (c *Controller) Start(ctx context.Context, m guard.Move) (certain bool, err error) {
	return true, c.jog(ctx, c.machineMM(m.Target), m.SpeedMMS)
}

func (c *Controller) jog(ctx context.Context, to [3]float64, speedMMS float64) error {
	return c.do(ctx, func() error {
		if !c.homed {
			return wire.Final(fmt.Errorf("%w: it has lost its position; home it", guard.ErrFault))
		}
		return c.command(ctx, fmt.Sprintf("$J=G53 G21 G90 X%.3f Y%.3f Z%.3f F%.2f", to[0], to[1], to[2], 60*speedMMS), nil)
	})
}

// Started does nothing.
func (*Controller) Started(context.Context) error { return nil }

// Release does nothing.
func (*Controller) Release(context.Context, guard.Command) error { return nil }

// Give stops, resets or homes. The motors are always on.
func (c *Controller) Give(ctx context.Context, command guard.Command) error {
	return c.do(ctx, func() error {
		switch {
		case command == guard.Stop && !c.homing:
			return c.ask(ctx, cancelJog, nil)
		case command == guard.Stop, command == guard.Reset: // nothing else ends a homing
			return c.reset(ctx)
		case command == guard.Home:
			// After a reset, no earlier ok can be taken for the end of the homing.
			if err := c.reset(ctx); err != nil {
				return err
			}
			err := c.ask(ctx, "$H\n", nil)
			c.homing, c.idleReports = true, 0
			return err
		}
		return nil
	})
}

func (c *Controller) reset(ctx context.Context) error {
	c.losePosition("")
	err := c.ask(ctx, softReset, func(r reply) bool { return r.kind == greeting })
	if err == nil {
		c.fault = ""
	}
	return err
}
