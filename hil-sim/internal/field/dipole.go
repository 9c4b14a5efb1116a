package field

import (
	"math"

	"sard/hil-sim/internal/curve"
)

// The system-check targets in W/kg per watt, by MHz.
var (
	dipole1g = curve.Linear{
		{13, 0.55}, {300, 2.85}, {450, 4.58}, {750, 8.49}, {835, 9.56}, {900, 10.9}, {1450, 29.2}, {1750, 36.4},
		{1950, 40.5}, {2300, 48.7}, {2450, 51.4}, {2600, 55.3}, {3700, 67.4}, {4200, 66.4}, {4600, 66.7},
		{4900, 68.4}, {5200, 75.6}, {5500, 83.2}, {5600, 80.0}, {5800, 78.0}, {6500, 295}, {7000, 278}, {8000, 270}, {9000, 243},
	}
	dipole10g = curve.Linear{
		{13, 0.34}, {300, 1.94}, {450, 3.06}, {750, 5.55}, {835, 6.22}, {900, 6.98}, {1450, 16.2}, {1750, 19.3},
		{1950, 20.9}, {2300, 23.3}, {2450, 23.8}, {2600, 24.6}, {3700, 24.2}, {4200, 22.2}, {4600, 21.5},
		{4900, 21.2}, {5200, 21.4}, {5500, 23.3}, {5600, 22.6}, {5800, 21.9}, {6500, 54}, {7000, 48}, {8000, 45}, {9000, 40},
	}
)

// Dipole is a hotspot whose 1 g and 10 g averages are the system-check targets for one watt.
func Dipole(freqMHz float64) Func {
	const elongation = 1.5
	// A near field falls off faster than a plane wave.
	decayMM := 0.85 * DecayMM(freqMHz)
	want1g, want10g := dipole1g.At(freqMHz), dipole10g.At(freqMHz)
	var f Func
	for narrow, wide := 1.0, 200.0; wide/narrow > 1+1e-6; {
		width := math.Sqrt(narrow * wide)
		f = Hotspot([2]float64{elongation * width, width}, 0, decayMM)
		if f.Cube(0, 0, Side10g)/f.Cube(0, 0, Side1g) < want10g/want1g {
			narrow = width
		} else {
			wide = width
		}
	}
	return f.Scaled(want1g / f.Cube(0, 0, Side1g))
}
