package motion

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/hil-sim/internal/tank"
)

const touchMM = 0.2

// Contact is the tip meeting a phantom; hilsim.Contact describes its fields.
type Contact struct {
	Phantom string
	TipMM   [3]float64
	Seconds float64
}

// Arm carries the probe. Its state is a function of the bench second, which every method takes.
type Arm struct {
	cell tank.Cell
	// previous may still be braking when current has been commanded.
	previous, current move
	contacts          []Contact
}

// NewArm returns an arm at rest above the flat phantom, pointing down.
func NewArm(cell tank.Cell) *Arm {
	home := tank.Pose{Tip: r3.Vec{X: 400, Y: -250, Z: 300}, AnglesDeg: [3]float64{0, 0, 180}}
	rest := move{from: home, to: home}
	return &Arm{cell: cell, previous: rest, current: rest}
}

// Start halts any move under way, then runs to the pose.
func (a *Arm) Start(to tank.Pose, speedMMS, now float64) {
	a.current.brake(now)
	start := max(now, a.current.stopAt)
	from := a.Pose(start)
	a.contacts = a.Contacts(start)
	a.previous, a.current = a.current, newMove(from, to, speedMMS, start)
	a.current.findContact(a.cell)
}

// Brake brings the arm to a controlled halt.
func (a *Arm) Brake(now float64) { a.current.brake(now) }

// Freeze stops the arm dead.
func (a *Arm) Freeze(now float64) { a.current.freeze(max(now, a.current.start)) }

// Halfway is the bench second in the middle of the present move's travel.
func (a *Arm) Halfway() float64 { return (a.current.start + a.current.stopAt) / 2 }

// SettledAt is the bench second at which the present move is over.
func (a *Arm) SettledAt() float64 { return a.current.end }

// Pose is where the probe is.
func (a *Arm) Pose(now float64) tank.Pose {
	m := &a.current
	if now < m.start {
		m = &a.previous
	}
	return m.poseAfter(m.travelled(now))
}

// Travels reports whether the probe is on its way, and not just settling.
func (a *Arm) Travels(now float64) bool { return now < a.current.stopAt }

// Touching reports whether the touch sensor has tripped.
func (a *Arm) Touching(now float64) bool {
	_, gap := a.cell.Nearest(a.Pose(now))
	return gap <= touchMM+1e-9
}

// Contacts lists the contacts so far. The caller must not change the list.
func (a *Arm) Contacts(now float64) []Contact {
	if a.current.hasHit(now) {
		return append(slices.Clip(a.contacts), *a.current.hit)
	}
	return a.contacts
}
