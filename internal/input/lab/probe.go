package lab

import (
	"cmp"
	"fmt"
	"math"

	"sard/internal/base/date"
	"sard/internal/base/problem"
	"sard/internal/base/yamlfile"
)

// Probe is a calibration certificate. Lists of three are for the x, y and z diodes.
type Probe struct {
	// Format is the version of a calibration file's format: 1.
	Format int    `json:"format,omitempty"`
	Serial string `json:"serial" required:"true"`
	Model  string `json:"model,omitempty"`
	// Calibrated and Expires are needed on a real bench.
	Calibrated date.Date `json:"calibrated,omitzero"`
	Expires    date.Date `json:"expires,omitzero"`
	// TipDiameterMM and SensorOffsetMM, from the tip back to the sensors, set how close it can get.
	TipDiameterMM  float64 `json:"tip_diameter_mm" required:"true"`
	SensorOffsetMM float64 `json:"sensor_offset_mm" required:"true"`
	// Norm is the sensitivity in air, in uV/(V/m)^2.
	Norm [3]float64 `json:"norm" required:"true"`
	// DCPMV is the diode compression point.
	DCPMV [3]float64 `json:"dcp_mv" required:"true"`
	// Boundary is how much too high the probe reads near the shell, unless a conv_f entry has its own.
	Boundary Boundary `json:"boundary,omitzero"`
	// ConvF lists the conversion factors in liquid, by rising frequency.
	ConvF []ConvF `json:"conv_f" required:"true"`
	// ValidWithinMHz is how far from its frequency a conv_f entry holds. The default is 100, or a
	// third of that frequency if this is less.
	ValidWithinMHz float64 `json:"valid_within_mhz,omitempty"`
	// Interpolate is for a certificate that allows any frequency between its entries.
	Interpolate bool `json:"interpolate,omitempty"`
	// NoiseFloor (W/kg, default 0.001) and NoisePercent (of the reading, default 0.5) are rms at 20 ms an axis.
	NoiseFloor   float64 `json:"noise_floor_w_kg,omitempty"`
	NoisePercent float64 `json:"noise_percent,omitempty"`
	// ShortestMS is the shortest integration of an axis for which the noise figures hold. The default is 20: one cycle of the
	// mains, which cancels its hum.
	ShortestMS float64 `json:"shortest_ms,omitempty"`
	// MaxZeroUV is the largest believable zero offset. The default is 50.
	MaxZeroUV float64 `json:"max_zero_uv,omitempty"`
}

// Boundary says that SAR reads high by the fraction alpha x exp(-z / depth) at z from the shell.
type Boundary struct {
	Alpha   float64 `json:"alpha" required:"true"`
	DepthMM float64 `json:"depth_mm" required:"true"`
}

// ConvF is the calibration at one frequency.
type ConvF struct {
	FreqMHz  float64    `json:"freq_mhz" required:"true"`
	Factors  [3]float64 `json:"factors" required:"true"`
	Boundary *Boundary  `json:"boundary,omitempty"`
}

// Validate checks that the figures are plausible for a probe.
func (p *Probe) Validate() error {
	var faults problem.List
	faults.Nest("format", yamlfile.CheckFormat(p.Format))
	if len(p.ConvF) == 0 {
		faults.Add("conv_f", "give the probe's calibration, with at least one frequency")
		return faults
	}
	requireRange(&faults, "tip_diameter_mm", p.TipDiameterMM, 0.5, 12)
	requireRange(&faults, "sensor_offset_mm", p.SensorOffsetMM, 0.1, 4.5)
	for axis := range 3 {
		requireRange(&faults, problem.Index("norm", axis), p.Norm[axis], 0.001, 100)
		requireRange(&faults, problem.Index("dcp_mv", axis), p.DCPMV[axis], 10, 1000)
	}
	faults.Nest("boundary", p.Boundary.validate())
	for i, entry := range p.ConvF {
		key := problem.Index("conv_f", i)
		requireRange(&faults, key+".freq_mhz", entry.FreqMHz, 4, 10_000)
		faults.Require(i == 0 || entry.FreqMHz > p.ConvF[i-1].FreqMHz, key+".freq_mhz", "list each frequency once, in rising order")
		for axis, factor := range entry.Factors {
			requireRange(&faults, problem.Index(key+".factors", axis), factor, 0.1, 100)
		}
		if entry.Boundary != nil {
			faults.Nest(key+".boundary", entry.Boundary.validate())
		}
	}
	faults.Require(p.Expires.IsZero() || p.Expires.DaysSince(p.Calibrated) > 0, "expires", "must be after the date of calibration")
	requireRange(&faults, "valid_within_mhz", p.ValidWithinMHz, 0, 1000)
	requireRange(&faults, "noise_floor_w_kg", p.NoiseFloor, 0, 0.02)
	requireRange(&faults, "noise_percent", p.NoisePercent, 0, 3)
	requireRange(&faults, "shortest_ms", p.ShortestMS, 0, 1000)
	requireRange(&faults, "max_zero_uv", p.MaxZeroUV, 0, 5000)
	return faults.Err()
}

func (b Boundary) validate() error {
	var faults problem.List
	requireRange(&faults, "alpha", b.Alpha, 0, 3)
	if b.Alpha > 0 {
		requireRange(&faults, "depth_mm", b.DepthMM, 0.1, 10)
	}
	return faults.Err()
}

// Excess is the fraction by which SAR reads high with the sensors at depthMM.
func (b Boundary) Excess(depthMM float64) float64 {
	if b.Alpha == 0 {
		return 0
	}
	return b.Alpha * math.Exp(-depthMM/b.DepthMM)
}

// At returns the calibration that holds at a frequency, with its boundary filled in.
func (p *Probe) At(freqMHz float64) (ConvF, error) {
	low, high, weight := neighbours(p.ConvF, func(c ConvF) float64 { return c.FreqMHz }, freqMHz)
	nearest := low
	if weight > 0.5 {
		nearest = high
	}
	nearest.Boundary = cmp.Or(nearest.Boundary, &p.Boundary)
	if p.Interpolate && low.FreqMHz <= freqMHz && freqMHz <= high.FreqMHz {
		for axis := range nearest.Factors {
			nearest.Factors[axis] = lerp(low.Factors[axis], high.Factors[axis], weight)
		}
		nearest.FreqMHz = freqMHz
	}
	if reach := cmp.Or(p.ValidWithinMHz, min(100, math.Round(nearest.FreqMHz/3))); math.Abs(nearest.FreqMHz-freqMHz) > reach {
		return ConvF{}, fmt.Errorf("probe %s is not calibrated at %g MHz: its nearest entry, %g MHz, holds within %g MHz; add one to conv_f",
			p.Serial, freqMHz, nearest.FreqMHz, reach)
	}
	return nearest, nil
}

// Noise returns the rms noise at 20 ms an axis: a floor in W/kg, and a fraction of the reading.
func (p *Probe) Noise() (floor, fraction float64) {
	return cmp.Or(p.NoiseFloor, 0.001), cmp.Or(p.NoisePercent, 0.5) / 100
}

// MaxZeroVolts is the largest believable zero offset.
func (p *Probe) MaxZeroVolts() float64 { return cmp.Or(p.MaxZeroUV, 50) * 1e-6 }
