// Package world is the physics of the bench: what radiates, what the diodes make of it, and what
// reaches the power meter.
package world

import (
	"fmt"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/hil-sim/internal/clock"
	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/motion"
	"sard/hil-sim/internal/tank"
	"sard/internal/base/problem"
)

// Figures are the bench's imperfections; hilsim.Figures describes them.
type Figures struct {
	NoiseWKg, NoisePercent float64
	// Each transmission warms up by DriftPercent, and a seeded part within DriftSpreadPercent.
	DriftPercent, DriftSpreadPercent, DriftPercentPerMin float64
	PositionErrorMM, ShellRaisedMM                       float64
	OffsetUV, Ripple, BoundaryAlpha                      float64
	ConductivityPercent, SensitivityPercent              float64
	SensorOffsetMM                                       float64
	MeterNoiseDB, MeterErrorDB                           float64
}

// World is the state that the instruments share. Its user serialises all calls.
type World struct {
	Clock  *clock.Clock
	Faults *fault.Schedule
	Arm    *motion.Arm

	seed    key
	figures Figures
	sources []Source
	cell    tank.Cell

	stage               stage
	phantom             tank.Phantom
	position, accessory string
	centreMM            [2]float64
	// separationMM is the device's, and dipoleMHz the frequency that the dipole is cut for.
	separationMM, dipoleMHz float64
	radio                   Transmission
	keyed, call, generator  *Carrier
	emission                *emission
	batteryLossDB           float64
	// averager is nil while the device holds a steady power.
	averager *averager

	target tank.Pose
	visits map[key]uint32
}

// stage is what the operator last set up.
type stage int

const (
	nothing stage = iota
	placed
	cabled
	dipole
)

// New returns a bench with nothing placed.
func New(seed int64, figures Figures, sources []Source, c *clock.Clock) *World {
	cell := tank.NewCell(figures.ShellRaisedMM)
	return &World{
		Clock: c, Faults: &fault.Schedule{}, Arm: motion.NewArm(cell),
		seed: key(0).with(uint64(seed)), figures: figures, sources: sources, cell: cell,
		visits: map[key]uint32{},
	}
}

// Strikes reports whether a fault is due now, and uses it up.
func (w *World) Strikes(device, kind string) bool {
	return w.Faults.Strikes(device, kind, w.Clock.Now())
}

// Place puts the device under a phantom.
func (w *World) Place(position, accessory, phantom string, separationMM float64, centreMM [2]float64) error {
	if err := w.useStage(placed, phantom); err != nil {
		return err
	}
	w.position, w.accessory, w.separationMM, w.centreMM = position, accessory, separationMM, centreMM
	return nil
}

// Dipole puts a dipole under a phantom, fed by the generator.
func (w *World) Dipole(phantom string, freqMHz float64) error {
	if err := w.useStage(dipole, phantom); err != nil {
		return err
	}
	w.position, w.dipoleMHz = DipolePosition, freqMHz
	return nil
}

// Cable joins the device's antenna port to the power meter.
func (w *World) Cable() { w.setStage(cabled, nil) }

func (w *World) useStage(s stage, name string) error {
	var names []string
	for _, phantom := range w.cell {
		if phantom.Name() == name || name == "" {
			w.setStage(s, phantom)
			return nil
		}
		names = append(names, phantom.Name())
	}
	return fmt.Errorf("the simulated bench has no phantom %q; %s", name, problem.Suggest(name, names))
}

func (w *World) setStage(s stage, phantom tank.Phantom) {
	w.stage, w.phantom, w.position, w.separationMM, w.centreMM = s, phantom, "", 0, [2]float64{}
	w.accessory, w.keyed, w.emission = "", nil, nil
}

// MoveTo sends the arm to a pose, which it misses by the position error.
func (w *World) MoveTo(target tank.Pose, speedMMS float64) {
	w.target = target
	if rms := w.figures.PositionErrorMM; rms > 0 {
		const perAxis = 0.5773502691896258
		k := w.visit("position")
		miss := r3.Vec{X: k.with(1).normal(), Y: k.with(2).normal(), Z: k.with(3).normal()}
		target.Tip = r3.Add(target.Tip, r3.Scale(rms*perAxis, miss))
	}
	w.Arm.Start(target, speedMMS, w.Clock.Now())
	w.Clock.Background(w.Arm.SettledAt())
}

// visit keys one more occurrence of something at the present target, placement and frequency.
func (w *World) visit(what string) key {
	freqMHz := 0.0
	if c := w.carrier(); c != nil {
		freqMHz = c.FreqMHz
	}
	tip, angles := w.target.Tip, w.target.AnglesDeg
	k := w.placementKey().withText(what).withNumbers(freqMHz, tip.X, tip.Y, tip.Z, angles[0], angles[1], angles[2])
	w.visits[k]++
	return k.with(uint64(w.visits[k]))
}

func (w *World) placementKey() key {
	k := w.seed.withText(w.position).withNumbers(w.separationMM)
	if w.phantom != nil {
		k = k.withText(w.phantom.Name())
	}
	return k
}
