package igus

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/modbus"
	"sard/hil-sim/internal/tank"
)

const (
	registerPose    = 130
	registerJoints  = 142
	registerPairEnd = 154
	holdingSpeed    = 180
	holdingOverride = 187

	inputCycle     = 13
	inputAxes      = 20
	inputKinematic = 95
	inputMode      = 96
	inputText      = 400
)

// identity is TinyCtrl, version 14.2, map version 1.
var identity = []uint16{980, 14, 2, 1}

// Holding reads back targets and speeds.
func (c *Controller) Holding(address, count int) []uint16 { return c.read(&c.holding, address, count) }

// Inputs reads the identity, the errors and the actual pose. The joints are the Cartesian axes.
func (c *Controller) Inputs(address, count int) []uint16 {
	c.poll()
	var table [modbus.TableSize]uint16
	copy(table[:], identity)
	table[inputCycle], table[inputAxes], table[inputKinematic] = 100, 6, c.kinematicError
	if c.shutDown {
		table[inputMode] = 1
	}
	putPose(table[registerPose:], c.reportedPose())
	copy(table[registerJoints:], table[registerPose:registerJoints])
	for i, letter := range []byte(c.status()) {
		table[inputText+i/2] |= uint16(letter) << (8 * (i % 2))
	}
	return c.read(&table, address, count)
}

func (c *Controller) status() string {
	switch {
	case c.shutDown:
		return "Shut down"
	case c.emergencyStop:
		return "Emergency stop"
	case c.followingError:
		return "Position lag"
	case !c.enabled:
		return "Motor not enabled"
	case c.kinematicError == outOfReach:
		return "Out of reach"
	case c.kinematicError == notPermitted:
		return "Motion not permitted"
	}
	return "No error"
}

func (c *Controller) read(table *[modbus.TableSize]uint16, address, count int) []uint16 {
	values := slices.Clone(table[address+c.shift(address+count):][:count])
	c.swapWords(address, values)
	return values
}

// WriteHolding sets targets and speeds.
func (c *Controller) WriteHolding(address int, values []uint16) {
	if !c.world.Strikes(fault.Robot, fault.IgnoredWrite) {
		c.swapWords(address, values)
		copy(c.holding[address:], values)
	}
}

// swapWords turns round the 32-bit values of a block, if that fault is due.
func (c *Controller) swapWords(address int, values []uint16) {
	first, end := max(address+address%2, registerPose)-address, min(len(values), registerPairEnd-address)
	if first+1 >= end || !c.world.Strikes(fault.Robot, fault.SwappedWords) {
		return
	}
	for i := first; i+1 < end; i += 2 {
		values[i], values[i+1] = values[i+1], values[i]
	}
}

// poseOf decodes six signed values in hundredths, low word first.
func poseOf(registers []uint16) tank.Pose {
	value := func(i int) float64 { return float64(int32(uint32(registers[2*i+1])<<16|uint32(registers[2*i]))) / 100 }
	return tank.Pose{Tip: r3.Vec{X: value(0), Y: value(1), Z: value(2)}, AnglesDeg: [3]float64{value(3), value(4), value(5)}}
}

func putPose(registers []uint16, p tank.Pose) {
	for i, value := range [6]float64{p.Tip.X, p.Tip.Y, p.Tip.Z, p.AnglesDeg[0], p.AnglesDeg[1], p.AnglesDeg[2]} {
		hundredths := int32(math.Round(value * 100))
		registers[2*i], registers[2*i+1] = uint16(hundredths), uint16(hundredths>>16)
	}
}
