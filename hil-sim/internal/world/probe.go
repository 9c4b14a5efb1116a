package world

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"sard/hil-sim/internal/curve"
	"sard/hil-sim/internal/fault"
	"sard/hil-sim/internal/field"
	"sard/hil-sim/internal/tank"
)

const (
	densityKgM3     = 1000
	boundaryDepthMM = 1.3
	// noiseSeconds is the integration time at which the noise figures hold.
	noiseSeconds = 0.02
	// minSlotSeconds is the least that an axis takes, however short its integration. diodeSeconds is the diodes' time constant.
	minSlotSeconds, diodeSeconds = 0.02, 0.005
	// silentMHz turns noise into volts when nothing transmits. A zero then
	// keeps within the noise figure at every frequency up to this one.
	silentMHz = 6000.0
)

type diode struct {
	name string
	// norm is in volts per (V/m)^2, and dcp in volts.
	norm, dcp float64
	convF     curve.Linear
	// direction is in the tool's frame. The three are orthogonal, each 54.7 degrees from the probe's axis.
	direction r3.Vec
}

var diodes = [3]diode{
	{"x", 0.55e-6, 0.1031, convF(12.50, 8.18, 8.01, 6.86, 6.64, 6.09, 5.62, 4.79, 4.49, 4.38, 3.60), onCone(0)},
	{"y", 0.41e-6, 0.1014, convF(13.50, 8.84, 8.65, 7.40, 7.17, 6.58, 6.07, 5.18, 4.85, 4.73, 3.89), onCone(1)},
	{"z", 0.32e-6, 0.1003, convF(12.78, 8.36, 8.19, 7.01, 6.79, 6.23, 5.74, 4.90, 4.59, 4.48, 3.68), onCone(2)},
}

func convF(factors ...float64) (table curve.Linear) {
	for i, freqMHz := range []float64{30, 750, 835, 1750, 1900, 2450, 3500, 5250, 5800, 6000, 10_000} {
		table = append(table, [2]float64{freqMHz, factors[i]})
	}
	return table
}

func onCone(third float64) r3.Vec {
	sin, cos := math.Sincos(2 * math.Pi * third / 3)
	return r3.Unit(r3.Vec{X: math.Sqrt2 * cos, Y: math.Sqrt2 * sin, Z: 1})
}

// share is the part of E^2 that a diode picks up. The field runs mostly along the shell, turns from
// place to place, and is slightly elliptical; the three shares add up to one.
func (d diode) share(pose tank.Pose, local r3.Vec) float64 {
	const unpolarised = 0.15
	sin, cos := math.Sincos(0.4 + local.X/45 + local.Y/30)
	e := r3.Unit(r3.Vec{X: cos, Y: sin, Z: 0.3 * math.Sin(local.X/25)})
	along := r3.Dot(e, pose.Turn(d.direction))
	return unpolarised/3 + (1-unpolarised)*along*along
}

// exposure is what one diode is exposed to.
type exposure struct{ sar, share, crest, frameMS float64 }

func (w *World) exposureOf(d diode, pose tank.Pose) exposure {
	none := exposure{crest: 1}
	w.catchUp()
	c := w.carrier()
	if c == nil || w.phantom == nil {
		return none
	}
	e := w.emissionAt(c.FreqMHz)
	local, inLiquid := w.phantom.Locate(pose.Sensor(w.figures.SensorOffsetMM))
	if !inLiquid {
		return none
	}
	local = r3.Vec{X: local.X - w.centreMM[0], Y: local.Y - w.centreMM[1], Z: max(local.Z, 0)}
	sar, crest := e.at(local, w.Clock.Now()-c.Since)
	sar *= w.level(c) * (1 + w.figures.BoundaryAlpha*math.Exp(-local.Z/boundaryDepthMM))
	return exposure{sar, d.share(pose, local), crest, cmp.Or(e.frameMS, c.FrameMS)}
}

// exposureOver is the mean over a time whose middle is now. A diode follows the field with a time constant,
// so while the probe travels it shows the places just behind.
func (w *World) exposureOver(d diode, seconds float64) exposure {
	now := w.Clock.Now()
	w.catchUp()
	if c := w.carrier(); c != nil && w.phantom != nil {
		if _, inLiquid := w.phantom.Locate(w.Arm.Pose(now).Sensor(w.figures.SensorOffsetMM)); inLiquid {
			w.wear(c)
		}
	}
	if !w.Arm.Travels(now - seconds/2) {
		return w.exposureOf(d, w.Arm.Pose(now))
	}
	// These two moments have the mean and the variance of the window and the lag together.
	spread := math.Sqrt(seconds*seconds/12 + diodeSeconds*diodeSeconds)
	x, later := w.exposureOf(d, w.Arm.Pose(now-diodeSeconds-spread)), w.exposureOf(d, w.Arm.Pose(now-diodeSeconds+spread))
	x.sar, x.share = (x.sar+later.sar)/2, (x.share+later.share)/2
	return x
}

// DiodeVolts spends an integration time on axis 0, 1 or 2, and returns the mean voltage.
func (w *World) DiodeVolts(axis int, seconds float64) float64 {
	d, f := diodes[axis], w.figures
	w.Clock.Spend(seconds / 2)
	x := w.exposureOver(d, seconds)
	w.Clock.Spend(seconds/2 + max(0, minSlotSeconds-seconds))
	w.Clock.Stepped()
	w.Faults.Served(fault.Transmitter, w.Clock.Now())

	sar := x.sar * x.share
	if f.NoiseWKg > 0 || f.NoisePercent > 0 || f.Ripple > 0 {
		k := w.visit(d.name)
		// The variances of the three axes add up to that of the total.
		relative := f.NoisePercent / 100 * x.sar
		variance := (f.NoiseWKg*f.NoiseWKg/3 + relative*relative*x.share) * noiseSeconds / seconds
		sar += sar*f.Ripple*x.frameError(seconds, k.with(1).uniform()) + math.Sqrt(variance)*k.normal()
	}
	freqMHz := silentMHz
	if c := w.carrier(); c != nil {
		freqMHz = c.FreqMHz
	}
	squaredField := sar * densityKgM3 / (field.Conductivity(freqMHz) * (1 + f.ConductivityPercent/100))
	linear := squaredField * d.norm * d.convF.At(freqMHz) * (1 + f.SensitivityPercent/100)
	// The root of U + U^2 crest / DCP = linear, in the form that is exact for small values.
	volts := 2 * linear / (1 + math.Sqrt(max(1+4*linear*x.crest/d.dcp, 0)))
	return volts + f.OffsetUV*1e-6*(2*w.seed.withText("offset").with(uint64(axis)).uniform()-1)
}

// frameError is the relative error in the bursts' on-time, over a window that starts at a phase of the frame.
func (x exposure) frameError(seconds, phase float64) float64 {
	if x.frameMS == 0 {
		return 0
	}
	dutyCycle, frames := 1/x.crest, seconds*1000/x.frameMS
	onTime := func(t float64) float64 {
		whole, rest := math.Modf(t)
		return whole*dutyCycle + min(rest, dutyCycle)
	}
	return (onTime(phase+frames)-onTime(phase))/(frames*dutyCycle) - 1
}
