package world

import (
	"cmp"
	"math"

	"sard/hil-sim/internal/fault"
)

const (
	belowTuneUpDB = 0.5
	warmUpSeconds = 90
	defaultSagDB  = 1
	// midScanSamples is how many diode readings of a carrier go by before it can fail.
	midScanSamples = 30
)

// Transmission is what the operator knows of a radio; hilsim.Transmission describes it.
type Transmission struct {
	Radio, Antenna, State, Mode   string
	FreqMHz, TuneUpDBm, DutyCycle float64
	ByHand                        bool
}

// Carrier is a signal from a bench second onwards.
type Carrier struct {
	FreqMHz float64
	// Level is a share of the device's full power, or the generator's watts.
	Level   float64
	FrameMS float64
	Since   float64
	// AskedDBm is the power that the network asks for, or nil for the maximum. It counts while the device averages its power.
	AskedDBm *float64
	// DutyCycle, unless it is 0, is that which a tester has set, and CapDBm the most that its cell allows.
	DutyCycle float64
	CapDBm    *float64

	samples int
	// lossDB is what faults have taken, until the transmitter is next switched on.
	lossDB float64
}

// Prepare notes which radio transmits next.
func (w *World) Prepare(t Transmission) {
	w.catchUp()
	w.radio, w.emission = t, nil
}

// Key makes the device transmit by itself.
func (w *World) Key(t Transmission) {
	w.Prepare(t)
	w.keyed = &Carrier{FreqMHz: t.FreqMHz, Level: 1, Since: w.Clock.Now()}
}

// Lock holds the device to an antenna and a power state, for the next call.
func (w *World) Lock(t Transmission) {
	t.ByHand = w.radio.ByHand
	w.Prepare(t)
}

// IsKeyed reports whether the device transmits by itself.
func (w *World) IsKeyed() bool { return w.keyed != nil && !math.IsInf(w.keyed.lossDB, 1) }

// Unkey ends a keyed transmission.
func (w *World) Unkey() { w.keyed = nil }

// SetCall sets what the tester has the device transmit; nil for nothing.
func (w *World) SetCall(c *Carrier) {
	w.catchUp()
	w.call = c
}

// CallIsSilent reports whether the device's transmitter has failed in a call.
func (w *World) CallIsSilent() bool { return w.call != nil && math.IsInf(w.call.lossDB, 1) }

// SetGenerator sets the generator's output; nil for off.
func (w *World) SetGenerator(c *Carrier) { w.generator = c }

// SetBatteryLoss sets how far the battery keeps the device under its full power.
func (w *World) SetBatteryLoss(lossDB float64) { w.batteryLossDB = lossDB }

// carrier is the signal that the present set-up carries, if any.
func (w *World) carrier() *Carrier { return w.carrierAt(w.Clock.Now()) }

func (w *World) carrierAt(second float64) *Carrier {
	switch {
	case w.stage == dipole:
		return w.generator
	case w.call != nil && w.call.Since <= second:
		return w.call
	}
	return w.keyed
}

// level is a carrier's Level after drift and faults.
func (w *World) level(c *Carrier) float64 {
	f, age := w.figures, max(w.Clock.Now()-c.Since, 0)
	seeded := 2*w.placementKey().withText("drift").withNumbers(c.FreqMHz).uniform() - 1
	warmUp := (f.DriftPercent + seeded*f.DriftSpreadPercent) / 100 * -math.Expm1(-age/warmUpSeconds)
	level, lossDB := c.Level, c.lossDB
	if w.stage != dipole {
		lossDB += w.batteryLossDB
		if w.averager != nil {
			level = w.averager.granted
		}
		level *= w.testerShare(c)
	}
	return level * (1 + warmUp) * math.Pow(1+f.DriftPercentPerMin/100, age/60) * FromDB(-lossDB)
}

// testerShare is how much of the declared signal a tester has the device send.
func (w *World) testerShare(c *Carrier) float64 {
	const sameDuty = 0.05 // one slot of GSM is often written as 1 in 8.3
	share := 1.0
	if w.radio.DutyCycle == 0 {
		return share
	}
	if !w.radio.ByHand && c.DutyCycle > 0 && math.Abs(c.DutyCycle/w.radio.DutyCycle-1) > sameDuty {
		share = c.DutyCycle / w.radio.DutyCycle
	}
	if c.CapDBm != nil {
		share *= min(1, FromDB(*c.CapDBm-w.radio.TuneUpDBm+belowTuneUpDB))
	}
	return share
}

// DutyCycle is that of the present signal.
func (w *World) DutyCycle() float64 {
	c := w.carrier()
	if c == nil || w.stage == dipole {
		return 1
	}
	_, dutyCycle := w.conducted(c.FreqMHz)
	return dutyCycle
}

// wear lets the transmitter's faults strike once a scan is under way.
func (w *World) wear(c *Carrier) {
	c.samples++
	if c.samples <= midScanSamples {
		return
	}
	if w.Strikes(fault.Transmitter, fault.TransmitterOff) {
		c.lossDB = math.Inf(1)
	}
	if f, due := w.Faults.Take(fault.Transmitter, fault.TransmitterSag, w.Clock.Now()); due {
		c.lossDB += cmp.Or(f.DropDB, defaultSagDB)
	}
}

// MeterWatts is the time-averaged power that a sensor corrected for correctionMHz reads.
func (w *World) MeterWatts(correctionMHz float64) float64 {
	const slopeDBPerMHz = 1e-4
	c := w.carrier()
	if c == nil || w.stage != cabled && w.stage != dipole {
		return 0
	}
	errorDB := w.figures.MeterErrorDB + w.figures.MeterNoiseDB*w.visit("meter").normal() + slopeDBPerMHz*(correctionMHz-c.FreqMHz)
	watts := w.level(c) * FromDB(errorDB)
	if w.stage == cabled {
		burstDBm, dutyCycle := w.conducted(c.FreqMHz)
		watts *= FromDB(burstDBm-30) * dutyCycle
	}
	return watts
}

// conducted is the steady power at the antenna port.
func (w *World) conducted(freqMHz float64) (dBm, dutyCycle float64) {
	var burstDBm *float64
	for _, s := range w.sources {
		if !s.IsDipole() && s.carries(w.radio, freqMHz) {
			burstDBm, dutyCycle = cmp.Or(burstDBm, s.ConductedDBm), cmp.Or(dutyCycle, s.DutyCycle)
		}
	}
	burstDBm = cmp.Or(burstDBm, new(w.radio.TuneUpDBm-belowTuneUpDB))
	return *burstDBm, cmp.Or(dutyCycle, w.radio.DutyCycle, 1)
}

// FromDB turns decibels into a ratio of powers.
func FromDB(db float64) float64 { return math.Pow(10, db/10) }
