package modbus

import (
	"context"
	"errors"
	"time"

	"sard/drivers/internal/fieldbus"
	"sard/drivers/internal/regmap"
	"sard/drivers/internal/wire"
	"sard/drivers/robot/internal/guard"
)

// scanTime is how long a value must stand for a PLC to see it: the longest scan, 50 ms, and some
// jitter. A PLC samples its commands once a scan, and misses whatever comes and goes in between.
const scanTime = 60 * time.Millisecond

// write is what a command's coil or register was last set to.
type write struct {
	idle bool
	time time.Time
}

func (c *Controller) command(which guard.Command) *regmap.Command {
	all := &c.Profile.Commands
	return [...]*regmap.Command{
		guard.Start: &all.Start, guard.Stop: &all.Stop, guard.Reset: all.Reset,
		guard.Enable: all.Enable, guard.Disable: all.Disable, guard.Home: all.Home,
	}[which]
}

// Start loads a move and starts it. To spare a fast controller the wait, it lets the last start's 0
// stand for a whole scan only if a miss would not show, or if the controller has missed one before.
func (c *Controller) Start(ctx context.Context, m guard.Move) (certain bool, err error) {
	start := &c.Profile.Commands.Start
	if c.startPending { // the last start had no effect, so the commands may not stand as they were written
		c.scans = true
		clear(c.written)
	}
	for _, command := range []*regmap.Command{&c.Profile.Commands.Stop, start} {
		if err := c.withdraw(ctx, command); err != nil {
			return false, err
		}
	}
	// Nothing may reconnect between the read-back and the start: see fieldbus.Bus.Once.
	if err := c.load(ctx, m); err != nil {
		return false, err
	}
	if start.Mode != regmap.Write && (c.scans || m.Tiny) {
		if err := c.awaitScan(ctx, start); err != nil {
			return false, err
		}
	}
	certain = c.isArmed(start)
	c.startPending = true
	return certain, c.activate(ctx, start)
}

// Started withdraws an edge at once, so that the move itself gives the controller time to see the 0.
func (c *Controller) Started(ctx context.Context) error {
	c.startPending = false
	if start := &c.Profile.Commands.Start; start.Mode == regmap.Edge {
		return c.withdraw(ctx, start)
	}
	return nil
}

// Give sends a command, if the profile has it, and lets it stand for a scan.
func (c *Controller) Give(ctx context.Context, which guard.Command) error {
	command, all := c.command(which), &c.Profile.Commands
	if command == nil {
		return nil
	}
	if which == guard.Stop {
		return c.stop(ctx)
	}
	// Even a 0 could harm a neighbouring coil, were the addresses shifted.
	if err := c.bus.Identify(ctx); err != nil {
		return err
	}
	opposite := map[guard.Command]*regmap.Command{guard.Enable: all.Disable, guard.Disable: all.Enable}[which]
	if isLevel(opposite) {
		if err := c.withdraw(ctx, opposite); err != nil {
			return err
		}
	}
	// The 0 is always written: on an igus these coils read back a state, which changes by itself.
	if command.Mode != regmap.Write {
		delete(c.written, command.Place)
		if err := c.withdraw(ctx, command); err != nil {
			return err
		}
	}
	if err := c.awaitScan(ctx, command); err != nil {
		return err
	}
	c.startPending = c.startPending || which == guard.Home
	if err := c.activate(ctx, command); err != nil {
		return err
	}
	return c.awaitScan(ctx, command)
}

// Release withdraws a level. It withdraws a stop's edge too, so that the next stop is seen at the first scan.
func (c *Controller) Release(ctx context.Context, which guard.Command) error {
	if which == guard.Home {
		c.startPending = false
	}
	if command := c.command(which); isLevel(command) || which == guard.Stop {
		return c.withdraw(ctx, command)
	}
	return nil
}

// stop writes the stop with no wait. It writes it again, slowly, if a PLC could have missed its
// edge, or could act on a start after it.
func (c *Controller) stop(ctx context.Context) error {
	all := &c.Profile.Commands
	certain := c.isArmed(&all.Stop) && !c.startPending
	for _, idle := range []bool{true, false} {
		if err := c.writeStop(ctx, idle); err != nil {
			return err
		}
	}
	// A start or homing that is still set could set the robot off again. One in the stop's own register is gone already.
	for _, command := range []*regmap.Command{&all.Start, all.Home} {
		if (command == &all.Start || isLevel(command)) && command.Place != all.Stop.Place {
			if err := c.withdraw(ctx, command); err != nil {
				return err
			}
		}
	}
	if certain {
		return nil
	}
	for _, idle := range []bool{true, false} {
		if err := c.awaitScan(ctx, &all.Stop); err != nil {
			return err
		}
		if err := c.bus.Identify(ctx); err != nil {
			return err
		}
		if err := c.writeStop(ctx, idle); err != nil {
			return err
		}
	}
	c.startPending = false
	return nil
}

// writeStop writes the stop's 0 or its value, whatever was written last.
func (c *Controller) writeStop(ctx context.Context, idle bool) error {
	stop := &c.Profile.Commands.Stop
	if idle && stop.Mode == regmap.Write { // there is no 0, but its scan lets a pending start go first
		c.written[stop.Place] = write{time: time.Now()}
		return nil
	}
	request := stop.Active()
	if idle {
		request = stop.Idle()
	}
	delete(c.written, stop.Place)
	if err := c.bus.Urgent(ctx, request); err != nil {
		return err
	}
	c.written[stop.Place] = write{idle: idle, time: time.Now()}
	return nil
}

// activate writes a command's value once. If only the reply was lost, the state will show whether it took.
func (c *Controller) activate(ctx context.Context, command *regmap.Command) error {
	sent, err := c.bus.Once(ctx, command.Active())
	c.written[command.Place] = write{time: time.Now()}
	if err != nil && sent && ctx.Err() == nil && !errors.As(err, new(fieldbus.Exception)) {
		c.Log.Warn().Err(err).Msg("the robot did not acknowledge a command")
		return nil
	}
	return err
}

// withdraw writes the 0 of an edge or a level, unless that was the last write.
func (c *Controller) withdraw(ctx context.Context, command *regmap.Command) error {
	if command.Mode == regmap.Write || c.written[command.Place].idle {
		return nil
	}
	if _, err := c.bus.Do(ctx, command.Idle()); err != nil {
		return err
	}
	c.written[command.Place] = write{idle: true, time: time.Now()}
	return nil
}

// isArmed reports whether a PLC would see the command if its value were written now.
func (c *Controller) isArmed(command *regmap.Command) bool {
	last := c.written[command.Place]
	return command.Mode == regmap.Write || last.idle && time.Since(last.time) >= c.Pace.Wall(scanTime)
}

// awaitScan waits until the last write to the command's coil or register has stood for a scan.
func (c *Controller) awaitScan(ctx context.Context, command *regmap.Command) error {
	return wire.Pace(1).Sleep(ctx, time.Until(c.written[command.Place].time.Add(c.Pace.Wall(scanTime))))
}

func isLevel(command *regmap.Command) bool { return command != nil && command.Mode == regmap.Level }
