package igus

import (
	"math"
	"slices"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/modbus"
)

const (
	coilHasAxes        = 10
	coilNoModuleError  = 20
	coilEmergencyStop  = 22
	coilNotEnabled     = 23
	coilFollowingError = 25
	coilNoKinematic    = 37
	coilOutOfReach     = 41
	coilNotPermitted   = 44
	coilBusConnected   = 50
	coilShutDown       = 51
	coilReset          = 52
	coilEnable         = 53
	coilNormalMode     = 54
	coilReferenceAll   = 60
	coilReferenceLast  = 66
	coilSetZero        = 73
	coilMoveTo         = 100
	coilMoveByBase     = 101
	coilMoveByTool     = 102
	coilJointsTo       = 103
	coilJointsBy       = 104
	coilMoving         = 112
	coilPause          = 123
	coilStop           = 124
	coilFirstSignal    = 200
	coilTouch          = 364
)

// Coils reads the robot's state.
func (c *Controller) Coils(address, count int) []bool {
	c.poll()
	address += c.shift(address + count)
	values := make([]bool, count)
	for i := range values {
		values[i] = c.coil(address + i)
	}
	return values
}

// shift is 1 when a read that ends before end is answered from the next address up.
func (c *Controller) shift(end int) int {
	if end < modbus.TableSize && c.world.Strikes(fault.Robot, fault.ShiftedAddress) {
		return 1
	}
	return 0
}

func (c *Controller) coil(address int) bool {
	switch address {
	case coilHasAxes, coilStop:
		return true
	case coilBusConnected, coilNormalMode:
		return !c.shutDown
	case coilNoModuleError, coilEnable:
		return c.enabled
	case coilNotEnabled:
		return !c.enabled
	case coilEmergencyStop:
		return c.emergencyStop
	case coilFollowingError:
		return c.followingError
	case coilNoKinematic:
		return c.kinematicError == 0
	case coilOutOfReach:
		return c.kinematicError == outOfReach
	case coilNotPermitted:
		return c.kinematicError == notPermitted
	case coilMoving:
		return c.moving()
	case coilTouch:
		return c.world.Arm.Touching(c.world.Clock.Now())
	}
	if isReference(address) {
		return c.homed()
	}
	return address >= coilFirstSignal && address < coilTouch && c.written[address]
}

func isReference(address int) bool {
	return address >= coilReferenceAll && address <= coilReferenceLast
}

// WriteCoils sets coils. The controller samples them at once, or else at its next scan.
func (c *Controller) WriteCoils(address int, values []bool) {
	if c.world.Strikes(fault.Robot, fault.IgnoredWrite) {
		return
	}
	for i, on := range values {
		c.written[address+i], c.unsampled = on, append(c.unsampled, address+i)
	}
	c.nextScan = c.world.Clock.Now()
	if c.scanSeconds > 0 {
		const roundingScans = 1e-6
		c.nextScan = (math.Floor(c.nextScan/c.scanSeconds+roundingScans) + 1) * c.scanSeconds
		c.world.Clock.Background(c.nextScan)
	}
	c.scan()
}

// scan fires the action of each coil that it finds at 1 after a 0, if a scan is due.
func (c *Controller) scan() {
	if c.world.Clock.Now() < c.nextScan {
		return
	}
	slices.Sort(c.unsampled)
	for _, coil := range slices.Compact(c.unsampled) {
		on := c.written[coil]
		edge := on && c.primed[coil]
		c.primed[coil] = !on
		if edge {
			c.act(coil)
		} else if coil == coilEnable && !on && !c.ignoresStop() {
			c.cutPower(c.nextScan)
		}
	}
	c.unsampled = c.unsampled[:0]
}

func (c *Controller) act(coil int) {
	if (coil == coilStop || coil == coilPause || coil == coilReset) && c.ignoresStop() {
		return
	}
	switch coil {
	case coilShutDown:
		c.cutPower(c.world.Clock.Now())
		c.shutDown, c.homing = true, false
	case coilReset:
		c.reset(c.nextScan)
	case coilEnable:
		c.enabled = !c.emergencyStop && !c.followingError && !c.shutDown
	case coilSetZero:
		c.zero = c.world.Arm.Pose(c.world.Clock.Now()).Tip
	case coilMoveTo:
		c.moveTo(poseOf(c.holding[registerPose:]))
	case coilMoveByBase:
		c.moveBy(poseOf(c.holding[registerPose:]))
	case coilMoveByTool:
		step := poseOf(c.holding[registerPose:])
		step.Tip = c.pose().Turn(step.Tip)
		c.moveBy(step)
	case coilJointsTo:
		c.moveTo(poseOf(c.holding[registerJoints:]))
	case coilJointsBy:
		c.moveBy(poseOf(c.holding[registerJoints:]))
	case coilPause, coilStop:
		c.stop(c.nextScan)
	default:
		if isReference(coil) {
			c.home()
		}
	}
}
