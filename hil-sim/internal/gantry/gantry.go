// Package gantry is a CNC frame with stepper motors and limit switches, run by Grbl 1.1. It takes jogs, and no other moves.
package gantry

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/world"
)

const (
	reset, cancelJog = 0x18, 0x85
	greeting         = "\r\nGrbl 1.1h ['$' for help]\r\n"
	stepsPerMM       = 250
	homingMMS        = 50
	pullOffMM        = 1
	maxLine          = 80
)

// Switches is where the limit switches trip, in the robot's frame. Homing makes that the machine's zero.
var Switches = r3.Vec{X: 801, Y: 401, Z: 401}

// Controller counts steps, and knows nothing of where the probe truly is.
type Controller struct {
	world    *world.World
	settings map[int]float64
	// zero is where the count of nought truly lies. Lost steps move it.
	zero r3.Vec
	// The last move went between these counts, and truly between these places.
	from, to, trueFrom, trueTo r3.Vec
	locked                     bool
	// homing counts the steps that are left: up, across, and setting the zero.
	homing int
	// unsent is what it has said of its own accord. It goes ahead of the next reply.
	unsent string
}

// New returns a controller that has just been switched on, and is locked until it homes.
func New(w *world.World) *Controller {
	at := w.Arm.Pose(0).Tip
	return &Controller{world: w, zero: at, trueFrom: at, trueTo: at, locked: true, unsent: greeting, settings: map[int]float64{
		1: 255, 10: 1, 13: 0, 20: 0, 21: 0, 22: 1, 23: 0, 27: pullOffMM, 100: stepsPerMM, 101: stepsPerMM, 102: stepsPerMM,
		110: 6000, 111: 6000, 112: 6000, 120: 200, 121: 200, 122: 200, 130: 900, 131: 1000, 132: 450,
	}}
}

// Watch lets an emergency stop strike. The button is wired to the reset pin.
func (c *Controller) Watch() {
	if c.world.Strikes(fault.Robot, fault.EmergencyStop) {
		c.unsent += c.reset()
	}
}

// Release does nothing: the button does not latch.
func (*Controller) Release() {}

// Split returns 1 for a byte that acts at once, and else the length of the first line.
func (*Controller) Split(received []byte) int {
	if len(received) > 0 && slices.Contains([]byte{'?', '!', reset, cancelJog}, received[0]) {
		return 1
	}
	if end := bytes.IndexAny(received, "\r\n"); end >= 0 || len(received) <= maxLine {
		return end + 1
	}
	return len(received)
}

// Answer carries out a request from Split.
func (c *Controller) Answer(request []byte) []byte {
	var reply string
	switch request[0] {
	case '?':
		reply = c.status()
	case reset:
		reply = c.reset()
	case cancelJog, '!':
		if c.homing == 0 && c.isMoving() && !c.world.Strikes(fault.Robot, fault.IgnoredStop) {
			c.world.Arm.Brake(c.world.Clock.Now())
			c.world.Clock.Background(c.world.Arm.SettledAt())
		}
	default:
		reply = c.execute(strings.ToUpper(strings.Join(strings.Fields(string(request)), "")))
	}
	reply, c.unsent = c.unsent+reply, ""
	if reply == "" {
		return nil
	}
	return []byte(reply)
}

func (c *Controller) isMoving() bool { return c.world.Clock.Now() < c.world.Arm.SettledAt() }

// count is the position that the controller believes in.
func (c *Controller) count() r3.Vec {
	share := 1.0
	if length := r3.Norm(r3.Sub(c.trueTo, c.trueFrom)); length > 0 {
		share = r3.Norm(r3.Sub(c.world.Arm.Pose(c.world.Clock.Now()).Tip, c.trueFrom)) / length
	}
	return wholeSteps(r3.Add(c.from, r3.Scale(share, r3.Sub(c.to, c.from))))
}

func wholeSteps(v r3.Vec) r3.Vec {
	round := func(mm float64) float64 { return math.Round(mm*stepsPerMM) / stepsPerMM }
	return r3.Vec{X: round(v.X), Y: round(v.Y), Z: round(v.Z)}
}

func (c *Controller) moveTo(count r3.Vec, speedMMS float64) {
	w := c.world
	pose := w.Arm.Pose(w.Clock.Now())
	c.from, c.to, c.trueFrom = c.count(), wholeSteps(count), pose.Tip
	pose.Tip = r3.Add(c.to, c.zero)
	w.MoveTo(pose, speedMMS)
	c.trueTo = w.Arm.Pose(w.Arm.SettledAt()).Tip
}

