package field

import (
	"math"
	"math/cmplx"

	"sard/hil-sim/internal/curve"
)

var (
	conductivity = curve.Linear{
		{30, 0.75}, {150, 0.76}, {300, 0.87}, {450, 0.87}, {750, 0.89}, {835, 0.90}, {900, 0.97}, {1450, 1.20},
		{1610, 1.29}, {1750, 1.37}, {1800, 1.40}, {2000, 1.40}, {2100, 1.49}, {2300, 1.67}, {2450, 1.80},
		{2600, 1.96}, {3000, 2.40}, {3500, 2.91}, {3700, 3.12}, {3900, 3.33}, {4500, 3.94}, {5000, 4.45},
		{5250, 4.71}, {5600, 5.07}, {5800, 5.27}, {6000, 5.48}, {6500, 6.07}, {7000, 6.65}, {8000, 7.84}, {9000, 9.08}, {10_000, 10.4},
	}
	permittivity = curve.Linear{
		{30, 55.0}, {150, 52.3}, {300, 45.3}, {450, 43.5}, {835, 41.5}, {1800, 40.0}, {3000, 38.5}, {6000, 35.1}, {10_000, 30.4},
	}
)

// Conductivity is the liquid's, in S/m.
func Conductivity(freqMHz float64) float64 { return conductivity.At(freqMHz) }

// DecayMM is the depth over which a plane wave's SAR falls to 1/e in the liquid.
func DecayMM(freqMHz float64) float64 {
	const vacuumPermittivity, lightMMS = 8.8541878e-12, 2.99792458e11
	omega := 2 * math.Pi * freqMHz * 1e6
	index := cmplx.Sqrt(complex(permittivity.At(freqMHz), Conductivity(freqMHz)/(omega*vacuumPermittivity)))
	return lightMMS / (2 * omega * imag(index))
}
