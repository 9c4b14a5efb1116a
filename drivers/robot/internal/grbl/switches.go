package grbl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"sard/drivers/internal/wire"
	"sard/drivers/robot/internal/guard"
)

// Homing sets the count without telling how far off it was. So a check creeps up to the switches, and compares
// the counts at which they trip with those just after homing.
const (
	// MarginMM is how far short of home a check begins, and how far beyond a switch it searches.
	MarginMM                 = 3
	coarseStepMM, fineStepMM = 0.5, 0.025
	creepMMS                 = 10
)

// corner is what a search needs to know of the machine.
type corner struct {
	// towards is 1 or -1 for each axis.
	towards    [3]float64
	pullOffMM  float64
	homeMM     [3]float64
	switchesMM *[3]float64
}

func (c *Controller) corner(ctx context.Context) (k corner, err error) {
	err = c.do(ctx, func() error {
		k = corner{pullOffMM: c.settings[27], homeMM: c.homeMM, switchesMM: c.switchesMM}
		for i := range k.towards {
			k.towards[i] = float64(1 - 2*(int(c.settings[23])>>i&1))
		}
		return nil
	})
	return k, err
}

// shifted is a position that lies mm nearer to the switches on each axis.
func (k corner) shifted(position [3]float64, mm float64) [3]float64 {
	for i := range position {
		position[i] += k.towards[i] * mm
	}
	return position
}

// LearnSwitches finds the switches, if that has not been done since the homing. The gantry must be at home, and returns there.
func (c *Controller) LearnSwitches(ctx context.Context) error {
	k, err := c.corner(ctx)
	if err != nil || k.switchesMM != nil {
		return err
	}
	at, err := c.Pose(ctx)
	if err != nil {
		return err
	}
	home := c.machineMM(at)
	trips, missed, err := c.findSwitches(ctx, k, home)
	if err == nil && missed != "" {
		err = fmt.Errorf("%w: its reports show no limit switch in %s near home; check the switches, and that $10 reports the pins",
			guard.ErrFault, missed)
	}
	if err != nil {
		return errors.Join(err, c.Unhome(ctx))
	}
	return c.do(ctx, func() error {
		if c.homed {
			c.homeMM, c.switchesMM = home, &trips
		}
		return nil
	})
}

// CheckPose is where a check of the steps begins.
func (c *Controller) CheckPose(ctx context.Context) (guard.Pose, error) {
	k, err := c.corner(ctx)
	if err == nil && k.switchesMM == nil {
		err = fmt.Errorf("%w: the axes are not referenced; home the robot", guard.ErrFault)
	}
	return c.poseAt(k.shifted(k.homeMM, -MarginMM)), err
}

// MeasureLoss returns how far the probe truly is from its count. The gantry must be at CheckPose, and returns there.
func (c *Controller) MeasureLoss(ctx context.Context) (offMM [3]float64, err error) {
	k, err := c.corner(ctx)
	if err != nil || k.switchesMM == nil {
		return offMM, cmp.Or(err, fmt.Errorf("%w: it has lost its position", guard.ErrFault))
	}
	trips, _, err := c.findSwitches(ctx, k, k.shifted(k.homeMM, -MarginMM))
	if err != nil {
		return offMM, errors.Join(err, c.Unhome(ctx))
	}
	for i := range offMM {
		offMM[i] = math.Round(1000*(k.switchesMM[i]-trips[i])) / 1000
	}
	return offMM, nil
}

// Unhome bars every move until the gantry has homed again.
func (c *Controller) Unhome(ctx context.Context) error {
	return c.retrier.Do(context.WithoutCancel(ctx), func() error {
		c.losePosition("")
		return nil
	})
}

// findSwitches searches coarsely, backs off until the switches let go, and searches finely. missed names the axes that had none.
func (c *Controller) findSwitches(ctx context.Context, k corner, start [3]float64) (trips [3]float64, missed string, err error) {
	const slackMM = 0.1
	coarse, missed, err := c.creep(ctx, k, start, coarseStepMM, k.pullOffMM+2*MarginMM)
	if err == nil {
		_, err = c.step(ctx, k.shifted(coarse, -coarseStepMM-k.pullOffMM))
	}
	trips = coarse
	if err == nil && missed == "" {
		trips, missed, err = c.creep(ctx, k, k.shifted(coarse, -coarseStepMM-slackMM), fineStepMM, coarseStepMM+2*slackMM)
	}
	if err == nil {
		_, err = c.step(ctx, start)
	}
	return trips, missed, err
}

// creep reads the switches at rest between steps, and so relies on no stop. Each axis stays where its switch has tripped.
func (c *Controller) creep(ctx context.Context, k corner, at [3]float64, stepMM, reachMM float64) (_ [3]float64, missed string, _ error) {
	found := [3]bool{}
	for travelledMM := 0.0; ; travelledMM += stepMM {
		pins, err := c.step(ctx, at)
		missed = ""
		for i, axis := range "XYZ" {
			found[i] = found[i] || strings.ContainsRune(pins, axis)
			if !found[i] {
				at[i], missed = at[i]+k.towards[i]*stepMM, missed+string(axis)
			}
		}
		if err != nil || !slices.Contains(found[:], false) || travelledMM >= reachMM {
			return at, missed, err
		}
	}
}

// step makes a short move, and returns the inputs that have tripped at its end.
func (c *Controller) step(ctx context.Context, to [3]float64) (pins string, err error) {
	const limit = 10 * time.Second
	if err := c.jog(ctx, to, min(creepMMS, c.SpeedMMS)); err != nil {
		return "", err
	}
	arrived, err := c.Pace.Poll(ctx, 0, limit, func() (arrived bool, err error) {
		err = c.do(ctx, func() error {
			if err := c.poll(ctx); err != nil {
				return err
			}
			if !c.homed {
				return wire.Final(fmt.Errorf("%w: %s", guard.ErrFault, cmp.Or(c.fault, "it has lost its position")))
			}
			arrived, pins = c.status.state == "Idle", c.status.pins
			for i, mm := range c.status.machineMM {
				arrived = arrived && math.Abs(mm-to[i]) <= 0.002+0.5/c.settings[100+i]
			}
			return nil
		})
		return arrived, err
	})
	if err == nil && !arrived {
		err = fmt.Errorf("%w: it did not finish a step towards its limit switches", guard.ErrFault)
	}
	return pins, err
}