func (c *Controller) status() string {
	c.world.Clock.Poll(c.world.Arm.SettledAt())
	c.goOnHoming()
	state, at, pins := "Idle", c.count(), ""
	switch {
	case c.homing > 0:
		state = "Home"
	case c.locked:
		state = "Alarm"
	case c.isMoving():
		state = "Jog"
	}
	beyond := r3.Sub(r3.Add(at, c.zero), Switches)
	for i, mm := range []float64{beyond.X, beyond.Y, beyond.Z} {
		if mm >= 0 {
			pins += "XYZ"[i : i+1]
		}
	}
	if c.world.Arm.Touching(c.world.Clock.Now()) {
		pins += "P"
	}
	if pins != "" {
		pins = "|Pn:" + pins
	}
	return fmt.Sprintf("<%s|MPos:%.3f,%.3f,%.3f|FS:0,0%s>\r\n", state, at.X, at.Y, at.Z, pins)
}

func (c *Controller) goOnHoming() {
	home := r3.Sub(r3.Sub(Switches, r3.Vec{X: pullOffMM, Y: pullOffMM, Z: pullOffMM}), c.zero)
	if c.homing == 0 || c.isMoving() {
		return
	}
	switch c.homing--; c.homing {
	case 2:
		c.moveTo(r3.Vec{X: c.count().X, Y: c.count().Y, Z: home.Z}, homingMMS)
	case 1:
		c.moveTo(home, homingMMS)
	default:
		c.to = r3.Sub(r3.Add(home, c.zero), Switches)
		c.from, c.zero, c.locked, c.unsent = c.to, Switches, false, c.unsent+"ok\r\n"
	}
}

func (c *Controller) reset() (reply string) {
	switch {
	case c.homing > 0:
		reply, c.locked = "ALARM:6\r\n", true
	case c.isMoving():
		reply, c.locked = "ALARM:3\r\n", true
	}
	c.world.Arm.Freeze(c.world.Clock.Now())
	c.homing, reply = 0, reply+greeting
	if c.locked {
		reply += "[MSG:'$H'|'$X' to unlock]\r\n"
	}
	return reply
}

func (c *Controller) execute(line string) (reply string) {
	const ok, notIdle, unknown = "ok\r\n", "error:8\r\n", "error:3\r\n"
	name, argument, _ := strings.Cut(line, "=")
	number, notSetting := strconv.Atoi(strings.TrimPrefix(name, "$"))
	value, notNumber := strconv.ParseFloat(argument, 64)
	_, isKept := c.settings[number]
	switch {
	case line == "":
	case line[0] != '$':
		return "error:20\r\n"
	case c.homing > 0 || name == "$J" && c.locked || name != "$J" && c.isMoving():
		return notIdle
	case name == "$J":
		return cmp.Or(c.jog(argument), ok)
	case line == "$I":
		reply = "[VER:1.1h.20190830:SIM]\r\n[OPT:V,15,128]\r\n"
	case line == "$$":
		for _, number := range slices.Sorted(maps.Keys(c.settings)) {
			reply += fmt.Sprintf("$%d=%g\r\n", number, c.settings[number])
		}
	case line == "$X":
		c.locked, reply = false, "[MSG:Caution: Unlocked]\r\n"
	case line == "$H" && c.settings[22] == 0:
		return "error:5\r\n"
	case line == "$H":
		c.homing = 3
		c.goOnHoming()
		return ""
	case notSetting == nil && notNumber == nil && isKept:
		c.settings[number] = value
	default:
		return unknown
	}
	return reply + ok
}

// jog takes a move to machine coordinates in millimetres, and returns an error's line or nothing.
func (c *Controller) jog(words string) string {
	var to r3.Vec
	var feed float64
	if _, err := fmt.Sscanf(strings.NewReplacer("X", " X", "Y", " Y", "Z", " Z", "F", " F").Replace(words),
		"G53G21G90 X%f Y%f Z%f F%f", &to.X, &to.Y, &to.Z, &feed); err != nil || !(feed > 0 && r3.Norm(to) < 1e4) {
		return "error:16\r\n"
	}
	if f, due := c.world.Faults.Take(fault.Robot, fault.LostSteps, c.world.Clock.Now()); due {
		lost := cmp.Or(f.LostMM, [3]float64{0, 0, 0.5})
		c.zero = r3.Add(c.zero, r3.Vec{X: lost[0], Y: lost[1], Z: lost[2]})
	}
	c.moveTo(to, min(feed, c.settings[110])/60)
	return ""
}
