// Package motion moves the probe: speed profiles, settling, and contact with the phantoms.
package motion

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/hil-sim/internal/tank"
)

const (
	accelerationMMS2 = 200.0
	settleSeconds    = 0.25
	// mmPerDegree is the travel that takes as long as a degree of rotation.
	mmPerDegree = 1.0
)

// move is a straight line with a trapezoid speed profile.
type move struct {
	from, to tank.Pose
	lengthMM float64
	// It reaches peakMMS, brakes from brakeAt, rests at stopAt, and has settled at end.
	peakMMS                     float64
	start, brakeAt, stopAt, end float64
	// hit is the first contact on the line, hitMM along it.
	hit   *Contact
	hitMM float64
}

func newMove(from, to tank.Pose, speedMMS, start float64) move {
	m := move{from: from, to: to, start: start, lengthMM: r3.Norm(r3.Sub(to.Tip, from.Tip))}
	for i, angle := range to.AnglesDeg {
		turn := math.Remainder(angle-from.AnglesDeg[i], 360)
		m.from.AnglesDeg[i] = angle - turn
		m.lengthMM = max(m.lengthMM, math.Abs(turn)*mmPerDegree)
	}
	m.peakMMS = min(speedMMS, math.Sqrt(m.lengthMM*accelerationMMS2))
	m.brakeAt = start
	if m.lengthMM > 0 {
		m.brakeAt += m.lengthMM / m.peakMMS
	}
	m.stopAt = m.brakeAt + m.peakMMS/accelerationMMS2
	m.end = m.stopAt + settleSeconds
	return m
}

// travelled is the distance covered by a bench second.
func (m *move) travelled(second float64) float64 {
	second = min(second, m.stopAt)
	// The profile is a ramp up to the peak speed from start, less the same ramp from brakeAt.
	ramp := func(t float64) float64 {
		rising := min(max(t, 0), m.peakMMS/accelerationMMS2)
		return accelerationMMS2*rising*rising/2 + m.peakMMS*max(t-rising, 0)
	}
	return ramp(second-m.start) - ramp(second-m.brakeAt)
}

func (m *move) poseAfter(mm float64) tank.Pose {
	if mm >= m.lengthMM-1e-6 {
		return m.to
	}
	share := mm / m.lengthMM
	p := tank.Pose{Tip: r3.Add(m.from.Tip, r3.Scale(share, r3.Sub(m.to.Tip, m.from.Tip)))}
	for i, angle := range m.from.AnglesDeg {
		p.AnglesDeg[i] = angle + share*(m.to.AnglesDeg[i]-angle)
	}
	return p
}

// brake starts the deceleration early.
func (m *move) brake(second float64) {
	second = max(second, m.start)
	if second >= min(m.brakeAt, m.stopAt) {
		return
	}
	m.peakMMS = min(m.peakMMS, (second-m.start)*accelerationMMS2)
	m.brakeAt, m.stopAt = second, second+m.peakMMS/accelerationMMS2
	m.end = m.stopAt + settleSeconds
}

// freeze stops dead.
func (m *move) freeze(second float64) {
	m.stopAt, m.end = min(m.stopAt, second), min(m.end, second)
}

// findContact walks the line in steps no longer than the clearance. A line that starts in contact
// has a new one only if it comes clear first.
func (m *move) findContact(cell tank.Cell) {
	const minStepMM, safeShare = 0.02, 0.9
	for mm, wasClear := 0.0, false; ; {
		p := m.poseAfter(mm)
		phantom, gap := cell.Nearest(p)
		if gap <= 0 && wasClear {
			m.hit, m.hitMM = &Contact{Phantom: phantom.Name(), TipMM: [3]float64{p.Tip.X, p.Tip.Y, p.Tip.Z}, Seconds: m.start}, mm
			return
		}
		if mm >= m.lengthMM {
			return
		}
		wasClear = gap > 0
		mm = min(mm+max(safeShare*math.Abs(gap), minStepMM), m.lengthMM)
	}
}

func (m *move) hasHit(second float64) bool {
	return m.hit != nil && m.travelled(second) >= m.hitMM-1e-6
}
