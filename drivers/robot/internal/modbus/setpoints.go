package modbus

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"sard/drivers/internal/fieldbus"
	"sard/drivers/internal/regmap"
	"sard/drivers/robot/internal/guard"
	"sard/internal/base/geometry"
)

// setpointRegisters lists the target's axes, then the speed and perhaps the acceleration.
func (c *Controller) setpointRegisters() []regmap.Register {
	registers := append(c.Profile.Target.List(), c.Profile.Speed)
	if c.Profile.Acceleration != nil {
		registers = append(registers, *c.Profile.Acceleration)
	}
	return registers
}

// Round fits a move to the registers. The speed is never rounded up.
func (c *Controller) Round(m guard.Move) (guard.Move, error) {
	if step := c.Profile.Speed.Step(); step > 0 {
		if m.SpeedMMS < step {
			return m, fmt.Errorf("the speed must be at least %g mm/s, not %g", step, m.SpeedMMS)
		}
		m.SpeedMMS = min(m.SpeedMMS, math.Floor(m.SpeedMMS/step+1e-9)*step)
	}
	if c.Profile.Target.A == nil && m.Target.DegreesFrom(geometry.NewPose([3]float64{}, c.DownDeg)) > c.ToleranceDeg {
		return m, errors.New("this robot cannot tilt the probe")
	}
	blocks, err := c.encode(m)
	if err == nil {
		m.Target = c.poseIn(blocks, c.Profile.Target)
	}
	return m, err
}

// encode returns one block for each of setpointRegisters. Angles are sent within ±180.
func (c *Controller) encode(m guard.Move) (blocks []regmap.Block, err error) {
	to := m.Target
	values := []float64{to.X, to.Y, to.Z, math.Remainder(to.A, 360), math.Remainder(to.B, 360), math.Remainder(to.C, 360)}
	values = append(values[:len(c.Profile.Target.List())], m.SpeedMMS, c.AccelerationMMS2)
	for i, register := range c.setpointRegisters() {
		words, err := register.Encode(values[i], c.Profile.WordOrder)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, regmap.Block{Place: register.Place, Words: words})
	}
	return blocks, nil
}

// load stores a move in the controller, and makes sure that it is there.
func (c *Controller) load(ctx context.Context, m guard.Move) error {
	const maxTries = 3
	all, err := c.encode(m)
	if err != nil {
		return err
	}
	axes := len(c.Profile.Target.List())
	blocks := slices.Concat(all[:axes], c.notHeld(all[axes:]))
	for try := 1; try <= maxTries; try++ {
		// Some controllers acknowledge function 16 and obey only function 6.
		if err := c.writeBlocks(ctx, blocks, try == maxTries); err != nil {
			return err
		}
		if loaded, err := c.readBack(ctx, all); loaded || err != nil {
			return err
		}
		blocks = all
	}
	wrong := c.notHeld(all)[0]
	return fmt.Errorf("%w: register %d was written as %04X but reads %04X, so the move was not started; "+
		"the controller ignores writes, or swaps their words", guard.ErrFault, wrong.Address, wrong.Words, c.held.Words(spanOf(wrong)))
}

// readBack reports whether the controller holds the blocks. It gives a PLC two scans to show them.
func (c *Controller) readBack(ctx context.Context, blocks []regmap.Block) (loaded bool, err error) {
	const readsPerScan = 3
	for read := 0; ; read++ {
		c.held, err = c.setpoints.Read(ctx, c.bus.Do)
		loaded = len(c.notHeld(blocks)) == 0
		if loaded || err != nil || read == 2*readsPerScan {
			return loaded, err
		}
		if err := c.Pace.Sleep(ctx, scanTime/readsPerScan); err != nil {
			return false, err
		}
	}
}

func spanOf(b regmap.Block) regmap.Span { return regmap.Span{Place: b.Place, Count: len(b.Words)} }

// notHeld returns the blocks that differ from the last read-back.
func (c *Controller) notHeld(blocks []regmap.Block) []regmap.Block {
	return slices.DeleteFunc(slices.Clone(blocks), func(b regmap.Block) bool {
		return c.held != nil && slices.Equal(b.Words, c.held.Words(spanOf(b)))
	})
}

func (c *Controller) writeBlocks(ctx context.Context, blocks []regmap.Block, singly bool) error {
	for _, request := range regmap.Writes(blocks, singly || c.singleWrites) {
		_, err := c.bus.Do(ctx, request)
		if fieldbus.IsRefusal(err) && request.Function == fieldbus.WriteRegisters {
			err := c.writeBlocks(ctx, blocks, true)
			c.singleWrites = err == nil
			return err
		}
		if err != nil {
			return err
		}
	}
	return nil
}
