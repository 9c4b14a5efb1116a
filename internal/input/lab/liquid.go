package lab

import (
	"fmt"
	"math"
	"slices"

	"sard/internal/base/date"
	"sard/internal/base/problem"
)

// maxLiquidOffsetMHz is how far beyond its first and last points a liquid's measurement is used.
const maxLiquidOffsetMHz = 50

// LiquidValidDays is how long a liquid's measurement holds. Laboratories give 3 to 4 days; the rule itself was not seen.
const LiquidValidDays = 4

// Liquid is a tissue-simulating liquid, as measured.
type Liquid struct {
	Name         string    `json:"name" required:"true"`
	Measured     date.Date `json:"measured,omitzero"`
	TemperatureC float64   `json:"temperature_c" required:"true"`
	// DepthMM is its depth over the reference point.
	DepthMM float64 `json:"depth_mm" required:"true"`
	// Points are by rising frequency; between them the values are interpolated.
	Points []Dielectric `json:"points,omitempty"`
	// File is a table (CSV, TSV or xlsx) of frequency, permittivity and conductivity, instead of points.
	File string `json:"file,omitempty"`
	// Rows, which sard fills in, are those of a table with dates or temperatures, by rising date and frequency.
	Rows []LiquidRow `json:"rows,omitempty" jsonschema:"-"`
}

// Dielectric is a liquid's properties at one frequency.
type Dielectric struct {
	FreqMHz        float64 `json:"freq_mhz" required:"true"`
	Permittivity   float64 `json:"permittivity" required:"true"`
	ConductivitySM float64 `json:"conductivity_s_m" required:"true"`
}

func (l Liquid) validate() error {
	var faults problem.List
	requireRange(&faults, "temperature_c", l.TemperatureC, 0, 60)
	requireRange(&faults, "depth_mm", l.DepthMM, 40, 1000)
	faults.Require(len(l.Points) > 0, "points", "give at least one measured point, here or in a file")
	for i, p := range l.Points {
		key := problem.Index("points", i)
		faults.Nest(key, p.validate())
		faults.Require(i == 0 || p.FreqMHz > l.Points[i-1].FreqMHz, key+".freq_mhz", "list each frequency once, in rising order")
	}
	l.validateRows(&faults)
	return faults.Err()
}

func (d Dielectric) validate() error {
	var faults problem.List
	requireRange(&faults, "freq_mhz", d.FreqMHz, 4, 10_000)
	requireRange(&faults, "permittivity", d.Permittivity, 5, 100)
	requireRange(&faults, "conductivity_s_m", d.ConductivitySM, 0.1, 15)
	return faults.Err()
}

func interpolate(points []Dielectric, freqMHz float64) Dielectric {
	low, high, weight := neighbours(points, func(d Dielectric) float64 { return d.FreqMHz }, freqMHz)
	return Dielectric{freqMHz, lerp(low.Permittivity, high.Permittivity, weight), lerp(low.ConductivitySM, high.ConductivitySM, weight)}
}

// headTargets are those of IEC/IEEE 62209-1528 as laboratories restate them. The rows for 30, 2100,
// 2300, 4500 and 5000 MHz, and those from 6000 MHz, were not checked against a source.
var headTargets = []Dielectric{
	{30, 55, 0.75}, {150, 52.3, 0.76}, {300, 45.3, 0.87}, {450, 43.5, 0.87}, {750, 41.9, 0.89}, {835, 41.5, 0.90},
	{900, 41.5, 0.97}, {1450, 40.5, 1.20}, {1610, 40.3, 1.29}, {1750, 40.1, 1.37}, {1800, 40, 1.40}, {2000, 40, 1.40},
	{2100, 39.8, 1.49}, {2300, 39.5, 1.67}, {2450, 39.2, 1.80}, {2600, 39, 1.96}, {3000, 38.5, 2.40}, {3500, 37.9, 2.91},
	{3700, 37.7, 3.12}, {3900, 37.51, 3.33}, {4500, 36.8, 3.94}, {5000, 36.2, 4.45}, {5250, 35.95, 4.71},
	{5600, 35.5, 5.07}, {5800, 35.3, 5.27}, {6000, 35.1, 5.48}, {6500, 34.5, 6.07}, {7000, 33.9, 6.65},
	{8000, 32.7, 7.84}, {9000, 31.6, 9.08}, {10_000, 30.4, 10.4},
}

// HeadTargets returns the rows that HeadTarget interpolates.
func HeadTargets() []Dielectric { return slices.Clone(headTargets) }

// HeadTarget is what a head liquid should have at a frequency.
func HeadTarget(freqMHz float64) Dielectric { return interpolate(headTargets, freqMHz) }

// Fill is a liquid at one frequency: its measured properties and their targets.
type Fill struct {
	*Liquid
	Dielectric
	Target Dielectric
}

// LiquidAt returns the first liquid that was measured around a frequency, with the date and temperature of its latest rows there.
func (l *Lab) LiquidAt(freqMHz float64) (Fill, error) {
	maxOffsetMHz := liquidReachMHz(freqMHz)
	for _, reach := range []float64{0, maxOffsetMHz} {
		for i := range l.Liquids {
			if liquid := l.Liquids[i].at(freqMHz, reach); liquid != nil {
				return Fill{liquid, interpolate(liquid.Points, freqMHz), HeadTarget(freqMHz)}, nil
			}
		}
	}
	return Fill{}, fmt.Errorf("no liquid was measured within %g MHz of %g MHz; add one to the bench file", maxOffsetMHz, freqMHz)
}

// liquidReachMHz is how far from a frequency a liquid may have been measured.
func liquidReachMHz(freqMHz float64) float64 {
	if freqMHz < loopBelowMHz {
		return 2
	}
	return maxLiquidOffsetMHz
}

// OffTarget returns how far the permittivity and the conductivity are above their targets, in percent.
func (f Fill) OffTarget() (permittivity, conductivity float64) {
	percent := func(value, target float64) float64 { return math.Round(1e8*(value/target-1)) / 1e6 }
	return percent(f.Permittivity, f.Target.Permittivity), percent(f.ConductivitySM, f.Target.ConductivitySM)
}

// TargetConfirmed is false where the target rests on a row that was not checked against a source.
func (f Fill) TargetConfirmed() bool {
	mhz := f.FreqMHz
	return mhz >= 150 && mhz <= 2000 || mhz >= 2450 && mhz <= 3900 || mhz >= 5250 && mhz <= 5800
}

// Correction returns the factors that convert 1 g and 10 g SAR to what a liquid with the target properties would give.
func (f Fill) Correction() (for1g, for10g float64) {
	ghz := f.FreqMHz / 1000
	cubic := func(a, b, c, d float64) float64 { return ((a*ghz+b)*ghz+c)*ghz + d }
	permittivity, conductivity := f.OffTarget()
	off1g := cubic(-7.854e-4, 9.402e-3, -2.742e-2, -0.2026)*permittivity + cubic(9.804e-3, -8.661e-2, 2.981e-2, 0.7829)*conductivity
	off10g := cubic(3.456e-3, -3.531e-2, 7.675e-2, -0.1860)*permittivity + cubic(4.479e-3, -1.586e-2, -0.1972, 0.7717)*conductivity
	return 1 / (1 + off1g/100), 1 / (1 + off10g/100)
}
