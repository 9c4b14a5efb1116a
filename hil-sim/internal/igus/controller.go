// Package igus is an igus Robot Control with a Cartesian robot, as its Modbus map shows it.
package igus

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/modbus"
	"sard/hil-sim/internal/tank"
	"sard/hil-sim/internal/world"
)

const (
	homingSeconds = 8
	fastestMMS    = 500
)

// The kinematic errors of input register 95.
const (
	outOfReach   = 22
	notPermitted = 90
)

var reach = r3.NewBox(-100, -600, -50, 900, 500, 500)

// Controller is a modbus.Device.
type Controller struct {
	world   *world.World
	holding [modbus.TableSize]uint16
	// written is each coil's last value; primed means that it was a 0, so that a 1 is an edge.
	written, primed [modbus.TableSize]bool
	// With a scan time, coils that were written wait in unsampled until the bench second nextScan.
	scanSeconds, nextScan float64
	unsampled             []int

	enabled, shutDown bool
	homing            bool
	homedAt           float64
	zero              r3.Vec
	kinematicError    uint16

	// The button and the obstacle stay until Release; the errors that they raise, until a reset after that.
	buttonDown, obstructed        bool
	emergencyStop, followingError bool
	// An obstacle that the controller does not notice leaves it straining, and reporting motion.
	unnoticed, straining bool
}

// New returns a controller that is disabled and not referenced.
func New(w *world.World, scanSeconds float64) *Controller {
	c := &Controller{world: w, scanSeconds: scanSeconds}
	for coil := range c.primed {
		c.primed[coil] = scanSeconds > 0 // a scan has seen every coil at 0
	}
	c.holding[holdingSpeed], c.holding[holdingOverride] = 500, 10000
	putPose(c.holding[registerPose:], w.Arm.Pose(0))
	return c
}

// Watch lets a scan run and an emergency stop strike, each as of the second at which it fell due.
func (c *Controller) Watch() {
	c.scan()
	if f, due := c.world.Faults.Take(fault.Robot, fault.EmergencyStop, c.world.Clock.Now()); due {
		c.buttonDown, c.emergencyStop = true, true
		c.cutPower(f.AtSeconds)
	}
}

// Release is the operator freeing the button, clearing an obstacle and switching the controller on.
func (c *Controller) Release() { c.buttonDown, c.obstructed, c.shutDown = false, false, false }

func (c *Controller) cutPower(second float64) {
	c.world.Arm.Freeze(second)
	c.enabled, c.straining = false, false
	c.homing = c.homing && c.homedAt <= second
}

func (c *Controller) homed() bool { return c.homing && c.world.Clock.Now() >= c.homedAt }

func (c *Controller) busyUntil() float64 {
	if c.homing {
		return max(c.homedAt, c.world.Arm.SettledAt())
	}
	return c.world.Arm.SettledAt()
}

func (c *Controller) moving() bool { return c.straining || c.world.Clock.Now() < c.busyUntil() }

// poll comes before every reading of the robot's state.
func (c *Controller) poll() {
	c.world.Clock.Poll(c.nextScan)
	c.scan()
	c.world.Clock.Poll(c.busyUntil())
	c.Watch()
	if c.straining && !c.unnoticed && c.world.Clock.Now() >= c.world.Arm.SettledAt() {
		c.followingError = true
		c.cutPower(c.world.Clock.Now())
	}
}

// ignoresStop reports whether a command that would halt a move under way is to be dropped.
func (c *Controller) ignoresStop() bool {
	return c.moving() && c.world.Strikes(fault.Robot, fault.IgnoredStop)
}

func (c *Controller) stop(second float64) {
	c.world.Arm.Brake(second)
	c.world.Clock.Background(c.world.Arm.SettledAt())
	c.straining, c.homing = false, c.homed()
}

func (c *Controller) reset(second float64) {
	c.stop(second)
	c.emergencyStop, c.followingError, c.kinematicError = c.buttonDown, false, 0
}

func (c *Controller) home() {
	if c.enabled {
		c.stop(c.world.Clock.Now())
		c.homing, c.homedAt, c.zero = true, c.world.Clock.Now()+homingSeconds, r3.Vec{}
		c.world.Clock.Background(c.homedAt)
	}
}

func (c *Controller) pose() tank.Pose {
	p := c.world.Arm.Pose(c.world.Clock.Now())
	p.Tip = r3.Sub(p.Tip, c.zero)
	return p
}

// reportedPose is renewed once a cycle, and is old by then.
func (c *Controller) reportedPose() tank.Pose {
	const cycleSeconds, ageSeconds = 0.02, 0.01
	p := c.world.Arm.Pose(math.Floor(c.world.Clock.Now()/cycleSeconds)*cycleSeconds - ageSeconds)
	p.Tip = r3.Sub(p.Tip, c.zero)
	return p
}

func (c *Controller) moveBy(step tank.Pose) {
	to := c.pose()
	to.Tip = r3.Add(to.Tip, step.Tip)
	for i, angle := range step.AnglesDeg {
		to.AnglesDeg[i] += angle
	}
	c.moveTo(to)
}

func (c *Controller) moveTo(to tank.Pose) {
	to.Tip = r3.Add(to.Tip, c.zero)
	override := min(float64(c.holding[holdingOverride])/10000, 1)
	speedMMS := min(float64(int16(c.holding[holdingSpeed]))/10*override, fastestMMS)
	switch {
	case !c.enabled || !c.homed() || speedMMS <= 0:
		c.kinematicError = notPermitted
	case !reach.Contains(to.Tip):
		c.kinematicError = outOfReach
	default:
		c.kinematicError = 0
		c.world.MoveTo(to, speedMMS)
		c.meetObstacle()
	}
}

// meetObstacle stalls the move that has just started: halfway at first, then at once until Release.
func (c *Controller) meetObstacle() {
	w := c.world
	switch {
	case c.obstructed:
		w.Arm.Freeze(w.Clock.Now())
	case w.Strikes(fault.Robot, fault.Stall):
		c.obstructed, c.unnoticed = true, false
		w.Arm.Freeze(w.Arm.Halfway())
	case w.Strikes(fault.Robot, fault.SilentStall):
		c.obstructed, c.unnoticed = true, true
		w.Arm.Freeze(w.Arm.Halfway())
	}
	c.straining = c.obstructed
}
